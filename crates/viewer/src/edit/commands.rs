//! The edits that one key or button makes: deleting, raising, sharpening and making plain.

use egui::{Slider, Ui};
use patchlight_scene::crease::INFINITELY_SHARP;
use patchlight_scene::edit::{
    ControlGrid, EditError, KnotStrip, control_points, delete_points, set_sharpness, sharp_cage,
};
use patchlight_scene::{Aabb, Geometry};
use patchlight_spline::{Direction, project};

use super::editor::Editor;
use super::selection::{Selection, Tool};
use super::widgets::{labelled, note, row};
use crate::numbers::with_digits;

const DIRECTIONS: [(Direction, &str); 2] = [(Direction::U, "u"), (Direction::V, "v")];
/// A form that moves by less than this share of its size has only been rounded.
const UNMOVED: f64 = 1e-9;

impl Editor {
    fn grid(&self) -> Option<&ControlGrid> {
        self.handles.as_ref()?.grid.as_ref()
    }

    /// What the Delete key does: it takes the knot under the pointer, or else the selected points,
    /// or else the object.
    pub(super) fn delete(&mut self) {
        if self.tool == Some(Tool::Draw) {
            self.sketch.pop();
            return;
        }
        let points = self.points();
        if let Some((along, t)) = self.knot_bar.pointed.filter(|_| self.grid().is_some()) {
            self.remove_knot(DIRECTIONS[along].0, t);
        } else if !points.is_empty() {
            // Points that lie in one row mean that row. A tie goes to the knot bar's direction.
            let rows =
                |direction| self.grid().map_or(0, |grid| grid.rows_of(&points, direction).len());
            let shown = self.knot_bar.direction;
            self.delete_points(if rows(shown.other()) < rows(shown) {
                shown.other()
            } else {
                shown
            });
        } else if self.handles.is_some() || matches!(self.geometry(), Some(Geometry::Brep(_))) {
            self.delete_object();
        }
    }

    fn delete_points(&mut self, direction: Direction) {
        self.end_step();
        let (Some(shape), Some(point), points) = (self.shape_index(), self.point(), self.points())
        else {
            self.refusal = Some("choose a point first".into());
            return;
        };
        let place = self.handles.as_ref().and_then(|handles| handles.position(point.index));
        match self.draft.without_stop(shape, point) {
            Some(Ok(_)) if points.len() > 1 => {
                self.refusal = Some("this curve loses one point at a time".into());
            }
            Some(edited) => self.adopt(edited),
            None if matches!(self.geometry(), Some(Geometry::Mesh(_)))
                && self.source().is_some() =>
            {
                self.refusal =
                    Some("this curve needs all its points until it is made plain".into());
            }
            None => self.edit(|shape| delete_points(shape, point.object, &points, direction)),
        }
        self.end_step();
        // With no point chosen, one more press of the key would delete the whole object.
        if let (None, Some(geometry), Some(place)) = (&self.refusal, self.geometry(), place) {
            let left = control_points(geometry).map(project).enumerate();
            let (point, focus) =
                left.min_by(|a, b| a.1.distance(place).total_cmp(&b.1.distance(place))).unzip();
            self.choose(self.selection.map(|selection| Selection { point, focus, ..selection }));
            self.handles = None;
        }
    }

    fn delete_object(&mut self) {
        self.end_step();
        let Some((shape, selection)) = self.shape().and(self.shape_index()).zip(self.selection)
        else {
            return;
        };
        self.adopt(self.draft.without_object(shape, selection.object));
        if self.refusal.is_none() {
            self.deselect();
        }
    }

    /// Removes one copy of a knot, and tells how far that has moved the form.
    pub(super) fn remove_knot(&mut self, direction: Direction, t: f64) {
        self.end_step();
        let Some(grid) = self.grid().cloned() else { return };
        let size = Aabb::of(grid.spline().points().iter().copied().map(project)).diagonal();
        let mut moved = 0.0;
        self.edit(|shape| {
            moved = KnotStrip::new(shape, &grid, direction).remove_knot(shape, t)?;
            Ok(())
        });
        self.end_step();
        self.outcome = self.refusal.is_none().then(|| match moved / size {
            share if share > UNMOVED => {
                let (moved, percent) = (with_digits(moved, 3), with_digits(100.0 * share, 2));
                format!("The form moved by up to {moved}, or {percent}% of its size.")
            }
            _ => "The form did not need that knot, and has not moved.".into(),
        });
    }

    fn raise_degree(&mut self, direction: Direction) {
        self.end_step();
        let grid = self.grid().cloned().ok_or(EditError::Unsuitable(match self.point() {
            Some(_) => "only B-splines and four-sided Bézier patches can be raised",
            None => "choose a point of a four-sided patch first",
        }));
        self.edit(|shape| KnotStrip::new(shape, &grid?, direction).raise_degree(shape));
    }

    /// Says what the selection is made from, and offers to forget that.
    pub(super) fn construction(&mut self, ui: &mut Ui) {
        let Some((shape, selection)) = self.shape_index().zip(self.selection) else { return };
        let Some(description) = self.draft.description(shape, selection.object) else { return };
        note(ui, description);
        let hint = "Keep the form, and edit all its control points freely";
        if ui.button("Make plain B-spline").on_hover_text(hint).clicked() {
            self.end_step();
            let object = self.draft.owner(shape, selection.object);
            self.adopt(Ok(self.draft.made_plain(shape, selection.object)));
            self.choose(Some(Selection { object, point: None, ..selection }));
            self.handles = None;
        }
    }

    pub(super) fn commands(&mut self, ui: &mut Ui) {
        self.sharpness(ui);
        let Some(geometry) = self.geometry() else { return };
        let is_surface = matches!(geometry, Geometry::Surface(_) | Geometry::Patches(_));
        let has_degree = is_surface || matches!(geometry, Geometry::Curve(_));
        let directions = &DIRECTIONS[usize::from(!is_surface)..];
        let has_points = match geometry {
            Geometry::Mesh(_) => self.source().is_some(),
            other => !matches!(other, Geometry::Brep(_) | Geometry::BetaSurface(_)),
        };
        if has_degree {
            row(ui, "Degree", |ui| {
                for &(direction, letter) in directions {
                    let degree =
                        self.grid().map(|grid| grid.spline().knots()[direction.index()].degree());
                    let name = if is_surface { format!("Raise {letter}") } else { "Raise".into() };
                    let text =
                        degree.map_or(name.clone(), |degree| format!("{name} to {}", degree + 1));
                    ui.spacing_mut().button_padding.x = 6.0;
                    let button = ui.button(text).accessible_name(name);
                    if button.on_hover_text("More control points for the same form").clicked() {
                        self.raise_degree(direction);
                    }
                }
            });
        }
        row(ui, "Delete", |ui| {
            for &(direction, letter) in directions.iter().filter(|_| has_points) {
                let (text, name) = match is_surface {
                    true => (format!("Row {letter}"), format!("Delete row {letter}")),
                    false => ("Point".into(), "Delete point".into()),
                };
                let button = ui.button(text).accessible_name(name);
                if button.hovered() && is_surface {
                    self.doomed_rows = Some(direction);
                }
                if button.clicked() {
                    self.delete_points(direction);
                }
            }
            if ui.button("Object").accessible_name("Delete object").clicked() {
                self.delete_object();
            }
        });
    }

    fn sharpness(&mut self, ui: &mut Ui) {
        let (Some(geometry @ Geometry::Mesh(_)), Some(handles), None) =
            (self.geometry(), &self.handles, self.source())
        else {
            return;
        };
        let Some(cage) = sharp_cage(geometry) else {
            return note(
                ui,
                "Only a subdivision cage has sharp edges. The View tab sets the smoothing.",
            );
        };
        let is_selected = |index: usize| self.group.binary_search(&index).is_ok();
        if !handles
            .legs
            .iter()
            .any(|leg| leg.iter().all(|&slot| is_selected(handles.points[slot].0)))
        {
            return note(ui, "Click an edge to set its sharpness.");
        }
        let creases = cage
            .creases()
            .iter()
            .filter(|(ends, _)| ends.iter().all(|&end| is_selected(end as usize)));
        let old = creases.map(|crease| crease.1).fold(0.0, f64::max).min(INFINITELY_SHARP);
        let (mut sharpness, object, points) = (old, handles.selection.object, self.points());
        if labelled(ui, "Sharpness", old, Slider::new(&mut sharpness, 0.0..=INFINITELY_SHARP)) {
            self.edit(|shape| set_sharpness(shape, object, &points, sharpness));
        }
    }
}
