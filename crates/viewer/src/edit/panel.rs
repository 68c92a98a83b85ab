//! The editor's section of the side panel.

use egui::{Align2, Button, RichText, Ui};
use glam::DVec4;
use patchlight_scene::Geometry;
use patchlight_scene::edit::{Grab, beta_bases, control_points, set_beta_basis};
use patchlight_spline::{BetaBasis, BetaShape};

use super::editor::Editor;
use super::paint::CHOSEN;
use super::selection::Tool;
use super::widgets::{coordinates, note, row, slider};
use crate::stage::Stage;
use crate::theme::{self, AXES};

const TOOLS: [(Tool, &str, &str); 4] = [
    (Tool::Points, "Points", "Drag a point or its arrows. Shift selects more, by click or by box."),
    (Tool::Pull, "Pull", "Drag any point of a curve or surface."),
    (Tool::Insert, "Insert", "Click the control polygon to add a point or a row. The form stays."),
    (Tool::Draw, "Draw", "Click to place points. Enter ends the curve; its first point closes it."),
];

fn refused(ui: &mut Ui, refusal: &str) {
    let text = RichText::new(format!("Not done: {refusal}.")).small().color(CHOSEN);
    ui.add(egui::Label::new(text).wrap());
}

impl Editor {
    pub(crate) fn panel(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 6.0;
        self.doomed_rows = None;
        self.tools(ui);
        if self.tool.is_some_and(|tool| tool != Tool::Draw) {
            self.selected(ui);
        }
        self.refusal.iter().for_each(|refusal| refused(ui, refusal));
        self.outcome.iter().for_each(|outcome| note(ui, outcome));
        ui.separator();
        ui.horizontal(|ui| {
            let can_undo = self.history.can_undo() || !self.sketch.is_empty();
            if ui
                .add_enabled(can_undo, Button::new("Undo"))
                .on_hover_text(theme::keys("Ctrl+Z"))
                .clicked()
            {
                self.undo();
            }
            let redo = ui.add_enabled(self.history.can_redo(), Button::new("Redo"));
            if redo.on_hover_text(theme::keys("Ctrl+Y")).clicked() {
                self.redo();
            }
            ui.toggle_value(&mut self.knot_bar.shown, "Knot bar");
        });
    }

    /// Says why an edit was refused, where neither the panel nor the knot bar is there to.
    pub(super) fn show_refusal(&self, stage: &Stage) {
        let Some(refusal) = &self.refusal else { return };
        stage.card("refusal", Align2::CENTER_TOP, 10, |ui| {
            ui.set_max_width(360.0);
            refused(ui, refusal);
        });
    }

    fn tools(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            for (tool, label, hint) in TOOLS {
                let is_on = self.tool == Some(tool);
                if ui.selectable_label(is_on, label).on_hover_text(hint).clicked() {
                    self.finish_sketch(false);
                    self.sketch.clear();
                    (self.tool, self.refusal) = ((!is_on).then_some(tool), None);
                }
            }
        });
        let hint = TOOLS.iter().find(|(tool, ..)| self.tool == Some(*tool)).map(|(.., hint)| *hint);
        note(
            ui,
            match self.tool {
                Some(Tool::Points | Tool::Insert) if self.selection.is_none() => {
                    "Click a curve or surface to edit it."
                }
                _ => hint.unwrap_or("Choose a tool to edit."),
            },
        );
    }

    fn selected(&mut self, ui: &mut Ui) {
        row(ui, "Move in", |ui| {
            ui.selectable_value(&mut self.axis, None, "View")
                .on_hover_text("The plane that faces you");
            for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
                ui.selectable_value(
                    &mut self.axis,
                    Some(axis),
                    RichText::new(name).color(AXES[axis]),
                );
            }
        });
        self.construction(ui);
        let Some((geometry, selection)) = self.geometry().zip(self.selection) else { return };
        if matches!(geometry, Geometry::Brep(_)) {
            note(ui, "Trimmed faces cannot be edited.");
            return self.commands(ui);
        }
        if let Some(handles) = self.handles.as_ref().filter(|h| h.points.len() < h.total) {
            note(
                ui,
                format!(
                    "Showing the {} of {} points nearest the last click.",
                    handles.points.len(),
                    handles.total
                ),
            );
        }
        let (bases, is_mesh) =
            (beta_bases(geometry).to_vec(), matches!(geometry, Geometry::Mesh(_)));
        if !self.group.is_empty() {
            self.placement_fields(ui);
        } else if let Some(point) =
            selection.point.and_then(|index| control_points(geometry).nth(index))
        {
            self.numbers(ui, point, !is_mesh);
        }
        self.beta(ui, &bases);
        self.commands(ui);
    }

    fn numbers(&mut self, ui: &mut Ui, point: DVec4, has_weight: bool) {
        let (old, mut weight) = (point.truncate() / point.w, point.w);
        let mut position = old;
        coordinates(
            ui,
            &mut position,
            self.handles.as_ref().map_or(0.0, |handles| handles.reach(old)),
        );
        let reweighted = has_weight && slider(ui, "Weight", &mut weight, 0.02..=50.0);
        if position == old && !reweighted {
            return;
        }
        let grabbed = || Some((Grab::control_point(self.shape()?, self.point()?).ok()?, point.w));
        if let Some((grab, start)) = self.sliders.held.clone().or_else(grabbed) {
            self.edit(|shape| match reweighted {
                true => grab.scale_weights(shape, weight / start),
                false => grab.move_to(shape, position),
            });
            self.sliders.held = Some((grab, start));
        }
    }

    fn beta(&mut self, ui: &mut Ui, bases: &[BetaBasis]) {
        let (Some(last), Some(selection)) = (bases.last(), self.selection) else { return };
        let width = last.point_count();
        for (k, basis) in bases.iter().enumerate() {
            let joint =
                selection.point.map(|i| if k + 1 == bases.len() { i % width } else { i / width });
            let Some(shape) = basis.shapes().get(joint.unwrap_or(0)) else { continue };
            let (mut bias, mut tension) = (shape.bias(), shape.tension());
            let suffix = if bases.len() == 1 { "" } else { [" u", " v"][k] };
            let biased = slider(ui, &format!("Bias{suffix}"), &mut bias, 0.1..=10.0);
            let tensed = basis.degree() > 2
                && slider(ui, &format!("Tension{suffix}"), &mut tension, 0.0..=100.0);
            if !biased && !tensed {
                continue;
            }
            // Only the number that was moved changes, so the other may go on varying along the spline.
            let only = joint.filter(|_| self.sliders.is_local);
            let reshaped = |(index, &old): (usize, &BetaShape)| match biased {
                _ if only.is_some_and(|only| only != index) => Ok(old),
                true => BetaShape::new(bias, old.tension()),
                false => BetaShape::new(old.bias(), tension),
            };
            self.edit(|shape| {
                let shapes =
                    basis.shapes().iter().enumerate().map(reshaped).collect::<Result<_, _>>()?;
                let basis = BetaBasis::new(basis.degree(), basis.is_closed(), shapes)?;
                set_beta_basis(&mut shape.objects[selection.object].geometry, k, basis)
            });
        }
        if selection.point.is_some() {
            ui.checkbox(&mut self.sliders.is_local, "At this point only");
        }
    }
}
