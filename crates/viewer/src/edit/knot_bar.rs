//! The knots of the selection, under a plot of its basis functions.

use crate::stage::Stage;
use egui::{
    Align, Align2, Color32, CursorIcon, FontId, Layout, Painter, Pos2, Rect, RichText, Sense,
    Shape, Stroke, Ui, pos2, vec2,
};
use patchlight_scene::edit::{ControlGrid, KnotStrip};
use patchlight_spline::{Direction, Knots};

use super::controls::{Held, KnotBar, Overlay};
use super::drag::rounded;
use super::editor::Editor;
use super::paint::{CHOSEN, NET, short};
use super::selection::Tool;

const PLOT_HEIGHT: f32 = 58.0;
const RAIL_HEIGHT: f32 = 31.0;
/// How far the pointer may be from a knot, in points.
const REACH: f32 = 7.0;
const HINT: &str = "Drag a knot, click to insert one, or right-click to delete it.";

impl KnotBar {
    fn header(&mut self, ui: &mut Ui, grid: &ControlGrid) -> Direction {
        let mut direction = Direction::V;
        ui.horizontal(|ui| {
            if !grid.is_curve() {
                ui.selectable_value(&mut self.direction, Direction::U, "u");
                ui.selectable_value(&mut self.direction, Direction::V, "v");
                direction = self.direction;
            }
            let knots = &grid.spline().knots()[direction.index()];
            let facts = match knots.spans().count() {
                1 => format!("Degree {}, 1 span", knots.degree()),
                spans => format!("Degree {}, {spans} spans", knots.degree()),
            };
            ui.label(RichText::new(facts).weak());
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
                ui.toggle_value(&mut self.labels, "Blossoms")
                    .on_hover_text("Label each control point with its knots");
            });
        });
        direction
    }
}

/// The domain, laid along a rectangle.
struct Scale {
    rect: Rect,
    domain: [f64; 2],
}

impl Scale {
    fn x(&self, t: f64) -> f32 {
        let [start, end] = self.domain;
        self.rect.left() + self.rect.width() * ((t - start) / (end - start)) as f32
    }

    fn t(&self, x: f32) -> f64 {
        let ([start, end], share) = (self.domain, (x - self.rect.left()) / self.rect.width());
        rounded(start + (end - start) * f64::from(share), (end - start) / 500.0).clamp(start, end)
    }

    /// The knot inside the domain that is within reach of `x`.
    fn knot_at(&self, knots: &Knots, x: f32) -> Option<f64> {
        let distance = |t: &f64| (self.x(*t) - x).abs();
        let inner = knots.spans().skip(1).map(|[t, _]| t);
        inner.filter(|t| distance(t) <= REACH).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    fn plot(&self, painter: &Painter, knots: &Knots, chosen: Option<usize>) {
        let mut graphs = vec![Vec::<Pos2>::new(); knots.point_count()];
        for [start, end] in knots.spans() {
            let steps = ((self.x(end) - self.x(start)) / 3.0).ceil().max(1.0) as u32;
            for step in 0..=steps {
                let t = (start + (end - start) * f64::from(step) / f64::from(steps))
                    .min(end.next_down());
                for (index, value) in knots.basis(t).iter() {
                    let place =
                        pos2(self.x(t), self.rect.bottom() - self.rect.height() * value as f32);
                    if graphs[index].last().is_none_or(|last| last.distance(place) > 0.5) {
                        graphs[index].push(place);
                    }
                }
            }
        }
        for (index, graph) in graphs.into_iter().enumerate() {
            let tint =
                NET.lerp_to_gamma(Color32::from_rgb(150, 235, 205), (index % 3) as f32 / 2.0);
            let (width, color) = if Some(index) == chosen {
                (2.0, CHOSEN)
            } else {
                (1.2, tint.gamma_multiply(0.85))
            };
            painter.line(graph, Stroke::new(width, color));
        }
    }

    /// A mark for each knot, and its value where there is room. Repeats are counted.
    fn rail(&self, ui: &Ui, knots: &Knots, active: Option<f64>) {
        let (painter, y, muted) =
            (ui.painter(), self.rect.bottom(), ui.visuals().weak_text_color());
        painter.hline(self.rect.x_range(), y, Stroke::new(1.0, muted));
        let mut free_from = f32::NEG_INFINITY;
        for t in knots.spans().map(|[t, _]| t).chain([self.domain[1]]) {
            let color = match active {
                Some(active) if active == t => CHOSEN,
                _ if self.domain.contains(&t) => muted,
                _ => Color32::WHITE,
            };
            let x = self.x(t);
            painter.vline(x, self.rect.y_range(), Stroke::new(1.0, color.gamma_multiply(0.14)));
            let mark = vec![pos2(x, y + 2.0), pos2(x + 5.5, y + 13.0), pos2(x - 5.5, y + 13.0)];
            painter.add(Shape::convex_polygon(mark, color, Stroke::NONE));
            let text = match knots.multiplicity(t) {
                1 => short(t),
                count => format!("{} ×{count}", short(t)),
            };
            let galley = painter.layout_no_wrap(text, FontId::proportional(11.5), color);
            let rect = Align2::CENTER_TOP.anchor_size(pos2(x, y + 17.0), galley.size());
            if rect.left() > free_from {
                free_from = rect.right() + 6.0;
                painter.galley(rect.min, galley, color);
            }
        }
    }
}

impl Editor {
    pub(super) fn show_knot_bar(&mut self, stage: &Stage) {
        self.knot_bar.pointed = None;
        let room = stage.rect;
        let is_wanted =
            self.knot_bar.shown && self.tool != Some(Tool::Draw) && room.height() > 400.0;
        let Some(grid) = self.handles.as_ref().filter(|_| is_wanted).and_then(|h| h.grid.clone())
        else {
            return;
        };
        stage.card("knot bar", Align2::CENTER_BOTTOM, 8, |ui| {
            ui.set_width((0.42 * room.width()).clamp(400.0, 680.0));
            let direction = self.knot_bar.header(ui, &grid);
            self.knots(ui, &grid, direction);
            let note = match &self.refusal {
                Some(refusal) => RichText::new(format!("Not done: {refusal}.")).color(CHOSEN),
                None => RichText::new(self.outcome.as_deref().unwrap_or(HINT)).weak(),
            };
            ui.vertical_centered(|ui| ui.label(note.small()));
        });
    }

    fn knots(&mut self, ui: &mut Ui, grid: &ControlGrid, direction: Direction) {
        let knots = &grid.spline().knots()[direction.index()];
        let size = vec2(ui.available_width(), 4.0 + PLOT_HEIGHT + RAIL_HEIGHT);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        let plot =
            Rect::from_min_size(rect.min + vec2(16.0, 4.0), vec2(size.x - 32.0, PLOT_HEIGHT));
        let scale = Scale { rect: plot, domain: knots.domain() };

        if response.drag_started()
            && let Some(origin) = ui.input(|input| input.pointer.press_origin())
            && let Some((from, shape)) = scale.knot_at(knots, origin.x).zip(self.shape())
        {
            let strip = KnotStrip::new(shape, grid, direction);
            self.knot_bar.held = Some(Held { strip, knots: knots.clone(), from, to: from });
        }
        let place = response.interact_pointer_pos().or(response.hover_pos());
        let snapping = self.knot_bar.held.as_ref().map_or(knots, |held| &held.knots);
        let knot = place.and_then(|place| scale.knot_at(snapping, place.x));
        let pointed = knot.or(place.map(|place| scale.t(place.x)));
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
            ui.painter().vline(
                scale.x(t),
                plot.y_range(),
                Stroke::new(1.0, CHOSEN.gamma_multiply(0.6)),
            );
        }
        let chosen = self.point().and_then(|point| grid.place_of(point.index));
        scale.plot(ui.painter(), knots, chosen.map(|place| place[direction.index()]));
        scale.rail(ui, knots, pointed);
        let cursor =
            if knot.is_some() { CursorIcon::ResizeHorizontal } else { CursorIcon::Crosshair };
        response.on_hover_cursor(cursor);
    }
}
