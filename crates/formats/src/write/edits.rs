//! Saving an edited scene into the text that it came from.

use std::fs;
use std::path::{Path, PathBuf};

use patchlight_scene::edit::control_points;
use patchlight_scene::{Object, Scene};

use super::loss::loss;
use super::{SplineFormat, scene_file, splines, write_atomically};
use crate::format::extension;
use crate::{Diagnostic, Disk, Resolver, parse};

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

/// The saves of one scene. Each starts again from the text that the scene was read from, so an edit
/// that is undone leaves no trace, even if it was saved. What another program has written to the
/// file since is replaced whole, and kept in a `.bak` file.
#[derive(Debug, Default)]
pub struct Revisions {
    /// That text, and its file.
    first: Option<(String, PathBuf)>,
    /// What the file held when it was last read or written.
    last: String,
}

impl Revisions {
    /// Takes the text of a scene file that has just been read. By default it is taken at the
    /// first save.
    pub fn of(source: &Path) -> Self {
        let Ok(text) = fs::read_to_string(source) else { return Self::default() };
        Self { first: Some((text.clone(), source.to_owned())), last: text }
    }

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
        if let Some(source) = source.filter(|_| self.first.is_none()) {
            *self = Self::of(source);
        }
        let updated = || source.map(|source| self.updated(scene, source, path));
        let (text, mut warnings, failure) = text_of(scene, path, updated)?;

        let is_source = fs::canonicalize(path)
            .is_ok_and(|own| source.and_then(|source| fs::canonicalize(source).ok()) == Some(own));
        let is_foreign =
            is_source && fs::read(path).map_or(true, |now| now != self.last.as_bytes());
        let mut warning = failure.or_else(|| {
            is_foreign.then(|| "the file had changed on disk, and was replaced".to_owned())
        });
        if let Some(warning) = warning.as_mut().filter(|_| is_source) {
            *warning += &format!("; the old text is in {}", back_up(path)?.display());
        }
        warnings.splice(..0, warning);

        write_atomically(path, |out| out.write_all(text.as_bytes()))?;
        self.first.get_or_insert_with(|| (text.clone(), path.to_owned()));
        self.last = text;
        Ok(warnings)
    }

    fn updated(
        &self,
        scene: &Scene,
        source: &Path,
        path: &Path,
    ) -> Result<(String, Vec<String>), String> {
        let (first, first_source) = self.first.as_ref().ok_or("it cannot be read")?;
        scene_file::update(first, first_source, scene, path, &Disk).or_else(|reason| {
            if *first == self.last {
                Err(reason)
            } else {
                scene_file::update(&self.last, source, scene, path, &Disk)
            }
        })
    }
}

/// As [`save_edits`], but gives the text. `source` is what the scene file `path` held when it was read.
pub fn edited_text(
    scene: &Scene,
    source: Option<&str>,
    path: &Path,
    resolver: &dyn Resolver,
) -> Result<(String, Vec<String>), Diagnostic> {
    let updated = || source.map(|text| scene_file::update(text, path, scene, path, resolver));
    let (text, warnings, failure) = text_of(scene, path, updated)?;
    Ok((text, failure.into_iter().chain(warnings).collect()))
}

/// The `updated` text if there is one, or else a new one. With it come warnings, and one more if
/// an update has failed.
fn text_of(
    scene: &Scene,
    path: &Path,
    updated: impl FnOnce() -> Option<Result<(String, Vec<String>), String>>,
) -> Result<(String, Vec<String>, Option<String>), Diagnostic> {
    splines::check(scene).map_err(|message| Diagnostic::new(path, message))?;
    let reason = match updated() {
        Some(Ok((text, warnings))) => return Ok((text, warnings, None)),
        other => other.and_then(Result::err),
    };
    let failure = reason.map(|reason| format!("the scene file was written anew, since {reason}"));
    Ok((whole(scene, path)?, losses(scene), failure))
}

/// What is lost when a scene is written anew.
fn losses(scene: &Scene) -> Vec<String> {
    let is_made =
        |object: &Object| object.construction.as_ref().is_some_and(|made| !made.is_plain());
    let constructions = loss(scene, "control points replace the construction", is_made);
    SplineFormat::Scene.losses(scene).into_iter().chain(constructions).collect()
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
