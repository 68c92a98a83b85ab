//! Brings a model in line with an edited scene, and uploads only what changed.
//!
//! Headers are overwritten. A body may grow, so an edited patch's body moves to the end of the heap,
//! and stays there while it fits. A rebuilt shape moves there as a whole.

use std::sync::Arc;

use patchlight_patches::{Change, PatchSet};
use patchlight_scene::{Scene, Shape};

use super::shape::ShapeIndex;
use super::texels::Texel;
use super::{Model, pack, pack_part, place, placed_at, upload};
use crate::Error;
use crate::gpu::Gpu;
use crate::layout::HEADER_TEXELS;

/// The heap is packed afresh when edits have doubled it and added this many texels more.
const SPARE_TEXELS: u32 = 1 << 20;
/// The unit of length is chosen afresh when the model's size is this many times off.
const MOST_DRIFT: f64 = 16.0;

impl Model {
    /// Lets `edit` change the patches, and says what changed in each shape. With `None` only the
    /// patches and the scene are up to date, and the model must be [`Self::uploaded_again`].
    pub(crate) fn follow(
        &mut self,
        gpu: &Gpu,
        is_stale: bool,
        edit: impl FnOnce(&Scene, &mut PatchSet) -> (Arc<Scene>, Vec<Change>),
    ) -> Option<Vec<Change>> {
        let instance_count = self.patches.instances().len();
        let (scene, changes) = edit(&self.scene, Arc::make_mut(&mut self.patches));
        let (before, after) = (std::mem::replace(&mut self.scene, scene), &self.scene);
        let drift = self.patches.bounds().diagonal() / self.unit;
        let can_stay = !is_stale
            && [before.shapes.len(), changes.len()] == [after.shapes.len(); 2]
            && before.materials == after.materials
            && before.environment == after.environment
            && before.lights.is_empty() == after.lights.is_empty()
            && (MOST_DRIFT.recip()..MOST_DRIFT).contains(&drift)
            && self.heap.end <= 2 * self.packed_texels + SPARE_TEXELS;
        let has_moved =
            before.instances != after.instances || instance_count != self.patches.instances().len();
        can_stay.then(|| self.apply(gpu, &before, changes, has_moved).ok())?
    }

    /// A new model of the same patches, with the same things hidden and highlighted.
    pub(crate) fn uploaded_again(&self, gpu: &Gpu) -> Result<Self, Error> {
        let mut model =
            Self::new(&gpu.device, &gpu.queue, self.scene.clone(), self.patches.clone())?;
        model.hide(&self.hidden.list);
        (model.appearances, model.highlights) = (self.appearances.clone(), self.highlights.clone());
        Ok(model)
    }

    fn apply(
        &mut self,
        gpu: &Gpu,
        before: &Scene,
        mut changes: Vec<Change>,
        instances_moved: bool,
    ) -> Result<Vec<Change>, Error> {
        let mut rebuilt = Vec::new();
        for (k, change) in changes.iter_mut().enumerate() {
            let (shape, source) = (&self.patches.shapes()[k], &self.scene.shapes[k]);
            let has_left_origin = shape.bounds.center().distance(self.shapes[k].origin)
                > 0.5 * shape.bounds.diagonal();
            match change {
                _ if !materials(&before.shapes[k]).eq(materials(source)) => {}
                Change::Kept => continue,
                Change::Moved(patches) if !has_left_origin => {
                    self.shapes[k].refit(shape, patches);
                    self.kept.forget(k);
                    self.rewrite(gpu, k, patches)?;
                    continue;
                }
                _ => {}
            }
            self.shapes[k] = ShapeIndex::new(shape, Some(source), &self.palette);
            *change = Change::Rebuilt;
            self.kept.forget(k);
            rebuilt.push(k);
        }
        if !rebuilt.is_empty() {
            upload(gpu, &self.patches, &mut self.shapes, &rebuilt, &mut self.heap, &|_| {})?;
            self.upload_facets(gpu, &rebuilt)?;
        }
        // The GPU holds nothing of an instance but the placement that each frame gives it.
        if instances_moved || !rebuilt.is_empty() {
            (self.instances, [self.job_count, self.facet_count]) =
                place(gpu, &self.patches, &self.palette)?;
            self.placed_at = placed_at(&self.patches, &self.instances);
            self.hide(&self.hidden.list.clone());
        }
        Ok(changes)
    }

    /// Uploads some patches of a shape again.
    fn rewrite(&mut self, gpu: &Gpu, shape: usize, patches: &[u32]) -> Result<(), Error> {
        let mut writes: Vec<(u32, Vec<Texel>)> = Vec::with_capacity(2 * patches.len());
        for &patch in patches {
            let size = pack::body_size(&self.patches.shapes()[shape].patches[patch as usize]);
            let room = self.shapes[shape].edited_bodies.entry(patch).or_default();
            if room.len() < size as usize {
                let at = self.heap.allocate(gpu, size.into())?;
                *room = at..at + size;
            }
            let (body_at, index) = (room.start, &self.shapes[shape]);
            let (header, body) =
                pack_part(&self.patches, &self.shapes, &[(shape as u32, patch)], body_at);
            let header_at = index.headers_at
                + self.patches.shapes()[shape].bvh().ranks[patch as usize] * HEADER_TEXELS;
            writes.extend([(header_at, header), (body_at, body)]);
        }
        writes.sort_unstable_by_key(|&(at, _)| at);
        for run in writes.chunk_by(|a, b| a.0 + a.1.len() as u32 == b.0) {
            let texels: Vec<_> = run.iter().flat_map(|(_, texels)| texels).copied().collect();
            self.heap.texels.write(gpu, run[0].0, &texels);
        }
        Ok(())
    }
}

fn materials(shape: &Shape) -> impl Iterator<Item = Option<usize>> {
    shape.objects.iter().map(|object| object.material)
}
