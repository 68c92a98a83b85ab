//! The part of a domain that rings enclose.

use glam::DVec2;

use super::chart::Chart;
use super::ring::{self, Rect, Ring};

pub(super) struct Region {
    pub(super) rings: Vec<Ring>,
    hulls: Vec<Rect>,
}

impl Region {
    pub(super) fn new(rings: Vec<Ring>) -> Self {
        Self { hulls: rings.iter().map(ring::hull).collect(), rings }
    }

    /// How often the rings together go round a point: 1 in a face, and 0 outside.
    pub(super) fn winding(&self, point: DVec2) -> i32 {
        self.around(point).map(|k| ring::winding(&self.rings[k], point)).sum()
    }

    /// The same for a point that may lie whole periods away from the rings.
    pub(super) fn wrapped_winding(&self, chart: &Chart, mut point: DVec2) -> i32 {
        let [low, high] = ring::bounds(self.hulls.as_flattened());
        for (k, axis) in chart.axes.iter().enumerate() {
            point[k] += axis.shift(point[k], low[k].midpoint(high[k]));
        }
        self.winding(point)
    }

    /// The area by the even-odd rule, which takes no notice of the way that the rings turn.
    pub(super) fn area(&self, margins: DVec2) -> f64 {
        let of_ring = |(index, own): (usize, &Ring)| {
            let area = ring::area(own);
            let beside = (self.rings.len() > 1).then(|| ring::beside(own, 0.01 * margins));
            let depth = beside.flatten().map_or(0, |beside| {
                let inside = beside[usize::from(area < 0.0)];
                let others = self.around(inside).filter(|&k| k != index);
                others.filter(|&k| ring::contains(&self.rings[k], inside)).count()
            });
            if depth % 2 == 0 { area.abs() } else { -area.abs() }
        };
        self.rings.iter().enumerate().map(of_ring).sum()
    }

    /// The rings whose boxes hold a point.
    fn around(&self, point: DVec2) -> impl Iterator<Item = usize> {
        let holds = move |[low, high]: Rect| point.cmpge(low).all() && point.cmple(high).all();
        (0..self.rings.len()).filter(move |&k| holds(self.hulls[k]))
    }
}
