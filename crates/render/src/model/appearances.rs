//! The parts that are recoloured, see-through or selected.

use rustc_hash::FxHashMap;

use crate::{Appearance, Part};

#[derive(Clone, Debug, Default)]
pub(crate) struct Appearances {
    given: FxHashMap<Part, Appearance>,
    pub(crate) has_see_through: bool,
}

impl Appearances {
    pub(crate) fn new(list: &[(Part, Appearance)]) -> Self {
        let mut given: FxHashMap<_, _> = list.iter().copied().collect();
        for Appearance { opacity, .. } in given.values_mut() {
            *opacity = if opacity.is_nan() { 1.0 } else { opacity.clamp(0.0, 1.0) };
        }
        given.retain(|_, appearance| *appearance != Appearance::default());
        Self { has_see_through: given.values().any(|a| a.opacity < 1.0), given }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.given.is_empty()
    }

    /// That of an object, together with that of its instance in the patch set.
    pub(crate) fn of(&self, instance: usize, object: usize) -> Appearance {
        let [own, whole] = [Part::object(instance, object), Part::whole(instance)]
            .map(|part| self.given.get(&part).copied().unwrap_or_default());
        Appearance {
            color: own.color.or(whole.color),
            opacity: own.opacity * whole.opacity,
            selected: own.selected || whole.selected,
        }
    }
}
