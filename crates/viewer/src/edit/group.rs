//! Selecting several points of an object.

use egui::{Pos2, Rect};
use patchlight_scene::edit::{Grab, control_points};
use patchlight_spline::project;

use super::editor::Editor;
use crate::projector::Projector;

/// Each selected point is painted in every frame.
const MAX_SELECTED: usize = 20_000;

impl Editor {
    /// These points of the selected object with all that lie on them, and in how many places.
    fn with_coincident(&self, indices: &[usize]) -> (Vec<usize>, usize) {
        let found = || {
            let object = self.selection?.object;
            let grab = Grab::control_points(self.shape()?, object, indices).ok()?;
            let own = grab.points().filter(|point| point.object == object);
            Some((own.map(|point| point.index).collect(), grab.place_count()))
        };
        found().unwrap_or_default()
    }

    /// Adds points to the selection, or takes them away if it has them all.
    pub(super) fn toggle(&mut self, indices: &[usize]) {
        let (selected, _) = self.with_coincident(&self.points());
        self.mark(indices, !indices.iter().all(|index| selected.contains(index)));
    }

    /// The box reaches all the points that show in it, also those behind a surface.
    pub(super) fn select_in_box(
        &mut self,
        projector: &Projector,
        [from, to]: [Pos2; 2],
        adds: bool,
    ) {
        let Some((geometry, handles)) = self.geometry().zip(self.handles.as_ref()) else { return };
        let (projector, rect) = (projector.within(handles.transform), Rect::from_two_pos(from, to));
        let inside = control_points(geometry).enumerate().filter(|&(_, point)| {
            projector.project(project(point)).is_some_and(|place| rect.contains(place))
        });
        let inside: Vec<_> = inside.map(|(index, _)| index).collect();
        self.mark(&inside, adds);
    }

    fn mark(&mut self, indices: &[usize], adds: bool) {
        let mut points = self.points();
        if adds {
            points.splice(0..0, indices.iter().copied());
        } else {
            let (gone, _) = self.with_coincident(indices);
            points.retain(|index| gone.binary_search(index).is_err());
        }
        let (group, places) = self.with_coincident(&points);
        if places > MAX_SELECTED {
            self.refusal = Some(format!("at most {MAX_SELECTED} points can be selected"));
            return;
        }
        self.choose(self.selection);
        self.selection.iter_mut().for_each(|selection| selection.point = points.first().copied());
        self.group = if places > 1 { group } else { Vec::new() };
    }
}
