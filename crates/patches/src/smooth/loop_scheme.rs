//! Loop surfaces as quartic triangles.
//!
//! A triangle with three regular vertices is exactly one patch, or beside a semi-sharp crease a few
//! strips. The others are quartered, with a ring of neighbours for support, until they are regular
//! or flat enough for a cap.

mod ridge;
mod ring;
mod step;

use glam::DVec3;
use patchlight_spline::TrianglePatch;

use self::ridge::Ridge;
use self::ring::Handles;
use super::cage::Cage;
use super::seam::{Sewing, tolerance};
use super::triangles::{Triangles, next, previous};
use crate::complex::CellComplex;

/// Even the tip of a cone, which never flattens, is within the tolerance by then.
const MAX_LEVEL: u32 = 20;

/// The share of the tolerance that strips may use. Their error is known, where a cap's is overrated,
/// and this makes them as close.
const STRIP_SHARE: f64 = 0.2;

pub(super) fn patches(cage: &Cage) -> CellComplex {
    let fan = |face| {
        let halves = cage.face(face);
        (halves.start + 2..halves.end).flat_map(move |half| [halves.start, half - 1, half])
    };
    let halves: Vec<_> = (0..cage.face_count()).flat_map(fan).collect();
    let mut sewing = Sewing::new(cage);
    let mut mesh = Triangles::new(cage, &halves, &mut sewing);
    let mut pending = vec![true; mesh.objects.len()];
    let mut handles = ring::handles(&mesh, &pending);
    let allowed = tolerance(cage, handles.iter().map(|corner| corner.limit));
    if harden(&mut mesh, allowed) {
        handles = ring::handles(&mesh, &pending);
    }
    for level in 0..=MAX_LEVEL {
        // No caps at first: a step parts the extraordinary vertices, so that caps meet only exact patches.
        let may_cap = level as usize >= cage.least_depth().max(1);
        let fits = |corner: &Handles| corner.error.is_none_or(|error| may_cap && error <= allowed);
        let ridge = |triangle| {
            Ridge::of(&mesh, &handles, triangle)
                .filter(|ridge| ridge.error() <= STRIP_SHARE * allowed)
        };
        // Strips only come close to the crease's curve, so its two sides take them together.
        let is_matched = |own: &Ridge| {
            let twin = own.side.and_then(|side| mesh.halves.twin(side));
            twin.is_none_or(|twin| ridge(twin / 3).is_some())
        };
        for (triangle, is_pending) in pending.iter_mut().enumerate().filter(|(_, is)| **is) {
            let first = 3 * triangle;
            if handles[first..first + 3].iter().all(fits) || level == MAX_LEVEL {
                mesh.sew(triangle, 4, &quartic(&mesh, &handles, first), &mut sewing);
            } else if let Some(ridge) = ridge(triangle).filter(is_matched) {
                let sharp = TrianglePatch::new(4, quartic(&mesh, &handles, ridge.first));
                let sharp = sharp.expect("a quartic has 15 points").to_tensor();
                mesh.sew_strips(ridge.first, &ridge.strips(&sharp), &mut sewing);
            } else {
                continue;
            }
            *is_pending = false;
        }
        if !pending.contains(&true) {
            break;
        }
        (mesh, pending) = step::around(&mesh, &pending, &mut sewing);
        handles = ring::handles(&mesh, &pending);
    }
    sewing.finish()
}

/// Makes sharp for ever what would be rounded by far less than the tolerance, and tells if there
/// was any.
fn harden(mesh: &mut Triangles, tolerance: f64) -> bool {
    let lengths = (0..mesh.corners.len()).map(|k| mesh.point(k).distance(mesh.point(next(k))));
    let enough = (lengths.fold(0.0, f64::max) / tolerance).log2().ceil().max(1.0);
    let all = mesh.corners.iter_mut().flat_map(|corner| [&mut corner.sharpness, &mut corner.pin]);
    let mut has_any = false;
    for sharpness in all.filter(|sharpness| (enough..f64::INFINITY).contains(sharpness)) {
        (*sharpness, has_any) = (f64::INFINITY, true);
    }
    has_any
}

/// The Bézier points of the triangle of the corner `first`, with its creases sharp for ever.
fn quartic(mesh: &Triangles, handles: &[Handles], first: usize) -> [DVec3; 15] {
    let corners = [first, next(first), previous(first)];
    let [a, b, c] = corners.map(|corner| &handles[corner]);
    let [ab, bc, ca] = corners.map(|side| {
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
    points
}
