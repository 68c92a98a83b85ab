//! Chooses between an instance's patches and its kept triangles.

use patchlight_scene::Aabb;

use super::visit::Visit;
use crate::model::kept::{Key, Level, Primitive};

/// The passes cost a patch as much as fetching and drawing this many triangles, by the profiles of
/// CAD assemblies on llvmpipe.
const PATCH_COST: f64 = 8.0;
/// A triangle that is tessellated costs this much more than one that is fetched.
const TESSELLATION_COST: f64 = 1.25;

/// How far f32 may put a vertex from its place, as a part of the diagonal of its shape.
pub(super) const ROUNDING: f64 = 0.25 * f32::EPSILON as f64;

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
pub(super) fn with_rounding(error: f64, shape: Aabb) -> f64 {
    (error - 8.0 * ROUNDING * shape.diagonal()).max(0.5 * error).min(shape.diagonal())
}
