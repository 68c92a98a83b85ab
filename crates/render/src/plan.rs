//! The host's part of a frame: which patches of which instances the GPU looks at.
//!
//! It walks the hierarchies and hands over whole runs of patches, so its cost follows what is in
//! view. Only the few patches that loom large are looked at singly, split, and sent afresh.

mod pieces;
mod seams;
pub(crate) mod sight;

use std::ops::Range;

use glam::{DAffine3, DMat3, DVec3, DVec4};
use patchlight_patches::Change;
use patchlight_scene::Aabb;

use self::pieces::{Leaf, ONE, Pieces};
use self::seams::{Marks, Seams};
use self::sight::Sight;
use crate::View;
use crate::layout::*;
use crate::model::heap::{Texel, texel};
use crate::model::hidden::Mask;
use crate::model::pack::{Packable, RingUse, patch_flags};
use crate::model::shape::extent_of;
use crate::model::{Model, Placed};

/// Runs are kept this short, so that they can be ordered from front to back.
const LONGEST_RUN: usize = 256;

/// What to tessellate for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    /// What a view shows.
    Frame(View),
    /// The same with the far sides of solids, which show through a cut or through glass.
    Interior(View),
    /// All of every instance, as fine as a view needs where it sees it.
    Everything(View),
    /// Each shape once, to a distance in the world.
    Shapes(f64),
}

impl Goal {
    pub(crate) fn origin(&self) -> DVec3 {
        self.view().map_or(DVec3::ZERO, View::origin)
    }

    pub(crate) fn sight(&self) -> Sight {
        match self {
            Self::Frame(view) | Self::Interior(view) | Self::Everything(view) => Sight::of(view),
            Self::Shapes(tolerance) => Sight::uniform(*tolerance),
        }
    }

    pub(crate) fn culls(&self) -> bool {
        matches!(self, Self::Frame(_) | Self::Interior(_))
    }

    fn view(&self) -> Option<&View> {
        match self {
            Self::Frame(view) | Self::Interior(view) | Self::Everything(view) => Some(view),
            Self::Shapes(_) => None,
        }
    }
}

/// A run of jobs of one instance.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub(crate) first_job: u32,
    pub(crate) instance: usize,
    /// Places in the shape's order of patches, or in [`Plan::piece_patches`].
    range: Range<usize>,
    is_pieces: bool,
    headers_at: u32,
    placement_at: u32,
}

/// The view needs more pieces than the memory could hold the triangles of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooFine;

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
    piece_patches: Vec<u32>,
    pieces: Pieces,
    marks: Marks,
    leaves: Vec<Leaf>,
    runs: Vec<Range<usize>>,
    /// The ranks of the current instance's patches that are sent afresh.
    resent: Vec<u32>,
    ring: Vec<RingUse>,
}

/// One instance in one frame.
struct Visit<'a> {
    model: &'a Model,
    goal: &'a Goal,
    instance: usize,
    placed: Placed,
    mask: &'a Mask,
    /// In the shape's coordinates.
    sight: Sight,
}

impl Plan {
    pub(crate) fn make(
        &mut self,
        model: &Model,
        goal: &Goal,
        sight: &Sight,
        most_pieces: usize,
    ) -> Result<(), TooFine> {
        self.tail.clear();
        self.batches.clear();
        self.piece_patches.clear();
        self.pieces.begin_frame();
        (self.job_count, self.slot_count, self.culls_backs) = (0, model.slot_count, false);

        let mut result = Ok(());
        let mut add = |instance: usize, placed: Placed| {
            let mask = goal.view().map_or(Mask::NONE, |_| model.hidden.of(placed.source));
            if mask.is_whole {
                return;
            }
            let sight = sight.within(placed.world_from_shape, placed.scale);
            result = result.and_then(|()| {
                self.add(&Visit { model, goal, instance, placed, mask, sight }, most_pieces)
            });
        };
        if let Goal::Shapes(_) = goal {
            model.shapes_alone().for_each(|(instance, placed)| add(instance, placed));
        } else {
            model.instance_tree.walk(sight.depth.truncate(), &mut |extent, range, is_leaf| {
                let is_seen = !goal.culls() || !sight.misses(extent.bounds);
                for &instance in
                    model.instance_tree.order[range].iter().take_while(|_| is_seen && is_leaf)
                {
                    add(instance as usize, model.instances[instance as usize]);
                }
                is_seen
            });
        }
        self.batches_at = model.heap.tail + self.tail.len() as u32;
        self.tail
            .extend(self.batches.iter().map(|b| [b.first_job, b.headers_at, b.placement_at, 0]));
        result
    }

    /// Forgets what it remembers of the patches that have changed.
    pub(crate) fn forget(&mut self, changes: &[Change]) {
        self.pieces.forget(changes);
    }

    pub(crate) fn piece_count(&self) -> usize {
        self.piece_patches.len()
    }

    /// The patch of each of a batch's jobs.
    pub(crate) fn patches<'a>(&'a self, model: &'a Model, batch: &Batch) -> &'a [u32] {
        let whole = &model.shapes[model.instances[batch.instance].shape].tree.order;
        &(if batch.is_pieces { &self.piece_patches } else { whole })[batch.range.clone()]
    }

    fn add(&mut self, visit: &Visit, most_pieces: usize) -> Result<(), TooFine> {
        self.select(visit);
        if !self.resent.is_empty() {
            self.add_pieces(visit, most_pieces.saturating_sub(self.piece_count()))?;
        }
        if self.runs.is_empty() {
            return Ok(());
        }
        let index = &visit.model.shapes[visit.placed.shape];
        let placement_at = self.place(visit, index.origin, visit.placed.first_slot);
        for k in 0..self.runs.len() {
            let Range { mut start, end } = self.runs[k];
            while start < end {
                let next =
                    self.resent.get(self.resent.partition_point(|&rank| (rank as usize) < start));
                let stop = next.map_or(end, |&rank| end.min(rank as usize));
                let headers_at = index.headers_at + start as u32 * HEADER_TEXELS;
                self.add_batch(visit, start..stop, false, headers_at, placement_at);
                start = stop + 1;
            }
        }
        Ok(())
    }

    /// Fills `runs` with what may be in view, and `resent` with what needs the host's care.
    fn select(&mut self, visit: &Visit) {
        let Visit { model, sight, placed, mask, .. } = visit;
        let (shape, tree) =
            (&model.patches().shapes()[placed.shape], &model.shapes[placed.shape].tree);
        // Sending a patch afresh moves its origin to the eye. With no eye that gains nothing.
        let stored_size = if visit.goal.view().is_some() { shape.bounds.diagonal() } else { 0.0 };
        self.runs.clear();
        self.resent.clear();
        tree.walk(sight.depth.truncate(), &mut |extent, range, is_leaf| {
            if mask.shown(range.clone()).next().is_none() {
                return false;
            }
            if sight.misses(extent.bounds) {
                self.runs.extend(mask.shown(range).take_while(|_| !visit.goal.culls()));
                return false;
            }
            let is_calm = sight.is_calm(extent, stored_size);
            let is_run = is_calm && range.len() <= LONGEST_RUN && sight.holds(extent.bounds);
            if !is_leaf && !is_run {
                return true;
            }
            self.resent.extend(
                mask.shown(range.clone())
                    .flatten()
                    .take_while(|_| !is_calm)
                    .map(|rank| rank as u32)
                    .filter(|&rank| {
                        let extent =
                            extent_of(&shape.patch_bounds[tree.order[rank as usize] as usize]);
                        !sight.misses(extent.bounds) && !sight.is_calm(&extent, stored_size)
                    }),
            );
            self.runs.extend(mask.shown(range));
            false
        });
        self.resent.sort_unstable();
    }

    fn add_pieces(&mut self, visit: &Visit, limit: usize) -> Result<(), TooFine> {
        let Visit { model, sight, placed, .. } = visit;
        let (shape, index) = (&model.patches().shapes()[placed.shape], &model.shapes[placed.shape]);
        let is_kept = |leaf: &Leaf| leaf.depth.is_some() || !visit.goal.culls();
        self.leaves.clear();
        for &rank in &self.resent {
            let root =
                self.pieces.root(placed.shape, shape, index.tree.order[rank as usize], sight);
            self.pieces.split(root, sight, &mut self.leaves, limit);
        }
        if self.leaves.len() >= limit {
            return Err(TooFine);
        }
        self.leaves.retain(is_kept);
        let (first_slot, first_mark_slot) = (placed.first_slot, self.slot_count);
        let seams = Seams { shape, stretches: &index.stretches, first_slot, first_mark_slot };
        self.marks
            .set(&seams, self.leaves.iter().map(|leaf| (leaf.patch, self.pieces[leaf.piece].cell)));
        self.slot_count += self.marks.slot_count();

        // The neighbours along split edges have new chains too.
        for patch in self.marks.split_edges().flat_map(|edge| index.users(shape, edge)) {
            let rank = index.ranks[patch as usize];
            if let Err(place) = self.resent.binary_search(&rank)
                && !visit.mask.hides(shape.patches[patch as usize].object as usize)
            {
                self.resent.insert(place, rank);
                self.leaves.extend(
                    Some(self.pieces.root(placed.shape, shape, patch, sight)).filter(is_kept),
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
        self.write_pieces(visit, &seams);
        Ok(())
    }

    fn write_pieces(&mut self, visit: &Visit, seams: &Seams) {
        let Visit { model, placed, .. } = visit;
        let origin = placed.world_from_shape.inverse().transform_point3(visit.goal.origin());
        let placement_at = self.place(visit, origin, 0);
        let (first_header, first_piece) = (self.tail.len(), self.piece_count());
        self.tail.resize(first_header + self.leaves.len() * HEADER_TEXELS as usize, [0; 4]);
        for (k, leaf) in self.leaves.iter().enumerate() {
            let (piece, patch) =
                (&self.pieces[leaf.piece], &seams.shape.patches[leaf.patch as usize]);
            seams.ring(&self.marks, leaf.patch, piece.cell, &mut self.ring);
            let [[u0, u1], [v0, v1]] = piece.cell.map(|range| range.map(|t| t as f64 / ONE as f64));
            let blend = |&[a, b, c, d]: &[DVec3; 4]| {
                [(u0, v0), (u1, v0), (u1, v1), (u0, v1)]
                    .map(|(u, v)| a.lerp(b, u).lerp(d.lerp(c, u), v))
            };
            let unseen = if leaf.depth.is_none() { PATCH_UNSEEN } else { 0 };
            let packable = Packable {
                net: &piece.net,
                bounds: &piece.bounds,
                ring: &self.ring,
                normals: patch.normals.as_deref().map(blend),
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
                range,
                is_pieces,
                headers_at,
                placement_at,
            });
        }
    }

    /// Writes a placement for coordinates relative to `origin`, and gives its address.
    fn place(&mut self, visit: &Visit, origin: DVec3, first_slot: u32) -> u32 {
        let Visit { model, goal, placed, .. } = visit;
        let transform: &DAffine3 = &placed.world_from_shape;
        let (eye, is_outside) = match goal {
            Goal::Frame(view) => local_eye(view, visit, origin),
            Goal::Interior(view) => (local_eye(view, visit, origin).0, false),
            _ => (DVec4::W, false),
        };
        let is_outside = is_outside
            && !visit.mask.opens_shell
            && !model.patches().shapes()[placed.shape].closed_shells.is_empty();
        self.culls_backs |= is_outside;
        let flags = (u32::from(transform.matrix3.determinant() < 0.0) * PLACEMENT_MIRRORED)
            | (u32::from(is_outside) * PLACEMENT_SEEN_FROM_OUTSIDE)
            | placed.material.map_or(0, |entry| PLACEMENT_HAS_MATERIAL | entry << MATERIAL_SHIFT);
        let linear: DMat3 = transform.matrix3 * model.unit.recip();
        let translation = (transform.transform_point3(origin) - goal.origin()) / model.unit;
        let at = model.heap.tail + self.tail.len() as u32;
        self.tail.extend([
            texel(linear.x_axis.as_vec3(), flags),
            texel(linear.y_axis.as_vec3(), first_slot),
            texel(linear.z_axis.as_vec3(), ((model.unit / placed.scale) as f32).to_bits()),
            texel(translation.as_vec3(), 0),
            eye.as_vec4().to_array().map(f32::to_bits),
        ]);
        at
    }
}

/// The eye in a shape's coordinates relative to `origin`, and whether it is surely outside the
/// closed shells with none of them cut away by the near plane.
fn local_eye(view: &View, visit: &Visit, origin: DVec3) -> (DVec4, bool) {
    let world_from_shape = visit.placed.world_from_shape;
    let shape_from_world = world_from_shape.inverse();
    if view.camera.orthographic {
        let back = shape_from_world.transform_vector3(-view.camera.axes()[2]);
        return (back.normalize_or_zero().extend(0.0), true);
    }
    let eye = shape_from_world.transform_point3(view.camera.eye);
    let shape = &visit.model.patches().shapes()[visit.placed.shape];
    let near_corner = view.near() * (1.0 + view.half_size(0.0).length());
    let reach = shape_from_world.matrix3.abs() * DVec3::splat(near_corner);
    let region = Aabb { min: eye - reach, max: eye + reach };
    let is_outside = visit.model.shapes[visit.placed.shape].is_clear_of_shells(shape, region);
    ((eye - origin).extend(1.0), is_outside)
}
