use glam::{DVec3, DVec4};
use patchlight_scene::{Aabb, Geometry, Object};
use patchlight_spline::project;
use rayon::prelude::*;

/// The up direction of splines whose file does not say: z, unless the model stands on the plane
/// y = 0 and is centred on the y axis.
pub(crate) fn guess(objects: &[Object]) -> DVec3 {
    of_hull(hull(objects))
}

/// The box around the control points of the splines.
pub(crate) fn hull(objects: &[Object]) -> Aabb {
    let hull = |points: &[DVec4]| Aabb::of(points.iter().map(|&point| project(point)));
    objects.iter().fold(Aabb::EMPTY, |bounds, object| {
        bounds.union(match &object.geometry {
            Geometry::Patches(patches) => {
                patches.par_iter().map(|p| hull(p.points())).reduce(|| Aabb::EMPTY, Aabb::union)
            }
            Geometry::Surface(surface) => hull(surface.points()),
            Geometry::Curve(curve) => hull(curve.points()),
            Geometry::BetaCurve(curve) => hull(curve.points()),
            Geometry::BetaSurface(surface) => hull(surface.points()),
            Geometry::Brep(_) => Aabb::of(object.geometry.net().points),
            _ => Aabb::EMPTY,
        })
    })
}

/// The guess for splines with this [`hull`].
pub(crate) fn of_hull(bounds: Aabb) -> DVec3 {
    let (center, size) = (bounds.center(), bounds.max - bounds.min);
    let offset = DVec3::new(center.x, bounds.min.y, center.z).abs();
    if offset.cmplt(0.05 * size).all() { DVec3::Y } else { DVec3::Z }
}
