//! What the commands and the viewer agree on when they turn a model into triangles or lines.

use anyhow::{Result, ensure};
use patchlight_patches::PatchSet;

/// As a fraction of the model's diagonal.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-3;

/// What a mesh leaves out of a model. It is an error if that is everything.
pub(crate) fn loss(patches: &PatchSet) -> Result<Option<&'static str>> {
    ensure!(patches.patch_count() > 0, "there are only curves, and a mesh holds only triangles");
    Ok((patches.curve_count() > 0).then_some("the curves are left out of the mesh"))
}
