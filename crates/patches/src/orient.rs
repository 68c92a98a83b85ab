//! Gives each shell, a set of patches connected across manifold edges, one orientation.

use patchlight_scene::Aabb;
use rayon::prelude::*;

use crate::patch::net_hull;
use crate::{PatchShape, volume};

/// A shell with less volume than this share of the cones that add up to it is a doubled sheet.
const FLAT: f64 = 1e-9;

/// A shell, oriented like its first patch.
pub(crate) struct Survey {
    pub(crate) object: u32,
    pub(crate) count: usize,
    /// How many of its patches then face as the file has them.
    pub(crate) as_given: usize,
    /// The volume that it encloses, and the size of the cones that add up to that. Both are zero
    /// unless it is watertight.
    pub(crate) volume: [f64; 2],
}

/// Decides on the shells of a shape, in their order.
#[derive(Default)]
pub(crate) struct Verdicts {
    pub(crate) closed_shells: Vec<Aabb>,
    /// The object of the last of those.
    last_object: Option<u32>,
}

impl Verdicts {
    /// Whether a shell keeps the orientation of its survey, and whether it is closed.
    ///
    /// An open shell faces the way that most of its patches do. A closed one faces outward, unless
    /// it is a void: given as facing inward, and inside the shell before it.
    pub(crate) fn judge(&mut self, shell: &Survey, hull: impl FnOnce() -> Aabb) -> (bool, bool) {
        let Survey { object, count, as_given, volume: [volume, scale] } = *shell;
        let is_closed = volume.abs() > FLAT * scale;
        if !is_closed {
            return (2 * as_given >= count, false);
        }
        let (faces_outward, hull) = (volume > 0.0, hull());
        let inward = if faces_outward { count - as_given } else { as_given };
        let outer = self.closed_shells.last().filter(|_| self.last_object == Some(object));
        let is_void =
            outer.is_some_and(|&outer| outer.union(hull) == outer) && 10 * inward > 9 * count;
        if !is_void {
            self.last_object = Some(object);
            self.closed_shells.push(hull);
        }
        (faces_outward != is_void, true)
    }
}

/// Sets `flipped` and `closed`, and lists the closed shells.
pub(crate) fn shells(shape: &mut PatchShape) {
    let across = neighbours(shape);
    let mut flipped: Vec<Option<bool>> = vec![None; shape.patches.len()];
    let (mut shell, mut verdicts) = (Vec::new(), Verdicts::default());
    for seed in 0..shape.patches.len() {
        if flipped[seed].is_some() || shape.patches[seed].is_curve() {
            continue;
        }
        let watertight = flood(shape, &across, seed, &mut flipped, &mut shell);
        let is_flipped = |patch: u32| flipped[patch as usize] == Some(true);
        let is_as_given =
            |&&index: &&u32| is_flipped(index) == shape.patches[index as usize].flipped;
        let survey = Survey {
            object: shape.patches[seed].object,
            count: shell.len(),
            as_given: shell.iter().filter(is_as_given).count(),
            volume: if watertight { enclosed(shape, &shell, is_flipped) } else { [0.0; 2] },
        };
        let (keep, closed) = verdicts.judge(&survey, || {
            let hull = |&index: &u32| net_hull(&shape.patches[index as usize].net);
            shell.par_iter().with_min_len(256).map(hull).reduce(|| Aabb::EMPTY, Aabb::union)
        });
        for &index in &shell {
            let patch = &mut shape.patches[index as usize];
            (patch.flipped, patch.closed) = (is_flipped(index) == keep, closed);
        }
    }
    shape.closed_shells = verdicts.closed_shells;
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

/// The [`Survey::volume`] of a watertight shell.
fn enclosed(
    shape: &PatchShape,
    shell: &[u32],
    is_flipped: impl Fn(u32) -> bool + Sync,
) -> [f64; 2] {
    let apex = shape.patches[shell[0] as usize].corner_point(0);
    let cone = |&index: &u32| {
        let [volume, scale] = volume::cone(&shape.patches[index as usize].net, apex);
        [if is_flipped(index) { -volume } else { volume }, scale]
    };
    let add = |a: [f64; 2], b: [f64; 2]| [a[0] + b[0], a[1] + b[1]];
    shell.par_iter().with_min_len(256).map(cone).reduce(|| [0.0; 2], add)
}
