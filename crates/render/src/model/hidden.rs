//! What is left out of the picture.

use std::collections::BTreeMap;
use std::sync::Arc;

use patchlight_patches::PatchSet;
use patchlight_tessellate::Mask;

use crate::Part;

#[derive(Debug, Default)]
pub(crate) struct Hidden {
    /// As it was asked for, sorted.
    pub(crate) list: Vec<Part>,
    /// By the index of the instance in the patch set.
    masks: BTreeMap<usize, Arc<Mask>>,
}

impl Hidden {
    pub(crate) fn new(list: &[Part], patches: &PatchSet) -> Self {
        let mut list = list.to_vec();
        list.sort_unstable();
        list.dedup();
        let (mut masks, mut known) = (BTreeMap::new(), BTreeMap::new());
        for group in list.chunk_by(|a, b| a.instance == b.instance) {
            let instance = group[0].instance;
            let Some(shape) = patches.instances().get(instance).map(|i| i.shape) else { continue };
            let objects: Option<Vec<_>> = group.iter().map(|part| part.object).collect();
            let mask = known.entry((shape, objects)).or_insert_with_key(|(_, objects)| {
                Arc::new(Mask::new(&patches.shapes()[shape], objects.clone()))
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
