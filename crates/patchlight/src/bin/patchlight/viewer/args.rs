//! What the command line says to the window.

use std::path::PathBuf;

use crate::flags::{GpuFlags, LoadFlags, StyleFlags, ViewFlags};

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// The models to show together: .step, .igs, .obj, .bpt, .bv or .toml [default: the built-in scene]
    #[arg(value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) load: LoadFlags,
    #[command(flatten)]
    pub(super) gpu: GpuFlags,
    #[command(flatten)]
    pub(super) view: ViewFlags,
    #[command(flatten)]
    pub(super) style: StyleFlags,
}
