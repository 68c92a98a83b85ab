//! Doo-Sabin surfaces as biquadratic patches.
//!
//! Each vertex has a *cell* of the surface, with corners at the centres of its faces. Among four
//! quadrilaterals that is exactly one patch. Other cells are split, one part for each face, until
//! they are regular or lie round a face that is flat enough for a cap.

mod level;
mod pad;

use glam::DVec3;
use patchlight_spline::TensorPatch;

use self::level::{Cell, Level};
use super::cage::Cage;
use super::seam::{Sewing, height, tolerance};
use crate::complex::CellComplex;

/// Faces halve with each step, so all are within the tolerance by then.
const MAX_LEVEL: u32 = 20;

/// A cap's distance from the limit surface, at most, as a share of the height of the points round
/// it.
const CAP_ERROR: f64 = 1.0 / 12.0;

pub(super) fn patches(cage: &Cage) -> CellComplex {
    let mut sewing = Sewing::new(cage);
    let (mut level, mut cells) = pad::padded(cage, &mut sewing);
    let tolerance = tolerance(cage, level.halves.faces().map(|face| level.center(face)));
    for depth in 0..=MAX_LEVEL {
        let centers: Vec<_> = level.halves.faces().map(|face| level.center(face)).collect();
        let is_done = |(face, &center)| depth == MAX_LEVEL || fits(&level, face, center, tolerance);
        let done: Vec<_> = centers.iter().enumerate().map(is_done).collect();
        cells.retain(|cell| {
            let fan = level.four_round(cell.half);
            let fan = fan.filter(|fan| fan.iter().all(|&half| done[level.halves.face_of(half)]));
            fan.inspect(|&fan| sew(&level, cell, fan, &centers, &mut sewing)).is_none()
        });
        if cells.is_empty() {
            break;
        }
        (level, cells) = level.step(&cells, &mut sewing);
    }
    sewing.finish()
}

/// Whether a face is regular, or can be capped by cells that otherwise meet only exact patches.
fn fits(level: &Level, face: usize, center: DVec3, tolerance: f64) -> bool {
    let halves = level.halves.face(face);
    let is_quad = |&half: &usize| level.halves.face(level.halves.face_of(half)).len() == 4;
    if halves.len() == 4 {
        return true;
    }
    let mut around = Vec::new();
    for half in halves.clone() {
        match level.four_round(half) {
            Some(fan) if fan[1..].iter().all(is_quad) => {
                around.extend(fan.map(|h| level.target(h)));
            }
            _ => return false,
        }
    }
    let normal =
        halves.map(|h| (level.corners[h].point - center).cross(level.target(h) - center)).sum();
    height(center, normal, around.into_iter()) * CAP_ERROR <= tolerance
}

fn sew(level: &Level, cell: &Cell, fan: [usize; 4], centers: &[DVec3], sewing: &mut Sewing) {
    let point = level.corners[cell.half].point;
    let [south, east, north, west] = fan.map(|half| point.midpoint(level.target(half)));
    let [se, ne, nw, sw] = fan.map(|half| centers[level.halves.face_of(half)]);
    let net = TensorPatch::new([2, 2], [sw, west, nw, south, point, north, se, east, ne]);
    let seams = fan.map(|half| Some(level.corners[half].seam));
    sewing.add(&net.expect("the points match the degrees"), cell.object, seams);
}
