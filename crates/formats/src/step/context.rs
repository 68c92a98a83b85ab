use glam::DVec3;

use super::entity::{Entity, Result};
use super::units::Units;

/// What reading a curve or a surface depends on.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) units: Units,
    /// How many curves and surfaces enclose this one.
    pub(super) depth: usize,
    /// The ends of the edge that is being read, in the curve's direction.
    pub(super) ends: Option<[DVec3; 2]>,
}

impl Context {
    pub(super) fn new(units: Units) -> Self {
        Self { units, depth: 0, ends: None }
    }

    pub(super) fn inside(self, entity: Entity<'_>) -> Result<Self> {
        // Small entities need no counting: whatever lists them is counted.
        if entity.text.len() > 64 || self.depth > 1 {
            entity.spend_on_text()?;
        }
        Ok(Self { depth: entity.descend(self.depth)?, ..self })
    }
}
