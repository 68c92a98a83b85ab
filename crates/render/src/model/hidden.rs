//! What is left out of the picture.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use patchlight_patches::PatchSet;

use super::shape::ShapeIndex;
use crate::Part;

#[derive(Debug, Default)]
pub(crate) struct Hidden {
    /// As it was asked for, sorted.
    pub(crate) list: Vec<Part>,
    /// By the index of the instance in the patch set.
    masks: BTreeMap<usize, Arc<Mask>>,
}

/// The hidden part of one instance.
#[derive(Debug, Default)]
pub(crate) struct Mask {
    pub(crate) is_whole: bool,
    /// Ascending.
    pub(crate) objects: Vec<usize>,
    /// Whether it takes patches from a closed shell, whose inside may then show.
    pub(crate) opens_shell: bool,
    /// Runs in the shape's order of patches, ascending and apart.
    runs: Vec<Range<usize>>,
}

impl Hidden {
    pub(crate) fn new(list: &[Part], patches: &PatchSet, shapes: &[ShapeIndex]) -> Self {
        let mut list = list.to_vec();
        list.sort_unstable();
        list.dedup();
        let (mut masks, mut known) = (BTreeMap::new(), BTreeMap::new());
        for group in list.chunk_by(|a, b| a.instance == b.instance) {
            let instance = group[0].instance;
            let Some(shape) = patches.instances().get(instance).map(|i| i.shape) else { continue };
            let objects: Option<Vec<_>> = group.iter().map(|part| part.object).collect();
            let mask = known.entry((shape, objects)).or_insert_with_key(|(_, objects)| {
                let mut mask = Mask { is_whole: objects.is_none(), ..Mask::default() };
                mask.objects = objects.clone().unwrap_or_default();
                let order = if mask.is_whole { &[] } else { &shapes[shape].tree.order[..] };
                for (rank, &patch) in order.iter().enumerate() {
                    let patch = &patches.shapes()[shape].patches[patch as usize];
                    if mask.hides(patch.object as usize) {
                        mask.opens_shell |= patch.closed;
                        match mask.runs.last_mut() {
                            Some(run) if run.end == rank => run.end += 1,
                            _ => mask.runs.push(rank..rank + 1),
                        }
                    }
                }
                let facets = &patches.shapes()[shape].facets;
                mask.opens_shell |= (facets.triangles.iter().enumerate())
                    .any(|(k, facet)| facet.closed && mask.hides(facets.object(k) as usize));
                Arc::new(mask)
            });
            masks.insert(instance, Arc::clone(mask));
        }
        Self { list, masks }
    }

    /// The mask of an instance of the patch set.
    pub(crate) fn of(&self, instance: usize) -> &Mask {
        self.masks.get(&instance).map_or(Mask::NONE, |mask| mask)
    }
}

impl Mask {
    pub(crate) const NONE: &Self =
        &Self { is_whole: false, objects: Vec::new(), opens_shell: false, runs: Vec::new() };

    pub(crate) fn hides(&self, object: usize) -> bool {
        self.objects.binary_search(&object).is_ok()
    }

    /// The parts of a range of the shape's order that are not hidden.
    pub(crate) fn shown(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let Range { mut start, end } = range;
        let later = &self.runs[self.runs.partition_point(|run| run.end <= start)..];
        let gaps = later.iter().take_while(move |run| run.start < end).cloned();
        gaps.chain(std::iter::once(end..end))
            .map(move |gap| std::mem::replace(&mut start, gap.end)..gap.start)
            .filter(|part| !part.is_empty())
    }
}
