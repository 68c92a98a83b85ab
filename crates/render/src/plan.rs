//! The host's part of a frame: which patches of which instances the GPU looks at.
//!
//! It walks the hierarchies and hands over whole runs of patches, so its cost follows what is in
//! view. Only the few patches that loom large are looked at singly, split, and sent afresh. An
//! instance that kept triangles serve takes no patches at all.

mod choice;
mod fetch;
mod fetched;
mod goal;
mod placement;
mod visit;

use std::ops::Range;

use glam::DVec3;
use patchlight_patches::Change;
pub(crate) use patchlight_tessellate::TooFine;
use patchlight_tessellate::{Frustum, Mask, RingUse, Seams, Selection};
use rustc_hash::FxHashSet;

pub(crate) use self::fetched::Fetched;
pub(crate) use self::goal::{Goal, Needs};
use self::placement::Placement;
use self::visit::Visit;
use crate::layout::*;
use crate::model::kept::Key;
use crate::model::pack::{Packable, patch_flags};
use crate::model::texels::Texel;
use crate::model::{Model, Placed};

/// A frame with more patches than this waits for the levels of the rest, which instances share.
const CROWD: u64 = 1 << 19;

/// A run of jobs of one instance.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub(crate) first_job: u32,
    /// Its index in the model, or that of its key in [`Goal::Levels`].
    pub(crate) instance: usize,
    pub(crate) shape: usize,
    /// Places in the shape's order of patches, or in [`Plan::piece_patches`].
    range: Range<usize>,
    is_pieces: bool,
    headers_at: u32,
    placement_at: u32,
}

/// The most that a frame can hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) pieces: usize,
    pub(crate) jobs: u64,
    pub(crate) slots: u64,
    /// Of kept triangles.
    pub(crate) vertices: u64,
}

/// Reused from frame to frame, so that a steady frame allocates nothing.
#[derive(Debug, Default)]
pub(crate) struct Plan {
    /// What goes into the heap's tail.
    pub(crate) tail: Vec<Texel>,
    pub(crate) batches: Vec<Batch>,
    pub(crate) batches_at: u32,
    pub(crate) job_count: u32,
    pub(crate) slot_count: u32,
    /// Whether any closed shell is seen from outside.
    pub(crate) culls_backs: bool,
    pub(crate) fetched: Fetched,
    pub(crate) fetches_at: u32,
    /// The levels that would serve the instances in view best, whether they are kept or not.
    pub(crate) asked: FxHashSet<Key>,
    /// Whether instances were left out, because making their levels is quicker than drawing without.
    pub(crate) awaits_levels: bool,
    /// The instances that were left out for want of room.
    pub(crate) omitted: u64,
    /// As [`crate::FrameStats::rounding_px`].
    pub(crate) rounding_px: f64,
    /// About how many triangles the patches will make, were all of their instances in view.
    live_triangles: f64,
    piece_patches: Vec<u32>,
    selection: Selection,
    ring: Vec<RingUse>,
}

impl Plan {
    /// If it `may_wait`, the plan may come out as one that [`Self::awaits_levels`].
    pub(crate) fn make(
        &mut self,
        model: &Model,
        (goal, frustum): (&Goal, &Frustum),
        limits: Limits,
        may_wait: bool,
    ) -> Result<(), TooFine> {
        self.tail.clear();
        self.batches.clear();
        self.piece_patches.clear();
        self.selection.pieces.begin_frame();
        self.fetched.clear();
        self.asked.clear();
        self.live_triangles = 0.0;
        (self.job_count, self.slot_count, self.omitted) = (0, 0, 0);
        (self.culls_backs, self.awaits_levels, self.rounding_px) = (false, false, 0.0);

        let (near_corner, pixel_per_error) = goal.view().map_or((0.0, 0.0), |view| {
            let error = Some(frustum.error_per_depth).filter(|&error| error > 0.0);
            (view.near_corner(), view.pixel_size() / error.unwrap_or(frustum.least_error))
        });
        let mut result = Ok(());
        let mut add = |instance: usize, placed: Placed| {
            let mask = goal.view().map_or(Mask::NONE, |_| model.hidden.of(placed.source));
            if !mask.is_whole {
                let frustum = frustum.within(placed.world_from_shape, placed.scale);
                let visit = Visit {
                    model,
                    goal,
                    instance,
                    placed,
                    mask,
                    frustum,
                    near_corner,
                    pixel_per_error,
                };
                result = result.and_then(|()| self.add(&visit, limits, may_wait));
            }
        };
        match goal {
            Goal::Levels(keys) => {
                keys.iter().enumerate().for_each(|(k, &key)| add(k, model.placed_for(key)));
            }
            _ => {
                let bvh = model.patches().bvh();
                bvh.walk(frustum.depth.truncate(), &mut |extent, range, is_leaf| {
                    let is_seen = !extent.bounds.is_empty()
                        && (!goal.culls() || !frustum.misses(extent.bounds));
                    let sources = bvh.order[range].iter().take_while(|_| is_seen && is_leaf);
                    for instance in sources.filter_map(|&source| model.placed_at[source as usize]) {
                        add(instance as usize, model.instances[instance as usize]);
                    }
                    is_seen
                });
            }
        }
        self.fetches_at = model.heap.tail + self.tail.len() as u32;
        if let Goal::Frame(view, Needs { interior: false, .. }) = goal {
            self.fetched.choose_occluders(view);
        }
        self.tail.extend(self.fetched.texels.iter().chain(&self.fetched.occluders));
        self.batches_at = model.heap.tail + self.tail.len() as u32;
        self.tail
            .extend(self.batches.iter().map(|b| [b.first_job, b.headers_at, b.placement_at, 0]));
        result
    }

    /// Forgets what it remembers of the patches that have changed.
    pub(crate) fn forget(&mut self, changes: &[Change]) {
        self.selection.pieces.forget(changes);
    }

    /// About how many triangles the frame draws. Half of a solid's face away.
    pub(crate) fn triangle_estimate(&self) -> f64 {
        self.fetched.triangles as f64
            + self.live_triangles * if self.culls_backs { 0.5 } else { 1.0 }
    }

    pub(crate) fn piece_count(&self) -> usize {
        self.piece_patches.len()
    }

    /// The patch of each of a batch's jobs.
    pub(crate) fn patches<'a>(&'a self, model: &'a Model, batch: &Batch) -> &'a [u32] {
        let whole = &model.patches().shapes()[batch.shape].bvh().order;
        &(if batch.is_pieces { &self.piece_patches } else { whole })[batch.range.clone()]
    }

    fn add(&mut self, visit: &Visit, limits: Limits, may_wait: bool) -> Result<(), TooFine> {
        let shape = visit.shape();
        if visit.goal.culls() && visit.frustum.misses(shape.bounds) {
            return Ok(());
        }
        if visit.goal.needs().facets {
            self.add_facets(visit, limits, may_wait);
        }
        if shape.patches.is_empty() {
            return Ok(());
        }
        let slot_count = shape.corners.len() + shape.edges.len();
        let job_count = u64::from(self.job_count) + shape.patches.len() as u64;
        let fits = job_count <= limits.jobs
            && u64::from(self.slot_count) + slot_count as u64 <= limits.slots;
        let is_crowded =
            !fits || (job_count > CROWD && self.job_count as usize > shape.patches.len());
        let choice = choice::choose(visit, is_crowded);
        self.asked.extend(choice.asked);
        match choice.level {
            Some(level) if self.fetched.vertices <= limits.vertices => {
                self.fetch(visit, level);
            }
            None if is_crowded && may_wait && choice.asked.is_some() => self.awaits_levels = true,
            None if fits => return self.add_patches(visit, slot_count as u32, limits.pieces),
            _ => self.omitted += 1,
        }
        Ok(())
    }

    fn add_patches(
        &mut self,
        visit: &Visit,
        slots: u32,
        most_pieces: usize,
    ) -> Result<(), TooFine> {
        self.selection.select(&visit.subject());
        if self.selection.runs.is_empty() {
            return Ok(());
        }
        self.live_triangles += visit.live_triangles();
        let first_slot = self.slot_count;
        self.slot_count += slots;
        if !self.selection.resent.is_empty() {
            let (subject, limit) =
                (visit.subject(), most_pieces.saturating_sub(self.piece_count()));
            let seams = self.selection.split(&subject, [first_slot, self.slot_count], limit)?;
            self.slot_count += self.selection.marks.slot_count();
            self.write_pieces(visit, &seams);
        }
        let index = visit.index();
        let placement_at = self.place(visit, index.origin, first_slot);
        for k in 0..self.selection.runs.len() {
            let Range { mut start, end } = self.selection.runs[k];
            while start < end {
                let resent = &self.selection.resent;
                let next = resent.get(resent.partition_point(|&rank| (rank as usize) < start));
                let stop = next.map_or(end, |&rank| end.min(rank as usize));
                let headers_at = index.headers_at + start as u32 * HEADER_TEXELS;
                self.add_batch(visit, start..stop, false, headers_at, placement_at);
                start = stop + 1;
            }
        }
        Ok(())
    }

    fn write_pieces(&mut self, visit: &Visit, seams: &Seams) {
        let Visit { model, placed, .. } = visit;
        let origin = placed.world_from_shape.inverse().transform_point3(visit.goal.origin());
        let placement_at = self.place(visit, origin, 0);
        let (first_header, first_piece) = (self.tail.len(), self.piece_count());
        self.tail
            .resize(first_header + self.selection.leaves.len() * HEADER_TEXELS as usize, [0; 4]);
        for (k, leaf) in self.selection.leaves.iter().enumerate() {
            let (piece, patch) =
                (&self.selection.pieces[leaf.piece], &seams.shape.patches[leaf.patch as usize]);
            seams.ring(&self.selection.marks, leaf.patch, piece.cell, &mut self.ring);
            let unseen = if leaf.depth.is_none() { PATCH_UNSEEN } else { 0 };
            let [u, v] = piece.ranges();
            let texture = patch.texture.as_ref().map(|net| net.segment(u, v));
            let packable = Packable {
                texture: texture.as_ref(),
                net: &piece.net,
                bounds: &piece.bounds,
                ring: &self.ring,
                rooms: &visit.index().rooms,
                normals: patch.normals_within(piece.ranges()),
                flags: patch_flags(patch, model.shapes[placed.shape].material(patch)) | unseen,
                origin,
                least_depth: (leaf.depth.unwrap_or(0.0) * placed.scale / model.unit) as f32,
            };
            let header = packable.write(&mut self.tail, model.heap.tail);
            self.tail[first_header + k * header.len()..][..header.len()].copy_from_slice(&header);
            self.piece_patches.push(leaf.patch);
        }
        let headers_at = model.heap.tail + first_header as u32;
        self.add_batch(visit, first_piece..self.piece_count(), true, headers_at, placement_at);
    }

    fn add_batch(
        &mut self,
        visit: &Visit,
        range: Range<usize>,
        is_pieces: bool,
        headers_at: u32,
        placement_at: u32,
    ) {
        let first_job = self.job_count;
        self.job_count += range.len() as u32;
        if !range.is_empty() {
            self.batches.push(Batch {
                first_job,
                instance: visit.instance,
                shape: visit.placed.shape,
                range,
                is_pieces,
                headers_at,
                placement_at,
            });
        }
    }

    /// Writes a placement for patches relative to `origin`, and gives its address.
    fn place(&mut self, visit: &Visit, origin: DVec3, first_slot: u32) -> u32 {
        self.add_placement(visit, &Placement { first_slot, ..Placement::new(visit, origin) })
    }

    fn add_placement(&mut self, visit: &Visit, placement: &Placement) -> u32 {
        self.culls_backs |= placement.is_seen_from_outside;
        let at = visit.model.heap.tail + self.tail.len() as u32;
        self.tail.extend(placement.texels(visit));
        at
    }
}
