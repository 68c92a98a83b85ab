//! How near is near enough to be the same.

use patchlight_scene::Aabb;

use crate::Patch;
use crate::patch::{hull, net_hull};

/// The widest gap that is closed, as a share of the shape's diagonal,
const OF_SHAPE: f64 = 1e-6;
/// of the patch's own diagonal,
const OF_PATCH: f64 = 1e-3;
/// and of its shortest side that is not collapsed.
const OF_SIDE: f64 = 0.1;
/// A side longer than this share of its patch's diagonal is never taken for a point.
const POLE: f64 = 1e-4;
/// What conversion and evaluation may lose, as a share of the largest coordinate.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The tolerances of one patch. Two patches are held to the smaller of their gaps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tolerance {
    /// The distance within which another patch touches this one.
    pub(super) gap: f64,
    /// Which sides are collapsed to a point.
    pub(super) poles: [bool; 4],
}

impl Tolerance {
    pub(super) fn of(patch: &Patch, shape_diagonal: f64) -> Self {
        let bounds = net_hull(&patch.net);
        let (size, floor, widest) =
            (bounds.diagonal(), rounding(bounds), OF_SHAPE * shape_diagonal);
        let lengths = [0, 1, 2, 3].map(|side| hull(patch.side_points(side)).diagonal());
        let point = widest.min(POLE * size).max(floor);
        let gap = (lengths.into_iter().filter(|&length| length > point))
            .fold(widest.min(OF_PATCH * size), |gap, length| gap.min(OF_SIDE * length));
        Self { gap: gap.max(floor), poles: lengths.map(|length| length <= point) }
    }

    /// Whether a side whose ends were welded together goes somewhere in between.
    pub(super) fn is_loop(self, patch: &Patch, side: usize) -> bool {
        let welded_over = patch.corner_point(side).distance(patch.corner_point((side + 1) % 4));
        !self.poles[side] && hull(patch.side_points(side)).diagonal() > 2.0 * welded_over
    }
}

fn rounding(bounds: Aabb) -> f64 {
    (ROUNDING * bounds.min.abs().max(bounds.max.abs()).max_element()).max(f64::MIN_POSITIVE)
}

/// Whether a curve is only a point, or a surface does not move with one of its parameters.
pub(crate) fn is_collapsed(patch: &Patch) -> bool {
    let (points, [m, n]) = (patch.net.points(), patch.net.degrees());
    let floor = rounding(net_hull(&patch.net));
    let still_in_v =
        |i: usize| hull(points[i * (n + 1)..][..=n].iter().copied()).diagonal() <= floor;
    let still_in_u =
        |j: usize| hull(points[j..].iter().step_by(n + 1).copied()).diagonal() <= floor;
    (0..=m).all(still_in_v) || (m > 0 && (0..=n).all(still_in_u))
}
