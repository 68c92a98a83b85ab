//! The parts that are recoloured, see-through or selected.

use rustc_hash::FxHashMap;

use crate::{Appearance, Part};

#[derive(Clone, Debug, Default)]
pub(crate) struct Appearances {
    given: FxHashMap<Part, Appearance>,
}

impl Appearances {
    pub(crate) fn new(list: &[(Part, Appearance)]) -> Self {
        let mut given: FxHashMap<_, _> = list.iter().copied().collect();
        given.retain(|_, appearance| *appearance != Appearance::default());
        Self { given }
    }
}
