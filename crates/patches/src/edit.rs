//! Follows an edit of a shape by replacing only the patches that moved.
//!
//! 1. `diff` finds the pieces of the objects that differ.
//! 2. `rejoin` joins them afresh to the patches around them, and sees that they meet as before.
//! 3. `solids` sees that no closed shell has turned inside out.
//!
//! If any of them objects, the shape is left alone, and has to be rebuilt.

mod diff;
mod rejoin;
mod solids;

use patchlight_scene::{Aabb, Shape};
use rayon::prelude::*;

use self::diff::Move;
use crate::patch::{Origin, net_hull};
use crate::shape::Solids;
use crate::tolerances;
use crate::{Bounds, Patch, PatchShape, facets};

/// What [`PatchSet::update`](crate::PatchSet::update) did to one shape.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Its patches are as they were.
    Kept,
    /// These patches, in ascending order, have new nets. All edges and indices are as they were.
    Moved(Vec<u32>),
    /// It was made anew.
    Rebuilt,
}

/// The patches that moved, and a box of all their control points before and after.
pub(crate) struct Moved {
    pub(crate) patches: Vec<u32>,
    pub(crate) swept: Aabb,
}

impl PatchShape {
    /// Turns the patches of `before` into those of `after`, if that can be done in place.
    pub(crate) fn follow(&mut self, before: &Shape, after: &Shape) -> Option<Moved> {
        let as_facets = facets::takes(after, &self.textured);
        let maps =
            |shape: &Shape| Vec::from_iter(shape.objects.iter().map(|o| o.texture_surface.clone()));
        if !self.textured.is_empty() && maps(before) != maps(after) {
            return None;
        }
        if self.facets.bounds.is_some()
            || !self.textured.is_empty()
            || after.objects.iter().any(|o| as_facets(&o.geometry).is_some())
        {
            let [before, after] = [before, after].map(|s| s.objects.iter().map(|o| &o.geometry));
            return before.eq(after).then_some(Moved { patches: Vec::new(), swept: Aabb::EMPTY });
        }
        let moves = diff::moves(self, before, after)?;
        let [from, to] =
            [0, 1].map(|k| moves.iter().fold(Aabb::EMPTY, |all, step| all.union(step.hulls[k])));
        let patches = moves.iter().map(|step| step.index as u32).collect();
        let moved = Moved { patches, swept: from.union(to) };
        if moves.is_empty() {
            return Some(moved);
        }
        let bounds = if is_well_inside(from, self.bounds) {
            self.bounds.union(to)
        } else {
            let hull = |(index, patch): (usize, &Patch)| {
                let step = moves.binary_search_by_key(&index, |step| step.index);
                step.map_or_else(|_| net_hull(&patch.net), |k| moves[k].hulls[1])
            };
            self.patches.par_iter().enumerate().map(hull).reduce(|| Aabb::EMPTY, Aabb::union)
        };
        // The patches of a cage meet wherever its faces do.
        let (pieces, of_cages) = moves.split_at(
            moves.partition_point(|step| self.patches[step.index].origin == Origin::Piece),
        );
        let mut corners = if pieces.is_empty() {
            Vec::new()
        } else {
            rejoin::corners(self, pieces, moved.swept, bounds)?
        };
        for Move { index, patch, .. } in of_cages {
            corners
                .extend((0..4).map(|k| (self.patches[*index].corners[k], patch.corner_point(k))));
        }
        if moves.iter().any(|step| self.patches[step.index].closed) {
            let solids = self.solids.take().unwrap_or_else(|| Solids::of(self));
            self.solids = Some(solids.after(self, &moves)?);
        }

        self.bounds = bounds;
        for (corner, point) in corners {
            self.corners[corner as usize] = point;
        }
        for shell in self.closed_shells.iter_mut().filter(|shell| shell.touches(from, 0.0)) {
            let held = moves.iter().filter(|step| shell.union(step.hulls[0]) == *shell);
            *shell = held.fold(*shell, |all, step| all.union(step.hulls[1]));
        }
        let measured: Vec<_> = moves.par_iter().map(|step| Bounds::of(&step.patch.net)).collect();
        for (Move { index, patch, .. }, bounds) in moves.into_iter().zip(measured) {
            (self.patches[index].net, self.patches[index].normals) = (patch.net, patch.normals);
            self.patch_bounds[index] = bounds;
        }
        self.refit(&moved.patches);
        Some(moved)
    }
}

/// Whether `inner` stays clear of the walls of `outer`, and so has no part in where they are.
pub(crate) fn is_well_inside(inner: Aabb, outer: Aabb) -> bool {
    let margin = tolerances::SMALL_SHARE * (outer.max - outer.min);
    inner.min.cmpge(outer.min + margin).all() && inner.max.cmple(outer.max - margin).all()
}
