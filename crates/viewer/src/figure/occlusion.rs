//! Whether a point shows, found by a ray against the true surfaces.

use glam::DVec3;
use patchlight_patches::PatchSet;
use patchlight_render::{Part, Style};
use patchlight_scene::Camera;

use crate::parts::PartSet;
use crate::probe;

/// How nearly a ray must meet a surface, as a share of the slack. It may graze one at 0.1°.
const NEARLY: f64 = 2e-3;

/// The surfaces of one view.
#[derive(Clone, Copy)]
pub(crate) struct Occluders<'a> {
    pub(crate) patches: &'a PatchSet,
    pub(crate) hidden: &'a PartSet,
    pub(crate) style: &'a Style,
    pub(crate) camera: Camera,
}

impl Occluders<'_> {
    pub(super) fn shows(&self, instance: usize, object: usize) -> bool {
        !self.hidden.contains(Part::object(instance, object))
    }

    /// The unit direction in which a point is seen.
    pub(super) fn sight(&self, point: DVec3) -> DVec3 {
        let Camera { eye, target, orthographic, .. } = self.camera;
        (if orthographic { target } else { point } - eye).normalize_or_zero()
    }

    /// Whether a surface lies more than `slack` in front of a point.
    pub(super) fn hide(&self, point: DVec3, slack: f64) -> bool {
        let (direction, bounds) = (self.sight(point), self.patches.whole_bounds());
        // A parallel view shows what lies behind its eye, too.
        let distance = match self.camera.orthographic {
            true => (point - bounds.center()).dot(direction) + bounds.diagonal(),
            false => point.distance(self.camera.eye),
        };
        // Only a ray from the eye finds the caps of cuts. One towards it is quicker, since it leaves
        // behind the surface that the point lies on.
        if self.style.clip_planes().next().is_none() {
            let ends = [slack, distance].map(|back| point - back * direction);
            let is_opaque = probe::is_opaque(self.patches, self.hidden);
            return slack < distance && self.patches.is_blocked(ends, NEARLY * slack, is_opaque);
        }
        let hit = probe::pick(
            self.patches,
            point - distance * direction,
            direction,
            self.hidden,
            self.style,
        );
        hit.is_some_and(|hit| hit.distance < distance - slack)
    }

    pub(super) fn cut(&self, point: DVec3, slack: f64) -> bool {
        self.style
            .clip_planes()
            .any(|plane| plane.dot(point.extend(1.0)) > slack * plane.truncate().length())
    }
}
