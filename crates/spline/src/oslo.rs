//! Oslo refinement: the control points of the same spline over finer knots.

use std::iter::repeat_n;

use crate::{Error, Knots, Point};

impl Knots {
    /// The middle of every span that is wide enough to have one.
    pub(crate) fn middles(&self) -> Vec<f64> {
        let middle = |[a, b]: [f64; 2]| Some(a.midpoint(b)).filter(|&t| a < t && t < b);
        self.spans().filter_map(middle).collect()
    }

    /// Clamped knots for the whole domain.
    pub(crate) fn with_clamped_ends(&self) -> Self {
        self.between(self.domain())
    }

    /// Clamped knots for the part from `start` to `end`.
    pub(crate) fn restricted(&self, [start, end]: [f64; 2]) -> Result<Self, Error> {
        self.check_inside(&[start, end])?;
        if start >= end {
            return Err(Error::EmptyRange { start, end });
        }
        Ok(self.between([start, end]))
    }

    fn between(&self, [start, end]: [f64; 2]) -> Self {
        let order = self.degree() + 1;
        let inner = self.values().iter().copied().filter(|&t| start < t && t < end);
        let values = repeat_n(start, order).chain(inner).chain(repeat_n(end, order));
        Self { degree: self.degree, values: values.collect() }
    }

    pub(crate) fn check_inside(&self, values: &[f64]) -> Result<(), Error> {
        let domain = self.domain();
        match values.iter().find(|t| !(domain[0]..=domain[1]).contains(t)) {
            Some(&value) => Err(Error::OutsideDomain { value, domain }),
            None => Ok(()),
        }
    }

    /// Control point `index` over `finer`, which has all of these knots that lie inside its domain.
    ///
    /// It is the blossom at its own knots. Taking them from last to first keeps every step that
    /// matters a convex combination.
    pub(crate) fn oslo<P: Point>(
        &self,
        finer: &Self,
        index: usize,
        point: impl Fn(usize) -> P,
    ) -> P {
        let own = &finer.values()[index..=index + self.degree()];
        self.blossom(self.piece_at(own[0]), point, |level| own[self.degree() - level])
    }
}
