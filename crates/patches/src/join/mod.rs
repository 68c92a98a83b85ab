//! Finds where patches meet from their geometry alone.
//!
//! 1. Corners that coincide are welded.
//! 2. Sides between the same corners are compared, and those on the same curve share an edge.
//! 3. Sides left alone are cut at the corners that lie on them, and the pieces are compared alike.
//!    A patch with more cuts on a side than a chain can hold is split, and all is done again.

mod curve;
mod junction;
mod matching;
mod point_tree;
mod sets;
mod tolerance;
mod warp;
mod weld;
mod welded;

use patchlight_scene::Aabb;
use rayon::prelude::*;

use crate::patch::Origin;
use crate::topology::{SideId, Span, Topology};
use crate::{Patch, PatchShape};
pub(crate) use point_tree::PointTree;
pub(crate) use sets::Sets;
use tolerance::Tolerance;
pub(crate) use tolerance::is_collapsed;
use welded::Welded;

/// Joins loose patches whose control points lie within `bounds`.
pub(crate) fn by_geometry(mut patches: Vec<Patch>, bounds: Aabb) -> PatchShape {
    let diagonal = bounds.diagonal();
    let mut tolerances: Vec<_> = patches.par_iter().map(|p| Tolerance::of(p, diagonal)).collect();
    let corners = weld::corners(&mut patches, &tolerances);
    drop_needles(&mut patches, &mut tolerances);

    let welded = Welded { patches: &patches, tolerances: &tolerances };
    let mut topology = Topology::new(patches.len(), corners);
    let sides = (0..4 * patches.len() as u32).filter(|&side| welded.needs_edge(SideId(side)));
    let alone =
        matching::share_edges(welded, sides, |side| welded.whole(SideId(side)), &mut topology);

    let alone: Vec<_> = alone.into_iter().map(SideId).collect();
    let pieces = junction::cut(welded, &alone, &topology.corners);
    let crowded = pieces.chunk_by(|a, b| a.side == b.side).filter(|c| c.len() > junction::MAX_CUTS);
    let mut crowded: Vec<_> = crowded.collect();
    if !crowded.is_empty() {
        crowded.dedup_by_key(|chain| chain[0].side.patch());
        return by_geometry(with_parts(patches, &crowded), bounds);
    }
    let piece = |index: u32| pieces[index as usize];
    for index in matching::share_edges(welded, 0..pieces.len() as u32, piece, &mut topology) {
        topology.add_edge(piece(index), []);
    }
    drop((pieces, tolerances));
    topology.finish(patches, bounds)
}

/// Replaces the patch of each chain by parts that begin and end at its cuts. They go last, as cells.
fn with_parts(patches: Vec<Patch>, chains: &[&[Span]]) -> Vec<Patch> {
    let mut parts = Vec::new();
    for chain in chains {
        let (patch, side) = (&patches[chain[0].side.patch()], chain[0].side.side());
        parts.extend(chain.chunks(junction::MAX_CUTS / 2).map(|run| {
            let [start, end] = [run[0].range[0], run[run.len() - 1].range[1]];
            let mut ranges = [[0.0, 1.0]; 2];
            ranges[side % 2] = if side < 2 { [start, end] } else { [1.0 - end, 1.0 - start] };
            let net = patch.net.segment(ranges[0], ranges[1]);
            let normals = patch.normals_within(ranges).map(Box::new);
            Patch { net, normals, origin: Origin::Cell, ..patch.clone() }
        }));
    }
    let is_whole =
        |index: &usize| chains.binary_search_by_key(index, |c| c[0].side.patch()).is_err();
    let whole = patches.into_iter().enumerate().filter(|(index, _)| is_whole(index));
    whole.map(|(_, patch)| patch).chain(parts).collect()
}

/// Drops polygons that welding has left with two corners, so that their neighbours meet directly.
fn drop_needles(patches: &mut Vec<Patch>, tolerances: &mut Vec<Tolerance>) {
    let is_needle = |patch: &Patch| {
        let distinct = (0..4).filter(|&i| !patch.corners[..i].contains(&patch.corners[i]));
        distinct.count() < 3 && patch.net.degrees() == [1, 1]
    };
    let mut needles = patches.iter().map(is_needle);
    tolerances.retain(|_| needles.next() == Some(false));
    patches.retain(|patch| !is_needle(patch));
}
