//! What is measured on the model for the user to read.

use glam::{DVec3, DVec4};
use patchlight_patches::{Hit, Inspection, PatchSet};
use patchlight_render::Part;

use crate::parts::Hidden;

/// A point that was clicked.
#[derive(Debug)]
pub(crate) struct Probe {
    pub(crate) instance: usize,
    pub(crate) found: Inspection,
}

/// The first surface on a ray that is neither hidden nor clipped away.
pub(crate) fn pick(
    patches: &PatchSet,
    mut origin: DVec3,
    direction: DVec3,
    hidden: &Hidden,
    clip_plane: Option<DVec4>,
) -> Option<Hit> {
    let plane = clip_plane.unwrap_or(DVec4::NEG_W);
    let (height, slope) = (plane.dot(origin.extend(1.0)), plane.truncate().dot(direction));
    if height > 0.0 {
        origin += (slope < 0.0).then(|| direction * (-height / slope))?;
    }
    let hit = patches
        .pick_where(origin, direction, |i, object| !hidden.hides(Part::object(i, object)))?;
    (slope < 0.0 || plane.dot(hit.point.extend(1.0)) <= 0.0).then_some(hit)
}
