//! A mesh that is ready to be written, and the question about the files that go beside it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use egui::{Key, ScrollArea, Ui};
use patchlight_formats::MeshFormat;
use patchlight_scene::Scene;
use patchlight_viewer::theme::{MUTED, WARNING};

use super::buttons::{buttons, primary};
use super::intent::Reply;
use crate::document::short_name;

#[derive(Debug)]
pub(super) struct MeshFiles {
    mesh: Scene,
    pub(super) path: PathBuf,
    /// Its materials and images that exist already. No file dialog has asked about those.
    replaced: Vec<PathBuf>,
    notes: Vec<String>,
}

impl MeshFiles {
    pub(super) fn new(mesh: Scene, path: &Path, mut notes: Vec<String>) -> Result<Self> {
        let format = MeshFormat::of(path)?;
        notes.extend(format.losses(&mesh));
        let mut replaced = format.files(&mesh, path);
        replaced.retain(|file| file != path && file.exists());
        Ok(Self { mesh, path: path.to_owned(), replaced, notes })
    }

    pub(super) fn replaces_others(&self) -> bool {
        !self.replaced.is_empty()
    }

    pub(super) fn ask(&self, ui: &mut Ui) -> Option<Reply> {
        ui.set_width(360.0);
        let (title, keep) = match self.replaced.len() {
            1 => ("Replace this file?", "Keep it"),
            _ => ("Replace these files?", "Keep them"),
        };
        ui.heading(title);
        let name = short_name(&self.path);
        ui.colored_label(MUTED, format!("The materials and images of {name} would replace:"));
        ScrollArea::vertical().max_height(160.0).auto_shrink([false, true]).show(ui, |ui| {
            for file in &self.replaced {
                ui.colored_label(WARNING, short_name(file));
            }
        });
        let enter = ui.input(|input| input.key_pressed(Key::Enter));
        buttons(ui, |ui| {
            let replace = ui.button("Replace").clicked().then_some(Reply::Discard);
            let keep = ui.add(primary(keep)).clicked();
            replace.or((keep || enter).then_some(Reply::Cancel))
        })
    }

    /// Returns warnings.
    pub(super) fn write(&self) -> Result<Vec<String>> {
        patchlight_formats::save_mesh(&self.mesh, &self.path)?;
        Ok(self.notes.clone())
    }
}
