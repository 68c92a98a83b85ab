//! What the editor draws over the picture.

use crate::stage::Stage;
use egui::{Align2, Color32, CursorIcon, FontId, Painter, Pos2, Shape, Stroke, vec2};
use glam::{DVec3, DVec4};
use patchlight_scene::edit::{ControlGrid, curve_around};

use super::aim;
use super::controls::Overlay;
use super::editor::Editor;
use super::handles::{Handles, MAX_HANDLES};
use super::selection::{Aim, Tool};
use crate::projector::Projector;
use crate::theme::{self, AXES};

pub(super) const NET: Color32 = theme::ACCENT;
pub(super) const CHOSEN: Color32 = theme::WARNING;
const OVERLAY: Color32 = Color32::from_rgb(236, 140, 226);
/// Under lines and around dots, so that they show on any surface.
const INK: Color32 = Color32::from_rgb(14, 17, 24);

/// Paints things given in one projector's coordinates.
struct Pen<'a> {
    painter: &'a Painter,
    projector: Projector,
}

impl Pen<'_> {
    fn line(&self, [a, b]: [DVec3; 2], width: f32, color: Color32) {
        if let Some(ends) = self.projector.project(a).zip(self.projector.project(b)) {
            let shade = INK.gamma_multiply(0.35 * f32::from(color.a()) / 255.0);
            self.painter.line_segment(ends.into(), Stroke::new(width + 1.6, shade));
            self.painter.line_segment(ends.into(), Stroke::new(width, color));
        }
    }

    fn dot(&self, point: DVec3, radius: f32, color: Color32) {
        if let Some(place) = self.projector.project(point) {
            self.painter.circle(place, radius, color, Stroke::new(1.0, INK.gamma_multiply(0.8)));
        }
    }

    fn ring(&self, point: DVec3) {
        if let Some(place) = self.projector.project(point) {
            self.painter.circle_stroke(place, 8.0, Stroke::new(3.0, INK.gamma_multiply(0.5)));
            self.painter.circle_stroke(place, 8.0, Stroke::new(1.4, Color32::WHITE));
        }
    }

    /// A curve over the parameters from `start` to `end`.
    fn curve(&self, [start, end]: [f64; 2], eval: impl Fn(f64) -> DVec4, color: Color32) {
        let points = (0..=200).map(|step| eval(start + (end - start) * f64::from(step) / 200.0));
        let places = points.map(|point| self.projector.project(point.truncate() / point.w));
        if let Some(places) = places.collect::<Option<Vec<Pos2>>>() {
            self.painter.line(places, Stroke::new(2.0, color));
        }
    }

    /// Further points are fainter and smaller, which tells the front of a net from its back.
    fn net(&self, handles: &Handles, has_dots: bool) {
        let mut points: Vec<_> =
            handles.points.iter().map(|&(_, p)| (self.projector.depth(p), p)).collect();
        points.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (Some(&(far, _)), Some(&(near, front))) = (points.first(), points.last()) else {
            return;
        };
        let span = (far - near).max(100.0 * self.projector.size_near(front));
        let nearness = |point| 1.0 - ((self.projector.depth(point) - near) / span) as f32;
        for leg in &handles.legs {
            let [a, b] = leg.map(|slot| handles.points[slot].1);
            self.line([a, b], 1.0, NET.gamma_multiply(0.3 + 0.6 * nearness(a.midpoint(b))));
        }
        for (_, point) in points.into_iter().filter(|_| has_dots) {
            let color = NET.gamma_multiply(0.7).lerp_to_gamma(Color32::WHITE, nearness(point));
            self.dot(point, 2.2 + 1.4 * nearness(point), color);
        }
    }

    fn overlay(&self, grid: &ControlGrid, overlay: Overlay) {
        let net = match overlay {
            _ if grid.spline().points().len() > MAX_HANDLES => return,
            Overlay::None => return,
            Overlay::Bezier => grid.bezier_net(),
            Overlay::Refined => grid.refined_net(),
        };
        for segment in &net.segments {
            self.line(
                segment.map(|index| net.points[index as usize]),
                1.0,
                OVERLAY.gamma_multiply(0.8),
            );
        }
        net.points.iter().for_each(|&point| self.dot(point, 2.3, OVERLAY));
    }

    /// Labels the chosen point, and then as many of the others as have room, from the front.
    fn labels(&self, handles: &Handles, grid: &ControlGrid, chosen: Option<usize>) {
        let mut points = handles.points.clone();
        let order = |&(index, point): &(usize, DVec3)| {
            if Some(index) == chosen { f64::NEG_INFINITY } else { self.projector.depth(point) }
        };
        points.sort_by(|a, b| order(a).total_cmp(&order(b)));
        let mut taken = Vec::new();
        for (index, point) in points {
            let Some((arguments, place)) =
                grid.blossom_arguments(index).zip(self.projector.project(point))
            else {
                continue;
            };
            let lists = arguments.iter().filter(|list| !list.is_empty());
            let lists =
                lists.map(|list| list.iter().map(|&t| short(t)).collect::<Vec<_>>().join(", "));
            let text = format!("f({})", lists.collect::<Vec<_>>().join("; "));
            let color = if Some(index) == chosen { CHOSEN } else { Color32::WHITE };
            let galley = self.painter.layout_no_wrap(text, FontId::proportional(12.0), color);
            let rect = Align2::LEFT_BOTTOM.anchor_size(place + vec2(9.0, -7.0), galley.size());
            let plate = rect.expand2(vec2(4.0, 1.5));
            if !taken.iter().any(|&other| plate.expand(3.0).intersects(other)) {
                taken.push(plate);
                self.painter.rect_filled(plate, 4, INK.gamma_multiply(0.85));
                self.painter.galley(rect.min, galley, color);
            }
        }
    }

    fn arrows(&self, from: DVec3, hover: Option<Aim>) {
        for (axis, color) in AXES.into_iter().enumerate() {
            let Some([tail, tip]) = aim::arrow(&self.projector, from, axis) else { continue };
            let color = if hover == Some(Aim::Arrow(axis)) { Color32::WHITE } else { color };
            let along = (tip - tail).normalized();
            let (base, side) = (tip - along * 11.0, along.rot90() * 4.5);
            self.painter.line_segment([tail, base], Stroke::new(4.0, INK.gamma_multiply(0.5)));
            self.painter.line_segment([tail, base], Stroke::new(2.0, color));
            let outline = Stroke::new(1.0, INK.gamma_multiply(0.5));
            self.painter.add(Shape::convex_polygon(
                vec![tip, base - side, base + side],
                color,
                outline,
            ));
        }
    }
}

/// A knot, to about three digits.
pub(super) fn short(t: f64) -> String {
    (super::drag::rounded(t, 0.001) + 0.0).to_string()
}

impl Editor {
    pub(super) fn paint(&self, stage: &Stage, projector: &Projector) {
        let painter = &stage.painter;
        let world = Pen { painter, projector: *projector };
        if let Some(handles) = self.handles.as_ref().filter(|_| self.tool != Some(Tool::Draw)) {
            self.paint_selection(
                &Pen { painter, projector: projector.within(handles.transform) },
                handles,
            );
            if let Some(chosen) = self.chosen_position() {
                if self.drag.is_none() && self.tool == Some(Tool::Points) {
                    world.arrows(chosen, self.hover);
                }
                world.dot(chosen, if self.group.is_empty() { 5.0 } else { 2.0 }, CHOSEN);
            }
        }
        self.paint_sketch(&world);
        if let Some(drag) = &self.drag {
            let color = drag.axis.map_or(Color32::WHITE.gamma_multiply(0.5), |axis| AXES[axis]);
            let beyond = drag.axis.map_or(DVec3::ZERO, |axis| DVec3::AXES[axis])
                * 150.0
                * projector.size_near(drag.start());
            let ahead = beyond * (drag.position() - drag.start()).dot(beyond).signum();
            world.line([drag.start() - ahead, drag.position() + ahead], 1.2, color);
            world.dot(drag.position(), 5.0, CHOSEN);
            return stage.context.set_cursor_icon(CursorIcon::Grabbing);
        }
        let cursor = match self.hover {
            None => return,
            Some(Aim::Point(_, point)) => {
                world.ring(point);
                CursorIcon::Grab
            }
            Some(Aim::Body(_, point)) if self.tool == Some(Tool::Pull) => {
                world.dot(point, 3.5, CHOSEN);
                world.ring(point);
                CursorIcon::Grab
            }
            Some(Aim::Leg(.., point) | Aim::Sketch(point)) => {
                world.dot(point, 4.5, CHOSEN);
                CursorIcon::Crosshair
            }
            Some(Aim::Arrow(_) | Aim::Ring | Aim::Knob | Aim::Edge(_)) => CursorIcon::Grab,
            Some(Aim::Body(..) | Aim::SketchEnd { .. }) => CursorIcon::PointingHand,
        };
        stage.context.set_cursor_icon(cursor);
    }

    fn paint_selection(&self, pen: &Pen<'_>, handles: &Handles) {
        let grid = handles.grid.as_ref().filter(|_| self.knot_bar.shown);
        grid.inspect(|grid| pen.overlay(grid, self.knot_bar.overlay));
        pen.net(handles, self.tool != Some(Tool::Pull));
        let Some(grid) = grid else { return };
        if let Some((along, t)) = self.knot_bar.pointed {
            let (spline, across) = (grid.spline(), 1 - along);
            let eval = |s| if along == 0 { spline.eval(t, s) } else { spline.eval(s, t) };
            if grid.is_curve() {
                pen.dot(eval(0.0).truncate() / eval(0.0).w, 4.5, CHOSEN);
            } else {
                pen.curve(spline.knots()[across].domain(), eval, CHOSEN);
            }
        }
        if self.knot_bar.labels {
            pen.labels(handles, grid, self.point().map(|point| point.index));
        }
    }

    fn paint_sketch(&self, pen: &Pen<'_>) {
        let mut points = self.sketch.clone();
        let closes = self.hover == Some(Aim::SketchEnd { closes: true });
        match self.hover {
            Some(Aim::Sketch(next)) => points.push(next),
            Some(Aim::SketchEnd { .. }) => {
                let end = if closes { points.first() } else { points.last() };
                end.into_iter().for_each(|&end| pen.ring(end));
            }
            _ => {}
        }
        points.windows(2).for_each(|leg| pen.line([leg[0], leg[1]], 1.0, NET));
        if let ([first, .., last], true) = (&points[..], closes) {
            pen.line([*last, *first], 1.0, NET);
        }
        if let Ok(curve) = curve_around(&points, closes) {
            pen.curve(curve.knots().domain(), |t| curve.eval(t), CHOSEN);
        }
        self.sketch.iter().for_each(|&point| pen.dot(point, 3.6, Color32::WHITE));
    }
}
