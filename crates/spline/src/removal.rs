//! Knot removal: Boehm's insertion, run backwards.

use crate::error::require;
use crate::{BSpline, Error, Knots, Point};

impl<P: Point> BSpline<P> {
    /// The curve with one copy less of the knot `t`, which lies strictly inside the domain.
    ///
    /// If the curve does not need the knot, it stays the same. Otherwise the new control points
    /// are those that come nearest to the old ones, by least squares, when the knot is put back.
    /// Fewer than `degree` of them are new, and never the first or the last.
    ///
    /// ```
    /// use patchlight_spline::{BSpline, Knots};
    ///
    /// let curve = BSpline::new(Knots::clamped(3, 4)?, vec![0.0_f64, 4.0, 8.0, 2.0])?;
    /// let again = curve.refined(&[0.3])?.without_knot(0.3)?;
    /// assert!(again.points().iter().zip(curve.points()).all(|(a, b)| (a - b).abs() < 1e-14));
    /// # Ok::<(), patchlight_spline::Error>(())
    /// ```
    pub fn without_knot(&self, t: f64) -> Result<Self, Error> {
        let (degree, [start, end]) = (self.knots.degree, self.knots.domain());
        let copies = self.knots.multiplicity(t);
        require(
            start < t && t < end && copies > 0,
            "only a knot inside the domain can be removed",
        )?;
        let mut values = self.knots.values.clone();
        let index = values.partition_point(|&knot| knot <= t) - 1;
        values.remove(index);

        // Insertion gives old[i] = share(i) new[i] + (1 - share(i)) new[i - 1] for i from `first`
        // to `last`. That is one equation more than the unknowns, new[first..last].
        let (first, last) = (index - degree, index - copies.min(degree));
        let share = |i: usize| (t - values[i]) / (values[i + degree] - values[i]);
        let old = &self.points;
        let known = |i: usize| match i {
            _ if i == first => old[i] - old[i - 1] * (1.0 - share(i)),
            _ if i == last => old[i] - old[i + 1] * share(i),
            _ => old[i],
        };
        // The normal equations are tridiagonal, and the Thomas algorithm solves them.
        let (mut new, mut ratios) = (old.clone(), vec![0.0; last + 1 - first]);
        new.remove(last);
        for i in first..last {
            let (own, next) = (share(i), 1.0 - share(i + 1));
            let below = if i > first { own * (1.0 - own) } else { 0.0 };
            let pivot = own * own + next * next - below * ratios[i - first];
            ratios[i + 1 - first] = next * (1.0 - next) / pivot;
            new[i] = (known(i) * own + known(i + 1) * next - new[i - 1] * below) * (1.0 / pivot);
        }
        for i in (first + 1..last).rev() {
            new[i - 1] = new[i - 1] - new[i] * ratios[i - first];
        }
        Self::new(Knots::new(degree, values)?, new)
    }
}
