//! The curves in which two surfaces meet.
//!
//! Each surface stands for a grid of triangles within the tolerance, of which the search makes only
//! those near the other. All patches of a surface get the same grid, so that it has no cracks.

use glam::DVec3;

use super::closest::closest;
use super::input::surface_pieces;
use super::piece::{Hull, Piece, SKEW, span};
use super::polyline::join;
use super::search::{STEPS, at_least, search};
use super::{Polyline, QueryError, Surface};
use crate::tolerances;

/// The curves in which two surfaces cross, within `tolerance` of both and joined across patches.
///
/// Where the surfaces only touch, the result is fragments along the contact, or nothing. Where they
/// share an area it is [`QueryError::Coincident`], or [`QueryError::TooFine`] or fragments if that
/// area is a small part of a patch.
///
/// ```
/// use patchlight_spline::{TensorPatch, glam::DVec3, query};
///
/// let saddle = TensorPatch::new([1, 1], [DVec3::ZERO, DVec3::Y, DVec3::X, DVec3::ONE])?;
/// let mirrored = saddle.map(|p| p.with_z(0.5 - p.z));
/// assert_eq!(query::surface_surface(&saddle, &mirrored, 1e-4)?.len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn surface_surface(
    first: &(impl Surface + ?Sized),
    second: &(impl Surface + ?Sized),
    tolerance: f64,
) -> Result<Vec<Polyline>, QueryError> {
    let (first, second) = (surface_pieces(first)?, surface_pieces(second)?);
    let hull = Hull::around(first.iter().chain(&second));
    let tolerance = at_least(tolerance, 256.0 * hull.rounding())?;
    let depths = [&first, &second].map(|pieces| {
        let sag = span(pieces.iter().map(Piece::sag))[1];
        ((sag / (0.9 * tolerance)).log2() / 2.0).ceil() as u8
    });
    // A nudge keeps the vertices of one grid off the triangles of the other.
    let nudge = (tolerance / 16.0).min(tolerances::NUDGE * hull.size());
    let mut segments = Vec::new();
    for a in &first {
        for b in second.iter().filter(|b| a.hull.meets(b.hull, tolerance)) {
            if lies_on(a, b)? || lies_on(b, a)? {
                return Err(QueryError::Coincident);
            }
            search([a.clone(), b.moved(|p| p + SKEW * nudge)], STEPS, |pair| {
                if apart(&pair, hull.rounding()) {
                    return None;
                }
                let coarse = (0..2).filter(|&k| pair[k].depths != [depths[k]; 2]);
                let size = |k: &usize| pair[*k].hull.size();
                let Some(k) = coarse.max_by(|a, b| size(a).total_cmp(&size(b))) else {
                    let [ours, theirs] = pair.each_ref().map(triangles);
                    segments
                        .extend(ours.iter().flat_map(|a| theirs.map(|b| meet(*a, b))).flatten());
                    return None;
                };
                let longer = pair[k].longer();
                let spent = pair[k].depths[longer.index()] == depths[k];
                let halves = pair[k].halves(if spent { longer.other() } else { longer });
                Some(halves.map(|half| {
                    if k == 0 { [half, pair[1].clone()] } else { [pair[0].clone(), half] }
                }))
            })?;
        }
    }
    Ok(join(&segments, 4.0 * tolerance, 4.0 * nudge))
}

/// Whether the corners of a cell of a grid of probes inside `a` are all on `b`.
fn lies_on(a: &Piece, b: &Piece) -> Result<bool, QueryError> {
    const SHARES: [f64; 4] = [0.07, 0.36, 0.61, 0.94];
    let near =
        tolerances::SAME_VALUE * a.hull.size() + 4.0 * a.hull.rounding().max(b.hull.rounding());
    'cells: for (u, v) in SHARES.windows(2).flat_map(|u| SHARES.windows(2).map(move |v| (u, v))) {
        let probes = [[u[0], v[0]], [u[1], v[1]], [u[0], v[1]], [u[1], v[0]]].map(|uv| a.at(uv));
        if (probes[1] - probes[0]).cross(probes[3] - probes[2]).length() <= near * a.hull.size() {
            continue;
        }
        for probe in probes {
            if closest(std::slice::from_ref(b), probe, near, 3.0 * near)?.is_none() {
                continue 'cells;
            }
        }
        return Ok(true);
    }
    Ok(false)
}

/// Whether their boxes, or a plane along either, part two pieces.
fn apart(pair: &[Piece; 2], slack: f64) -> bool {
    !pair[0].hull.meets(pair[1].hull, slack)
        || pair.iter().any(|piece| {
            let [a, b, c, d] = piece.corners();
            let normal = (c - a).cross(d - b).normalize_or_zero();
            let [ours, theirs] = pair.each_ref().map(|piece| piece.extent(normal));
            ours[0] > theirs[1] + slack || theirs[0] > ours[1] + slack
        })
}

fn triangles(piece: &Piece) -> [[DVec3; 3]; 2] {
    let [a, b, c, d] = piece.corners();
    [[a, b, c], [a, c, d]]
}

/// The segment that two triangles share.
fn meet(a: [DVec3; 3], b: [DVec3; 3]) -> Option<Vec<DVec3>> {
    let normal = |[p, q, r]: [DVec3; 3]| (q - p).cross(r - p);
    let line = normal(a).cross(normal(b)).try_normalize()?;
    let cut = |triangle: [DVec3; 3], other: [DVec3; 3]| {
        let heights = triangle.map(|p| (p - other[0]).dot(normal(other)));
        let edges = [(0, 1), (1, 2), (2, 0)].into_iter();
        let mut points = edges
            .filter(|&(i, j)| (heights[i] > 0.0) != (heights[j] > 0.0))
            .map(|(i, j)| triangle[i].lerp(triangle[j], heights[i] / (heights[i] - heights[j])));
        let (p, q) = (points.next()?, points.next()?);
        Some(if (q - p).dot(line) >= 0.0 { [p, q] } else { [q, p] })
    };
    let (ours, theirs) = (cut(a, b)?, cut(b, a)?);
    let before = |p: DVec3, q: DVec3| (q - p).dot(line) > 0.0;
    let start = if before(ours[0], theirs[0]) { theirs[0] } else { ours[0] };
    let end = if before(ours[1], theirs[1]) { ours[1] } else { theirs[1] };
    before(start, end).then(|| vec![start, end])
}
