//! The Bézier net of a quadrilateral: exact at a regular corner, and at any other an approximation
//! after Loop and Schaefer (2008).
//!
//! The four points at a corner depend only on the faces round it. So a cap meets the exact patches
//! beside it with the same curve and the same tangents.

use glam::DVec3;
use patchlight_spline::TensorPatch;

use super::corner::inner;
use super::level::Level;

/// The 16 points of a bicubic, v running fastest.
pub(super) type Net = [DVec3; 16];

pub(super) fn patch(net: Net) -> TensorPatch<DVec3> {
    TensorPatch::new([3, 3], net).expect("a bicubic has 16 points")
}

/// The net of a half-edge's face, with u running along that half-edge.
pub(super) fn of(level: &Level, first: u32) -> Net {
    /// For each corner: itself, the points ahead of it and behind it, and the one inside.
    const PLACES: [[usize; 4]; 4] = [[0, 4, 1, 5], [12, 13, 8, 9], [15, 11, 14, 10], [3, 2, 7, 6]];
    let (cage, mut net, mut half) = (&*level.cage, Net::default(), first);
    for [at, ahead, behind, inside] in PLACES {
        let (corner, before, after) = (level.corner(half), cage.previous(half), cage.next(half));
        let inner = |half| inner(cage, &level.centers, half, corner.weight);
        let own = inner(half);
        let along = |edge: u32, end: u32, beside: Option<u32>| match beside {
            Some(beside) if cage.sharpness[edge as usize] == 0.0 => {
                let point = own.midpoint(inner(beside));
                point - corner.normal * corner.normal.dot(point - corner.limit)
            }
            _ => (2.0 * cage.point(half) + cage.point(end)) / 3.0,
        };
        net[ahead] = along(half, after, cage.twin(half).map(|twin| cage.next(twin)));
        net[behind] = along(before, before, cage.twin(before));
        (net[at], net[inside]) = (corner.limit, own);
        half = after;
    }
    net
}
