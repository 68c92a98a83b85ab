//! Which parts go into a mesh or a STEP file, and how finely.

use std::path::Path;

use anyhow::{Context, Result};
use egui::{Key, RadioButton, TextEdit, Ui};
use patchlight::export::{self, ToleranceUnit};
use patchlight_render::Part;
use patchlight_viewer::Viewer;
use patchlight_viewer::theme::{MUTED, WARNING};

use super::buttons::{buttons, focus_and_select, primary};
use super::intent::Reply;
use super::mesh_files::MeshFiles;
use crate::terminal::grouped;

pub(super) enum Outcome {
    /// With warnings.
    Written(Vec<String>),
    /// Nothing is written yet, since files beside the chosen one would be replaced.
    InTheWay(Box<MeshFiles>),
}

#[derive(Debug)]
pub(super) struct Export {
    visible: Vec<Part>,
    selected: Vec<Part>,
    takes_selection: bool,
    /// The tolerance, in the user's unit.
    typed: String,
    unit: ToleranceUnit,
    wants_focus: bool,
}

impl Export {
    /// The selection is suggested if there is one.
    pub(super) fn new(viewer: &Viewer) -> Option<Self> {
        let (unit, typed) = export::usual_tolerance(viewer)?;
        let (visible, selected) = (viewer.visible(), viewer.selection());
        Some(Self {
            takes_selection: !selected.is_empty(),
            visible,
            selected,
            typed,
            unit,
            wants_focus: true,
        })
    }

    fn parts(&self) -> &[Part] {
        if self.takes_selection { &self.selected } else { &self.visible }
    }

    /// In the model's unit.
    fn tolerance(&self) -> Option<f64> {
        let typed: f64 = self.typed.trim().parse().ok()?;
        Some(typed * self.unit.length).filter(|tolerance| tolerance.is_normal() && *tolerance > 0.0)
    }

    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<Reply> {
        ui.set_width(340.0);
        ui.heading("Export parts");
        for (is_selection, kind, parts) in
            [(false, "Visible", &self.visible), (true, "Selected", &self.selected)]
        {
            let choice = RadioButton::new(
                self.takes_selection == is_selection,
                format!("{kind} parts: {}", grouped(parts.len() as u64)),
            );
            if ui.add_enabled(!parts.is_empty(), choice).clicked() {
                self.takes_selection = is_selection;
            }
        }
        ui.horizontal(|ui| {
            let label = ui.label("Tolerance");
            let mut field =
                TextEdit::singleline(&mut self.typed).desired_width(90.0).margin(4).show(ui);
            if !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus) {
                focus_and_select(ui, &mut field, &self.typed);
            }
            field.response.response.labelled_by(label.id);
            ui.label(self.unit.symbol);
        });
        let problem = match self.tolerance() {
            _ if self.parts().is_empty() => Some("All parts are hidden"),
            None => Some("The tolerance must be a number above zero"),
            Some(_) => None,
        };
        ui.colored_label(
            problem.map_or(MUTED, |_| WARNING),
            problem.unwrap_or("How far a triangle may be from the surface. STEP is exact"),
        );
        let enter = ui.input(|input| input.key_pressed(Key::Enter));
        self.wants_focus |= enter;
        buttons(ui, |ui| {
            let clicked = ui.add_enabled(problem.is_none(), primary("Choose a file…")).clicked();
            let cancel = ui.button("Cancel").clicked().then_some(Reply::Cancel);
            cancel.or((clicked || (enter && problem.is_none())).then_some(Reply::Save))
        })
    }

    pub(super) fn write(&self, viewer: &Viewer, path: &Path) -> Result<Outcome> {
        let excerpt = viewer.excerpt(self.parts()).zip(self.tolerance());
        let (excerpt, tolerance) = excerpt.context("there is no model to export")?;
        let files = MeshFiles::new(export::Export::new(&excerpt, path, tolerance)?);
        if files.replaces_others() {
            return Ok(Outcome::InTheWay(Box::new(files)));
        }
        files.write().map(Outcome::Written)
    }
}
