//! Joining loose arcs into connected curves.

use glam::DVec3;

use super::piece::SKEW;

/// How many neighbours in the sweep a point is compared with, which bounds the cost of a cluster.
const WINDOW: usize = 64;

/// A connected curve, as straight steps between at least two points.
#[derive(Clone, Debug, PartialEq)]
pub struct Polyline {
    pub(super) points: Vec<DVec3>,
}

impl Polyline {
    /// The points in order. A closed curve repeats its first at the end.
    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    /// Whether the curve ends where it begins.
    pub fn is_closed(&self) -> bool {
        self.points.first() == self.points.last()
    }

    /// The sum of the steps.
    pub fn length(&self) -> f64 {
        self.points.windows(2).map(|step| step[0].distance(step[1])).sum()
    }
}

/// Gives each point at most one partner within `reach`, the closest pairs first.
pub(super) fn partners(points: &[DVec3], reach: f64) -> Vec<Option<usize>> {
    let mut partners = vec![None; points.len()];
    let mut free: Vec<_> = points.iter().map(|p| p.dot(SKEW)).zip(0..).collect();
    free.sort_by(|a, b| a.0.total_cmp(&b.0));
    for reach in [1e-9, 1e-6, 1e-4, 1e-2, 1.0].map(|share| share * reach) {
        let mut pairs = Vec::new();
        for (place, &(key, a)) in free.iter().enumerate() {
            let near = free[place + 1..].iter().take(WINDOW).take_while(|b| b.0 - key <= reach);
            let near = near.map(|&(_, b)| (points[a].distance(points[b]), a, b));
            pairs.extend(near.filter(|pair| pair.0 <= reach));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, a, b) in pairs {
            if partners[a].is_none() && partners[b].is_none() {
                (partners[a], partners[b]) = (Some(b), Some(a));
            }
        }
        free.retain(|&(_, index)| partners[index].is_none());
    }
    partners
}

/// Chains arcs whose ends are within `reach`, and leaves out steps no longer than `speck`.
pub(super) fn join(arcs: &[Vec<DVec3>], reach: f64, speck: f64) -> Vec<Polyline> {
    // Arc k has the ends 2k and 2k + 1.
    let ends: Vec<_> = arcs.iter().flat_map(|arc| [arc[0], arc[arc.len() - 1]]).collect();
    let partners = partners(&ends, reach);
    let mut used = vec![false; arcs.len()];
    let mut curves = Vec::new();
    let loose = (0..ends.len()).filter(|&end| partners[end].is_none());
    for start in loose.chain(0..ends.len()) {
        let (mut points, mut next) = (Vec::new(), Some(start));
        while let Some(end) = next.filter(|end| !used[end / 2]) {
            used[end / 2] = true;
            let before = points.len();
            points.extend(&arcs[end / 2]);
            if end % 2 == 1 {
                points[before..].reverse();
            }
            next = partners[end ^ 1];
        }
        points.dedup_by(|a: &mut DVec3, b| a.distance(*b) <= speck);
        if next.is_some() && points.len() > 1 {
            points.pop_if(|last| last.distance(ends[start]) <= speck);
            points.push(ends[start]);
        }
        if points.len() > 1 {
            curves.push(Polyline { points });
        }
    }
    curves
}
