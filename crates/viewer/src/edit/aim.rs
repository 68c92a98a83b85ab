//! What can be taken hold of, and which of it is under the pointer.

use std::sync::Arc;

use egui::Pos2;
use glam::DVec3;
use patchlight_patches::{Hit, PatchSet};
use patchlight_render::Part;
use patchlight_scene::Geometry;
use patchlight_scene::edit::{ControlGrid, Grab, PointId, control_points, sharp_cage};

use super::editor::Editor;
use super::gizmo::{Gizmo, on_line};
use super::handles::Handles;
use super::selection::{Aim, Selection, Tool};
use crate::probe;
use crate::projector::Projector;
use crate::stage::Stage;
use crate::state::State;

/// How far the pointer may be from a point or a line, in points.
const REACH: f32 = 8.0;
const ARROW_LENGTH: f64 = 62.0;
/// Searches of the whole scene stop after so many control points, or curves.
const MAX_POINTS: usize = 1 << 20;
const MAX_CURVES: usize = 1 << 13;
/// With more points than this within reach, nobody is aiming at one of them.
const CROWD: usize = 16;

/// What the viewer shows in this frame.
pub(super) struct Viewport<'a> {
    pub(super) projector: Projector,
    pub(super) patches: &'a PatchSet,
    pub(super) state: &'a State,
}

impl<'a> Viewport<'a> {
    pub(super) fn new(stage: &Stage, state: &'a State) -> Option<Self> {
        let projector = Projector::new(state.view().camera, stage.rect);
        Some(Self { projector, patches: &state.document.as_ref()?.patches, state })
    }

    pub(super) fn pick(&self, place: Pos2) -> Option<Hit> {
        let (origin, direction) = self.projector.ray(place);
        // A parallel view shows what lies behind its eye, too.
        let bounds = self.patches.whole_bounds();
        let behind = (origin - bounds.center()).dot(direction) + bounds.diagonal();
        let back = if self.projector.project(origin - direction).is_some() { behind } else { 0.0 };
        let State { assembly, style, .. } = self.state;
        probe::pick(self.patches, origin - direction * back, direction, &assembly.hidden, style)
    }

    /// The point under `place`, or else the one that the camera looks at.
    pub(super) fn anchor(&self, place: Option<Pos2>) -> DVec3 {
        let hit = place.and_then(|place| self.pick(place));
        hit.map_or(self.state.view().camera.target, |hit| hit.point)
    }

    pub(super) fn shows(&self, instance: usize, object: usize) -> bool {
        !self.state.assembly.hidden.contains(Part::object(instance, object))
    }

    fn is_hidden(&self, point: DVec3) -> bool {
        let depth =
            self.projector.depth(point) - f64::from(REACH) * self.projector.size_near(point);
        let hit = self.projector.project(point).and_then(|place| self.pick(place));
        hit.is_some_and(|hit| self.projector.depth(hit.point) < depth)
    }
}

/// The window's places for the tail and tip of an arrow, unless it points at the viewer.
pub(super) fn arrow(projector: &Projector, from: DVec3, axis: usize) -> Option<[Pos2; 2]> {
    let tip =
        projector.project(from + DVec3::AXES[axis] * ARROW_LENGTH * projector.size_near(from))?;
    let middle = projector.project(from)?;
    (tip.distance(middle) > 22.0)
        .then(|| [middle + (tip - middle).normalized() * (REACH + 3.0), tip])
}

/// Of things with a distance from the pointer and a depth, the nearest; in a near tie, the foremost.
fn nearest<T>(mut found: Vec<(f32, f64, T)>) -> Option<T> {
    let least = found.iter().map(|one| one.0).fold(f32::INFINITY, f32::min);
    found.retain(|one| one.0 <= least + 1.5);
    found.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).map(|one| one.2)
}

impl Editor {
    /// Brings the handles into line with the scene and the selection.
    pub(super) fn refresh_handles(&mut self, stage: &Stage, viewport: &Viewport<'_>) {
        let (scene, old) = (self.draft.scene().clone(), self.handles.take());
        self.selection = self.selection.filter(|_| self.shape().is_some());
        let Some(selection) = &mut self.selection else { return };
        let instance = &scene.instances[selection.instance];
        let shape = &scene.shapes[instance.shape];
        let owner = self.draft.owner(instance.shape, selection.object);
        if self.tool.is_none() || !viewport.shows(selection.instance, owner) {
            return;
        }
        let focus = *selection.focus.get_or_insert_with(|| {
            let place =
                instance.transform.inverse().transform_point3(viewport.anchor(stage.pointer()));
            selection.object = self.draft.part_near(instance.shape, owner, place);
            place
        });
        let geometry = &shape.objects[selection.object].geometry;
        if matches!(geometry, Geometry::Brep(_)) {
            return;
        }
        let is_alike = |old: &Handles| old.selection == *selection && old.group == self.group;
        let is_current = |old: &Handles| Arc::ptr_eq(&old.scene, &scene) && is_alike(old);
        if old.as_ref().is_some_and(is_current) {
            self.handles = old;
            return;
        }

        let total = geometry.point_count();
        // Points are numbered anew when some are added.
        if old.as_ref().is_some_and(|old| is_alike(old) && old.total != total) {
            (selection.point, self.group) = (None, Vec::new());
        }
        let is_several = matches!(geometry, Geometry::Patches(patches) if patches.len() > 1);
        let index = selection.point.or((!is_several).then_some(0));
        let mut handles = Handles {
            scene: scene.clone(),
            selection: *selection,
            group: self.group.clone(),
            held: (!self.group.is_empty())
                .then(|| Grab::control_points(shape, selection.object, &self.group).ok())
                .flatten(),
            transform: instance.transform,
            points: Vec::new(),
            legs: Vec::new(),
            total,
            grid: index.and_then(|index| {
                ControlGrid::of(shape, PointId { object: selection.object, index })
            }),
        };
        match old.filter(|old| {
            old.selection == *selection && old.group == self.group && old.total == total
        }) {
            Some(old) => {
                (handles.points, handles.legs) = (old.points, old.legs);
                handles.follow(geometry);
            }
            None => handles.choose(geometry, focus),
        }
        self.handles = Some(handles);
    }

    pub(super) fn aim(&self, viewport: &Viewport<'_>, place: Pos2) -> Option<Aim> {
        let projector = &viewport.projector;
        match self.tool? {
            Tool::Points => (self.aim_at_handle(projector, place))
                .or_else(|| self.aim_at_arrow(projector, place))
                .or_else(|| self.gizmo(viewport)?.aim(place))
                .or_else(|| self.aim_at_nets(viewport, place))
                .or_else(|| self.aim_at_edge(projector, place))
                .or_else(|| self.aim_at_curve(viewport, place)),
            Tool::Pull => {
                self.aim_at_curve(viewport, place).or_else(|| self.aim_at_surface(viewport, place))
            }
            Tool::Insert => {
                self.aim_at_leg(projector, place).or_else(|| self.aim_at_curve(viewport, place))
            }
            Tool::Draw => Some(self.aim_sketch(viewport, place)),
        }
    }

    /// The chosen control point, or the centre of several, in world coordinates.
    pub(super) fn chosen_position(&self) -> Option<DVec3> {
        let handles = self.handles.as_ref()?;
        let centre = handles.held.as_ref().map(Grab::position);
        Some(
            handles
                .transform
                .transform_point3(centre.or_else(|| handles.position(self.selection?.point?))?),
        )
    }

    /// There is one around several points.
    pub(super) fn gizmo(&self, viewport: &Viewport<'_>) -> Option<Gizmo> {
        let centre = self.chosen_position().filter(|_| !self.group.is_empty())?;
        let axis = self.axis.map_or(viewport.state.towards_eye(), |axis| DVec3::AXES[axis]);
        Gizmo::new(viewport.projector, centre, axis)
    }

    fn aim_at_edge(&self, projector: &Projector, place: Pos2) -> Option<Aim> {
        sharp_cage(self.geometry()?)?;
        let Aim::Leg(ends, ..) = self.aim_at_leg(projector, place)? else { return None };
        Some(Aim::Edge(ends))
    }

    fn aim_at_arrow(&self, projector: &Projector, place: Pos2) -> Option<Aim> {
        let from = self.chosen_position()?;
        let hit =
            |axis| Some((on_line(place, arrow(projector, from, axis)?)?.0, 0.0, Aim::Arrow(axis)));
        nearest((0..3).filter_map(hit).collect())
    }

    fn aim_at_handle(&self, projector: &Projector, place: Pos2) -> Option<Aim> {
        let (handles, selection) = (self.handles.as_ref()?, self.selection?);
        let hit = |&(index, position): &(usize, DVec3)| {
            let world = handles.transform.transform_point3(position);
            let distance = projector.project(world)?.distance(place);
            let aim = Aim::Point(
                Selection { point: Some(index), focus: Some(position), ..selection },
                world,
            );
            (distance <= REACH).then(|| (distance, projector.depth(world), aim))
        };
        nearest(handles.points.iter().filter_map(hit).collect())
    }

    fn aim_at_leg(&self, projector: &Projector, place: Pos2) -> Option<Aim> {
        let handles = self.handles.as_ref()?;
        let hit = |leg: &[usize; 2]| {
            let [a, b] = leg.map(|slot| handles.transform.transform_point3(handles.points[slot].1));
            let (distance, seen) = on_line(place, [projector.project(a)?, projector.project(b)?])?;
            let share = projector.true_share([a, b], seen).clamp(0.01, 0.99);
            let (ends, point) = (leg.map(|slot| handles.points[slot].0), a.lerp(b, share));
            Some((distance, projector.depth(point), Aim::Leg(ends, share, point)))
        };
        nearest(handles.legs.iter().filter_map(hit).collect())
    }

    fn aim_at_nets(&self, viewport: &Viewport<'_>, place: Pos2) -> Option<Aim> {
        let (scene, mut found, mut budget) = (self.draft.scene(), Vec::new(), MAX_POINTS);
        for (instance, placed) in
            scene.instances.iter().enumerate().filter(|_| viewport.state.style.nets)
        {
            let projector = viewport.projector.within(placed.transform);
            for (object, part) in scene.shapes.get(placed.shape)?.objects.iter().enumerate() {
                if !viewport.shows(instance, self.draft.owner(placed.shape, object)) {
                    continue;
                }
                for (index, point) in control_points(&part.geometry).enumerate().take(budget) {
                    let (position, point) = (point.truncate() / point.w, Some(index));
                    let distance = projector.project(position).map(|seen| seen.distance(place));
                    if let Some(distance) = distance.filter(|&distance| distance <= REACH) {
                        let selection =
                            Selection { instance, object, point, focus: Some(position) };
                        let world = placed.transform.transform_point3(position);
                        found.push((distance, projector.depth(position), (selection, world)));
                    }
                    budget -= 1;
                }
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.dedup_by_key(|one| one.2.1);
        if found.len() > CROWD {
            return None;
        }
        found.retain(|one| !viewport.is_hidden(one.2.1));
        nearest(found).map(|(selection, world)| Aim::Point(selection, world))
    }

    fn aim_at_curve(&self, viewport: &Viewport<'_>, place: Pos2) -> Option<Aim> {
        const STEPS: u32 = 24;
        let (set, projector) = (viewport.patches, &viewport.projector);
        let curves = set.instances().iter().enumerate().flat_map(|(index, placed)| {
            let patches = set.shapes()[placed.shape].patches.iter();
            patches.map(move |patch| (index, placed, patch))
        });
        let curves = curves.take(MAX_POINTS).filter(|(index, _, patch)| {
            patch.is_curve() && viewport.shows(*index, patch.object as usize)
        });
        let mut found = Vec::new();
        for (index, placed, patch) in curves.take(set.curve_count().min(MAX_CURVES)) {
            let at = |step: f64| {
                let point = patch.net.eval(0.0, step / f64::from(STEPS));
                placed.transform.transform_point3(point.truncate() / point.w)
            };
            let places: Vec<_> =
                (0..=STEPS).map(|step| projector.project(at(step.into()))).collect();
            for (step, ends) in places.windows(2).enumerate() {
                if let Some((distance, share)) =
                    ends[0].zip(ends[1]).and_then(|ends| on_line(place, ends.into()))
                {
                    let point = at(step as f64 + share);
                    found.push((distance, projector.depth(point), (index, patch.object, point)));
                }
            }
        }
        let (index, object, point) = nearest(found).filter(|one| !viewport.is_hidden(one.2))?;
        self.body(viewport, index, object, point)
    }

    fn aim_at_surface(&self, viewport: &Viewport<'_>, place: Pos2) -> Option<Aim> {
        let hit = viewport.pick(place)?;
        let shape = &viewport.patches.shapes()[viewport.patches.instances()[hit.instance].shape];
        self.body(viewport, hit.instance, shape.object_of(hit.patch), hit.point)
    }

    /// `index` counts the instances that are drawn, which may be fewer than the scene's.
    fn body(
        &self,
        viewport: &Viewport<'_>,
        index: usize,
        object: u32,
        point: DVec3,
    ) -> Option<Aim> {
        let (scene, placed, object) =
            (self.history.scene(), &viewport.patches.instances()[index], object as usize);
        let instance =
            index + scene.instances.get(index..)?.iter().position(|other| other == placed)?;
        scene.shapes.get(placed.shape)?.objects.get(object)?;
        let focus = placed.transform.inverse().transform_point3(point);
        let object = self.draft.part_near(placed.shape, object, focus);
        let geometry = &self.draft.scene().shapes[placed.shape].objects[object].geometry;
        let selection = Selection { instance, object, point: None, focus: Some(focus) };
        (!matches!(geometry, Geometry::Brep(_))).then_some(Aim::Body(selection, point))
    }

    /// A new curve lies in the view plane through its last point. The first lands on a surface, or
    /// at the depth that the camera looks at.
    fn aim_sketch(&self, viewport: &Viewport<'_>, place: Pos2) -> Aim {
        let is_at = |point: &DVec3| {
            viewport.projector.project(*point).is_some_and(|p| p.distance(place) <= REACH)
        };
        match &self.sketch[..] {
            [first, _, _, ..] if is_at(first) => Aim::SketchEnd { closes: true },
            [.., last] if is_at(last) => Aim::SketchEnd { closes: false },
            [.., last] => {
                Aim::Sketch(viewport.projector.unproject(place, viewport.projector.depth(*last)))
            }
            [] => {
                let anchor = viewport.anchor(Some(place));
                Aim::Sketch(viewport.projector.unproject(place, viewport.projector.depth(anchor)))
            }
        }
    }
}
