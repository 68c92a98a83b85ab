//! From presses and drags in the picture to edits.

use crate::stage::Stage;
use std::sync::Arc;

use egui::{Event, PointerButton, Pos2};
use glam::{DAffine3, DVec3};
use patchlight_scene::Scene;
use patchlight_scene::edit::{
    ControlGrid, EditError, Grab, KnotStrip, PointId, add_curve, curve_around,
};

use super::aim::Viewport;
use super::drag::{Drag, Motion, rounded};
use super::editor::Editor;
use super::selection::{Aim, Selection, Tool};
use crate::projector::Projector;
use crate::state::Tab;

/// A press that moves less than this, in points, is a click.
const SLACK: f32 = 2.5;

impl Editor {
    /// Goes through the events in order, since a slow frame can hold a whole drag. Returns whether
    /// it has taken a press.
    pub(super) fn take_pointer(
        &mut self,
        stage: &Stage,
        viewport: &Viewport<'_>,
        is_typing: bool,
    ) -> bool {
        let (events, is_down) = stage.context.input(|i| (i.events.clone(), i.pointer.any_down()));
        let (mut moved, mut took_press) = (None, false);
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
                        self.release(&viewport.projector, pos, !modifiers.command);
                    } else if stage.is_free_at(pos) && !is_typing {
                        self.end_step();
                        self.refresh_handles(stage, viewport);
                        self.hover = self.aim(viewport, pos);
                        if !modifiers.shift {
                            took_press |= self.hover.is_some();
                            self.press(stage, viewport, pos);
                        } else if self.selects_with_shift(viewport) {
                            (self.selection_box, took_press) = (Some([pos; 2]), true);
                        }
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
        took_press
    }

    /// Otherwise Shift is the camera's, and adds parts to the selection.
    fn selects_with_shift(&self, viewport: &Viewport<'_>) -> bool {
        viewport.state.tab == Tab::Edit && self.tool == Some(Tool::Points) && self.handles.is_some()
    }

    /// A box either `adds` its points to the selection, or takes them away.
    fn release(&mut self, projector: &Projector, place: Pos2, adds: bool) {
        self.drag_to(projector, place);
        let is_click = self.drag.take().is_some_and(|drag| drag.moved_to.is_none());
        match (self.selection_box.take(), self.hover) {
            (Some([from, to]), _) if from.distance(to) > SLACK => {
                self.select_in_box(projector, [from, to], adds);
            }
            (Some(_), Some(Aim::Point(selection, _))) if self.is_selected(selection) => {
                self.toggle(selection.point.as_slice());
            }
            (Some(_), Some(Aim::Edge(ends))) => self.toggle(&ends),
            (None, Some(Aim::Point(selection, _))) if is_click => self.choose(Some(selection)),
            _ => {}
        }
    }

    /// Whether `other` is of the selected object.
    fn is_selected(&self, other: Selection) -> bool {
        self.selection
            .is_some_and(|own| (own.instance, own.object) == (other.instance, other.object))
    }

    fn press(&mut self, stage: &Stage, viewport: &Viewport<'_>, place: Pos2) {
        match self.hover {
            Some(Aim::Point(selection, _)) => {
                let is_in_group = selection.point.is_some_and(|index| self.group.contains(&index));
                if !(self.is_selected(selection) && is_in_group) {
                    self.choose(Some(selection));
                }
                self.hold(place, self.axis);
                // Several points are moved at the depth of the one under the pointer.
                if let (Some(drag), Some(focus)) = (&mut self.drag, selection.focus) {
                    drag.from = focus;
                }
            }
            Some(Aim::Edge(ends)) => {
                self.choose(self.selection.map(|selection| Selection { point: None, ..selection }));
                self.toggle(&ends);
                self.hold(place, self.axis);
            }
            Some(Aim::Arrow(axis)) => self.hold(place, Some(axis)),
            Some(aim @ (Aim::Ring | Aim::Knob)) => {
                self.hold(place, self.axis);
                if let (Some(gizmo), Some(drag)) = (self.gizmo(viewport), &mut self.drag) {
                    drag.motion =
                        if aim == Aim::Ring { Motion::Turn(gizmo) } else { Motion::Scale(gizmo) };
                }
            }
            Some(Aim::Body(selection, _)) => {
                self.choose(Some(selection));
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

    /// Starts to drag the chosen control points, or else the body at the focus.
    fn hold(&mut self, pressed_at: Pos2, axis: Option<usize>) {
        let Some((shape, selection)) = self.shape().zip(self.selection) else { return };
        let grab = match self.point() {
            Some(_) if !self.group.is_empty() => {
                Grab::control_points(shape, selection.object, &self.group)
            }
            Some(point) => Grab::control_point(shape, point),
            None => Grab::nearest(shape, selection.object, selection.focus.unwrap_or_default()),
        };
        let transform = self.history.scene().instances[selection.instance].transform;
        self.drag = self.accept(grab).map(|grab| Drag {
            motion: if self.group.is_empty() { Motion::Point } else { Motion::Move },
            from: grab.position(),
            amount: None,
            grab,
            transform,
            pressed_at,
            axis,
            moved_to: None,
        });
    }

    fn drag_to(&mut self, projector: &Projector, place: Pos2) {
        self.selection_box.iter_mut().for_each(|corners| corners[1] = place);
        let Some(mut drag) = self.drag.take() else { return };
        if drag.moved_to.is_some() || place.distance(drag.pressed_at) > SLACK {
            let stroke = [drag.pressed_at, place];
            match drag.motion {
                Motion::Point | Motion::Move => self.move_to(&mut drag, projector, place),
                Motion::Turn(gizmo) => {
                    let angle = gizmo.angle(stroke);
                    self.map(
                        &mut drag,
                        angle,
                        DAffine3::from_axis_angle(gizmo.axis, angle.to_radians()),
                    );
                }
                Motion::Scale(gizmo) => {
                    let factor = gizmo.factor(stroke);
                    let along = drag.axis.map_or(DVec3::ONE, |axis| DVec3::AXES[axis]);
                    self.map(&mut drag, factor, DAffine3::from_scale(1.0 + along * (factor - 1.0)));
                }
            }
        }
        self.drag = Some(drag);
    }

    fn map(&mut self, drag: &mut Drag, amount: f64, map: DAffine3) {
        drag.moved_to = Some(drag.start());
        if drag.amount.replace(amount) != Some(amount) {
            self.edit(|shape| drag.grab.transform(shape, drag.about_start(map)));
        }
    }

    fn move_to(&mut self, drag: &mut Drag, projector: &Projector, place: Pos2) {
        let Some(offset) = drag.offset(projector, place) else { return };
        let scale =
            drag.transform.matrix3.to_cols_array().map(f64::abs).into_iter().fold(0.0, f64::max);
        let step = 0.25 * projector.size_near(drag.start()) / scale;
        let (from, offset) = (drag.from, drag.transform.inverse().transform_vector3(offset));
        let is_one = matches!(drag.motion, Motion::Point);
        let tidy = |vector: DVec3| vector.map(|x| rounded(x, step));
        let tidy = if is_one { tidy(from + offset) } else { from + tidy(offset) };
        // A coordinate that the drag leaves alone keeps all its digits.
        let target = DVec3::select(offset.abs().cmplt(DVec3::splat(1e-3 * step)), from, tidy);
        let world = drag.transform.transform_point3(target);
        if drag.moved_to.replace(world) != Some(world) {
            self.edit(|shape| match is_one {
                true => drag.grab.move_to(shape, target),
                false => drag.grab.transform(shape, DAffine3::from_translation(target - from)),
            });
        }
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
            self.choose(Some(Selection { instance, object: 0, point: None, focus }));
            self.sketch.clear();
            self.tool = Some(Tool::Points);
        }
    }
}
