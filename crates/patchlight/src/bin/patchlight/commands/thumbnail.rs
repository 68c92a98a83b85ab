//! `patchlight thumbnail`: a small picture, as file managers ask for it.

use std::path::PathBuf;

use anyhow::Result;
use glam::UVec2;
use patchlight_render::Style;

use crate::flags::{GpuFlags, LoadFlags, ViewFlags};

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The model to draw
    file: PathBuf,
    /// The PNG to write, under any name
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// Its width and height
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..=4096))]
    size: u32,
    #[command(flatten)]
    gpu: GpuFlags,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let files = std::slice::from_ref(&args.file);
    let (document, gpu, mut renderer) =
        super::prepare(files, Some(&args.output), &LoadFlags::default(), &args.gpu)?;
    renderer.set_hidden(&document.hidden().collect::<Vec<_>>());
    let view =
        ViewFlags::sized(UVec2::splat(args.size)).view(&document.scene, &document.patches)?;
    let mut style = Style::default();
    (style.transparent, style.edges, style.silhouettes) = (true, document.is_cad, document.is_cad);
    style.samples = 4;
    let picture = renderer.picture(&view, &style);
    gpu.check()?;
    Ok(patchlight::save_png(&picture?, &args.output)?)
}
