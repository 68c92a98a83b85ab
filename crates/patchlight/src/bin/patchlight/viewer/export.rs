//! Which parts go into a mesh or a STEP file, and how finely.

use std::path::Path;

use anyhow::{Context, Result};
use egui::{Key, RadioButton, TextEdit, Ui};
use patchlight_render::Part;
use patchlight_tessellate::triangulate;
use patchlight_viewer::theme::{MUTED, WARNING};
use patchlight_viewer::{Document, Viewer};

use super::buttons::{buttons, focus_and_select, primary};
use super::intent::Reply;
use crate::meshing;
use crate::terminal::grouped;

#[derive(Debug)]
pub(super) struct Export {
    visible: Vec<Part>,
    selected: Vec<Part>,
    takes_selection: bool,
    /// The tolerance, in the user's unit.
    typed: String,
    /// The user's unit: its symbol, and its length in the model's.
    unit: (&'static str, f64),
    wants_focus: bool,
}

impl Export {
    /// The selection is suggested if there is one.
    pub(super) fn new(viewer: &Viewer) -> Option<Self> {
        let (Document { scene, patches, .. }, unit) = (viewer.document()?, viewer.settings().unit);
        let unit = scene.unit_m.map_or(("", 1.0), |metres| (unit.symbol(), unit.metres() / metres));
        // The usual tolerance, rounded down to one digit.
        let usual = meshing::DEFAULT_TOLERANCE * patches.bounds().diagonal() / unit.1;
        let power = usual.log10().floor();
        let typed =
            format!("{:.*}", (-power).max(0.0) as usize, usual - usual % 10_f64.powf(power));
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
        Some(typed * self.unit.1).filter(|tolerance| tolerance.is_normal() && *tolerance > 0.0)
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
            ui.label(self.unit.0);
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

    /// Returns warnings.
    pub(super) fn write(&self, viewer: &Viewer, path: &Path) -> Result<Vec<String>> {
        let excerpt = viewer.excerpt(self.parts()).zip(self.tolerance());
        let (Document { scene, patches, .. }, tolerance) =
            excerpt.context("there is no model to export")?;
        if patchlight_formats::names_step(path) {
            let model = patches.to_cad(&scene);
            patchlight_formats::save_step(&model, path)?;
            return Ok(patchlight_formats::step_losses(&scene, &model));
        }
        let loss = meshing::loss(&patches)?.map(String::from);
        let mesh = triangulate(&scene, &patches, tolerance)?.into_scene();
        patchlight_formats::save_mesh(&mesh, path)?;
        let notes = [
            loss,
            meshing::coordinates_note(&scene),
            meshing::accuracy_note(&patches, tolerance),
            meshing::open_note(&patches, path),
        ];
        Ok(notes
            .into_iter()
            .flatten()
            .chain(patchlight_formats::MeshFormat::of(path)?.losses(&mesh))
            .collect())
    }
}
