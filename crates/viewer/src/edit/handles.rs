//! The control points of the selection that are on show.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use patchlight_scene::edit::{ControlGrid, Grab, control_points};
use patchlight_scene::{Geometry, Scene};

use super::selection::Selection;

/// An object with more points than this shows only the `NEARBY` ones around the last click,
/// and those that are selected.
pub(super) const MAX_HANDLES: usize = 600;
const NEARBY: usize = 200;

pub(super) struct Handles {
    pub(super) scene: Arc<Scene>,
    pub(super) selection: Selection,
    /// The editor's group of points, and a hold on them as they now lie.
    pub(super) group: Vec<usize>,
    pub(super) held: Option<Grab>,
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

    /// The distance to the farthest of them.
    pub(super) fn reach(&self, from: DVec3) -> f64 {
        self.points.iter().map(|point| point.1.distance(from)).fold(0.0, f64::max)
    }

    pub(super) fn choose(&mut self, geometry: &Geometry, focus: DVec3) {
        let net = geometry.net();
        let mut chosen: Vec<_> = net.points.into_iter().enumerate().collect();
        if chosen.len() > MAX_HANDLES {
            let distance = |point: &(usize, DVec3)| point.1.distance_squared(focus);
            chosen.select_nth_unstable_by(NEARBY, |a, b| distance(a).total_cmp(&distance(b)));
            let far = chosen.split_off(NEARBY).into_iter();
            chosen.extend(far.filter(|point| self.group.binary_search(&point.0).is_ok()));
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
