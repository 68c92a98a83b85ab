//! How much each control point counts at the place where an object is grabbed.

use glam::{DVec3, DVec4};
use patchlight_spline::query::{closest_on_curve, closest_on_surface};
use patchlight_spline::{BSpline, BSplineSurface, BetaBasis, BetaSpline, Knots, project};

use super::control_points;
use crate::tolerances;
use crate::{Aabb, BezierPatch, Geometry};

/// Indices of control points, each with the value of its basis function.
type Basis = Vec<(usize, f64)>;

/// The basis at the point of `geometry` that is nearest to `place`.
pub(super) fn basis(geometry: &Geometry, place: DVec3) -> Option<Basis> {
    let tolerance =
        tolerances::SINGLE_PRECISION * Aabb::of(control_points(geometry).map(project)).diagonal();
    let on_curve = |curve: &BSpline<DVec4>| closest_on_curve(curve, place, tolerance).ok();
    let on_surface = |s: &BSplineSurface<DVec4>| closest_on_surface(s, place, tolerance).ok();
    Some(match geometry {
        Geometry::Patches(patches) => of_patches(patches, place, tolerance)?,
        Geometry::Curve(curve) => of_knots(curve.knots(), on_curve(curve)?.t),
        Geometry::BetaCurve(curve) => of_beta(curve.basis(), on_curve(&curve.to_bspline())?.t),
        Geometry::Surface(surface) => of_surface(surface, on_surface(surface)?.uv.into()),
        Geometry::BetaSurface(surface) => {
            let (uv, [u, v]) = (on_surface(&surface.to_bspline())?.uv, surface.bases());
            product(&of_beta(u, uv.x), &of_beta(v, uv.y), v.point_count())
        }
        Geometry::Mesh(mesh) => super::cage::basis(mesh, place)?,
        Geometry::Brep(_) => return None,
    })
}

fn of_patches(patches: &[BezierPatch], place: DVec3, tolerance: f64) -> Option<Basis> {
    let (mut first, mut candidates) = (0, Vec::with_capacity(patches.len()));
    for patch in patches {
        let hull = Aabb::of(patch.points().iter().copied().map(project));
        candidates.push((place.distance(place.max(hull.min).min(hull.max)), first, patch));
        first += patch.points().len();
    }
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut least, mut best) = (f64::INFINITY, None);
    for (bound, first, patch) in candidates {
        if bound >= least {
            break;
        }
        let tensor = match patch {
            BezierPatch::Tensor(patch) => patch.clone(),
            BezierPatch::Triangle(patch) => patch.to_tensor(),
        };
        if let Ok(found) = closest_on_surface(&tensor, place, tolerance)
            && found.distance < least
        {
            (least, best) = (found.distance, Some((first, patch, found.uv.to_array())));
        }
    }
    let (first, patch, [u, v]) = best?;
    let basis = match patch {
        BezierPatch::Tensor(patch) => of_surface(&patch.into(), [u, v]),
        BezierPatch::Triangle(patch) => {
            patch.basis([(1.0 - u) * (1.0 - v), (1.0 - u) * v, u]).into_iter().enumerate().collect()
        }
    };
    Some(basis.into_iter().map(|(index, value)| (first + index, value)).collect())
}

fn of_knots(knots: &Knots, t: f64) -> Basis {
    knots.basis(t).iter().collect()
}

fn of_surface(surface: &BSplineSurface<DVec4>, [u, v]: [f64; 2]) -> Basis {
    let [along_u, along_v] = surface.knots();
    product(&of_knots(along_u, u), &of_knots(along_v, v), along_v.point_count())
}

/// A basis function is the spline of a 1 among zeros.
fn of_beta(basis: &BetaBasis, t: f64) -> Basis {
    let (count, degree) = (basis.point_count(), basis.degree());
    let spans = if basis.is_closed() { count } else { count - degree };
    let span = ((t * spans as f64) as usize).min(spans - 1);
    let function = |index: usize| {
        let impulse = (0..count).map(|i| f64::from(i == index)).collect();
        Some((index, BetaSpline::new(basis.clone(), impulse).ok()?.to_bspline().eval(t)))
    };
    (span..=span + degree).take(count).filter_map(|index| function(index % count)).collect()
}

fn product(u: &Basis, v: &Basis, width: usize) -> Basis {
    u.iter().flat_map(|&(i, a)| v.iter().map(move |&(j, b)| (i * width + j, a * b))).collect()
}
