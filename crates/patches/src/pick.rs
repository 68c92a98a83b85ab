//! The first point of the true surface along a ray.

use std::cell::Cell;

use glam::{DAffine3, DMat3, DVec2, DVec3, DVec4, Vec3Swizzles};
use patchlight_scene::{Aabb, EdgeId, FaceId, NodeId};
use patchlight_spline::{TensorPatch, project, query, weighted};
use rustc_hash::FxHashSet;

use crate::{PatchSet, tolerances};

/// A piece counts as a point when it is this small beside its patch.
const RELATIVE_TOLERANCE: f64 = 1e-10;

/// How many other solids are looked past, for one that a clipped ray starts in.
const MAX_NEIGHBOURS: usize = 16;

/// Where a ray meets a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The point, in world coordinates.
    pub point: DVec3,
    /// Its distance from the ray's origin.
    pub distance: f64,
    /// The part that it is on.
    pub node: NodeId,
    /// The face that it is on. [`PatchSet::edge_near`] finds an edge of that.
    pub face: FaceId,
    /// If it is on the cap of a clipped solid, the index of that plane. `face` is then the one behind.
    pub cap: Option<usize>,
    /// The same part, as an index into [`PatchSet::instances`].
    pub instance: usize,
    /// An index of a [`PatchShape::piece`](crate::PatchShape::piece) of that instance's shape.
    #[doc(hidden)]
    pub patch: usize,
    /// The parameters of the point on that patch.
    pub(crate) uv: DVec2,
}

/// Which of the hits along a ray will do.
#[derive(Clone, Copy)]
enum Wanted {
    Nearest,
    Any { reach: f64, tolerance: f64 },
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
        self.cast(origin, direction, Wanted::Nearest, accept)
    }

    /// Whether any of those objects lies between two points. That is quicker to tell than where, the
    /// more so as a surface that passes within `tolerance` may count.
    #[doc(hidden)]
    pub fn is_blocked(
        &self,
        [from, to]: [DVec3; 2],
        tolerance: f64,
        accept: impl Fn(usize, usize) -> bool,
    ) -> bool {
        let wanted = Wanted::Any { reach: from.distance(to), tolerance };
        self.cast(from, to - from, wanted, accept).is_some()
    }

    fn cast(
        &self,
        origin: DVec3,
        direction: DVec3,
        wanted: Wanted,
        accept: impl Fn(usize, usize) -> bool,
    ) -> Option<Hit> {
        let direction = direction.try_normalize().filter(|_| origin.is_finite())?;
        let (x, y) = direction.any_orthonormal_pair();
        let ray_from_world = DAffine3::from_mat3(DMat3::from_cols(x, y, direction).transpose())
            * DAffine3::from_translation(-origin);

        let (reach, tolerance) = match wanted {
            Wanted::Nearest => (f64::INFINITY, 0.0),
            Wanted::Any { reach, tolerance } => (reach, tolerance),
        };
        let (mut first, limit) = (None, Cell::new(reach));
        // From front to back, so that the nearest hit so far rules out all that lies behind it.
        let world = Slabs::new(origin, direction);
        self.bvh().search_along(
            direction,
            |bounds| world.reaches(bounds, limit.get()),
            |instance| {
                let placed = &self.instances()[instance];
                let (shape, to_shape) = (&self.shapes()[placed.shape], placed.transform.inverse());
                let along = to_shape.transform_vector3(direction);
                let local = Slabs::new(to_shape.transform_point3(origin), along);
                let reaches = |bounds: Aabb| local.reaches(bounds, limit.get());
                if shape.is_empty() || !reaches(shape.bounds) {
                    return;
                }
                let ray_from_shape = ray_from_world * placed.transform;
                for (first_piece, bvh) in shape.piece_bvhs() {
                    bvh.search_along(along, reaches, |k| {
                        let patch = first_piece + k;
                        if reaches(shape.piece_box(patch))
                            && accept(instance, shape.object_of(patch) as usize)
                            && let Some((distance, uv)) =
                                intersect(&shape.piece(patch).net, &ray_from_shape, tolerance)
                            && distance < limit.get()
                        {
                            first = Some(self.hit(
                                [instance, patch],
                                uv,
                                origin + direction * distance,
                                distance,
                            ));
                            limit.set(match wanted {
                                Wanted::Nearest => distance,
                                Wanted::Any { .. } => f64::NEG_INFINITY,
                            });
                        }
                    });
                }
            },
        );
        first
    }

    pub(crate) fn hit(
        &self,
        [instance, patch]: [usize; 2],
        uv: DVec2,
        point: DVec3,
        distance: f64,
    ) -> Hit {
        let shape = self.instances()[instance].shape;
        let [object, face] = self.shapes()[shape].face_of(patch);
        let (node, face) = (self.node_of(instance), FaceId::new(shape, object, face));
        Hit { point, distance, node, face, cap: None, instance, patch, uv }
    }

    /// As [`Self::pick_where`], without what lies where `plane.dot((point, 1))` is positive for any
    /// of `planes`. A ray that enters a solid through a cut hits its [cap](Hit::cap).
    pub fn pick_clipped(
        &self,
        origin: DVec3,
        direction: DVec3,
        planes: &[DVec4],
        accept: impl Fn(usize, usize) -> bool + Sync,
    ) -> Option<Hit> {
        let direction = direction.try_normalize()?;
        let (mut enter, mut leave, mut cap) = (0.0, f64::INFINITY, None);
        for (index, plane) in planes.iter().enumerate() {
            let (height, rate) = (plane.dot(origin.extend(1.0)), plane.truncate().dot(direction));
            match -height / rate {
                crossing if rate < 0.0 && crossing > enter => {
                    (enter, cap) = (crossing, Some(index));
                }
                crossing if rate > 0.0 => leave = leave.min(crossing),
                _ if rate == 0.0 && height > 0.0 => return None,
                _ => {}
            }
        }
        let start = origin + direction * enter;
        let first = self.pick_where(start, direction, &accept).filter(|_| enter <= leave)?;
        // A solid that the ray starts in may be left only behind, or exactly at, faces of others.
        let mut passed = Vec::new();
        let mut next = Some(first).filter(|_| cap.is_some());
        while let Some(hit) = next.filter(|_| passed.len() < MAX_NEIGHBOURS) {
            if self.leaves_solid(&hit, direction) {
                return Some(Hit { point: start, distance: enter, cap, ..hit });
            }
            passed.push((hit.instance, hit.face.object));
            next =
                self.pick_where(start, direction, |i, o| accept(i, o) && !passed.contains(&(i, o)));
        }
        Some(Hit { distance: enter + first.distance, ..first }).filter(|hit| hit.distance <= leave)
    }

    fn leaves_solid(&self, hit: &Hit, direction: DVec3) -> bool {
        let instance = &self.instances()[hit.instance];
        let patch = self.shapes()[instance.shape].piece(hit.patch);
        let along = instance.transform.matrix3.inverse() * direction;
        patch.closed
            && (patch.net.sample(hit.uv.x, hit.uv.y).normal.dot(along) > 0.0) != patch.flipped
    }

    /// The edge of a hit's face that is nearest to it, if one is within `reach`, and its nearest point.
    pub fn edge_near(&self, hit: &Hit, reach: f64) -> Option<(EdgeId, DVec3)> {
        let placed = self.instances().get(hit.instance)?;
        let (shape, to_shape) = (&self.shapes()[placed.shape], placed.transform.inverse());
        let region = Aabb { min: hit.point - reach, max: hit.point + reach }.transformed(&to_shape);
        let (face, mut near) = ([hit.face.object, hit.face.face], Vec::new());
        let is_near = |bounds: Aabb| bounds.touches(region, 0.0);
        shape.bvh().search(is_near, |k| near.extend(is_near(shape.piece_box(k)).then_some(k)));
        // An edge within reach has all its patches within reach.
        let edges_of =
            |&k: &usize| shape.stretches(&shape.patches[k]).map(|(_, edge_use, _)| edge_use.edge);
        let (own, others): (Vec<_>, Vec<_>) =
            near.into_iter().partition(|&k| shape.face_of(k) == face);
        let shared: FxHashSet<_> = others.iter().flat_map(edges_of).collect();
        let nearest = own.iter().flat_map(edges_of).filter_map(|index| {
            let edge = &shape.edges[index as usize];
            let number =
                shape.edge_number(index, edge.use_count != 2 || shared.contains(&index))?;
            let side = shape.patches[edge.patch as usize].side_curve(edge.side.into());
            let curve = side
                .segment(edge.range)
                .map(|p| weighted(placed.transform.transform_point3(project(p)), p.w));
            let point = query::closest_on_curve(&curve, hit.point, tolerances::FINE_SHARE * reach)
                .ok()?
                .point;
            (point.distance(hit.point) <= reach)
                .then_some((EdgeId::new(placed.shape, number as usize), point))
        });
        nearest.min_by(|a, b| a.1.distance(hit.point).total_cmp(&b.1.distance(hit.point)))
    }
}

/// A ray, ready for the slab test of Kay and Kajiya (1986).
struct Slabs {
    origin: DVec3,
    per_step: DVec3,
}

impl Slabs {
    fn new(origin: DVec3, direction: DVec3) -> Self {
        // Not infinite, which would make NaN of a ray that lies in a wall of a box.
        Self {
            origin,
            per_step: direction.recip().clamp(DVec3::splat(-1e150), DVec3::splat(1e150)),
        }
    }

    /// Whether it meets a box, widened by rounding, before the parameter `limit`.
    fn reaches(&self, bounds: Aabb, limit: f64) -> bool {
        let slack = rounding(bounds.including(self.origin));
        let [a, b] =
            [bounds.min - slack, bounds.max + slack].map(|p| (p - self.origin) * self.per_step);
        a.min(b).max_element().max(0.0) <= a.max(b).min_element().min(limit)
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
fn intersect(
    net: &TensorPatch<DVec4>,
    ray_from_shape: &DAffine3,
    tolerance: f64,
) -> Option<(f64, DVec2)> {
    let moved = |point: DVec4| ray_from_shape.transform_point3(project(point));
    let hull = Aabb::of(net.points().iter().copied().map(moved));
    if net.degrees().contains(&0) || !reaches_axis(hull) {
        return None;
    }
    let tolerance = (RELATIVE_TOLERANCE * hull.diagonal()).max(rounding(hull)).max(tolerance);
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
    fn a_segment_is_blocked_only_between_its_ends() {
        let set = spheres(&[DAffine3::IDENTITY]);
        let along = |ends: [f64; 2]| ends.map(|x| DVec3::new(x, 0.36, 0.48));
        let segments = [[-5.0, -0.81], [-5.0, -0.79], [-0.79, 0.79], [0.79, 5.0], [0.81, 5.0]];
        let blocked = segments.map(|ends| set.is_blocked(along(ends), 1e-4, |_, _| true));
        assert_eq!(blocked, [false, true, false, true, false]);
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
