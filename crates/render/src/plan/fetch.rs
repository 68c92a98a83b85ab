//! Adds an instance's kept triangles to a plan, and culls their clusters.

use glam::{DAffine3, DVec3, DVec4, Vec3, Vec4};
use patchlight_tessellate::{Cluster, Contents, least};

use super::choice::{ROUNDING, with_rounding};
use super::placement::Placement;
use super::visit::Visit;
use super::{Limits, Plan};
use crate::layout::LEAST_ROOM_PX;
use crate::model::kept::{Key, Level, Primitive};
use crate::tolerances;

/// Facets are merged once their edges are shorter than this many tolerances, two pixels or so.
const SMALL_FACET: f64 = 5.0;
/// A frame that would fetch more triangles than this waits for merged facets.
const CROWD: u64 = 1 << 22;

impl Plan {
    /// Adds an instance's facets: merged if there is such a level, and else as they are.
    pub(super) fn add_facets(&mut self, visit: &Visit, limits: Limits, may_wait: bool) {
        let Visit { model, frustum, placed, .. } = visit;
        let (Some(size), Some(bounds)) =
            (visit.index().survey.facet_size, visit.shape().facets.bounds)
        else {
            return;
        };
        let tolerance =
            with_rounding(frustum.error_at(least(frustum.depth, bounds)), visit.shape().bounds);
        let key = Key::within(placed.shape, Primitive::Facets, tolerance);
        let is_asked = visit.goal.needs().takes_kept
            && size < SMALL_FACET * key.tolerance()
            && model.can_keep(key);
        self.asked.extend(is_asked.then_some(key));
        let key = if is_asked { key } else { Key::exact(placed.shape) };
        let Some(level) = model.kept.serving(key) else { return };
        let before = self.fetched.triangles;
        if is_asked && may_wait && level.key != key && before + level.triangle_count > CROWD {
            self.awaits_levels = true;
        } else if self.fetched.vertices > limits.vertices {
            self.omitted += 1;
        } else if let Some(depth) = self.fetch(visit, level).filter(|_| level.key.is_exact()) {
            // The boxes of clusters reach nearer than the surface, which is what the eye is aimed at.
            let aimed = visit.goal.view().map_or(0.0, |view| view.camera.distance() / placed.scale);
            let (rounding, allowed) = (ROUNDING * level.unit, frustum.error_at(depth.max(aimed)));
            if rounding > allowed {
                self.rounding_px =
                    self.rounding_px.max(rounding / (allowed * visit.pixel_per_error));
            }
        }
    }

    /// Adds the clusters of a level that may show, from front to back. Gives their least depth.
    pub(super) fn fetch(&mut self, visit: &Visit, level: &Level) -> Option<f64> {
        let origin = visit.index().origin;
        let placement = Placement { unit: level.unit, ..Placement::new(visit, origin) };
        let shape_from_level =
            DAffine3::from_translation(origin) * DAffine3::from_scale(DVec3::splat(level.unit));
        let frustum = visit.frustum.within(shape_from_level, level.unit);
        let is_cut = visit.goal.culls() && !visit.frustum.holds(visit.shape().bounds);
        // Widened by what f32 may lose in the test.
        let widened = |p: DVec4| {
            p.with_w(p.w + tolerances::F32_SLACK * p.w.abs().max(p.truncate().length())).as_vec4()
        };
        let (planes, depth) = (frustum.planes.map(widened), frustum.depth.as_vec4());
        let weight = placement.eye.w as f32;
        let eye =
            (placement.eye.truncate() / if weight == 0.0 { 1.0 } else { level.unit }).as_vec3();
        let is_one_sided = |c: &Cluster| c.group.is_closed && placement.is_seen_from_outside;
        let least_room = f64::from(LEAST_ROOM_PX) * visit.pixel_per_error;

        let mut seen = std::mem::take(&mut self.fetched.seen);
        for (k, cluster) in level.clusters.iter().enumerate() {
            let nearest = -most(-depth, cluster);
            let shows = match cluster.contents {
                Contents::Triangles { .. } => {
                    !(is_one_sided(cluster) && cluster.faces_away(eye, weight))
                }
                Contents::Curves => true,
                Contents::Borders { room } => {
                    visit.goal.needs().borders
                        && f64::from(room) > least_room * frustum.error_at(nearest.into())
                }
            };
            if shows
                && !visit.mask.hides(cluster.group.object as usize)
                && !(is_cut && planes.iter().any(|&plane| most(plane, cluster) < 0.0))
            {
                seen.push((nearest, k));
            }
        }
        seen.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let least_depth = seen.first().map(|&(depth, _)| f64::from(depth) * level.unit);
        if !seen.is_empty() {
            let pivot = pivot(visit, level);
            let origin = origin + pivot * level.unit;
            let placement = Placement { origin, eye: pivot.extend(0.0), ..placement };
            let placement_at = self.add_placement(visit, &placement);
            for cluster in seen.drain(..).map(|(_, k)| &level.clusters[k]) {
                self.fetched.add(
                    cluster,
                    level,
                    (visit.instance, placement_at),
                    is_one_sided(cluster),
                );
            }
        }
        self.fetched.seen = seen;
        least_depth
    }
}

/// The point of a level that its placement maps from. Only an exact level is seen from so near that
/// this must be the frame's own origin, as nearly as f32 has it.
fn pivot(visit: &Visit, level: &Level) -> DVec3 {
    if !level.key.is_exact() {
        return DVec3::ZERO;
    }
    let origin = visit.placed.world_from_shape.inverse().transform_point3(visit.goal.origin());
    ((origin - visit.index().origin) / level.unit).clamp_length_max(1.0).as_vec3().as_dvec3()
}

/// The greatest value of an affine function in a cluster's box.
fn most(function: Vec4, cluster: &Cluster) -> f32 {
    let slope: Vec3 = function.truncate();
    slope.dot(cluster.center) + slope.abs().dot(cluster.half_size) + function.w
}
