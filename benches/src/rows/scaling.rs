//! The cost of ten times the patches.

use anyhow::Result;

use crate::Setup;
use crate::child::Cost;
use crate::table::{Row, Target};

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let (base, large) = (Cost::of_patches(setup, 32_768)?, Cost::of_patches(setup, 327_680)?);
    Ok(large.rows("327,680 patches", &base, "32,768 patches", Target::AtMost(12.0)))
}
