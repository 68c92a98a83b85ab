//! Loop surfaces as quartic triangles.
//!
//! A triangle with three regular vertices is exactly one patch. The others are quartered, with a
//! ring of neighbours for support, until they are regular or flat enough for a cap.

mod ring;
mod step;

use self::ring::Handles;
use super::cage::Cage;
use super::seam::{Sewing, tolerance};
use super::triangles::{Triangles, next, previous};
use crate::complex::CellComplex;

/// Even the tip of a cone, which never flattens, is within the tolerance by then.
const MAX_LEVEL: u32 = 20;

pub(super) fn patches(cage: &Cage) -> CellComplex {
    let fan = |face| {
        let halves = cage.face(face);
        (halves.start + 2..halves.end).flat_map(move |half| [halves.start, half - 1, half])
    };
    let halves: Vec<_> = (0..cage.face_count()).flat_map(fan).collect();
    let mut sewing = Sewing::new(cage);
    let mut mesh = Triangles::new(cage, &halves, &mut sewing);
    let mut pending = vec![true; mesh.objects.len()];
    // No caps at first: a step parts the extraordinary vertices, so that caps meet only exact patches.
    let mut allowed = f64::NEG_INFINITY;
    for level in 0..=MAX_LEVEL {
        let handles = ring::handles(&mesh, &pending);
        for (triangle, handles) in handles.as_chunks().0.iter().enumerate() {
            let fits = |corner: &Handles| {
                corner
                    .error
                    .is_none_or(|error| error <= allowed && level as usize >= cage.least_depth())
            };
            if pending[triangle] && (handles.iter().all(fits) || level == MAX_LEVEL) {
                sew(&mesh, triangle, handles, &mut sewing);
                pending[triangle] = false;
            }
        }
        if !pending.contains(&true) {
            break;
        }
        if level == 0 {
            allowed = tolerance(cage, handles.iter().map(|corner| corner.limit));
            harden(&mut mesh, allowed);
        }
        (mesh, pending) = step::around(&mesh, &pending, &mut sewing);
    }
    sewing.finish()
}

/// Makes sharp for ever what would be rounded by far less than the tolerance. Each step that a
/// crease lasts doubles the patches along it.
fn harden(mesh: &mut Triangles, tolerance: f64) {
    let lengths = (0..mesh.corners.len()).map(|k| mesh.point(k).distance(mesh.point(next(k))));
    let enough = (lengths.fold(0.0, f64::max) / tolerance).log2().ceil().max(1.0);
    let all = mesh.corners.iter_mut().flat_map(|corner| [&mut corner.sharpness, &mut corner.pin]);
    all.filter(|sharpness| **sharpness >= enough).for_each(|sharpness| *sharpness = f64::INFINITY);
}

fn sew(mesh: &Triangles, triangle: usize, [a, b, c]: &[Handles; 3], sewing: &mut Sewing) {
    let [ab, bc, ca] = [0, 1, 2].map(|k| {
        let side = 3 * triangle + k;
        let middle = mesh.point(side).midpoint(mesh.point(next(side)));
        match mesh.across(side).filter(|_| mesh.corners[side].sharpness == 0.0) {
            Some(across) => (middle * 4.0 + mesh.point(previous(side)) + across) / 6.0,
            None => middle,
        }
    });
    #[rustfmt::skip]
    let points = [
        a.limit, a.back, ca, c.out, c.limit,
        a.out, a.inner, c.inner, c.back,
        ab, b.inner, bc,
        b.back, b.out,
        b.limit,
    ];
    mesh.sew(triangle, 4, &points, sewing);
}
