//! The benchmarks. Each is a module that gives some rows of the table.

mod differencing;

use anyhow::Result;

use crate::Setup;
use crate::table::Row;

type Benchmark = fn(&Setup) -> Result<Vec<Row>>;

/// In the table's order, with the names that the command line takes.
pub(crate) const ALL: [(&str, Benchmark); 1] = [("differencing", differencing::run)];
