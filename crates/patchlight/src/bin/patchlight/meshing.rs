//! What the commands and the viewer agree on when they turn a model into triangles or lines.

use std::path::Path;

use anyhow::{Result, ensure};
use patchlight_formats::MeshFormat;
use patchlight_patches::PatchSet;
use patchlight_scene::Instance;
use patchlight_tessellate::largest_stretch;

use crate::terminal::grouped;

/// As a fraction of the model's diagonal.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-3;

/// What a mesh leaves out of a model. It is an error if that is everything.
pub(crate) fn loss(patches: &PatchSet) -> Result<Option<&'static str>> {
    ensure!(patches.patch_count() > 0, "there are only curves, and a mesh holds only triangles");
    Ok((patches.curve_count() > 0).then_some("the curves are left out of the mesh"))
}

/// Says so if a tolerance is finer than trimmed faces are held.
pub(crate) fn accuracy_note(patches: &PatchSet, tolerance: f64) -> Option<String> {
    let of_instance = |instance: &Instance| {
        patches.shapes()[instance.shape].cell_accuracy * largest_stretch(instance.transform.matrix3)
    };
    let accuracy = patches.shown().map(of_instance).fold(0.0, f64::max);
    (tolerance < 2.0 * accuracy).then(|| {
        format!("trimmed faces are held to about {accuracy:.1e}, which may add to the tolerance")
    })
}

/// STL and 3MF are for printing, which needs solids.
pub(crate) fn open_note(patches: &PatchSet, output: &Path) -> Option<String> {
    let count = patches.open_edge_count() as u64;
    (count > 0 && matches!(MeshFormat::of(output), Ok(MeshFormat::Stl | MeshFormat::ThreeMf))).then(
        || format!("the mesh is not closed, so it may not print; open edges: {}", grouped(count)),
    )
}
