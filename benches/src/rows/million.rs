//! The cost of a million distinct patches.

use anyhow::Result;

use crate::Setup;
use crate::child::Cost;
use crate::table::{Figure, Row, Target};

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let (base, large) = (Cost::of_patches(setup, 32_768)?, Cost::of_patches(setup, 1_000_000)?);
    let mut rows = large.rows("a million patches", &base, "32,768 patches", Target::None);
    rows.extend(large.peak_mb.map(|peak| Row {
        what: "Peak memory, a million patches".to_owned(),
        against: "2 GB",
        ours: Figure::Megabytes(peak),
        theirs: Figure::Megabytes(2000.0),
        target: Target::AtMost(1.0),
    }));
    Ok(rows)
}
