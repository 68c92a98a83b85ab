//! `patchlight render`: one picture.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::flags::{GpuFlags, LoadFlags, StyleFlags, ViewFlags};
use crate::{picture, terminal, values};

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The models to draw together [default: the built-in scene]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png")]
    #[arg(value_parser = PathBufValueParser::new().try_map(values::png_path))]
    output: PathBuf,
    #[command(flatten)]
    load: LoadFlags,
    #[command(flatten)]
    gpu: GpuFlags,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    style: StyleFlags,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let (document, gpu, mut renderer) = super::prepare(&args.files, args.load, &args.gpu)?;
    let view = args.view.view(&document.scene, &document.patches)?;
    let picture = renderer.picture(&view, &args.style.style(4, document.is_cad));
    gpu.check()?;
    let picture = picture?;
    terminal::warn_of_coarsening(&picture.stats);
    picture::save(&picture, &args.output)
}
