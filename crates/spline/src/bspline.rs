use crate::blossom::to_bezier;
use crate::error::check_count;
use crate::{Bezier, Error, Knots, Point};

/// A B-spline curve; over homogeneous points, a NURBS curve.
#[derive(Clone, Debug, PartialEq)]
pub struct BSpline<P> {
    pub(crate) knots: Knots,
    pub(crate) points: Vec<P>,
}

impl<P: Point> BSpline<P> {
    /// A curve from as many control points as the knots call for.
    pub fn new(knots: Knots, points: Vec<P>) -> Result<Self, Error> {
        check_count(knots.point_count(), points.len())?;
        Ok(Self { knots, points })
    }

    /// A smooth loop over 0 to 1 around distinct control points, with even knots.
    pub fn closed(degree: usize, points: Vec<P>) -> Result<Self, Error> {
        Self::wrapped(Knots::closed(degree, points.len())?, points)
    }

    /// A loop over [`Knots::closed`] or [`Knots::periodic`], from its distinct control points.
    pub fn wrapped(knots: Knots, points: Vec<P>) -> Result<Self, Error> {
        check_count(knots.point_count() - knots.degree(), points.len())?;
        let points = points.iter().copied().cycle().take(knots.point_count()).collect();
        Ok(Self { knots, points })
    }

    /// The degree and knot vector.
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// The control points.
    pub fn points(&self) -> &[P] {
        &self.points
    }

    /// The point at `t`. Outside the domain, the first or last piece carries on.
    pub fn eval(&self, t: f64) -> P {
        self.knots.eval(t, |i| self.points[i])
    }

    /// The part over a range of the domain, with clamped ends and the same parameters.
    pub fn restricted(&self, range: [f64; 2]) -> Result<Self, Error> {
        Ok(self.over(self.knots.restricted(range)?))
    }

    /// One Bézier curve for each of [`Knots::spans`].
    pub fn to_beziers(&self) -> Vec<Bezier<P>> {
        let bezier = |piece| {
            let mut points = self.points[piece..=piece + self.knots.degree()].to_vec();
            to_bezier(&mut points, self.knots.around(piece));
            Bezier { points }
        };
        self.knots.pieces().map(bezier).collect()
    }

    /// The curve whose control points are the images of these.
    pub fn map<Q: Point>(&self, f: impl FnMut(P) -> Q) -> BSpline<Q> {
        BSpline { knots: self.knots.clone(), points: self.points.iter().copied().map(f).collect() }
    }

    pub(crate) fn over(&self, knots: Knots) -> Self {
        let point = |index| self.knots.oslo(&knots, index, |i| self.points[i]);
        Self { points: (0..knots.point_count()).map(point).collect(), knots }
    }
}
