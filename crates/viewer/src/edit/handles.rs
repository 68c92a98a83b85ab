//! The control points of the selection that are on show.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use patchlight_scene::edit::{ControlGrid, control_points};
use patchlight_scene::{Geometry, Scene};

use super::selection::Selection;

/// An object with more points than this shows only the `NEARBY` ones around the last click.
pub(super) const MAX_HANDLES: usize = 600;
const NEARBY: usize = 200;

pub(super) struct Handles {
    pub(super) scene: Arc<Scene>,
    pub(super) selection: Selection,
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

    pub(super) fn choose(&mut self, geometry: &Geometry, focus: DVec3) {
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
    pub(super) fn follow(&mut self, geometry: &Geometry) {
        let (mut all, mut next) = (control_points(geometry), 0);
        for (index, position) in &mut self.points {
            *position = all.nth(*index - next).map_or(*position, |p| p.truncate() / p.w);
            next = *index + 1;
        }
    }
}
