//! Follows moved vertices of a Catmull-Clark cage, by making only the faces that they influence.
//!
//! Those faces are made for both the old and the new cage. If they fall into patches in the same
//! way, the new patches take the places of the stored ones.

use patchlight_scene::{Mesh, Smoothing};

use super::cage::Cage;
use super::catmull_clark;
use crate::complex::CellComplex;
use crate::patch::Origin;
use crate::{Patch, PatchShape};

/// `old` and `new` are the meshes of one cage, each with the index of its object.
pub(super) fn moved(
    shape: &PatchShape,
    old: &[(u32, &Mesh)],
    new: &[(u32, &Mesh)],
    is_drawn: impl Fn(&Patch) -> bool,
) -> Option<Vec<(usize, Patch)>> {
    let only_moves = |(&(a, old), &(b, new)): (&(u32, &Mesh), &(u32, &Mesh))| {
        (a, old.smoothing()) == (b, Smoothing::CatmullClark)
            && old.faces().all(|face| face.len() > 2)
            && old.with_positions(new.positions().to_vec()).as_ref() == Ok(new)
    };
    (old.len() == new.len() && old.iter().zip(new).all(only_moves)).then_some(())?;
    // Seams are closed by position, so a move can open one.
    let ((before, old_faults), (after, faults)) =
        rayon::join(|| Cage::new(old, false), || Cage::new(new, false));
    (before.origins == after.origins && before.sites == after.sites && old_faults == faults)
        .then_some(())?;

    // A vertex counts on the faces that touch its own, and those need their neighbours in turn.
    let is_moved: Vec<_> = before.points.iter().zip(&after.points).map(|(a, b)| a != b).collect();
    let influenced = faces_round(&after, &after.vertices_of(&faces_round(&after, &is_moved)));
    let support = faces_round(&after, &after.vertices_of(&influenced));
    let make = |cage| catmull_clark::patches_of(cage, support.clone());
    let ((old_cells, old_size), (cells, size)) = rayon::join(|| make(&before), || make(&after));

    let is_wanted =
        |patch: &Patch| influenced.binary_search(&patch.face).is_ok() && is_drawn(patch);
    (size == old_size && layout(&old_cells, &is_wanted).eq(layout(&cells, &is_wanted)))
        .then_some(())?;
    let is_own = |patch: &Patch| {
        matches!(patch.origin, Origin::Cage(_))
            && is_wanted(patch)
            && new.binary_search_by_key(&patch.object, |mesh| mesh.0).is_ok()
    };
    let stored: Vec<_> = (0..shape.patches.len()).filter(|&k| is_own(&shape.patches[k])).collect();
    let fresh: Vec<_> = cells.patches.into_iter().filter(is_wanted).collect();
    (stored.len() == fresh.len()).then(|| stored.into_iter().zip(fresh).collect())
}

/// For each side of the wanted patches: its face of the cage, and its range along its path.
fn layout(
    cells: &CellComplex,
    is_wanted: impl Fn(&Patch) -> bool,
) -> impl Iterator<Item = (u32, [f64; 2])> {
    cells.coedges.iter().filter_map(move |coedge| {
        let patch = &cells.patches[coedge.cell as usize];
        is_wanted(patch).then(|| (patch.face, coedge.ends.map(|end| end.0)))
    })
}

/// The faces that have one of some vertices, ascending.
fn faces_round(cage: &Cage, is_chosen: &[bool]) -> Vec<u32> {
    cage.faces_with(0..cage.face_count(), |half| is_chosen[cage.origin(half) as usize])
}
