//! The knots of the selection, under a plot of its basis functions.

use egui::{Align, Align2, CursorIcon, Layout, RichText, Sense, Ui, vec2};
use patchlight_scene::edit::{ControlGrid, KnotStrip};
use patchlight_spline::{Direction, Knots};

use super::controls::{Held, KnotBar, Overlay};
use super::drag::rounded;
use super::editor::Editor;
use super::paint::CHOSEN;
use super::selection::Tool;
use crate::figure::{Figure, Labels, Palette, Plot};
use crate::projector::Projector;
use crate::stage::Stage;

/// The size of the plot's text.
const EM: f64 = 11.5;
/// How far the pointer may be from a knot, in points.
const REACH: f64 = 7.0;
/// The domain has so many places for a knot or the construction.
const STEPS: f64 = 500.0;
/// What the header, the footer and the margins add to the size of the plot.
const SURROUND: egui::Vec2 = vec2(16.0, 86.0);
const HINT: &str = "Drag a knot, click to insert one, or right-click to delete it.";

impl KnotBar {
    fn header(&mut self, ui: &mut Ui, grid: &ControlGrid) {
        ui.horizontal(|ui| {
            if !grid.is_curve() {
                ui.selectable_value(&mut self.direction, Direction::U, "u");
                ui.selectable_value(&mut self.direction, Direction::V, "v");
            }
            let knots = &grid.spline().knots()[self.direction_of(grid).index()];
            let facts = match knots.spans().count() {
                1 => format!("Degree {}, 1 span", knots.degree()),
                spans => format!("Degree {}, {spans} spans", knots.degree()),
            };
            if ui.max_rect().width() >= 400.0 {
                ui.label(RichText::new(facts).weak());
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                for (overlay, label, hint) in [
                    (Overlay::Refined, "Refined", "The net with a new knot in every span"),
                    (Overlay::Bezier, "Bézier", "The nets of the Bézier pieces"),
                ] {
                    let is_on = self.overlay == overlay;
                    if ui.selectable_label(is_on, label).on_hover_text(hint).clicked() {
                        self.overlay = if is_on { Overlay::None } else { overlay };
                    }
                }
                for (labels, label, hint) in [
                    (Labels::Blossoms, "Blossoms", "Label each control point with its knots"),
                    (Labels::Names, "Names", "Number the control points"),
                ] {
                    let is_on = self.labels == Some(labels);
                    if ui.selectable_label(is_on, label).on_hover_text(hint).clicked() {
                        self.labels = (!is_on).then_some(labels);
                    }
                }
            });
        });
    }

    fn footer(&mut self, ui: &mut Ui, refusal: Option<&str>, outcome: Option<&str>) {
        ui.horizontal(|ui| {
            let is_on = self.construction.is_some();
            let toggle = ui.selectable_label(is_on, "Construction");
            if toggle.on_hover_text("De Casteljau's or de Boor's steps to one point").clicked() {
                self.construction = (!is_on).then_some([0.5; 2]);
            }
            let note = match refusal {
                Some(refusal) => RichText::new(format!("Not done: {refusal}.")).color(CHOSEN),
                None if is_on && outcome.is_none() => {
                    RichText::new("Drag in the plot, or drag the point itself. Knots are below.")
                        .weak()
                }
                None => RichText::new(outcome.unwrap_or(HINT)).weak(),
            };
            ui.add(egui::Label::new(note.small()).wrap());
        });
    }

    /// While there is a construction, the graphs are a slider for its parameter.
    fn scrub(
        &mut self,
        ui: &Ui,
        graphs: egui::Rect,
        plot: &Plot<'_>,
        (along, knots): (usize, &Knots),
    ) {
        let Some(shares) = &mut self.construction else { return };
        let slider = ui.interact(graphs, ui.scope_id().with("parameter"), Sense::click_and_drag());
        if let Some(place) = slider.interact_pointer_pos() {
            let [start, end] = knots.domain();
            shares[along] =
                (STEPS * (plot.t(place.x.into()) - start) / (end - start)).round() / STEPS;
        }
        slider.accessible_name("Parameter").on_hover_cursor(CursorIcon::ResizeHorizontal);
    }
}

/// The knot inside the domain that is within reach of `x`.
fn knot_at(plot: &Plot<'_>, knots: &Knots, x: f32) -> Option<f64> {
    let distance = |t: &f64| (plot.x(*t) - f64::from(x)).abs();
    let inner = knots.spans().skip(1).map(|[t, _]| t);
    inner.filter(|t| distance(t) <= REACH).min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

impl Editor {
    /// Returns whether it shows.
    pub(super) fn show_knot_bar(&mut self, stage: &Stage, projector: &Projector) -> bool {
        self.knot_bar.pointed = None;
        let room = stage.rect;
        let is_wanted =
            self.knot_bar.shown && self.tool != Some(Tool::Draw) && room.height() > 400.0;
        let Some(grid) = self.handles.as_ref().filter(|_| is_wanted).and_then(|h| h.grid.clone())
        else {
            self.knot_bar.folded = None;
            return false;
        };
        let size = vec2(
            stage.fitted((0.42 * room.width()).clamp(430.0, 680.0)),
            (0.21 * room.height()).clamp(110.0, 220.0),
        );
        if self.is_folded(
            Align2::CENTER_BOTTOM.align_size_within_rect(size + SURROUND, room),
            projector,
        ) {
            let button = |ui: &mut Ui| ui.button("Show the knot bar").clicked();
            self.knot_bar.may_fold =
                !stage.card("folded knot bar", Align2::CENTER_BOTTOM, 6, button);
            return false;
        }
        stage.card("knot bar", Align2::CENTER_BOTTOM, 8, |ui| {
            ui.set_width(size.x);
            self.knot_bar.header(ui, &grid);
            self.knots(ui, &grid, size.y);
            self.knot_bar.footer(ui, self.refusal.as_deref(), self.outcome.as_deref());
        });
        true
    }

    /// It is folded if, as an object is chosen, it would lie over more than a third of its points.
    fn is_folded(&mut self, bar: egui::Rect, projector: &Projector) -> bool {
        let Some(handles) = self.handles.as_ref().filter(|_| self.knot_bar.may_fold) else {
            return false;
        };
        let subject = [handles.selection.instance, handles.selection.object];
        self.knot_bar.folded.take_if(|(known, _)| *known != subject);
        let is_in_the_way = || {
            let projector = projector.within(handles.transform);
            let places = handles.points.iter().filter_map(|point| projector.project(point.1));
            3 * places.filter(|&place| bar.contains(place)).count() > handles.points.len()
        };
        self.knot_bar.folded.get_or_insert_with(|| (subject, is_in_the_way())).1
    }

    fn knots(&mut self, ui: &mut Ui, grid: &ControlGrid, height: f32) {
        let direction = self.knot_bar.direction_of(grid);
        let knots = &grid.spline().knots()[direction.index()];
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click_and_drag());
        let mut plot = Plot::new(grid, direction, self.point().map(|point| point.index), rect, EM);
        self.knot_bar.scrub(
            ui,
            rect.with_max_y(plot.axis() as f32),
            &plot,
            (direction.index(), knots),
        );

        if response.drag_started()
            && let Some(origin) = ui.input(|input| input.pointer.press_origin())
            && let Some((from, shape)) = knot_at(&plot, knots, origin.x).zip(self.shape())
        {
            let strip = KnotStrip::new(shape, grid, direction);
            self.knot_bar.held = Some(Held { strip, knots: knots.clone(), from, to: from });
        }
        let place = response.interact_pointer_pos().or(response.hover_pos());
        let snapping = self.knot_bar.held.as_ref().map_or(knots, |held| &held.knots);
        let knot = place.and_then(|place| knot_at(&plot, snapping, place.x));
        let [start, end] = knots.domain();
        let pointed = knot.or(place
            .map(|place| rounded(plot.t(place.x.into()), (end - start) / STEPS).clamp(start, end)));
        if let Some(t) = pointed {
            if let Some(mut held) = self.knot_bar.held.take() {
                if std::mem::replace(&mut held.to, t) != t {
                    self.edit(|shape| held.strip.move_knot(shape, held.from, t));
                }
                self.knot_bar.held = Some(held);
            } else if response.secondary_clicked() {
                self.remove_knot(direction, t);
            } else if response.clicked() {
                self.edit(|shape| KnotStrip::new(shape, grid, direction).insert_knot(shape, t));
            }
            self.knot_bar.pointed = Some((direction.index(), t));
        }
        plot.pointed = pointed;
        plot.marked = self.knot_bar.parameters(grid).map(|at| at[direction.index()]);
        let mut figure = Figure::blank(rect, ui.pixels_per_point(), Palette::DARK);
        plot.draw(&mut figure);
        figure.show(ui.painter());
        let cursor =
            if knot.is_some() { CursorIcon::ResizeHorizontal } else { CursorIcon::Crosshair };
        response.accessible_name("Knots").on_hover_cursor(cursor);
    }
}
