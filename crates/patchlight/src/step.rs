//! From patches to a STEP file, for the library and the program alike.

use std::path::Path;

use patchlight_formats::{Diagnostic, Disk};
use patchlight_patches::PatchSet;
use patchlight_scene::Scene;

/// Writes all that is shown, and returns what that could not keep, a sentence each. `approve` sees
/// those first, and nothing is written if it fails.
pub fn save_step<E: From<Diagnostic>>(
    scene: &Scene,
    patches: &PatchSet,
    path: &Path,
    approve: impl FnOnce(&[String]) -> Result<(), E>,
) -> Result<Vec<String>, E> {
    let model = patches.to_cad(scene);
    let losses = patchlight_formats::step_losses(scene, &model);
    approve(&losses)?;
    patchlight_formats::save_step(&model, path, &mut Disk)?;
    Ok(losses)
}
