//! `patchlight mesh`: the GPU's triangles in a file.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use patchlight_patches::PatchSet;
use patchlight_render::Accuracy;

use crate::flags::{GpuFlags, LoadFlags, ViewFlags};
use crate::{terminal, values};

/// As a fraction of the model's diagonal.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-3;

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

/// What a mesh leaves out of a model. It is an error if that is everything.
pub(crate) fn loss(patches: &PatchSet) -> Result<Option<&'static str>> {
    ensure!(patches.patch_count() > 0, "there are only curves, and a mesh holds only triangles");
    Ok((patches.curve_count() > 0).then_some("the curves are left out of the mesh"))
}
