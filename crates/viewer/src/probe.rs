//! Finding what shows along a ray.

use glam::DVec3;
use patchlight_patches::{Hit, PatchSet};
use patchlight_render::{Part, Style};

use crate::parts::PartSet;

/// The first surface or cap on a ray that is neither hidden nor clipped away, nor an annotation.
pub(crate) fn pick(
    patches: &PatchSet,
    origin: DVec3,
    direction: DVec3,
    hidden: &PartSet,
    style: &Style,
) -> Option<Hit> {
    let planes: Vec<_> = style.clip_planes().collect();
    patches.pick_clipped(origin, direction, &planes, is_opaque(patches, hidden))
}

/// Whether an object of an instance hides what is behind it.
pub(crate) fn is_opaque(patches: &PatchSet, hidden: &PartSet) -> impl Fn(usize, usize) -> bool {
    |instance, object| {
        !patches.instances()[instance].is_annotation
            && !hidden.contains(Part::object(instance, object))
    }
}
