//! Face-varying texture coordinates, by the rule that the patches follow: OpenSubdiv's "linear
//! boundaries".

use super::adjacency::Adjacency;
use super::polygons::Polygons;
use crate::crease::INFINITELY_SHARP;

/// The cage with the same faces whose points are the texture coordinates, cut along the seams.
pub(super) fn charts(cage: &Adjacency) -> Polygons {
    let (halves, texture) = (&cage.halves, &cage.mesh.texture);
    let ends = |side: usize| [side, halves.next(side)];
    // The corner at the same vertex across one of a corner's sides, unless that is a seam.
    let across = |corner: usize, side: usize| {
        let edge = &cage.edges[cage.edge_of[side]];
        let [near, mut far] = edge.sides.map(ends);
        // Neighbours need not be wound alike.
        if cage.vertex(near[0]) != cage.vertex(far[0]) {
            far.reverse();
        }
        let is_whole = edge.uses == 2 && near.map(|k| texture[k]) == far.map(|k| texture[k]);
        let mut pairs = near.into_iter().zip(far).flat_map(|(a, b)| [(a, b), (b, a)]);
        pairs.find(|pair| is_whole && pair.0 == corner).map(|pair| pair.1)
    };
    let mut flat = Polygons { sizes: cage.mesh.sizes.clone(), ..Polygons::default() };
    let (mut vertices, mut pending) = (vec![None; halves.count()], Vec::new());
    for first in 0..halves.count() {
        if vertices[first].is_some() {
            continue;
        }
        let vertex = flat.add_point(texture[first].extend(0.0));
        flat.sharpness[vertex as usize] = cage.mesh.sharpness[cage.vertex(first)];
        pending.push(first);
        while let Some(corner) = pending.pop() {
            if vertices[corner].replace(vertex).is_some() {
                continue;
            }
            for side in [corner, halves.previous(corner)] {
                match across(corner, side) {
                    Some(other) => pending.push(other),
                    None => flat.sharpness[vertex as usize] = INFINITELY_SHARP,
                }
            }
        }
    }
    flat.corners = vertices.into_iter().flatten().collect();
    let crease =
        |side| (ends(side).map(|k| flat.corners[k]), cage.edges[cage.edge_of[side]].sharpness);
    flat.creases = (0..halves.count()).map(crease).filter(|crease| crease.1 > 0.0).collect();
    flat
}
