//! Chooses between an instance's patches and its kept triangles, and culls the clusters of those.

use glam::{DAffine3, DVec3, Vec3, Vec4};
use patchlight_scene::Aabb;
use patchlight_tessellate::{Cluster, Contents};

use super::placement::Placement;
use super::sight::least;
use super::{Plan, Visit};
use crate::layout::{FETCH_SECOND_LIST, FETCH_SEGMENTS, FETCH_TEXELS, LEAST_ROOM_PX, PATCH_CLOSED};
use crate::model::kept::{Key, Level};
use crate::model::texels::Texel;

/// The passes cost a patch as much as fetching and drawing this many triangles, by the profiles of
/// CAD assemblies on llvmpipe.
const PATCH_COST: f64 = 8.0;
/// A triangle that is tessellated costs this much more than one that is fetched.
const TESSELLATION_COST: f64 = 1.25;

/// The clusters that a frame copies from the pool, and what they take of its buffers.
#[derive(Debug, Default)]
pub(crate) struct Fetched {
    /// `Fetch` in `work.wgsl` reads them.
    pub(super) texels: Vec<Texel>,
    pub(crate) vertices: u32,
    /// In each list.
    pub(crate) triangles: [u32; 2],
    pub(crate) segments: u32,
    /// The clusters of one instance that are in view, under their depths.
    seen: Vec<(f32, usize)>,
}

impl Fetched {
    pub(super) fn clear(&mut self) {
        self.texels.clear();
        (self.vertices, self.triangles, self.segments) = (0, [0; 2], 0);
    }

    pub(crate) fn count(&self) -> u32 {
        self.texels.len() as u32 / FETCH_TEXELS
    }

    fn add(&mut self, cluster: &Cluster, level: &Level, placement_at: u32, is_one_sided: bool) {
        let closed = u32::from(cluster.group.is_closed) * PATCH_CLOSED;
        let take = |total: &mut u32, count| std::mem::replace(total, total.saturating_add(count));
        let (flags, places) = match cluster.contents {
            Contents::Triangles { vertex_count, .. } => {
                let first_vertex = take(&mut self.vertices, vertex_count);
                let first = take(&mut self.triangles[usize::from(!is_one_sided)], cluster.count);
                let list = u32::from(!is_one_sided) * FETCH_SECOND_LIST;
                (list, [vertex_count, first_vertex, first.saturating_mul(3), 0])
            }
            _ => (FETCH_SEGMENTS, [0, 0, take(&mut self.segments, cluster.count), 0]),
        };
        let cluster_at = level.texels.start + cluster.first_texel;
        self.texels.extend([[cluster_at, placement_at, cluster.count, flags | closed], places]);
    }
}

#[derive(Default)]
pub(super) struct Choice<'a> {
    /// The level to draw in place of the patches.
    pub(super) level: Option<&'a Level>,
    /// The level that would serve best, if it is worth having.
    pub(super) asked: Option<Key>,
}

/// A level is as fine all over as the instance's nearest point needs, so it pays only while the
/// instance is small beside its distance, or is mostly small patches. In a crowd any will do.
pub(super) fn choose<'a>(visit: &Visit<'a>, is_crowded: bool) -> Choice<'a> {
    if !visit.goal.needs().takes_kept {
        return Choice::default();
    }
    let Visit { model, sight, placed, .. } = visit;
    let (shape, index) = (visit.shape(), visit.index());
    let Some(depth) = nearest_depth(visit) else { return Choice::default() };
    let key = Key::within(placed.shape, sight.error_at(depth).min(shape.bounds.diagonal()));
    let middle = sight.depth.dot(shape.bounds.center().extend(1.0)).max(depth);
    let live_cost = TESSELLATION_COST * index.triangle_estimate(sight.error_at(middle))
        + PATCH_COST * shape.patches.len() as f64;
    let pays = |triangles: f64| is_crowded || triangles <= live_cost;
    let is_asked = model.can_keep(key) && pays(index.triangle_estimate(key.tolerance()));
    let suits =
        |level: &&Level| (is_asked && level.key == key) || pays(level.triangle_count as f64);
    Choice { level: model.kept.serving(key).filter(suits), asked: is_asked.then_some(key) }
}

/// The least depth of what may be in view, if anything is.
fn nearest_depth(visit: &Visit) -> Option<f64> {
    let (sight, bounds) = (&visit.sight, visit.shape().bounds);
    let of_box = least(sight.depth, bounds);
    if sight.error_per_depth == 0.0 || of_box > 4.0 * bounds.diagonal() {
        return Some(of_box);
    }
    // The triangles of a patch that is just out of view may stray into it.
    let stray = DVec3::splat(sight.error_at(-least(-sight.depth, bounds)));
    let mut nearest = f64::INFINITY;
    visit.index().tree.walk(sight.depth.truncate(), &mut |extent, _, is_leaf| {
        let Aabb { min, max } = extent.bounds;
        let depth = least(sight.depth, extent.bounds);
        // A tenth of the depth makes little difference to the level.
        let is_small = extent.bounds.diagonal() < 0.1 * depth;
        let matters = depth < nearest && !sight.misses(Aabb { min: min - stray, max: max + stray });
        if matters && (is_leaf || is_small) {
            nearest = depth;
        }
        matters && !is_small
    });
    nearest.is_finite().then_some(nearest)
}

impl Plan {
    /// Adds the clusters of a level that may show, from front to back.
    pub(super) fn fetch(&mut self, visit: &Visit, level: &Level) {
        let origin = visit.index().origin;
        let placement = Placement { unit: level.unit, ..Placement::new(visit, origin) };
        let shape_from_level =
            DAffine3::from_translation(origin) * DAffine3::from_scale(DVec3::splat(level.unit));
        let sight = visit.sight.within(shape_from_level, level.unit);
        let is_cut = visit.goal.culls() && !visit.sight.holds(visit.shape().bounds);
        let (planes, depth) = (sight.planes.map(|plane| plane.as_vec4()), sight.depth.as_vec4());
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
                        && f64::from(room) > least_room * sight.error_at(nearest.into())
                }
            };
            if shows
                && !visit.mask.hides(cluster.group.object as usize)
                && !(is_cut && planes.iter().any(|&plane| most(plane, cluster) < 0.0))
            {
                seen.push((nearest, k));
            }
        }
        if !seen.is_empty() {
            let placement_at = self.add_placement(visit, &placement);
            seen.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            for cluster in seen.drain(..).map(|(_, k)| &level.clusters[k]) {
                self.fetched.add(cluster, level, placement_at, is_one_sided(cluster));
            }
        }
        self.fetched.seen = seen;
    }
}

/// The greatest value of an affine function in a cluster's box.
fn most(function: Vec4, cluster: &Cluster) -> f32 {
    let slope: Vec3 = function.truncate();
    slope.dot(cluster.center) + slope.abs().dot(cluster.half_size) + function.w
}
