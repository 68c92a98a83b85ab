//! Points with unit normals, one at a time or on a grid.

use glam::DVec3;

use crate::jet::{combine, relative};
use crate::tolerances;
use crate::{BSplineSurface, ControlPoint, SurfaceJet, TensorPatch, TrianglePatch};

/// A point of a surface with its normal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceSample {
    /// The point.
    pub point: DVec3,
    /// The unit normal, along `du × dv`. On a collapsed side it is the limit from within the
    /// surface. It is zero only where the surface has no area.
    pub normal: DVec3,
}

/// `cross` as a unit vector, if it stands clear of the rounding in vectors whose squared lengths
/// sum to `size`, taken at `point`.
#[inline]
fn trusted(cross: DVec3, size: f64, point: DVec3) -> Option<DVec3> {
    let square = cross.length_squared();
    (square > tolerances::NO_NORMAL_SQUARED * size * (size + point.length_squared()))
        .then(|| cross * square.sqrt().recip())
}

/// The sample from a point and its derivatives over the `widths` of its spans. Where they give no
/// normal, `limit` does.
#[inline]
fn sample<P: ControlPoint<Position = DVec3>>(
    [value, du, dv]: [P; 3],
    widths: [f64; 2],
    limit: impl FnOnce() -> DVec3,
) -> SurfaceSample {
    let (point, scale) = (value.position(), value.weight().recip());
    let du = relative(du, point) * (widths[0] * scale);
    let dv = relative(dv, point) * (widths[1] * scale);
    let normal = trusted(du.cross(dv), du.length_squared() + dv.length_squared(), point);
    SurfaceSample { point, normal: normal.unwrap_or_else(limit) }
}

/// The limit of the normal at (u, v), coming from the middle of the piece over `spans`.
#[cold]
fn limit(
    jet: impl Fn(f64, f64) -> SurfaceJet<DVec3>,
    [u, v]: [f64; 2],
    spans: [[f64; 2]; 2],
) -> DVec3 {
    let [wu, wv] = spans.map(|[start, end]| end - start);
    let [a, b] = [(u, spans[0]), (v, spans[1])]
        .map(|(t, [start, end])| 1.0_f64.copysign(start.midpoint(end) - t));
    // The first term of the Taylor series of du × dv along the way in.
    let here = jet(u, v);
    let (du, dv, duv) = (here.du * wu, here.dv * wv, here.duv * (wu * wv));
    let (du_rate, dv_rate) =
        (here.duu * (a * wu * wu) + duv * b, duv * a + here.dvv * (b * wv * wv));
    let size = [du, dv, du_rate, dv_rate].map(DVec3::length_squared).iter().sum();
    // Where that vanishes too, the nearest sound normal stands in.
    let inside = |step: f64| {
        let near = jet(u + a * wu * step, v + b * wv * step);
        let (du, dv) = (near.du * wu, near.dv * wv);
        trusted(du.cross(dv), du.length_squared() + dv.length_squared(), near.point)
    };
    trusted(du.cross(dv_rate) + du_rate.cross(dv), size, here.point)
        .or_else(|| [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1].into_iter().find_map(inside))
        .unwrap_or_else(|| du.cross(dv).normalize_or_zero())
}

impl<P: ControlPoint<Position = DVec3>> TensorPatch<P> {
    /// The point and unit normal at (u, v), by Mann and DeRose's method.
    pub fn sample(&self, u: f64, v: f64) -> SurfaceSample {
        let limit = || limit(|u, v| self.jet(u, v), [u, v], [[0.0, 1.0]; 2]);
        sample(self.point_and_tangents(u, v), [1.0; 2], limit)
    }
}

impl<P: ControlPoint<Position = DVec3>> TrianglePatch<P> {
    /// The point and unit normal at a barycentric place. From the normal's side, a, b and c run
    /// anticlockwise.
    pub fn sample(&self, [a, b, c]: [f64; 3]) -> SurfaceSample {
        let jet = |u, v| self.jet([1.0 - u - v, u, v]);
        let here = self.jet([a, b, c]);
        let limit = || limit(jet, [b, c], [[0.0, 2.0 / 3.0]; 2]);
        sample([here.point, here.du, here.dv], [1.0; 2], limit)
    }
}

impl<P: ControlPoint<Position = DVec3>> BSplineSurface<P> {
    /// The point and unit normal at (u, v).
    pub fn sample(&self, u: f64, v: f64) -> SurfaceSample {
        let ((i, in_u), (j, in_v)) = (self.knots[0].table(u), self.knots[1].table(v));
        let row_len = self.knots[1].point_count();
        let [mut value, mut du, mut dv] = [P::ZERO; 3];
        for (row, &[weight, slope]) in self.points[i * row_len + j..].chunks(row_len).zip(&in_u) {
            let [point, along] = combine(row, &in_v);
            (value, du, dv) = (value + point * weight, du + point * slope, dv + along * weight);
        }
        self.finish([value, du, dv], [u, v], [self.knots[0].range(i), self.knots[1].range(j)])
    }

    /// The samples at every pair of `us` and `vs`, v running fastest.
    ///
    /// The basis is worked out once for each parameter, and the net is reduced to a curve once for
    /// each u, which is much quicker than taking the samples one by one.
    pub fn sample_grid(&self, us: &[f64], vs: &[f64]) -> Vec<SurfaceSample> {
        let [along_u, along_v] = &self.knots;
        let row_len = along_v.point_count();
        let columns: Vec<_> = vs.iter().map(|&v| (v, along_v.table::<2>(v))).collect();
        let (mut curve, mut slopes) = (vec![P::ZERO; row_len], vec![P::ZERO; row_len]);
        let mut samples = Vec::with_capacity(us.len() * vs.len());
        for &u in us {
            let (i, table) = along_u.table(u);
            curve.fill(P::ZERO);
            slopes.fill(P::ZERO);
            for (row, &[weight, slope]) in self.points[i * row_len..].chunks(row_len).zip(&table) {
                for ((value, du), &point) in curve.iter_mut().zip(&mut slopes).zip(row) {
                    (*value, *du) = (*value + point * weight, *du + point * slope);
                }
            }
            let span = along_u.range(i);
            samples.extend(columns.iter().map(|(v, (j, table))| {
                let ([value, dv], [du, _]) =
                    (combine(&curve[*j..], table), combine(&slopes[*j..], table));
                self.finish([value, du, dv], [u, *v], [span, along_v.range(*j)])
            }));
        }
        samples
    }

    #[inline]
    fn finish(&self, tangents: [P; 3], place: [f64; 2], spans: [[f64; 2]; 2]) -> SurfaceSample {
        let widths = spans.map(|[start, end]| end - start);
        sample(tangents, widths, || limit(|u, v| self.jet(u, v), place, spans))
    }
}
