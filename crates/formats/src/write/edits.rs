//! Saving an edited scene into the text that it came from.

use std::fs;
use std::path::{Path, PathBuf};

use patchlight_scene::Scene;
use patchlight_scene::edit::control_points;

use super::{SplineFormat, scene_file, splines, write_atomically};
use crate::format::extension;
use crate::{Diagnostic, parse};

/// Saves a scene as the scene file `path`, and returns warnings, a sentence each.
///
/// `source` is the scene file that it was read from, if any, and may be `path`. Its text is kept but
/// for the geometry that differs. Where that cannot be done the whole scene is written anew, and if
/// that replaces `source`, the old text is kept in a `.bak` file. Nothing is written until the new
/// text has been read back and checked.
pub fn save_edits(
    scene: &Scene,
    source: Option<&Path>,
    path: &Path,
) -> Result<Vec<String>, Diagnostic> {
    Revisions::default().save(scene, source, path)
}

/// The saves of one scene. Each starts again from the text that was there before the first, so an
/// edit that is undone leaves no trace, even if it was saved.
#[derive(Debug, Default)]
pub struct Revisions {
    /// That text, and its file.
    first: Option<(String, PathBuf)>,
    /// What was written last. If the file has since changed, it is the new first text.
    last: String,
}

impl Revisions {
    /// As [`save_edits`].
    pub fn save(
        &mut self,
        scene: &Scene,
        source: Option<&Path>,
        path: &Path,
    ) -> Result<Vec<String>, Diagnostic> {
        if extension(path) != "toml" {
            return Err(Diagnostic::new(path, "the name of a scene file must end in .toml"));
        }
        splines::check(scene).map_err(|message| Diagnostic::new(path, message))?;
        let (text, warnings) = match source.map(|source| self.updated(scene, source, path)) {
            Some(Ok(updated)) => updated,
            None => (whole(scene, path)?, SplineFormat::Scene.losses(scene)),
            Some(Err(reason)) => {
                let text = whole(scene, path)?;
                let mut warning = format!("the scene file was written anew, since {reason}");
                if let Ok(target) = fs::canonicalize(path)
                    && source.and_then(|source| fs::canonicalize(source).ok()) == Some(target)
                {
                    warning += &format!("; the old text is in {}", back_up(path)?.display());
                }
                (text, [vec![warning], SplineFormat::Scene.losses(scene)].concat())
            }
        };
        write_atomically(path, |out| out.write_all(text.as_bytes()))?;
        self.last = text;
        Ok(warnings)
    }

    fn updated(
        &mut self,
        scene: &Scene,
        source: &Path,
        path: &Path,
    ) -> Result<(String, Vec<String>), String> {
        let text = fs::read_to_string(source).map_err(|e| format!("it cannot be read: {e}"))?;
        if text != self.last {
            self.first = Some((text.clone(), source.to_owned()));
        }
        let first = self.first.as_ref().filter(|first| first.0 != text);
        let from_first =
            first.and_then(|(text, source)| scene_file::update(text, source, scene, path).ok());
        from_first.map_or_else(|| scene_file::update(&text, source, scene, path), Ok)
    }
}

fn whole(scene: &Scene, path: &Path) -> Result<String, Diagnostic> {
    let mut bytes = Vec::new();
    scene_file::write(scene, &mut bytes).map_err(|error| Diagnostic::new(path, error))?;
    if drawn_points(&parse(path, &bytes)?.scene) != drawn_points(scene) {
        return Err(Diagnostic::new(path, "the scene would not read back as it is"));
    }
    String::from_utf8(bytes).map_err(|error| Diagnostic::new(path, error))
}

/// A sum over the bits of every control point that is drawn, in any order.
fn drawn_points(scene: &Scene) -> u64 {
    let of_shape = |shape: &patchlight_scene::Shape| {
        let points = shape.objects.iter().flat_map(|object| control_points(&object.geometry));
        // Adding 0 takes the sign off a zero, as writing does.
        points
            .flat_map(|point| point.to_array())
            .map(|x| (x + 0.0).to_bits())
            .fold(0, u64::wrapping_add)
    };
    let sums: Vec<_> = scene.shapes.iter().map(of_shape).collect();
    scene.shown().map(|instance| sums[instance.shape]).fold(0, u64::wrapping_add)
}

/// Copies a file to a name that is still free.
fn back_up(path: &Path) -> Result<PathBuf, Diagnostic> {
    let mut names =
        (1..usize::MAX).map(|number| path.with_added_extension(format!("{number}.bak")));
    let copy = names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
    fs::copy(path, &copy).map_err(|e| Diagnostic::io(&copy, "write", &e))?;
    Ok(copy)
}
