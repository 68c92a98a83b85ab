//! What a frame needs of one instance: runs of patches as they are stored, and pieces of the rest.

use std::ops::Range;

use glam::DVec3;
use patchlight_patches::{Extent, PatchShape};
use patchlight_scene::Aabb;

use crate::{Frustum, Leaf, Marks, Mask, Pieces, Seams, Survey, least};

/// Runs are kept this short, so that they can be ordered from front to back.
const LONGEST_RUN: usize = 256;

/// The view needs more pieces than the memory could hold the triangles of.
#[derive(Clone, Copy, Debug)]
pub struct TooFine;

/// One instance in one frame.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    pub shape_index: usize,
    pub shape: &'a PatchShape,
    pub survey: &'a Survey,
    pub mask: &'a Mask,
    /// In the shape's coordinates.
    pub frustum: &'a Frustum,
    /// Whether what is out of view is left out, rather than kept coarse.
    pub culls: bool,
    pub has_eye: bool,
}

impl Subject<'_> {
    /// The least depth of what may be in view, if anything is.
    pub fn nearest_depth(&self) -> Option<f64> {
        let (frustum, bounds) = (self.frustum, self.shape.bounds);
        let of_box = least(frustum.depth, bounds);
        if frustum.error_per_depth == 0.0 || of_box > 4.0 * bounds.diagonal() {
            return Some(of_box);
        }
        // The triangles of a patch that is just out of view may stray into it.
        let stray = DVec3::splat(frustum.error_at(-least(-frustum.depth, bounds)));
        let mut nearest = f64::INFINITY;
        self.shape.bvh().walk(frustum.depth.truncate(), &mut |extent, _, is_leaf| {
            let Aabb { min, max } = extent.bounds;
            let depth = least(frustum.depth, extent.bounds);
            // A tenth of the depth makes little difference to the level.
            let is_small = extent.bounds.diagonal() < 0.1 * depth;
            let matters =
                depth < nearest && !frustum.misses(Aabb { min: min - stray, max: max + stray });
            if matters && (is_leaf || is_small) {
                nearest = depth;
            }
            matters && !is_small
        });
        nearest.is_finite().then_some(nearest)
    }
}

/// It is used for one instance after another, so that a steady frame allocates nothing.
#[derive(Debug, Default)]
pub struct Selection {
    /// What may be in view, as places in the order of the shape's hierarchy.
    pub runs: Vec<Range<usize>>,
    /// The places in those runs of the patches that are replaced by `leaves`, ascending.
    pub resent: Vec<u32>,
    /// From the smallest to the largest.
    pub leaves: Vec<Leaf>,
    pub pieces: Pieces,
    pub marks: Marks,
}

impl Selection {
    /// Fills `runs` with what may be in view, and `resent` with what needs the host's care.
    pub fn select(&mut self, subject: &Subject<'_>) {
        let Subject { shape, frustum, mask, .. } = *subject;
        let tree = shape.bvh();
        // Sending a patch afresh moves its origin to the eye. With no eye that gains nothing.
        let stored_size = if subject.has_eye { shape.bounds.diagonal() } else { 0.0 };
        self.runs.clear();
        self.resent.clear();
        tree.walk(frustum.depth.truncate(), &mut |extent, range, is_leaf| {
            if mask.shown(range.clone()).next().is_none() {
                return false;
            }
            if frustum.misses(extent.bounds) {
                self.runs.extend(mask.shown(range).take_while(|_| !subject.culls));
                return false;
            }
            let needs_no_split = frustum.needs_no_split(extent, stored_size);
            let is_run =
                needs_no_split && range.len() <= LONGEST_RUN && frustum.holds(extent.bounds);
            if !is_leaf && !is_run {
                return true;
            }
            self.resent.extend(
                mask.shown(range.clone())
                    .flatten()
                    .take_while(|_| !needs_no_split)
                    .map(|rank| rank as u32)
                    .filter(|&rank| {
                        let extent =
                            Extent::of(&shape.patch_bounds[tree.order[rank as usize] as usize]);
                        !frustum.misses(extent.bounds)
                            && !frustum.needs_no_split(&extent, stored_size)
                    }),
            );
            self.runs.extend(mask.shown(range));
            false
        });
        self.resent.sort_unstable();
    }

    /// Splits what is `resent`, and joins the pieces. The shape's own slots and those of the marks
    /// start where the caller says.
    pub fn split<'a>(
        &mut self,
        subject: &Subject<'a>,
        [first_slot, first_mark_slot]: [u32; 2],
        limit: usize,
    ) -> Result<Seams<'a>, TooFine> {
        let Subject { shape_index, shape, survey, frustum, .. } = *subject;
        let is_kept = |leaf: &Leaf| leaf.depth.is_some() || !subject.culls;
        self.leaves.clear();
        for &rank in &self.resent {
            let root =
                self.pieces.root(shape_index, shape, shape.bvh().order[rank as usize], frustum);
            self.pieces.split(root, frustum, &mut self.leaves, limit);
        }
        if self.leaves.len() >= limit {
            return Err(TooFine);
        }
        self.leaves.retain(is_kept);
        let seams = Seams { shape, edge_stretches: &survey.stretches, first_slot, first_mark_slot };
        self.marks
            .set(&seams, self.leaves.iter().map(|leaf| (leaf.patch, self.pieces[leaf.piece].cell)));

        // The neighbours along split edges have new chains too.
        for patch in self.marks.split_edges().flat_map(|edge| survey.users(shape, edge)) {
            let rank = shape.bvh().ranks[patch as usize];
            if let Err(place) = self.resent.binary_search(&rank)
                && !subject.mask.hides(shape.patches[patch as usize].object as usize)
            {
                self.resent.insert(place, rank);
                self.leaves.extend(
                    Some(self.pieces.root(shape_index, shape, patch, frustum)).filter(is_kept),
                );
            }
        }
        // The first job wins a shared vertex, and the smallest piece has it most precisely.
        let size = |leaf: &Leaf| {
            (
                self.pieces[leaf.piece].bounds.half_size.length().to_bits(),
                leaf.patch,
                self.pieces[leaf.piece].cell,
            )
        };
        self.leaves.sort_unstable_by_key(size);
        Ok(seams)
    }
}
