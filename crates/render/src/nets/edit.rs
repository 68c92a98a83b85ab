//! Moves the strokes that an edit moves, and leaves the rest of the buffers alone.

use std::collections::BTreeMap;
use std::ptr;

use patchlight_patches::Change;
use patchlight_scene::{Geometry, Net, Scene, Shape};
use patchlight_tessellate::Mask;
use rustc_hash::FxHashMap;

use super::{CHUNK_STROKES, Group, Nets, Stroke, in_chunks, sorted_strokes};
use crate::gpu::Gpu;
use crate::model::Model;

/// For the bits of each stroke: its place in its group, and how many times the nets have it.
pub(super) type Index = FxHashMap<[u32; 8], (u32, u32)>;

impl Nets {
    /// The nets of `model`, which showed `before`. `None` if they have to be made anew.
    pub(crate) fn follow(
        mut self,
        gpu: &Gpu,
        before: &Scene,
        model: &Model,
        changes: &[Change],
    ) -> Option<Self> {
        let is_drawn = |shape: usize| self.groups.iter().any(|group| group.shape == shape);
        if (0..changes.len()).any(|shape| changes[shape] == Change::Rebuilt && !is_drawn(shape)) {
            return None;
        }
        for group in &mut self.groups {
            let (old, new) = (&before.shapes[group.shape], &model.scene().shapes[group.shape]);
            let moved = group.follow(old, new, model.hidden.of(group.instance))?;
            for run in moved.chunk_by(|a, b| a.0 + 1 == b.0) {
                let strokes: Vec<_> = run.iter().map(|&(_, stroke)| stroke).collect();
                for (chunk, part) in in_chunks(run[0].0..run[0].0 + run.len()) {
                    let own =
                        &strokes[chunk * CHUNK_STROKES + part.start - run[0].0..][..part.len()];
                    let at = (part.start * size_of::<Stroke>()) as u64;
                    gpu.queue.write_buffer(&self.chunks[chunk].0, at, bytemuck::cast_slice(own));
                }
            }
        }
        Some(self)
    }
}

impl Group {
    /// The strokes to overwrite, by ascending place. `None` if any come, go, part or merge.
    fn follow(&mut self, old: &Shape, new: &Shape, mask: &Mask) -> Option<Vec<(usize, Stroke)>> {
        (old.objects.len() == new.objects.len()).then_some(())?;
        let mut moves = BTreeMap::new();
        for (_, (old, new)) in
            old.objects.iter().zip(&new.objects).enumerate().filter(|&(k, _)| !mask.hides(k))
        {
            let [old, new] = differing_nets(&old.geometry, &new.geometry);
            (old.points.len() == new.points.len() && old.segments == new.segments).then_some(())?;
            for (from, to) in self.frame.strokes(&old).zip(self.frame.strokes(&new)) {
                if from != to {
                    let (target, count) = moves.entry(bytemuck::cast(from?)).or_insert((to?, 0));
                    (*target == to?).then(|| *count += 1)?;
                }
            }
        }
        if moves.is_empty() {
            return Some(Vec::new());
        }
        let index = self.index.get_or_insert_with(|| {
            let (strokes, _) = sorted_strokes(old, mask);
            let distinct = strokes.chunk_by(|a, b| a == b).zip(0..);
            distinct.map(|(same, k)| (bytemuck::cast(same[0]), (k, same.len() as u32))).collect()
        });
        let take = |(from, (to, count)): ([u32; 8], (Stroke, u32))| {
            index.remove(&from).filter(|entry| entry.1 == count).map(|entry| (entry, to))
        };
        let mut moved: Vec<_> = moves.into_iter().map(take).collect::<Option<_>>()?;
        moved.sort_unstable_by_key(|&(entry, _)| entry);
        let put = |(entry, to): ((u32, u32), Stroke)| {
            let is_new = index.insert(bytemuck::cast(to), entry).is_none();
            is_new.then_some((self.first_stroke + entry.0 as usize, to))
        };
        moved.into_iter().map(put).collect()
    }
}

/// The nets of two geometries, less parts that are quickly seen to be the same.
fn differing_nets(old: &Geometry, new: &Geometry) -> [Net; 2] {
    match (old, new) {
        (Geometry::Patches(old), Geometry::Patches(new)) if old.len() == new.len() => {
            let pairs =
                old.iter().zip(new).filter(|(a, b)| !ptr::eq(a.points(), b.points()) && a != b);
            let (old, new) = pairs.map(|(a, b)| (a.clone(), b.clone())).unzip();
            [old, new].map(|patches| Geometry::Patches(patches).net())
        }
        _ if old == new => Default::default(),
        _ => [old.net(), new.net()],
    }
}
