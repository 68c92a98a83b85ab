//! The files that a scene came from, and writing it and its picture.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use patchlight_formats::Revisions;
use patchlight_viewer::Viewer;

use super::intent::Purpose;
use crate::document::short_name;
use crate::gpu::Gpu;
use crate::terminal::{self, plain};

#[derive(Default)]
pub(super) struct Files {
    /// What the user opened.
    pub(super) opened: Vec<PathBuf>,
    /// What those files refer to.
    referenced: Vec<PathBuf>,
    revisions: Revisions,
}

impl Files {
    /// `read` holds every file that was read for those `opened`.
    pub(super) fn new(opened: Vec<PathBuf>, read: Vec<PathBuf>) -> Self {
        let mut files = Self { opened, ..Self::default() };
        read.into_iter().for_each(|file| files.refer_to(file));
        files.revisions = files.own_file().map(|file| Revisions::of(&file)).unwrap_or_default();
        files
    }

    pub(super) fn refer_to(&mut self, file: PathBuf) {
        if !self.all().any(|known| *known == file) {
            self.referenced.push(file);
        }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &PathBuf> {
        self.opened.iter().chain(&self.referenced)
    }

    /// The scene file that Save may overwrite.
    pub(super) fn own_file(&self) -> Option<PathBuf> {
        self.opened
            .first()
            .filter(|file| self.opened.len() == 1 && Purpose::Scene.suits(file))
            .cloned()
    }

    /// The first file's path without its extension, which new files are named after.
    pub(super) fn stem(&self) -> PathBuf {
        self.opened.first().map_or_else(|| "scene".into(), |file| file.with_extension(""))
    }

    /// Returns warnings.
    pub(super) fn write_scene(&mut self, viewer: &mut Viewer, path: &Path) -> Result<Vec<String>> {
        let (scene, own) = (viewer.scene().context("there is no scene to save")?, self.own_file());
        let warnings = self.revisions.save(scene, own.as_deref(), path)?;
        viewer.mark_saved(&short_name(path));
        self.opened = vec![path.to_owned()];
        Ok(warnings)
    }

    /// Keeps unsaved edits in a new file beside the model, or failing that in the temporary folder.
    pub(super) fn rescue(&mut self, viewer: &mut Viewer) {
        if !viewer.is_modified() {
            return;
        }
        for stem in [self.stem(), env::temp_dir().join("patchlight")] {
            let mut names =
                (1..u32::MAX).map(|n| stem.with_added_extension(format!("rescue-{n}.toml")));
            let Some(path) = names.find(|path| !path.exists()) else { continue };
            match self.write_scene(viewer, &path).context("cannot keep the unsaved edits") {
                Ok(_) => {
                    let path = plain(&path.to_string_lossy());
                    return terminal::message(&format!("The unsaved edits are in {path}"));
                }
                Err(error) => terminal::error(&error),
            }
        }
    }
}

/// Returns warnings.
pub(super) fn write_picture(viewer: &mut Viewer, gpu: &Gpu, path: &Path) -> Result<Vec<String>> {
    let made = pollster::block_on(patchlight::export::picture(viewer, path));
    gpu.check()?;
    let (bytes, warnings) = made?;
    patchlight_formats::write_atomically(path, |out| out.write_all(&bytes))?;
    terminal::result(&path.to_string_lossy()).map(|()| warnings)
}
