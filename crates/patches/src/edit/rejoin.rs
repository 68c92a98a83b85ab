//! Joins moved patches afresh to all that lies around them, and compares that with what is stored.
//!
//! So the rules of a full build judge whether a seam has opened or closed, or a pole has spread.

use glam::DVec3;
use patchlight_scene::Aabb;
use rustc_hash::{FxHashMap, FxHashSet};

use super::diff::Move;
use crate::patch::Origin;
use crate::tolerances;
use crate::{Edge, EdgeUse, Patch, PatchShape, join};

/// Patches this near count as neighbours, as a share of the diagonal: more than any gap that closes.
const REACH: f64 = 4e-6;
/// Parameters, and places as shares of the diagonal, that differ by less than this are the same.
const ROUNDING: f64 = 1e-9;
/// Beyond this many moves, all that touches their common box counts as a neighbour.
const FEW: usize = 64;

/// Indices in the shape, and their counterparts among the rejoined patches.
#[derive(Default)]
struct Pairing {
    fresh: FxHashMap<u32, u32>,
    taken: FxHashSet<u32>,
}

impl Pairing {
    /// Pairs two indices, unless one of them has another partner.
    fn pair(&mut self, stored: u32, fresh: u32) -> bool {
        match self.fresh.insert(stored, fresh) {
            Some(known) => known == fresh,
            None => self.taken.insert(fresh),
        }
    }
}

/// The new places of the moved patches' corners, if all meet as they did. `swept` holds the moves,
/// and `bounds` is the shape's new box.
pub(super) fn corners(
    shape: &PatchShape,
    moves: &[Move],
    swept: Aabb,
    bounds: Aabb,
) -> Option<Vec<(u32, DVec3)>> {
    let size = bounds.union(shape.bounds).diagonal();
    let near = neighbourhood(shape, moves, swept, REACH * size);
    let moved = |index: usize| moves.binary_search_by_key(&index, |step| step.index).ok();
    let loose = near.iter().map(|&index| {
        Patch::loose(moved(index).map_or(&shape.patches[index], |k| &moves[k].patch).net.clone())
    });
    let local = join::by_geometry(loose.collect(), bounds);
    if local.patches.len() != near.len() {
        return None;
    }
    let (inner, outer): (Vec<_>, Vec<_>) =
        near.iter().zip(&local.patches).partition(|&(&index, _)| moved(index).is_some());

    let (mut corners, mut edges) = (Pairing::default(), Pairing::default());
    let is_same_edge = |a: &Edge, b: &Edge| {
        (a.patch as usize, a.side, a.use_count) == (near[b.patch as usize], b.side, b.use_count)
            && (0..2).all(|end| (a.range[end] - b.range[end]).abs() <= ROUNDING)
    };
    for (&index, fresh) in inner {
        let stored = &shape.patches[index];
        let mut uses = shape.stretches(stored).zip(local.stretches(fresh));
        let agrees = stored.use_counts == fresh.use_counts
            && (0..4).all(|k| corners.pair(stored.corners[k], fresh.corners[k]))
            && uses.all(|((_, a, _), (_, b, _))| {
                let (old, new) = (&shape.edges[a.edge as usize], &local.edges[b.edge as usize]);
                is_same_use(a, b)
                    && is_same_edge(old, new)
                    && edges.pair(a.edge, b.edge)
                    && (0..2).all(|end| corners.pair(old.corners[end], new.corners[end]))
            });
        agrees.then_some(())?;
    }

    // The neighbours lack their own neighbours here, so only what they share with a move counts.
    let stays = |corner: u32| {
        corners.fresh.get(&corner).is_none_or(|&fresh| {
            shape.corners[corner as usize].distance(local.corners[fresh as usize])
                <= ROUNDING * size
        })
    };
    for (&index, fresh) in outer {
        let stored = &shape.patches[index];
        let keeps_corner = |k: usize| match corners.fresh.get(&stored.corners[k]) {
            Some(&partner) => partner == fresh.corners[k],
            None => !corners.taken.contains(&fresh.corners[k]),
        };
        let keeps_side = |side: usize| {
            let (old, new) = (shape.side(stored, side), local.side(fresh, side));
            let start = |a: &EdgeUse| shape.edges[a.edge as usize].corners[usize::from(a.reversed)];
            let mut shared = new.iter().filter(|b| edges.taken.contains(&b.edge));
            old.iter().skip(1).map(start).all(stays)
                && old.iter().all(|a| {
                    edges.fresh.get(&a.edge).is_none_or(|&partner| {
                        shared.next().is_some_and(|b| b.edge == partner && is_same_use(a, b))
                    })
                })
                && shared.next().is_none()
        };
        (0..4).all(|k| keeps_corner(k) && keeps_side(k)).then_some(())?;
    }
    let place = |(stored, fresh): (u32, u32)| (stored, local.corners[fresh as usize]);
    Some(corners.fresh.into_iter().map(place).collect())
}

fn is_same_use(a: &EdgeUse, b: &EdgeUse) -> bool {
    a.reversed == b.reversed
        && (a.start - b.start).abs() <= ROUNDING
        && (a.stretch - b.stretch).abs() <= tolerances::SAME_STRETCH
}

/// The moved patches and all that they may touch before or after, ascending.
fn neighbourhood(shape: &PatchShape, moves: &[Move], swept: Aabb, reach: f64) -> Vec<usize> {
    let is_near = |&index: &usize| {
        let bounds = &shape.patch_bounds[index];
        let half = bounds.half_size.as_dvec3();
        let hull = Aabb { min: bounds.center - half, max: bounds.center + half };
        let mut hulls = moves.iter().flat_map(|step| step.hulls);
        hull.touches(swept, reach)
            && (moves.len() > FEW || hulls.any(|other| hull.touches(other, reach)))
    };
    let count = shape.patches.partition_point(|patch| patch.origin == Origin::Piece);
    let mut near: Vec<_> = (0..count).filter(is_near).collect();
    near.extend(moves.iter().map(|step| step.index));
    near.sort_unstable();
    near.dedup();
    near
}
