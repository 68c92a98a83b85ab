//! How large a file and a model may be. `docs/limits.md` states the figures.

use std::path::Path;

use patchlight_scene::Scene;
pub(crate) use patchlight_scene::limits::check_room;
use patchlight_scene::limits::check_size;

use crate::{Diagnostic, DiagnosticKind};

const MAX_FILE_BYTES: u64 = 4 << 30;
/// For one file, with all levels of an assembly or of includes counted.
pub(crate) const MAX_INSTANCES: usize = 1_000_000;
/// The control points that a file may make by repetition: a few lines can ask for any number.
pub(crate) const MAX_COPIED_POINTS: usize = 16_000_000;

/// Refuses a scene whose knots and lists spell out too many Bézier patches, without expanding them.
///
/// Loading does this for each file; do it again after merging scenes. `name` appears in the message.
/// What trimming and smoothing add is for `PatchSet::check_size` to judge.
pub fn check_limits(scene: &Scene, name: &Path) -> Result<(), Diagnostic> {
    let sizes =
        scene.shapes.iter().flat_map(|shape| &shape.objects).map(|o| o.geometry.bezier_size());
    check_size(sizes.fold([0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]))
        .map_err(|why| too_large(name, why))
}

pub(crate) fn too_large(file: &Path, why: String) -> Diagnostic {
    Diagnostic::new(file, why).of_kind(DiagnosticKind::Limit)
}

/// Refuses a file of this many bytes, or one that has unpacked to as many, if they are too many.
pub(crate) fn check_file_size(file: &Path, bytes: u64) -> Result<(), Diagnostic> {
    if bytes <= MAX_FILE_BYTES {
        return Ok(());
    }
    let message = format!("the file is larger than the limit of {} GiB", MAX_FILE_BYTES >> 30);
    Err(too_large(file, message))
}
