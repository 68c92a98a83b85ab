//! The editor's section of the side panel.

use std::ops::RangeInclusive;

use egui::{Button, DragValue, RichText, Slider, SliderClamping, Ui};
use glam::DVec4;
use patchlight_scene::Geometry;
use patchlight_scene::edit::{Grab, beta_bases, control_points, set_beta_basis};
use patchlight_spline::{BetaBasis, BetaShape};

use super::editor::Editor;
use super::paint::CHOSEN;
use super::selection::Tool;
use crate::numbers::{number, retyped, with_digits};
use crate::theme::{self, AXES};

const TOOLS: [(Tool, &str, &str); 4] = [
    (Tool::Points, "Points", "Drag a control point, or one of its arrows."),
    (Tool::Pull, "Pull", "Drag any point of a curve or surface."),
    (Tool::Insert, "Insert", "Click the control polygon to add a point or a row. The form stays."),
    (Tool::Draw, "Draw", "Click to place points. Enter ends the curve; its first point closes it."),
];

fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.add(egui::Label::new(RichText::new(text).small().weak()).wrap());
}

/// A labelled slider that leaves alone a value beyond its ends. Returns whether it was changed.
fn slider(ui: &mut Ui, label: &str, value: &mut f64, range: RangeInclusive<f64>) -> bool {
    let parser = retyped(number(*value));
    let slider = Slider::new(value, range)
        .logarithmic(true)
        .smallest_positive(0.1)
        .clamping(SliderClamping::Edits)
        .update_while_editing(false)
        .custom_formatter(|x, _| number(x))
        .custom_parser(parser);
    row(ui, label, |ui| {
        ui.spacing_mut().slider_width = (ui.available_width() - 66.0).max(40.0);
        ui.add(slider).accessible_name(label).changed()
    })
}

fn row<R>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        let width = ui.label(label).rect.width();
        ui.add_space((62.0 - width).max(0.0));
        contents(ui)
    });
    row.inner
}

impl Editor {
    pub(crate) fn panel(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 6.0;
        self.tools(ui);
        if self.tool.is_some_and(|tool| tool != Tool::Draw) {
            self.selected(ui);
        }
        if let Some(refusal) = &self.refusal {
            let text = RichText::new(format!("Not done: {refusal}.")).small().color(CHOSEN);
            ui.add(egui::Label::new(text).wrap());
        }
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
        let Some((shape, selection)) = self.shape().zip(self.selection) else { return };
        let geometry = &shape.objects[selection.object].geometry;
        if matches!(geometry, Geometry::Brep(_)) {
            return note(ui, "Trimmed faces cannot be edited.");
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
        if let Some(point) = selection.point.and_then(|index| control_points(geometry).nth(index)) {
            self.numbers(ui, point, !is_mesh);
        }
        self.beta(ui, &bases);
    }

    fn numbers(&mut self, ui: &mut Ui, point: DVec4, has_weight: bool) {
        let (old, mut weight) = (point.truncate() / point.w, point.w);
        let points = self.handles.iter().flat_map(|handles| &handles.points);
        let speed = points.map(|other| other.1.distance(old)).fold(1e-9, f64::max) / 400.0;
        let mut position = old;
        let shown = |x: f64| with_digits(if x.abs() < 1e-9 * speed { 0.0 } else { x }, 5);
        ui.columns(3, |columns| {
            for (axis, (ui, name)) in columns.iter_mut().zip(["X  ", "Y  ", "Z  "]).enumerate() {
                let field = DragValue::new(&mut position[axis])
                    .speed(speed)
                    .prefix(RichText::new(name).color(AXES[axis]))
                    .update_while_editing(false)
                    .custom_formatter(|x, _| shown(x))
                    .custom_parser(retyped(shown(old[axis])));
                ui.spacing_mut().button_padding.x = 2.0;
                ui.add_sized([ui.available_width(), theme::ROW], field)
                    .on_hover_text("In the object's own coordinates");
            }
        });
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
