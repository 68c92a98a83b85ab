//! What the tools for judging smoothness remember: the picked joint, and the curvature combs.

use egui::Pos2;
use patchlight_patches::{Hit, Joint, PatchSet, PatchSide};
use patchlight_render::Part;
use patchlight_spline::Comb;

use crate::figure::combs_of;
use crate::parts::PartSet;
use crate::projector::Projector;

/// How far a click may be from a joint, in points.
const REACH: f32 = 7.0;

#[derive(Debug, Default)]
pub(crate) struct Fairing {
    pub(crate) joint: Option<Joint>,
    /// Whether matching moves the first of its sides, rather than the second.
    pub(crate) moves_first: bool,
    /// Whether the last edit was a match that opened a seam.
    pub(crate) has_opened_seam: bool,
    /// The [`openness`] before a match that is yet to be drawn.
    openness: Option<i64>,
    /// What the user has multiplied the teeth by, while combs are shown.
    pub(crate) comb_factor: Option<f64>,
    /// What suited the curves when combs were turned on. It stays, so that an edit shows as a change.
    pub(crate) comb_scale: Option<f64>,
    curve_joints: Option<Vec<Joint>>,
    combs: Option<Vec<(Part, Comb)>>,
}

/// A figure that grows when a seam opens, but not when new knots along one joint split an open edge.
fn openness(patches: &PatchSet) -> i64 {
    patches.open_edge_count() as i64 - patches.patch_count() as i64
}

/// The object that a side of a joint belongs to.
pub(crate) fn part_of(patches: &PatchSet, side: PatchSide) -> Part {
    let shape = &patches.shapes()[patches.instances()[side.instance].shape];
    Part::object(side.instance, shape.object_of(side.patch) as usize)
}

impl Fairing {
    /// Takes up patches that have changed.
    pub(crate) fn follow(&mut self, patches: &PatchSet) {
        self.joint = self.joint.as_ref().and_then(|joint| patches.followed_joint(joint));
        self.has_opened_seam = self.openness.take().is_some_and(|old| openness(patches) > old);
        (self.curve_joints, self.combs) = (None, None);
    }

    /// Notes that these patches have been matched, so that the next ones are checked for gaps.
    pub(crate) fn watch_seams(&mut self, patches: &PatchSet) {
        self.openness = Some(openness(patches));
    }

    /// The joints between curves that are not hidden.
    pub(crate) fn curve_joints<'a>(
        &'a mut self,
        patches: &'a PatchSet,
        hidden: &'a PartSet,
    ) -> impl Iterator<Item = &'a Joint> {
        let is_shown = move |side: &PatchSide| !hidden.contains(part_of(patches, *side));
        let all = self.curve_joints.get_or_insert_with(|| patches.curve_joints());
        all.iter().filter(move |joint| joint.sides.iter().all(is_shown))
    }

    /// The joint at a place in the window, where the surface that shows is `hit`.
    pub(crate) fn joint_at(
        &mut self,
        (patches, hidden): (&PatchSet, &PartSet),
        projector: &Projector,
        place: Pos2,
        hit: Option<Hit>,
    ) -> Option<Joint> {
        let seen = self
            .curve_joints(patches, hidden)
            .filter_map(|joint| Some((projector.project(joint.point)?.distance(place), joint)));
        let nearest = seen.filter(|found| found.0 <= REACH).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.map(|(_, joint)| joint.clone()).or_else(|| {
            let hit = hit.filter(|hit| hit.cap.is_none())?;
            let reach = f64::from(REACH) * projector.size_near(hit.point);
            patches.joint_near(hit.instance, hit.point, reach)
        })
    }

    /// The combs of the curves, in world coordinates. There is one too many if some are left out.
    pub(crate) fn combs(&mut self, patches: &PatchSet) -> &[(Part, Comb)] {
        self.combs.get_or_insert_with(|| combs_of(patches))
    }
}
