//! The strokes that instances share, and which of them an edit moves.

use std::collections::BTreeMap;
use std::ptr;

use patchlight_scene::{Geometry, Net, Shape};
use patchlight_tessellate::Mask;
use rustc_hash::FxHashMap;

use super::strokes::{Frame, Stroke, sorted_strokes};

/// For the bits of each stroke: its place in its group, and how many times the nets have it.
pub(super) type Index = FxHashMap<[u32; 8], (u32, u32)>;

/// The strokes of the instances that have one shape, with the same objects hidden.
#[derive(Debug)]
pub(super) struct Group {
    pub(super) shape: usize,
    /// One of them, as an index in the patch set.
    pub(super) instance: usize,
    pub(super) frame: Frame,
    pub(super) first_stroke: usize,
    /// Made at the first edit.
    pub(super) index: Option<Index>,
}

impl Group {
    /// The strokes to overwrite, by ascending place. `None` if any come, go, part or merge.
    pub(super) fn follow(
        &mut self,
        old: &Shape,
        new: &Shape,
        mask: &Mask,
    ) -> Option<Vec<(usize, Stroke)>> {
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
