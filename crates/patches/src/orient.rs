//! Gives each shell, a set of patches connected across manifold edges, one orientation.

use patchlight_scene::Aabb;
use rayon::prelude::*;

use crate::patch::net_hull;
use crate::{PatchShape, volume};

/// A shell with less volume than this share of the cones that add up to it is a doubled sheet.
const FLAT: f64 = 1e-9;

/// Sets `flipped` and `closed`, and lists the closed shells. An open shell faces the way that most
/// of its patches do. A closed one faces outward, unless it is a void: given as facing inward, and
/// inside the shell before it.
pub(crate) fn shells(shape: &mut PatchShape) {
    let across = neighbours(shape);
    let mut flipped: Vec<Option<bool>> = vec![None; shape.patches.len()];
    let (mut shell, mut solid) = (Vec::new(), None::<(u32, Aabb)>);
    for seed in 0..shape.patches.len() {
        if flipped[seed].is_some() || shape.patches[seed].is_curve() {
            continue;
        }
        let watertight = flood(shape, &across, seed, &mut flipped, &mut shell);
        let is_flipped = |patch: u32| flipped[patch as usize] == Some(true);
        let outward = watertight.then(|| faces_outward(shape, &shell, is_flipped)).flatten();
        let is_as_given =
            |&&index: &&u32| is_flipped(index) == shape.patches[index as usize].flipped;
        let as_given = shell.iter().filter(is_as_given).count();
        let mut keep = outward.unwrap_or(2 * as_given >= shell.len());
        if outward.is_some() {
            let hull = |&index: &u32| net_hull(&shape.patches[index as usize].net);
            let hull =
                shell.par_iter().with_min_len(256).map(hull).reduce(|| Aabb::EMPTY, Aabb::union);
            let inward = if keep { shell.len() - as_given } else { as_given };
            let object = shape.patches[seed].object;
            let is_inside =
                solid.is_some_and(|(other, outer)| other == object && outer.union(hull) == outer);
            if is_inside && 10 * inward > 9 * shell.len() {
                keep = !keep;
            } else {
                solid = Some((object, hull));
                shape.closed_shells.push(hull);
            }
        }
        for &index in &shell {
            let patch = &mut shape.patches[index as usize];
            (patch.flipped, patch.closed) = (is_flipped(index) == keep, outward.is_some());
        }
    }
}

/// For each edge, the exclusive or over its uses of twice the patch index plus 1 if reversed.
/// Taking one use of a manifold edge out of that leaves the other.
fn neighbours(shape: &PatchShape) -> Vec<u32> {
    let mut across = vec![0; shape.edges.len()];
    for (index, patch) in shape.patches.iter().enumerate() {
        for edge_use in (0..4).flat_map(|side| shape.side(patch, side)) {
            across[edge_use.edge as usize] ^= 2 * index as u32 + u32::from(edge_use.reversed);
        }
    }
    across
}

/// Collects the shell of `seed`, oriented like it. Tells whether it is orientable and has no border.
fn flood(
    shape: &PatchShape,
    across: &[u32],
    seed: usize,
    flipped: &mut [Option<bool>],
    shell: &mut Vec<u32>,
) -> bool {
    shell.clear();
    shell.push(seed as u32);
    flipped[seed] = Some(false);
    let (mut watertight, mut done) = (true, 0);
    while let Some(&index) = shell.get(done) {
        done += 1;
        let patch = &shape.patches[index as usize];
        for edge_use in (0..4).flat_map(|side| shape.side(patch, side)) {
            if shape.edges[edge_use.edge as usize].use_count != 2 {
                watertight = false;
                continue;
            }
            let other = across[edge_use.edge as usize] ^ (2 * index + u32::from(edge_use.reversed));
            // Neighbours that agree run along their common edge in opposite directions.
            let disagrees = (other % 2 == 1) == edge_use.reversed;
            let wanted = flipped[index as usize].map(|flipped| flipped != disagrees);
            let found = &mut flipped[other as usize / 2];
            if found.is_none() {
                *found = wanted;
                shell.push(other / 2);
            }
            watertight &= *found == wanted;
        }
    }
    watertight
}

/// Whether a watertight shell has a positive volume, or `None` if it has next to none.
fn faces_outward(
    shape: &PatchShape,
    shell: &[u32],
    is_flipped: impl Fn(u32) -> bool + Sync,
) -> Option<bool> {
    let apex = shape.patches[shell[0] as usize].corner_point(0);
    let cone = |&index: &u32| {
        let [volume, scale] = volume::cone(&shape.patches[index as usize].net, apex);
        [if is_flipped(index) { -volume } else { volume }, scale]
    };
    let add = |a: [f64; 2], b: [f64; 2]| [a[0] + b[0], a[1] + b[1]];
    let [volume, scale] = shell.par_iter().with_min_len(256).map(cone).reduce(|| [0.0; 2], add);
    (volume.abs() > FLAT * scale).then_some(volume > 0.0)
}
