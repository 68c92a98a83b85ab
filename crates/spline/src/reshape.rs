//! Other forms of the same B-spline: reversed, raised, split, joined, transposed.

use crate::error::{check_value, require};
use crate::tolerances;
use crate::{
    BSpline, BSplineSurface, Bezier, ControlPoint, Direction, Error, Knots, Point, TensorPatch,
    grid,
};

impl Knots {
    /// Clamped knots one degree higher, with the same continuity at every joint.
    fn raised(&self) -> Self {
        let clamped = self.with_clamped_ends();
        let runs = clamped.values.chunk_by(|a, b| a == b);
        let values = runs.flat_map(|run| run.iter().chain(&run[..1])).copied().collect();
        Self { degree: self.degree + 1, values }
    }

    /// Control point `index` over `raised`: the mean of the blossoms that each leave out one of
    /// its knots. Each is a control point of some refinement, so Oslo's order keeps it convex.
    fn raise<P: Point>(&self, raised: &Self, index: usize, point: impl Fn(usize) -> P) -> P {
        let own = &raised.values[index..=index + raised.degree];
        let without = |skipped| {
            let argument = |level| own[raised.degree - level - usize::from(level >= skipped)];
            self.blossom(self.piece_at(own[0]), &point, argument)
        };
        let first = without(0);
        let spread = (1..raised.degree).fold(P::ZERO, |sum, k| sum + (without(k) - first));
        first + spread * (1.0 / raised.degree as f64)
    }
}

impl<P: Point> BSpline<P> {
    /// The same curve, run backwards over the same domain.
    pub fn reversed(&self) -> Self {
        Self { knots: self.knots.reversed(), points: self.points.iter().rev().copied().collect() }
    }

    /// The same curve over another domain.
    pub fn rescaled(&self, domain: [f64; 2]) -> Result<Self, Error> {
        Self::new(self.knots.rescaled(domain)?, self.points.clone())
    }

    /// The same curve with its ends as control points. This opens a closed curve at its seam.
    pub fn clamped(&self) -> Self {
        self.over(self.knots.with_clamped_ends())
    }

    /// The same curve, one degree higher, with clamped ends.
    pub fn raised(&self) -> Self {
        let knots = self.knots.raised();
        let point = |index| self.knots.raise(&knots, index, |i| self.points[i]);
        Self { points: (0..knots.point_count()).map(point).collect(), knots }
    }

    /// The parts before and after `t`, which lies strictly inside the domain.
    pub fn split(&self, t: f64) -> Result<[Self; 2], Error> {
        let [start, end] = self.knots.domain();
        Ok([self.restricted([start, t])?, self.restricted([t, end])?])
    }

    /// Both curves over the same knots, in the domain of this one.
    pub(crate) fn matched(&self, other: &Self) -> Result<[Self; 2], Error> {
        if self.knots == other.knots {
            return Ok([self.clone(), other.clone()]);
        }
        let degree = self.knots.degree.max(other.knots.degree);
        let [start, end] = self.knots.domain();
        let first = self.at_degree(degree);
        let mut second = other.at_degree(degree).rescaled([start, end])?;
        // Knots that differ only by rounding would leave slivers of spans.
        let (known, slack) = (&first.knots.values, tolerances::SAME_PARAMETER * (end - start));
        for t in &mut second.knots.values {
            let near = known.get(known.partition_point(|&k| k < *t - slack));
            *t = near.copied().filter(|&k| k <= *t + slack).unwrap_or(*t);
        }
        let lacking = |have: &Knots, want: &Knots| -> Vec<f64> {
            let runs = want.values.chunk_by(|a, b| a == b);
            runs.flat_map(|run| run.iter().skip(have.multiplicity(run[0]))).copied().collect()
        };
        Ok([
            first.refined(&lacking(&first.knots, &second.knots))?,
            second.refined(&lacking(&second.knots, &first.knots))?,
        ])
    }

    fn at_degree(&self, degree: usize) -> Self {
        (self.knots.degree..degree).fold(self.clamped(), |curve, _| curve.raised())
    }
}

impl<P: ControlPoint> BSpline<P> {
    /// A closed curve cut open at `t`: it starts and ends there, and its domain starts at `t`.
    pub fn opened_at(&self, t: f64) -> Result<Self, Error> {
        let sizes = self.points.iter().map(|point| point.position().length());
        let tolerance =
            tolerances::SAME_VALUE * sizes.filter(|size| size.is_finite()).fold(0.0, f64::max);
        let [start, end] = self.knots.domain();
        let gap = (self.eval(start).position() - self.eval(end).position()).length();
        require(gap <= tolerance, "the curve is not closed")?;
        if t == start || t == end {
            return self.clamped().rescaled([t, t + (end - start)]);
        }
        let [before, after] = self.split(t)?;
        after.joined(&before, tolerance)
    }

    /// This curve followed by `next`, which must start within `tolerance` of where this one ends.
    ///
    /// The result has the higher of the two degrees. The parameters of `next` are shifted to follow
    /// on, and its weights are scaled to agree at the joint.
    pub fn joined(&self, next: &Self, tolerance: f64) -> Result<Self, Error> {
        let degree = self.knots.degree.max(next.knots.degree).max(1);
        let (Self { knots, mut points }, next) = (self.at_degree(degree), next.at_degree(degree));
        let (last, first) = (points[points.len() - 1], next.points[0]);
        let scale = last.weight() / first.weight();
        check_value(scale > 0.0, "a positive ratio of the weights at the joint", scale)?;
        let gap = (last.position() - first.position()).length();
        check_value(gap <= tolerance, "a gap between the curves within the tolerance", gap)?;

        let (joint, start) = (knots.domain()[1], next.knots.domain()[0]);
        let mut values = knots.values;
        values.pop();
        values.extend(next.knots.values[degree + 1..].iter().map(|t| joint + (t - start)));
        points.extend(next.points[1..].iter().map(|&point| point * scale));
        Self::new(Knots::new(degree, values)?, points)
    }
}

impl<P: Point> BSplineSurface<P> {
    /// The same surface with u and v exchanged.
    pub fn transposed(&self) -> Self {
        let [rows, len] = self.counts();
        let points = grid::build([len, rows], Direction::U, self.lanes(Direction::V)).collect();
        Self { knots: [self.knots[1].clone(), self.knots[0].clone()], points }
    }

    /// The same surface with one parameter running backwards over the same domain.
    pub fn reversed(&self, direction: Direction) -> Self {
        let (knots, at) = (&self.knots[direction.index()], self.lanes(direction));
        let last = knots.point_count() - 1;
        self.rebuilt(direction, &knots.reversed(), |lane, index| at(lane, last - index))
    }

    /// The same surface, one degree higher and clamped in one direction.
    pub fn raised(&self, direction: Direction) -> Self {
        let (knots, at) = (&self.knots[direction.index()], self.lanes(direction));
        let raised = knots.raised();
        self.rebuilt(direction, &raised, |lane, index| knots.raise(&raised, index, |i| at(lane, i)))
    }

    /// The parts before and after `t`, which lies strictly inside the domain.
    pub fn split(&self, direction: Direction, t: f64) -> Result<[Self; 2], Error> {
        let knots = &self.knots[direction.index()];
        let [start, end] = knots.domain();
        let parts = [knots.restricted([start, t])?, knots.restricted([t, end])?];
        Ok(parts.map(|part| self.over(direction, &part)))
    }

    /// The curve along which the parameter `fixed` is `t`.
    pub fn curve_at(&self, fixed: Direction, t: f64) -> BSpline<P> {
        let (knots, at) = (self.knots[fixed.other().index()].clone(), self.lanes(fixed));
        let point = |lane| self.knots[fixed.index()].eval(t, |i| at(lane, i));
        BSpline { points: (0..knots.point_count()).map(point).collect(), knots }
    }

    /// Gives point `along` of the net's curve number `lane` in `direction`.
    pub(crate) fn lanes(&self, direction: Direction) -> impl Fn(usize, usize) -> P {
        let counts = self.counts();
        move |lane, along| self.points[direction.offset(counts, lane, along)]
    }

    /// The surface with other knots in one direction, and the points `point(lane, index)`.
    pub(crate) fn rebuilt(
        &self,
        direction: Direction,
        new: &Knots,
        point: impl Fn(usize, usize) -> P,
    ) -> Self {
        let mut knots = self.knots.clone();
        knots[direction.index()] = new.clone();
        let points = grid::build(knots.each_ref().map(Knots::point_count), direction, point);
        Self { points: points.collect(), knots }
    }
}

fn single_span(degree: usize) -> Knots {
    Knots { degree, values: [vec![0.0; degree + 1], vec![1.0; degree + 1]].concat() }
}

impl<P: Point> From<&Bezier<P>> for BSpline<P> {
    fn from(curve: &Bezier<P>) -> Self {
        Self { knots: single_span(curve.degree()), points: curve.points.clone() }
    }
}

impl<P: Point> From<&TensorPatch<P>> for BSplineSurface<P> {
    fn from(patch: &TensorPatch<P>) -> Self {
        Self { knots: patch.degrees().map(single_span), points: patch.points().to_vec() }
    }
}

impl<P: Point> TensorPatch<P> {
    /// The same surface, one degree higher in one direction.
    pub fn raised(&self, direction: Direction) -> Self {
        let raised = BSplineSurface::from(self).raised(direction);
        Self::from_rows(raised.counts()[1], raised.points.into())
    }
}
