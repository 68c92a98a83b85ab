//! What the knot bar lays over the model, in the window and in exported figures alike.

use egui::{CursorIcon, Order, Pos2, Sense, Vec2};
use glam::DAffine3;
use patchlight_scene::edit::ControlGrid;
use patchlight_spline::project;

use super::controls::{Overlay, parameters_at};
use super::editor::Editor;
use super::handles::{Handles, MAX_HANDLES};
use super::selection::Tool;
use crate::figure::{Lesson, Line, Pen, draw_plots};
use crate::projector::Projector;
use crate::stage::Stage;

/// The radius within which the construction's point is grabbed.
const KNOB: f32 = 9.0;
/// How many points further from the pointer a place may be for staying on its own branch, and not
/// leaping across the whole domain, where the spline crosses itself in the view.
const LOYALTY: f32 = 30.0;

impl Editor {
    /// The spline that the knot bar is about.
    fn subject(&self) -> Option<(&Handles, &ControlGrid)> {
        let handles = self
            .handles
            .as_ref()
            .filter(|_| self.knot_bar.shown && self.tool != Some(Tool::Draw))?;
        Some((handles, handles.grid.as_ref()?))
    }

    /// The control net, and the profile that it shapes if the selection is a surface made from one.
    pub(super) fn draw_net(&self, pen: &mut Pen<'_>, handles: &Handles, has_dots: bool) {
        if let Some(profile) = self.source_curve() {
            pen.transform = DAffine3::IDENTITY;
            pen.curves(profile.to_beziers(), Line::guide(3.0, pen.palette().hues[4]));
            pen.transform = handles.transform;
        }
        let points: Vec<_> = handles.points.iter().map(|point| point.1).collect();
        pen.net(
            handles.legs.iter().map(|leg| leg.map(|slot| points[slot])),
            if has_dots { &points } else { &[] },
            points.len(),
        );
    }

    pub(super) fn draw_second_net(&self, pen: &mut Pen<'_>) {
        let Some((_, grid)) =
            self.subject().filter(|(_, grid)| grid.spline().points().len() <= MAX_HANDLES)
        else {
            return;
        };
        match self.knot_bar.overlay {
            Overlay::None => {}
            Overlay::Bezier => pen.second_net(&grid.bezier_net()),
            Overlay::Refined => pen.second_net(&grid.refined_net()),
        }
    }

    pub(super) fn draw_lesson(&self, pen: &mut Pen<'_>) {
        let Some((handles, grid)) = self.subject() else { return };
        let (chosen, construction) =
            (self.point().map(|point| point.index), self.knot_bar.parameters(grid));
        Lesson {
            grid,
            points: &handles.points,
            chosen,
            labels: self.knot_bar.labels,
            construction,
        }
        .draw(pen);
    }

    /// For a screenshot or a drawing: all that the knot bar has switched on, and the net that it is
    /// on unless all nets are drawn already. A drawing has the plot too, and always the net.
    pub(super) fn draw_for_export(&self, pen: &mut Pen<'_>, has_nets: bool, is_drawing: bool) {
        let Some(handles) = &self.handles else { return };
        let bar = &self.knot_bar;
        let is_marked =
            bar.labels.is_some() || bar.construction.is_some() || bar.overlay != Overlay::None;
        pen.transform = handles.transform;
        self.draw_second_net(pen);
        if !has_nets && (is_drawing || (is_marked && self.subject().is_some())) {
            self.draw_net(pen, handles, true);
        }
        self.draw_lesson(pen);
        if let Some((_, grid)) = self.subject().filter(|_| is_drawing) {
            draw_plots(
                pen,
                grid,
                &[bar.direction_of(grid)],
                self.point().map(|point| point.index),
                bar.parameters(grid),
            );
        }
    }

    /// Lets the construction's point be dragged along its curve, or over its surface.
    pub(super) fn drag_construction(&mut self, stage: &Stage, projector: &Projector) {
        let Some(((handles, grid), shares)) = self.subject().zip(self.knot_bar.construction) else {
            return;
        };
        let projector = projector.within(handles.transform);
        let place = |shares| {
            let [u, v] = parameters_at(grid, shares);
            projector.project(project(grid.spline().eval(u, v)))
        };
        let Some(at) = place(shares).filter(|&at| stage.rect.contains(at)) else { return };
        let area = stage
            .area("construction", Order::Background)
            .fixed_pos(at - Vec2::splat(KNOB))
            .constrain(false);
        let knob = area
            .show(&stage.context, |ui| ui.allocate_response(Vec2::splat(2.0 * KNOB), Sense::drag()))
            .inner;
        if let Some(pointer) = knob.interact_pointer_pos() {
            let steps = if grid.is_curve() { [0, 500] } else { [50, 50] };
            self.knot_bar.construction = Some(nearest(shares, steps, pointer, place));
        }
        knob.accessible_name("Point of the construction").on_hover_cursor(CursorIcon::Grab);
    }
}

/// The shares of the domain whose `place` is nearest to the pointer. It searches a grid of `steps`,
/// and then one of 500 steps around the best of those.
fn nearest(
    from: [f64; 2],
    steps: [i32; 2],
    pointer: Pos2,
    place: impl Fn([f64; 2]) -> Option<Pos2>,
) -> [f64; 2] {
    let best = |center: [f64; 2], reach: [i32; 2], per_unit: [f64; 2], loyalty: f32| {
        let shares = |k: usize| {
            (-reach[k]..=reach[k]).map(move |step| {
                ((center[k] * per_unit[k]).round() + f64::from(step)) / per_unit[k]
            })
        };
        let all = shares(0)
            .flat_map(|u| shares(1).map(move |v| [u, v]))
            .filter(|at| at.iter().all(|share| (0.0..=1.0).contains(share)));
        let cost = |at: [f64; 2]| {
            Some(
                place(at)?.distance(pointer)
                    + loyalty * (at[0] - from[0]).hypot(at[1] - from[1]) as f32,
            )
        };
        all.filter_map(|at| Some((cost(at)?, at)))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(center, |(_, at)| at)
    };
    let coarse = best(
        [0.5; 2],
        steps.map(|count| count / 2),
        steps.map(|count| f64::from(count.max(2))),
        LOYALTY,
    );
    best(coarse, steps.map(|count| count.min(10)), [500.0; 2], 0.0)
}
