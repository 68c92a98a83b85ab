//! The cost of instances, against copies that each have their own control points.

use anyhow::Result;

use crate::Setup;
use crate::child::Cost;
use crate::table::{Row, Target};

const POTS: usize = 10_000;

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let (instances, copies) =
        (Cost::of_pots(setup, POTS, true)?, Cost::of_pots(setup, POTS, false)?);
    Ok(instances.rows("10,000 instances", &copies, "10,000 copies", Target::None))
}
