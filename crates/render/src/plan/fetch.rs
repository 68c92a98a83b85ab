//! Chooses between an instance's patches and its kept triangles, and culls the clusters of those.

use glam::{DAffine3, DVec3, DVec4, Vec3, Vec4};
use patchlight_scene::Aabb;
use patchlight_tessellate::least;
use patchlight_tessellate::{Cluster, Contents};

use super::placement::Placement;
use super::{Limits, Plan, Visit};
use crate::View;
use crate::layout::{FETCH_SECOND_LIST, LEAST_ROOM_PX, OCCLUDER_RUN, PATCH_CLOSED};
use crate::model::kept::{Key, Level, Primitive};
use crate::model::texels::Texel;
use crate::tolerances;

/// The passes cost a patch as much as fetching and drawing this many triangles, by the profiles of
/// CAD assemblies on llvmpipe.
const PATCH_COST: f64 = 8.0;
/// A triangle that is tessellated costs this much more than one that is fetched.
const TESSELLATION_COST: f64 = 1.25;

/// Facets are merged once their edges are shorter than this many tolerances, two pixels or so.
const SMALL_FACET: f64 = 5.0;
/// A frame that would fetch more triangles than this waits for merged facets.
const CROWD: u64 = 1 << 22;
/// How far f32 may put a vertex from its place, as a part of the diagonal of its shape.
const ROUNDING: f64 = 0.25 * f32::EPSILON as f64;

/// Finding what is hidden costs about as much as drawing a triangle for this many pixels.
const OCCLUSION_PIXELS: f64 = 6.0;
/// One triangle in this many may be an occluder. On llvmpipe, more cost as much as they save.
const OCCLUDER_SHARE: u64 = 60;
/// In square tolerances. Smaller triangles seldom fill a tile between them.
const LEAST_OCCLUDER_AREA: f32 = 20.0;

/// The clusters that a frame copies from the pool, and what they take unless they are hidden.
#[derive(Debug, Default)]
pub(crate) struct Fetched {
    /// `Fetch` in `clusters.wgsl` reads them.
    pub(super) texels: Vec<Texel>,
    /// The runs of their triangles whose depths are drawn first, to find the clusters that are hidden.
    pub(crate) occluders: Vec<Texel>,
    pub(crate) vertices: u64,
    pub(crate) triangles: u64,
    pub(crate) segments: u64,
    /// The places in `texels` of those that might be, under the mean areas of their triangles.
    large: Vec<(f32, usize)>,
    /// The clusters of one instance that are in view, under their depths.
    seen: Vec<(f32, usize)>,
}

impl Fetched {
    pub(super) fn clear(&mut self) {
        self.texels.clear();
        self.occluders.clear();
        self.large.clear();
        (self.vertices, self.triangles, self.segments) = (0, 0, 0);
    }

    pub(crate) fn count(&self) -> u32 {
        self.texels.len() as u32
    }

    /// Chooses the largest triangles as occluders, if there are so many others that it pays.
    pub(super) fn choose_occluders(&mut self, view: &View) {
        if self.triangles as f64 * OCCLUSION_PIXELS < view.size_px.as_dvec2().element_product() {
            return;
        }
        self.large.sort_by(|a, b| b.0.total_cmp(&a.0));
        let runs = self.large.iter().flat_map(|&(_, place)| {
            let [cluster_at, placement_at, counts, _] = self.texels[place];
            let firsts = (0..counts & 0xff).step_by(OCCLUDER_RUN as usize);
            firsts.map(move |first| [cluster_at, placement_at, counts, first])
        });
        self.occluders.extend(
            runs.take((self.triangles / OCCLUDER_SHARE / u64::from(OCCLUDER_RUN)) as usize),
        );
    }

    fn add(&mut self, cluster: &Cluster, level: &Level, placement_at: u32, is_one_sided: bool) {
        let is_second = match cluster.contents {
            Contents::Triangles { .. } => !is_one_sided,
            Contents::Borders { .. } => false,
            Contents::Curves => true,
        };
        let flags = (u32::from(cluster.group.is_closed) * PATCH_CLOSED)
            | (u32::from(is_second) * FETCH_SECOND_LIST);
        let mut fetch =
            [level.texels.start + cluster.first_texel, placement_at, cluster.count, flags];
        if let Contents::Triangles { vertex_count, area, .. } = cluster.contents {
            fetch[2] |= vertex_count << 8;
            self.vertices += u64::from(vertex_count);
            self.triangles += u64::from(cluster.count);
            if area > LEAST_OCCLUDER_AREA {
                self.large.push((area, self.texels.len()));
            }
        } else {
            self.segments += u64::from(cluster.count);
        }
        self.texels.push(fetch);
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
    let Visit { model, frustum, placed, .. } = visit;
    let (shape, index) = (visit.shape(), visit.index());
    let Some(depth) = visit.subject().nearest_depth() else { return Choice::default() };
    let key = Key::within(
        placed.shape,
        Primitive::Patches,
        with_rounding(frustum.error_at(depth), shape.bounds),
    );
    let middle = frustum.depth.dot(shape.bounds.center().extend(1.0)).max(depth);
    let live_cost = TESSELLATION_COST * index.survey.triangle_estimate(frustum.error_at(middle))
        + PATCH_COST * shape.patches.len() as f64;
    let pays = |triangles: f64| is_crowded || triangles <= live_cost;
    let is_asked = model.can_keep(key) && pays(index.survey.triangle_estimate(key.tolerance()));
    let suits =
        |level: &&Level| (is_asked && level.key == key) || pays(level.triangle_count as f64);
    Choice { level: model.kept.serving(key).filter(suits), asked: is_asked.then_some(key) }
}

/// What an error leaves to the triangles of a level. Beyond the size of its shape, levels are alike.
fn with_rounding(error: f64, shape: Aabb) -> f64 {
    (error - 8.0 * ROUNDING * shape.diagonal()).max(0.5 * error).min(shape.diagonal())
}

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
                self.fetched.add(cluster, level, placement_at, is_one_sided(cluster));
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
