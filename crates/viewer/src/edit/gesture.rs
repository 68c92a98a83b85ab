//! From presses and drags in the picture to edits.

use crate::stage::Stage;
use std::sync::Arc;

use egui::{Event, PointerButton, Pos2};
use glam::DVec3;
use patchlight_scene::Scene;
use patchlight_scene::edit::{
    ControlGrid, EditError, Grab, KnotStrip, PointId, add_curve, curve_around,
};

use super::aim::Viewport;
use super::drag::{Drag, rounded};
use super::editor::Editor;
use super::selection::{Aim, Selection, Tool};
use crate::projector::Projector;

/// A press that moves less than this, in points, is a click.
const SLACK: f32 = 2.5;

impl Editor {
    /// Goes through the events in order, since a slow frame can hold a whole drag.
    pub(super) fn take_pointer(&mut self, stage: &Stage, viewport: &Viewport<'_>, is_typing: bool) {
        let (events, is_down) = stage.context.input(|i| (i.events.clone(), i.pointer.any_down()));
        let mut moved = None;
        for event in &events {
            match *event {
                Event::PointerMoved(place) => moved = Some(place),
                Event::PointerButton {
                    pos,
                    button: PointerButton::Primary,
                    pressed,
                    modifiers,
                } => {
                    moved = None;
                    if !pressed {
                        self.drag_to(&viewport.projector, pos);
                        self.drag = None;
                    } else if stage.is_free_at(pos) && !is_typing && !modifiers.shift {
                        self.end_step();
                        self.hover = self.aim(viewport, pos);
                        self.press(stage, viewport, pos);
                    }
                }
                _ => {}
            }
        }
        if let Some(place) = moved {
            self.drag_to(&viewport.projector, place);
        }
        if !is_down && !events.is_empty() {
            self.refresh_handles(stage, viewport);
            self.hover = stage.pointer().and_then(|place| self.aim(viewport, place));
        }
    }

    fn press(&mut self, stage: &Stage, viewport: &Viewport<'_>, place: Pos2) {
        match self.hover {
            Some(Aim::Point(selection, _)) => {
                self.selection = Some(selection);
                self.hold(place, self.axis);
            }
            Some(Aim::Arrow(axis)) => self.hold(place, Some(axis)),
            Some(Aim::Body(selection, _)) => {
                self.selection = Some(selection);
                if self.tool == Some(Tool::Pull) {
                    self.hold(place, self.axis);
                }
            }
            Some(Aim::Leg(ends, share, point)) => {
                self.insert(ends, share);
                self.refresh_handles(stage, viewport);
                if self.refusal.is_none() {
                    self.choose_nearest(point);
                    self.history.commit();
                    self.hold(place, self.axis);
                }
            }
            Some(Aim::Sketch(point)) => {
                let step = 0.25 * viewport.projector.size_near(point);
                self.sketch.push(point.map(|x| rounded(x, step)));
            }
            Some(Aim::SketchEnd { closes }) => self.finish_sketch(closes),
            None => {}
        }
    }

    /// Starts to drag the chosen control point, or else the body at the focus.
    fn hold(&mut self, pressed_at: Pos2, axis: Option<usize>) {
        let Some((shape, selection)) = self.shape().zip(self.selection) else { return };
        let grab = match self.point() {
            Some(point) => Grab::control_point(shape, point),
            None => Grab::nearest(shape, selection.object, selection.focus.unwrap_or_default()),
        };
        let transform = self.history.scene().instances[selection.instance].transform;
        self.drag = self.accept(grab).map(|grab| Drag {
            grab,
            transform,
            pressed_at,
            axis,
            moved_to: None,
        });
    }

    fn drag_to(&mut self, projector: &Projector, place: Pos2) {
        let Some(mut drag) = self.drag.take() else { return };
        let is_dragging = drag.moved_to.is_some() || place.distance(drag.pressed_at) > SLACK;
        if let Some(offset) = drag.offset(projector, place).filter(|_| is_dragging) {
            let (local, from) = (drag.transform.inverse(), drag.grab.position());
            let scale = drag
                .transform
                .matrix3
                .to_cols_array()
                .map(f64::abs)
                .into_iter()
                .fold(0.0, f64::max);
            let step = 0.25 * projector.size_near(drag.start()) / scale;
            let offset = local.transform_vector3(offset);
            let tidy = (from + offset).map(|x| rounded(x, step));
            // A coordinate that the drag leaves alone keeps all its digits.
            let target = DVec3::select(offset.abs().cmplt(DVec3::splat(1e-3 * step)), from, tidy);
            let world = drag.transform.transform_point3(target);
            if drag.moved_to.replace(world) != Some(world) {
                self.edit(|shape| drag.grab.move_to(shape, target));
            }
        }
        self.drag = Some(drag);
    }

    fn insert(&mut self, ends: [usize; 2], share: f64) {
        let Some(Selection { object, .. }) = self.selection else { return };
        self.edit(|shape| {
            let grid = ControlGrid::of(shape, PointId { object, index: ends[0] });
            let grid = grid.ok_or(EditError::Unsuitable(
                "only B-splines and four-sided Bézier patches take new points",
            ))?;
            let (direction, knot) = grid.knot_on_leg(ends, share)?;
            KnotStrip::new(shape, &grid, direction).insert_knot(shape, knot)
        });
    }

    fn choose_nearest(&mut self, world: DVec3) {
        let (Some(handles), Some(selection)) = (&self.handles, &mut self.selection) else { return };
        let distance =
            |point: &&(usize, DVec3)| handles.transform.transform_point3(point.1).distance(world);
        let nearest = handles.points.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        (selection.point, selection.focus) = nearest.copied().unzip();
    }

    /// Adds the new curve to the scene and selects it. With one point there is none yet.
    pub(super) fn finish_sketch(&mut self, closed: bool) {
        if let Ok(curve) = curve_around(&self.sketch, closed) {
            let mut scene = Scene::clone(self.history.scene());
            let instance = add_curve(&mut scene, curve);
            self.replace(Arc::new(scene));
            let focus = self.sketch.first().copied();
            self.selection = Some(Selection { instance, object: 0, point: None, focus });
            self.sketch.clear();
            self.tool = Some(Tool::Points);
        }
    }
}
