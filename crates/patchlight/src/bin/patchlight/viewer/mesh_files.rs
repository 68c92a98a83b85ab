//! An export that is ready to be written, and the question about the files that go beside it.

use std::path::PathBuf;

use anyhow::Result;
use egui::{Key, ScrollArea, Ui};
use patchlight::export::Export;
use patchlight_formats::Disk;
use patchlight_viewer::theme::{MUTED, WARNING};

use super::buttons::{buttons, primary};
use super::intent::Reply;
use crate::document::short_name;

#[derive(Debug)]
pub(super) struct MeshFiles {
    pub(super) export: Export,
    /// Its materials and images that exist already. No file dialog has asked about those.
    replaced: Vec<PathBuf>,
}

impl MeshFiles {
    pub(super) fn new(export: Export) -> Self {
        let replaced = export.side_files().into_iter().filter(|file| file.exists()).collect();
        Self { export, replaced }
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
        let name = short_name(&self.export.path);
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
        self.export.write(&mut Disk)?;
        Ok(self.export.warnings.clone())
    }
}
