//! A point with its first and second derivatives, and the curvature that follows from them.
//!
//! Nothing here allocates up to degree 15.

use glam::DVec3;

use crate::basis::bernstein;
use crate::point::dot;
use crate::tolerances;
use crate::{BSpline, BSplineSurface, Bezier, ControlPoint, Point, TensorPatch};

/// A curve's point with its first two derivatives, in space: a rational curve's are projected.
///
/// ```
/// use patchlight_spline::{BSpline, glam::DVec3};
///
/// let circle = BSpline::ellipse(DVec3::ZERO, 2.0 * DVec3::X, 2.0 * DVec3::Y)?;
/// assert!(circle.jet(0.1).curvature().is_some_and(|k| (k - 0.5).abs() < 1e-12));
/// # Ok::<(), patchlight_spline::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurveJet<P> {
    /// The point.
    pub point: P,
    /// The first derivative.
    pub first: P,
    /// The second derivative.
    pub second: P,
}

impl<P: Point> CurveJet<P> {
    /// The unit tangent, unless the first derivative is 0.
    pub fn tangent(&self) -> Option<P> {
        Some(self.first * self.first.length().recip()).filter(|tangent| tangent.is_finite())
    }

    /// The vector towards the centre of curvature whose length is the curvature.
    pub fn curvature_vector(&self) -> Option<P> {
        let tangent = self.tangent()?;
        Some((self.second - tangent * dot(self.second, tangent)) * self.first.length().powi(-2))
    }

    /// One over the radius of the osculating circle.
    pub fn curvature(&self) -> Option<f64> {
        self.curvature_vector().map(Point::length)
    }

    fn new<C: ControlPoint<Position = P>>(points: &[C], table: &[[f64; 3]]) -> Self {
        let [value, first, second] = combine(points, table);
        let (point, scale) = (value.position(), value.weight().recip());
        let slope = relative(first, point) * scale;
        let second = (relative(second, point) - slope * (2.0 * rate(first))) * scale;
        Self { point, first: slope, second }
    }
}

/// A surface's point with its first and second partial derivatives, in space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfaceJet<P> {
    /// The point.
    pub point: P,
    /// The derivative in u.
    pub du: P,
    /// The derivative in v.
    pub dv: P,
    /// The second derivative in u.
    pub duu: P,
    /// The mixed derivative.
    pub duv: P,
    /// The second derivative in v.
    pub dvv: P,
}

impl<P: Point> SurfaceJet<P> {
    fn new<C: ControlPoint<Position = P>>(
        net: &[C],
        row_len: usize,
        u: &[[f64; 3]],
        v: &[[f64; 3]],
    ) -> Self {
        let [mut s, mut su, mut sv, mut suu, mut suv, mut svv] = [C::ZERO; 6];
        for (row, &[value, first, second]) in net.chunks(row_len).zip(u) {
            let [p, pv, pvv] = combine(row, v);
            (s, sv, svv) = (s + p * value, sv + pv * value, svv + pvv * value);
            (su, suv, suu) = (su + p * first, suv + pv * first, suu + p * second);
        }
        let (point, scale) = (s.position(), s.weight().recip());
        let (du, dv) = (relative(su, point) * scale, relative(sv, point) * scale);
        let duu = (relative(suu, point) - du * (2.0 * rate(su))) * scale;
        let duv = (relative(suv, point) - du * rate(sv) - dv * rate(su)) * scale;
        let dvv = (relative(svv, point) - dv * (2.0 * rate(sv))) * scale;
        Self { point, du, dv, duu, duv, dvv }
    }
}

/// How a surface bends at a point. Bending towards the normal `du × dv` counts as positive.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curvature {
    /// The least and the greatest normal curvature.
    pub principal: [f64; 2],
    /// Unit tangents along which they are taken.
    pub directions: [DVec3; 2],
    /// The mean of the principal curvatures.
    pub mean: f64,
    /// The product of the principal curvatures.
    pub gaussian: f64,
}

impl SurfaceJet<DVec3> {
    /// The curvatures, unless the tangents span no plane, as on a collapsed side.
    pub fn curvature(&self) -> Option<Curvature> {
        let cross = self.du.cross(self.dv);
        if cross.length()
            <= tolerances::ROUNDING * (self.du.length_squared() + self.dv.length_squared())
        {
            return None;
        }
        let (normal, x) = (cross.try_normalize()?, self.du.try_normalize()?);
        let y = normal.cross(x);
        // The second fundamental form in the orthonormal frame x, y.
        let [l, m, n] = [self.duu, self.duv, self.dvv].map(|second| second.dot(normal));
        let (length, height) = (self.du.length(), self.dv.dot(y));
        let shear = self.dv.dot(x) / length;
        let xx = l / (length * length);
        let xy = (m - shear * l) / (length * height);
        let yy = (n - 2.0 * shear * m + shear * shear * l) / (height * height);
        let (mean, spread) = (0.5 * (xx + yy), (0.5 * (xx - yy)).hypot(xy));
        let (sin, cos) = (0.5 * (2.0 * xy).atan2(xx - yy)).sin_cos();
        Some(Curvature {
            principal: [mean - spread, mean + spread],
            directions: [y * cos - x * sin, x * cos + y * sin],
            mean,
            gaussian: xx * yy - xy * xy,
        })
    }
}

/// The sums of `points` under each column of `table`.
#[inline]
pub(crate) fn combine<P: Point, const N: usize>(points: &[P], table: &[[f64; N]]) -> [P; N] {
    let mut sums = [P::ZERO; N];
    for (&point, weights) in points.iter().zip(table) {
        for (sum, &weight) in sums.iter_mut().zip(weights) {
            *sum = *sum + point * weight;
        }
    }
    sums
}

/// The derivative of the weight, from a derivative of the control point.
#[inline]
pub(crate) fn rate<C: ControlPoint>(derivative: C) -> f64 {
    derivative.parts().1.unwrap_or(0.0)
}

/// The leading term of the quotient rule.
#[inline]
pub(crate) fn relative<C: ControlPoint>(derivative: C, point: C::Position) -> C::Position {
    derivative.parts().0 - point * rate(derivative)
}

impl<P: ControlPoint> Bezier<P> {
    /// The point and first two derivatives at `t`.
    pub fn jet(&self, t: f64) -> CurveJet<P::Position> {
        CurveJet::new(&self.points, &bernstein(self.degree(), t))
    }
}

impl<P: ControlPoint> BSpline<P> {
    /// The point and first two derivatives at `t`. At a knot they are those of the later span.
    pub fn jet(&self, t: f64) -> CurveJet<P::Position> {
        let (piece, table) = self.knots.table(t);
        CurveJet::new(&self.points[piece..], &table)
    }
}

impl<P: ControlPoint> TensorPatch<P> {
    /// The point and its first and second derivatives at (u, v).
    pub fn jet(&self, u: f64, v: f64) -> SurfaceJet<P::Position> {
        let [m, n] = self.degrees();
        SurfaceJet::new(self.points(), n + 1, &bernstein(m, u), &bernstein(n, v))
    }
}

impl<P: ControlPoint> BSplineSurface<P> {
    /// The point and its first and second derivatives at (u, v).
    pub fn jet(&self, u: f64, v: f64) -> SurfaceJet<P::Position> {
        let ((i, u), (j, v)) = (self.knots[0].table(u), self.knots[1].table(v));
        let row_len = self.knots[1].point_count();
        SurfaceJet::new(&self.points[i * row_len + j..], row_len, &u, &v)
    }
}

impl<P: ControlPoint> crate::TrianglePatch<P> {
    /// The point and derivatives at a barycentric place, with u from a to b and v from a to c.
    ///
    /// Unlike the other jets, it allocates.
    pub fn jet(&self, place: [f64; 3]) -> SurfaceJet<P::Position> {
        let (u, v) = ([-1.0, 1.0, 0.0], [-1.0, 0.0, 1.0]);
        let (du, dv) = (self.derivative(u), self.derivative(v));
        let patches = [self, &dv, &dv.derivative(v), &du, &du.derivative(v), &du.derivative(u)];
        let [s, sv, svv, su, suv, suu] = patches.map(|patch| patch.eval(place));
        let unit = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        SurfaceJet::new(&[s, sv, svv, su, suv, P::ZERO, suu], 3, &unit, &unit)
    }
}
