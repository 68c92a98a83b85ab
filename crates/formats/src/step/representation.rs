//! Representations: their units, their items, and the transforms between them.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::{Entity, Flaw, Result};
use super::units::Units;

pub(super) const TRANSFORMED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// Remembers what is asked of a representation once for each of its instances.
pub(super) struct Representations {
    /// For a context that assigns none.
    pub(super) default_units: Units,
    /// By the index of a representation or of a context.
    units: FxHashMap<usize, Units>,
    items: FxHashMap<usize, FxHashSet<usize>>,
    pub(super) flaws: Vec<Flaw>,
}

/// The two representations of a relationship.
pub(super) fn related(relationship: Entity<'_>) -> Result<[Entity<'_>; 2]> {
    let [_, _, first, second] = relationship.get("REPRESENTATION_RELATIONSHIP", 0)?;
    Ok([first.entity()?, second.entity()?])
}

impl Representations {
    pub(super) fn new(first_context: Option<Entity<'_>>) -> Self {
        let units = first_context.map(|context| Units::default().in_context(context, |_| ()));
        Self {
            default_units: units.unwrap_or_default(),
            units: FxHashMap::default(),
            items: FxHashMap::default(),
            flaws: Vec::new(),
        }
    }

    pub(super) fn units(&mut self, representation: Entity<'_>) -> Units {
        if let Some(&known) = self.units.get(&representation.index) {
            return known;
        }
        let context = representation.get("REPRESENTATION", 0).and_then(|[_, _, c]| c.optional());
        let units = match context {
            Ok(Some(context)) => *self.units.entry(context.index).or_insert_with(|| {
                self.default_units.in_context(context, |flaw| self.flaws.push(flaw))
            }),
            Ok(None) => self.default_units,
            Err(flaw) => {
                self.flaws.push(flaw.costs("the context of", representation));
                self.default_units
            }
        };
        self.units.insert(representation.index, units);
        units
    }

    /// From the coordinates of a relationship's first representation to those of its second.
    pub(super) fn second_from_first(&mut self, relationship: Entity<'_>) -> Result<DAffine3> {
        let [first, second] = related(relationship)?;
        let Ok([operator]) = relationship.get(TRANSFORMED, 4) else {
            return Ok(DAffine3::IDENTITY);
        };
        let operator = operator.entity()?;
        if !operator.is("ITEM_DEFINED_TRANSFORMATION") {
            return self.units(second).placement(operator);
        }
        let [_, _, from, to] = operator.get("ITEM_DEFINED_TRANSFORMATION", 0)?;
        let (mut from, mut to) = (from.entity()?, to.entity()?);
        // Some programs list the two placements the other way round.
        let as_given = u8::from(self.holds(first, from)) + u8::from(self.holds(second, to));
        if as_given < u8::from(self.holds(first, to)) + u8::from(self.holds(second, from)) {
            (from, to) = (to, from);
        }
        Ok(self.units(second).placement(to)? * self.units(first).placement(from)?.inverse())
    }

    /// The representation that a mapped item shows, and the transform from its coordinates.
    pub(super) fn mapped<'a>(
        &mut self,
        item: Entity<'a>,
        units: Units,
    ) -> Result<(Entity<'a>, DAffine3)> {
        let [source, target] = item.get("MAPPED_ITEM", 1)?;
        let [origin, shown] = source.entity()?.get("REPRESENTATION_MAP", 0)?;
        let shown = shown.entity()?;
        let origin = self.units(shown).placement(origin.entity()?)?;
        Ok((shown, units.placement(target.entity()?)? * origin.inverse()))
    }

    fn holds(&mut self, representation: Entity<'_>, item: Entity<'_>) -> bool {
        let items = self.items.entry(representation.index).or_insert_with(|| {
            let lists = representation.get("REPRESENTATION", 0).into_iter();
            lists.flat_map(|[_, items]| items.entities()).map(|item| item.index).collect()
        });
        items.contains(&item.index)
    }
}
