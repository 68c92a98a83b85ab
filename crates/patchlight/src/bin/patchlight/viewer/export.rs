//! Which parts go into a mesh or a STEP file, and how finely.

use std::path::Path;

use anyhow::{Context, Result};
use egui::{Key, RadioButton, TextEdit, Ui};
use patchlight_patches::PatchSet;
use patchlight_render::Part;
use patchlight_scene::Scene;
use patchlight_tessellate::triangulate;
use patchlight_viewer::theme::{MUTED, WARNING};
use patchlight_viewer::{Document, Viewer};

use super::buttons::{buttons, focus_and_select, primary};
use super::intent::Reply;
use super::mesh_files::MeshFiles;
use crate::meshing;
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

    pub(super) fn write(&self, viewer: &Viewer, path: &Path) -> Result<Outcome> {
        let excerpt = viewer.excerpt(self.parts()).zip(self.tolerance());
        let (Document { scene, patches, .. }, tolerance) =
            excerpt.context("there is no model to export")?;
        if patchlight_formats::names_step(path) {
            return write_step(&scene, &patches, path).map(Outcome::Written);
        }
        let loss = meshing::loss(&patches)?.map(String::from);
        let mesh = triangulate(&scene, &patches, tolerance)?.into_scene();
        let notes = [
            loss,
            meshing::coordinates_note(&scene),
            meshing::accuracy_note(&patches, tolerance),
            meshing::open_note(&patches, path),
        ];
        let files = MeshFiles::new(mesh, path, notes.into_iter().flatten().collect())?;
        if files.replaces_others() {
            return Ok(Outcome::InTheWay(Box::new(files)));
        }
        files.write().map(Outcome::Written)
    }
}

/// The hidden parts of an excerpt are those that the user did not choose, and so no loss to warn of.
fn write_step(excerpt: &Scene, patches: &PatchSet, path: &Path) -> Result<Vec<String>> {
    let (mut chosen, mut patches) = (excerpt.clone(), patches.clone());
    chosen.instances.retain(|instance| !instance.hidden || instance.is_annotation);
    patches.update(excerpt, &chosen);
    patchlight::save_step(&chosen, &patches, path, |_| Ok(()))
}

#[cfg(test)]
mod tests {
    use glam::DVec3;
    use patchlight_scene::{Geometry, Instance, Mesh, Object, Smoothing};

    use super::*;

    #[test]
    fn parts_that_were_not_chosen_are_neither_written_nor_warned_of() {
        let triangle = Mesh::from_triangles(DVec3::AXES.to_vec(), vec![0, 1, 2]).unwrap();
        let alone = |mesh| Scene::from_objects(vec![Object::new("", Geometry::Mesh(mesh))]);
        let mut scene = alone(triangle.clone().with_smoothing(Smoothing::Loop));
        scene.shapes.extend(alone(triangle).shapes);
        scene.instances[0].hidden = true;
        scene.instances.push(Instance::new(1, Default::default()));
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.step");
        assert_eq!(write_step(&scene, &PatchSet::new(&scene), &path).unwrap(), [""; 0]);
        let written = PatchSet::new(&patchlight_formats::load(&path).unwrap().scene);
        assert!((written.mass_properties().area - 0.75_f64.sqrt()).abs() < 1e-6);
    }
}
