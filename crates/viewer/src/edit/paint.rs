//! What the editor draws over the picture.

use egui::{Color32, CursorIcon, Painter, Shape, Stroke};
use glam::{DAffine3, DVec3};
use patchlight_scene::edit::curve_around;
use patchlight_spline::project;

use super::aim::{self, Viewport};
use super::editor::Editor;
use super::handles::Handles;
use super::selection::{Aim, Tool};
use crate::figure::{Line, Pen};
use crate::projector::Projector;
use crate::stage::Stage;
use crate::theme::{self, AXES, CARD};

pub(super) const CHOSEN: Color32 = theme::WARNING;

fn paint_arrows(painter: &Painter, projector: &Projector, from: DVec3, hover: Option<Aim>) {
    for (axis, color) in AXES.into_iter().enumerate() {
        let Some([tail, tip]) = aim::arrow(projector, from, axis) else { continue };
        let color = if hover == Some(Aim::Arrow(axis)) { Color32::WHITE } else { color };
        let along = (tip - tail).normalized();
        let (base, side) = (tip - along * 11.0, along.rot90() * 4.5);
        painter.line_segment([tail, base], Stroke::new(4.0, CARD.gamma_multiply(0.5)));
        painter.line_segment([tail, base], Stroke::new(2.0, color));
        let outline = Stroke::new(1.0, CARD.gamma_multiply(0.5));
        painter.add(Shape::convex_polygon(vec![tip, base - side, base + side], color, outline));
    }
}

impl Editor {
    pub(super) fn paint(&self, stage: &Stage, viewport: &Viewport<'_>) {
        let (state, projector) = (viewport.state, &viewport.projector);
        let Some(occluders) = state.occluders(&state.style, state.view().camera) else { return };
        let mut pen = Pen::live(occluders, stage.rect, stage.context.pixels_per_point());
        let handles = self.handles.as_ref().filter(|_| self.tool != Some(Tool::Draw));
        handles.inspect(|handles| self.paint_selection(&mut pen, handles));
        pen.transform = DAffine3::IDENTITY;
        let chosen = handles.and(self.chosen_position());
        if let Some(chosen) = chosen {
            pen.dot(chosen, if self.group.is_empty() { 5.5 } else { 2.5 }, CHOSEN);
        }
        self.paint_sketch(&mut pen);
        self.paint_pointer(stage, &mut pen, projector);
        pen.finish().show(&stage.painter);
        self.paint_group(stage, viewport);
        if let Some(chosen) =
            chosen.filter(|_| self.drag.is_none() && self.tool == Some(Tool::Points))
        {
            paint_arrows(&stage.painter, projector, chosen, self.hover);
        }
    }

    /// What is being dragged, or else what a press would take.
    fn paint_pointer(&self, stage: &Stage, world: &mut Pen<'_>, projector: &Projector) {
        if let Some(drag) = &self.drag {
            let color = drag.axis.map_or(Color32::WHITE.gamma_multiply(0.5), |axis| AXES[axis]);
            let beyond = drag.axis.map_or(DVec3::ZERO, |axis| DVec3::AXES[axis])
                * 150.0
                * projector.size_near(drag.start());
            let ahead = beyond * (drag.position() - drag.start()).dot(beyond).signum();
            world.lines([[drag.start() - ahead, drag.position() + ahead]], Line::free(1.2, color));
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

    fn paint_selection(&self, pen: &mut Pen<'_>, handles: &Handles) {
        pen.transform = handles.transform;
        self.draw_second_net(pen);
        self.draw_net(pen, handles, self.tool != Some(Tool::Pull));
        if let Some((grid, (along, t))) = handles.grid.as_ref().zip(self.knot_bar.pointed) {
            if grid.is_curve() {
                pen.dot(project(grid.spline().eval(0.0, t)), 5.0, CHOSEN);
            } else {
                pen.iso_curve(grid, along, t, Line::guide(2.0, CHOSEN));
            }
        }
        self.draw_lesson(pen);
    }

    fn paint_sketch(&self, pen: &mut Pen<'_>) {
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
        let closing = points
            .last()
            .zip(points.first())
            .filter(|_| closes)
            .map(|(&last, &first)| [last, first]);
        pen.lines(
            points.array_windows().copied().chain(closing),
            Line::free(1.1, pen.palette().net),
        );
        if let Ok(curve) = curve_around(&points, closes) {
            pen.curves(curve.to_beziers(), Line::free(3.0, CHOSEN));
        }
        self.sketch.iter().for_each(|&point| pen.dot(point, 4.0, Color32::WHITE));
    }
}
