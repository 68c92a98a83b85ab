//! More knots for the same shape: Boehm's insertion, the Oslo algorithm and Lane-Riesenfeld.

use crate::error::require;
use crate::tolerances;
use crate::{BSpline, BSplineSurface, Direction, Error, Knots, Point};

/// Boehm's insertion of many knots from left to right, worked out once for every curve of a net.
struct Insertion {
    finer: Knots,
    /// For each new knot, the last old control point that it touches.
    lasts: Vec<usize>,
    /// For each new knot, `degree` ratios, from the last point that it changes to the first.
    shares: Vec<f64>,
}

impl Insertion {
    fn checked(knots: &Knots, inserted: &[f64]) -> Result<Self, Error> {
        knots.check_inside(inserted)?;
        if inserted.is_sorted() {
            return Ok(Self::new(knots, inserted));
        }
        let mut sorted = inserted.to_vec();
        sorted.sort_by(f64::total_cmp);
        Ok(Self::new(knots, &sorted))
    }

    fn new(knots: &Knots, sorted: &[f64]) -> Self {
        let (old, degree, end) = (knots.values(), knots.degree, knots.domain()[1]);
        let mut values = Vec::with_capacity(old.len() + sorted.len());
        let mut lasts = Vec::with_capacity(sorted.len());
        let mut shares = Vec::with_capacity(sorted.len() * degree);
        let mut last = degree;
        values.extend_from_slice(&old[..=last]);
        for &t in sorted {
            while old[last + 1] <= t && old[last + 1] < end {
                last += 1;
                values.push(old[last]);
            }
            let ends = values.iter().rev().zip(old[last + 1..last + 1 + degree].iter().rev());
            shares.extend(
                ends.map(|(low, high)| if high > low { (t - low) / (high - low) } else { 0.0 }),
            );
            lasts.push(last);
            values.push(t);
        }
        values.extend_from_slice(&old[last + 1..]);
        Self { finer: Knots { degree, values }, lasts, shares }
    }

    /// Appends the refinement of a curve whose control points are rows of `width` points each.
    #[inline(always)]
    fn apply<P: Point>(&self, old: &[P], width: usize, new: &mut Vec<P>) {
        let (degree, mut taken) = (self.finer.degree, 0);
        for (count, &last) in self.lasts.iter().enumerate() {
            new.extend(old[taken..(last + 1) * width].iter().copied());
            taken = (last + 1) * width;
            let mut end = new.len();
            new.extend_from_within(end - width..);
            for &share in &self.shares[count * degree..][..degree] {
                let (before, row) = new[end - 2 * width..end].split_at_mut(width);
                for (point, before) in row.iter_mut().zip(before) {
                    *point = before.mix(*point, share);
                }
                end -= width;
            }
        }
        new.extend_from_slice(&old[taken..]);
    }

    fn curve<P: Point>(self, curve: &BSpline<P>) -> BSpline<P> {
        let mut points = Vec::with_capacity(self.finer.point_count());
        self.apply(&curve.points, 1, &mut points);
        BSpline { knots: self.finer, points }
    }

    fn surface<P: Point>(
        self,
        surface: &BSplineSurface<P>,
        direction: Direction,
    ) -> BSplineSurface<P> {
        let (other, len) = (surface.knots[direction.other().index()].clone(), surface.counts()[1]);
        let mut points = Vec::with_capacity(self.finer.point_count() * other.point_count());
        let knots = if direction == Direction::U {
            self.apply(&surface.points, len, &mut points);
            [self.finer, other]
        } else {
            surface.points.chunks_exact(len).for_each(|row| self.apply(row, 1, &mut points));
            [other, self.finer]
        };
        BSplineSurface { knots, points }
    }
}

impl Knots {
    /// These knots with `inserted` added, which lie in the domain, in any order.
    pub fn refined(&self, inserted: &[f64]) -> Result<Self, Error> {
        Ok(Insertion::checked(self, inserted)?.finer)
    }

    pub(crate) fn check_refinement(&self, finer: &Self) -> Result<(), Error> {
        let [start, end] = finer.domain();
        self.check_inside(&[start, end])?;
        let mut inner = self.values.iter().filter(|&&t| start < t && t < end);
        let kept = inner.all(|&t| finer.multiplicity(t) >= self.multiplicity(t));
        require(
            kept && finer.degree == self.degree,
            "finer knots must keep the degree and every knot",
        )
    }
}

impl<P: Point> BSpline<P> {
    /// The same curve with more knots, which must lie in the domain, by Boehm's insertion.
    pub fn refined(&self, inserted: &[f64]) -> Result<Self, Error> {
        Ok(Insertion::checked(&self.knots, inserted)?.curve(self))
    }

    /// The same curve with a new knot in the middle of every span.
    pub fn halved(&self) -> Self {
        Insertion::new(&self.knots, &self.knots.middles()).curve(self)
    }

    /// The same curve over finer knots, by the Oslo algorithm. See [`Knots::oslo_weights`].
    pub fn refined_to(&self, finer: &Knots) -> Result<Self, Error> {
        self.knots.check_refinement(finer)?;
        Ok(self.over(finer.clone()))
    }

    /// Halves every span of a curve with even, floating knots, by doubling its points and
    /// averaging `degree` times. The knots stay even, so a closed curve stays a loop.
    pub fn lane_riesenfeld(&self) -> Result<Self, Error> {
        let (degree, values) = (self.knots.degree, self.knots.values());
        let step = values[1] - values[0];
        let even =
            values.windows(2).all(|t| (t[1] - t[0] - step).abs() <= tolerances::SAME_VALUE * step);
        require(even, "Lane-Riesenfeld subdivision needs evenly spaced knots")?;
        let mut points: Vec<_> = self.points.iter().flat_map(|&point| [point; 2]).collect();
        for _ in 0..degree {
            points = points.windows(2).map(|pair| pair[0].mix(pair[1], 0.5)).collect();
        }
        Self::new(Knots::uniform(degree, points.len())?.rescaled(self.knots.domain())?, points)
    }
}

impl<P: Point> BSplineSurface<P> {
    /// The same surface with more knots in one direction, which must lie in the domain.
    pub fn refined(&self, direction: Direction, inserted: &[f64]) -> Result<Self, Error> {
        Ok(Insertion::checked(&self.knots[direction.index()], inserted)?.surface(self, direction))
    }

    /// The same surface with a new knot in the middle of every span, in both directions.
    pub fn halved(&self) -> Self {
        let [u, v] = self.knots.each_ref().map(|knots| Insertion::new(knots, &knots.middles()));
        u.surface(&v.surface(self, Direction::V), Direction::U)
    }

    /// The same surface over finer knots in u and v, by the Oslo algorithm.
    pub fn refined_to(&self, [u, v]: &[Knots; 2]) -> Result<Self, Error> {
        self.knots[0].check_refinement(u)?;
        self.knots[1].check_refinement(v)?;
        Ok(self.over(Direction::U, u).over(Direction::V, v))
    }
}
