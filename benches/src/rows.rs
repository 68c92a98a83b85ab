//! The benchmarks. Each is a module that gives some rows of the table.

mod assemblies;
mod cad;
mod differencing;
mod drag;
mod economy;
mod instances;
mod large_step;
mod mesh_files;
mod million;
mod opengl;
mod polygons;
mod scaling;
mod subdivision;
mod zoom;

use anyhow::Result;

use crate::Setup;
use crate::table::Row;

type Benchmark = fn(&Setup) -> Result<Vec<Row>>;

/// In the table's order, with the names that the command line takes.
pub(crate) const ALL: [(&str, Benchmark); 14] = [
    ("assemblies", assemblies::run),
    ("polygons", polygons::run),
    ("mesh-files", mesh_files::run),
    ("opengl", opengl::run),
    ("economy", economy::run),
    ("differencing", differencing::run),
    ("zoom", zoom::run),
    ("scaling", scaling::run),
    ("million", million::run),
    ("instances", instances::run),
    ("drag", drag::run),
    ("cad", cad::run),
    ("large-step", large_step::run),
    ("subdivision", subdivision::run),
];
