//! T-junctions: cuts the sides that found no partner at the corners that lie on them.

use std::ops::ControlFlow;

use glam::DVec3;
use patchlight_spline::project;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::curve::{Curve, Locator, distance_to_chord, ends};
use super::point_tree::PointTree;
use super::warp;
use super::welded::Welded;
use crate::patch::hull;
use crate::tolerances;
use crate::topology::{SideId, Span};

/// A part of a side with more corners than this in its box is halved for a closer fit,
const CROWD: usize = 16;
/// to this depth.
const MAX_DEPTH: usize = 16;
/// The most cuts that leave the length of a chain within 16 bits, should every piece be warped.
pub(super) const MAX_CUTS: usize = (u16::MAX as usize >> warp::MAX_DEPTH) - 1;

/// The pieces of `sides`, which between them cover each side once.
pub(super) fn cut(welded: Welded<'_>, sides: &[SideId], corners: &[DVec3]) -> Vec<Span> {
    // Only a corner at which such a side ends can lead to a match.
    let mut gaps = vec![0.0_f64; corners.len()];
    for &side in sides {
        for corner in welded.whole(side).corners {
            gaps[corner as usize] = gaps[corner as usize].max(welded.gap(side));
        }
    }
    let loose_ends = (0..).zip(corners.iter().copied()).filter(|&(id, _)| gaps[id as usize] > 0.0);
    let tree = PointTree::new(loose_ends);

    let pieces = |&side: &SideId| {
        let whole = welded.whole(side);
        let (curve, gap) = (welded.curve(whole), welded.gap(side));
        let mut near = Vec::new();
        gather(&tree, &curve, gap, 0, &mut |id| {
            if !whole.corners.contains(&id) {
                near.push(id);
            }
        });
        near.sort_unstable();
        near.dedup();
        let locator = (!near.is_empty()).then(|| Locator::new(&curve));
        let place = |id: u32| {
            let t = locator.as_ref()?.locate(corners[id as usize], gap.min(gaps[id as usize]))?;
            (tolerances::ROUNDING < t && t < 1.0 - tolerances::ROUNDING).then_some((t, id))
        };
        chain(whole, near.into_iter().filter_map(place).collect())
    };
    sides.par_iter().flat_map_iter(pieces).collect()
}

/// Reports at least the corners within `gap` of a curve, some of them twice.
fn gather(tree: &PointTree, curve: &Curve, gap: f64, depth: usize, report: &mut impl FnMut(u32)) {
    let (points, chord) = (curve.points().iter().copied(), ends(curve));
    let bounds = hull(points.clone());
    let bulge = points.map(|p| distance_to_chord(project(p), chord)).fold(0.0, f64::max);
    let can_halve = depth < MAX_DEPTH && bounds.diagonal() > 4.0 * gap;
    let (mut found, mut seen) = (SmallVec::<[u32; CROWD]>::new(), 0);
    let search = tree.search(bounds, gap, |item| {
        if distance_to_chord(item.point, chord) <= bulge + gap {
            found.push(item.id);
        }
        seen += 1;
        if can_halve && seen > CROWD { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    if search.is_break() {
        for half in curve.split(0.5) {
            gather(tree, &half, gap, depth + 1, report);
        }
    } else {
        found.into_iter().for_each(report);
    }
}

/// The pieces of a side between cuts, each given as a parameter and a corner.
fn chain(whole: Span, mut cuts: Vec<(f64, u32)>) -> impl Iterator<Item = Span> {
    cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
    cuts.dedup_by(|later, earlier| later.0 - earlier.0 < tolerances::ROUNDING);
    let mut start = (0.0, whole.corners[0]);
    cuts.into_iter().chain([(1.0, whole.corners[1])]).map(move |end| {
        let start = std::mem::replace(&mut start, end);
        Span { side: whole.side, range: [start.0, end.0], corners: [start.1, end.1] }
    })
}
