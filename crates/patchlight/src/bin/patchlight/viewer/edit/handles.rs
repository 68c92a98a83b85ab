//! The control points of the selection that are on show.

use std::sync::Arc;

use egui::Context;
use glam::{DAffine3, DVec3};
use patchlight_scene::edit::{ControlGrid, PointId, control_points};
use patchlight_scene::{Geometry, Scene};

use super::aim::Viewport;
use super::{Editor, Selection};

/// An object with more points than this shows only the `NEARBY` ones around the last click.
pub(super) const MAX_HANDLES: usize = 600;
const NEARBY: usize = 200;

pub(super) struct Handles {
    scene: Arc<Scene>,
    selection: Selection,
    pub(super) transform: DAffine3,
    /// Indices of control points, ascending, with their positions.
    pub(super) points: Vec<(usize, DVec3)>,
    /// Pairs of indices into `points`.
    pub(super) legs: Vec<[usize; 2]>,
    /// The number of control points that the object has.
    pub(super) total: usize,
    /// The spline of the chosen point, or of the whole object if it is only one.
    pub(super) grid: Option<ControlGrid>,
}

impl Handles {
    pub(super) fn position(&self, index: usize) -> Option<DVec3> {
        Some(self.points[self.points.binary_search_by_key(&index, |point| point.0).ok()?].1)
    }

    fn choose(&mut self, geometry: &Geometry, focus: DVec3) {
        let net = geometry.net();
        let mut chosen: Vec<_> = net.points.into_iter().enumerate().collect();
        if chosen.len() > MAX_HANDLES {
            let distance = |point: &(usize, DVec3)| point.1.distance_squared(focus);
            chosen.select_nth_unstable_by(NEARBY, |a, b| distance(a).total_cmp(&distance(b)));
            chosen.truncate(NEARBY);
            chosen.sort_unstable_by_key(|point| point.0);
        }
        let slot = |index: u32| chosen.binary_search_by_key(&(index as usize), |p| p.0).ok();
        self.legs = net.segments.iter().filter_map(|&[a, b]| Some([slot(a)?, slot(b)?])).collect();
        self.points = chosen;
    }

    /// Reads the positions anew, skipping over whole patches between them.
    fn follow(&mut self, geometry: &Geometry) {
        let (mut all, mut next) = (control_points(geometry), 0);
        for (index, position) in &mut self.points {
            *position = all.nth(*index - next).map_or(*position, |p| p.truncate() / p.w);
            next = *index + 1;
        }
    }
}

impl Editor {
    /// Brings the handles into line with the scene and the selection.
    pub(super) fn refresh_handles(&mut self, context: &Context, viewport: &Viewport<'_>) {
        let (scene, old) = (self.history.scene().clone(), self.handles.take());
        self.selection = self.selection.filter(|_| self.shape().is_some());
        let Some(selection) = &mut self.selection else { return };
        let instance = &scene.instances[selection.instance];
        let shape = &scene.shapes[instance.shape];
        let geometry = &shape.objects[selection.object].geometry;
        let is_shown = self.tool.is_some() && viewport.shows(selection.instance, selection.object);
        if !is_shown || matches!(geometry, Geometry::Brep(_)) {
            return;
        }
        let focus = *selection.focus.get_or_insert_with(|| {
            let pointer = context.pointer_latest_pos().filter(|_| !context.is_pointer_over_egui());
            instance.transform.inverse().transform_point3(viewport.anchor(pointer))
        });
        let is_current =
            |old: &Handles| Arc::ptr_eq(&old.scene, &scene) && old.selection == *selection;
        if old.as_ref().is_some_and(is_current) {
            self.handles = old;
            return;
        }

        let total = geometry.point_count();
        // Points are numbered anew when some are added.
        if old.as_ref().is_some_and(|old| old.selection == *selection && old.total != total) {
            selection.point = None;
        }
        let is_several = matches!(geometry, Geometry::Patches(patches) if patches.len() > 1);
        let index = selection.point.or((!is_several).then_some(0));
        let mut handles = Handles {
            scene: scene.clone(),
            selection: *selection,
            transform: instance.transform,
            points: Vec::new(),
            legs: Vec::new(),
            total,
            grid: index.and_then(|index| {
                ControlGrid::of(shape, PointId { object: selection.object, index })
            }),
        };
        match old.filter(|old| old.selection == *selection && old.total == total) {
            Some(old) => {
                (handles.points, handles.legs) = (old.points, old.legs);
                handles.follow(geometry);
            }
            None => handles.choose(geometry, focus),
        }
        self.handles = Some(handles);
    }
}
