//! `patchlight mesh`: the GPU's triangles in a file.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use patchlight_render::Accuracy;

use crate::flags::{GpuFlags, LoadFlags, ViewFlags};
use crate::meshing::{DEFAULT_TOLERANCE, loss};
use crate::{terminal, values};

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The models to mesh together
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The mesh to write: .obj, .stl or .glb
    #[arg(short, long, value_name = "OUT")]
    #[arg(value_parser = PathBufValueParser::new().try_map(values::mesh_path))]
    output: PathBuf,
    /// Largest distance from the surface, in model units [default: 1/1000 of the diagonal].
    /// Any flag of the view gives that view's triangles instead
    #[arg(long, value_name = "D", value_parser = values::positive, allow_negative_numbers = true)]
    #[arg(conflicts_with = "ViewFlags")]
    tolerance: Option<f64>,
    #[command(flatten)]
    load: LoadFlags,
    #[command(flatten)]
    gpu: GpuFlags,
    #[command(flatten)]
    view: ViewFlags,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    args.view.check()?;
    let (document, gpu, mut renderer) =
        super::prepare(&args.files, Some(&args.output), args.load, &args.gpu)?;
    let name = &document.name;
    if let Some(loss) = loss(&document.patches).with_context(|| name.clone())? {
        terminal::message(&format!("warning: {name}: {loss}"));
        ensure!(!args.load.strict, "{name}: warnings are errors with --strict");
    }
    let bounds = document.patches.bounds();
    let accuracy = if args.view == ViewFlags::default() {
        Accuracy::Tolerance(args.tolerance.unwrap_or(DEFAULT_TOLERANCE * bounds.diagonal()))
    } else {
        Accuracy::View(args.view.view(&document.scene, &document.patches)?)
    };
    let mesh = renderer.mesh(accuracy);
    gpu.check()?;
    Ok(patchlight_formats::save_mesh(&mesh.context(document.name)?, &args.output)?)
}
