//! The first point of the true surface along a ray.

use glam::{DAffine3, DMat3, DVec2, DVec3, DVec4, Vec3Swizzles};
use patchlight_scene::Aabb;
use patchlight_spline::{TensorPatch, project, query};
use rayon::prelude::*;

use crate::PatchSet;

/// A piece counts as a point when it is this small beside its patch.
const RELATIVE_TOLERANCE: f64 = 1e-10;

/// Where a ray meets a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The point, in world coordinates.
    pub point: DVec3,
    /// Its distance from the ray's origin.
    pub distance: f64,
    /// An index into [`PatchSet::instances`].
    pub instance: usize,
    /// An index of a [`PatchShape::piece`](crate::PatchShape::piece) of that instance's shape.
    #[doc(hidden)]
    pub patch: usize,
    /// The parameters of the point on that patch.
    pub(crate) uv: DVec2,
}

impl PatchSet {
    /// The nearest point of any surface on the ray from `origin` along `direction`, to about 1e-9
    /// of the size of its patch. Both faces of a surface count; curves do not.
    pub fn pick(&self, origin: DVec3, direction: DVec3) -> Option<Hit> {
        self.pick_where(origin, direction, |instance, _| !self.instances()[instance].hidden)
    }

    /// As [`Self::pick`], among the objects for which `accept(instance, object)` holds. Those are
    /// indices into [`Self::instances`], and into the objects of that instance's shape.
    pub fn pick_where(
        &self,
        origin: DVec3,
        direction: DVec3,
        accept: impl Fn(usize, usize) -> bool + Sync,
    ) -> Option<Hit> {
        let accept = &accept;
        let direction = direction.try_normalize().filter(|_| origin.is_finite())?;
        let (x, y) = direction.any_orthonormal_pair();
        let ray_from_world = DAffine3::from_mat3(DMat3::from_cols(x, y, direction).transpose())
            * DAffine3::from_translation(-origin);

        let hits = self.instances().par_iter().enumerate().flat_map(|(instance, placed)| {
            let shape = &self.shapes()[placed.shape];
            let ray_from_shape = ray_from_world * placed.transform;
            let reached = reaches_axis(shape.bounds.transformed(&ray_from_shape));
            let pieces = 0..if reached { shape.piece_count() } else { 0 };
            pieces.into_par_iter().with_min_len(64).filter_map(move |patch| {
                let facet =
                    patch.checked_sub(shape.patches.len()).map(|k| &shape.facets.triangles[k]);
                let misses = facet.is_some_and(|facet| {
                    let points = shape.facets.points_of(facet);
                    !reaches_axis(Aabb::of(points.map(|p| ray_from_shape.transform_point3(p))))
                });
                if misses || !accept(instance, shape.object_of(patch) as usize) {
                    return None;
                }
                let (distance, uv) = intersect(&shape.piece(patch).net, &ray_from_shape)?;
                Some(Hit { point: origin + direction * distance, distance, instance, patch, uv })
            })
        });
        hits.min_by(|a, b| a.distance.total_cmp(&b.distance))
    }
}

/// Whether the positive z axis meets the box, give or take rounding.
fn reaches_axis(hull: Aabb) -> bool {
    let slack = rounding(hull);
    hull.min.xy().max_element() <= slack && hull.max.min_element() >= -slack
}

fn rounding(hull: Aabb) -> f64 {
    64.0 * f64::EPSILON * hull.min.abs().max(hull.max.abs()).max_element()
}

/// The distance and parameters of the first hit on one patch.
fn intersect(net: &TensorPatch<DVec4>, ray_from_shape: &DAffine3) -> Option<(f64, DVec2)> {
    let moved = |point: DVec4| ray_from_shape.transform_point3(project(point));
    let hull = Aabb::of(net.points().iter().copied().map(moved));
    if net.degrees().contains(&0) || !reaches_axis(hull) {
        return None;
    }
    let tolerance = (RELATIVE_TOLERANCE * hull.diagonal()).max(rounding(hull));
    let net = net.map(|point| (moved(point) * point.w).extend(point.w));
    // The search gives up on a ray that grazes the patch for a long way, which counts as a miss.
    let hit = query::ray_surface(&net, DVec3::ZERO, DVec3::Z, tolerance).ok()??;
    Some((hit.distance, hit.uv))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_1_SQRT_2;

    use patchlight_scene::{BezierPatch, Geometry, Instance, Object, Scene};
    use patchlight_spline::weighted;

    use super::*;

    /// The unit sphere in eight rational patches, once for each placement.
    fn spheres(placements: &[DAffine3]) -> PatchSet {
        let arc = [(1.0, 0.0, 1.0), (1.0, 1.0, FRAC_1_SQRT_2), (0.0, 1.0, 1.0)];
        let octant = |index: u32| {
            let signs = DVec3::from([1, 2, 4].map(|bit| if index & bit == 0 { 1.0 } else { -1.0 }));
            let points = arc.map(|(x, y, w)| {
                arc.map(|(r, z, v)| weighted(DVec3::new(r * x, r * y, z) * signs, w * v))
            });
            BezierPatch::Tensor(TensorPatch::new([2, 2], points.concat()).unwrap())
        };
        let ball = Object::new("ball", Geometry::Patches((0..8).map(octant).collect()));
        let mut scene = Scene::from_objects(vec![ball]);
        scene.instances = placements.iter().map(|&place| Instance::new(0, place)).collect();
        PatchSet::new(&scene)
    }

    #[test]
    fn hits_agree_with_the_quadratic_formula() {
        let set = spheres(&[DAffine3::IDENTITY]);
        let origin = DVec3::new(2.0, -3.0, 1.5);
        let mut hits = 0;
        for index in 0..400 {
            let aim = DVec3::new(f64::from(index % 20), 0.0, f64::from(index / 20)) / 7.0;
            let direction = (aim - DVec3::new(1.4, 0.0, 1.4) - origin).normalize();
            let along = -origin.dot(direction);
            let discriminant = along * along - origin.length_squared() + 1.0;
            let hit = set.pick(origin, direction);
            assert_eq!(hit.is_some(), discriminant > 0.0, "ray {index}");
            if let Some(hit) = hit {
                assert!((hit.distance - along + discriminant.sqrt()).abs() < 1e-8, "ray {index}");
                let net = &set.shapes()[0].patches[hit.patch].net;
                assert!(project(net.eval(hit.uv.x, hit.uv.y)).distance(hit.point) < 1e-8);
                hits += 1;
            }
        }
        assert!(hits > 100);
    }

    #[test]
    fn poles_seams_and_the_inside_are_hit() {
        let set = spheres(&[DAffine3::IDENTITY]);
        for axis in [DVec3::X, DVec3::Z, DVec3::new(0.6, 0.8, 0.0)] {
            assert!(set.pick(axis * 5.0, -axis).unwrap().point.distance(axis) < 1e-8);
            assert!(set.pick(DVec3::ZERO, axis * 3.0).unwrap().point.distance(axis) < 1e-8);
            assert_eq!(set.pick(axis * 5.0, axis), None);
        }
        assert_eq!(set.pick(DVec3::ZERO, DVec3::ZERO), None);
    }

    #[test]
    fn the_nearest_instance_wins_far_from_the_origin() {
        let far = DVec3::new(4e6, -2e6, 1e5);
        let mirrored = DAffine3::from_scale(DVec3::new(-2.0, 2.0, 2.0));
        let set = spheres(&[
            DAffine3::from_translation(far),
            DAffine3::from_translation(far + DVec3::X * 5.0) * mirrored,
        ]);
        let hit = set.pick(far + DVec3::new(10.0, 1.2, 0.0), -DVec3::X).unwrap();
        assert_eq!(hit.instance, 1);
        assert!((hit.distance - 3.4).abs() < 1e-7);
    }
}
