//! `patchlight mesh`: triangles in a file.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use patchlight_formats::MeshFormat;
use patchlight_render::Accuracy;
use patchlight_tessellate::triangulate;

use crate::document::Document;
use crate::flags::{GpuFlags, LoadFlags, ViewFlags};
use crate::{terminal, values};
use patchlight::meshing::{DEFAULT_TOLERANCE, accuracy_note, coordinates_note, loss, open_note};

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The models to mesh together
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The mesh to write: .obj, .stl, .glb or .3mf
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
    // Only a view's triangles come from the GPU.
    let (document, device) = if args.view == ViewFlags::default() {
        let document = Document::load(&args.files, &args.load)?;
        super::spare_inputs(&document.files, &args.output)?;
        (document, None)
    } else {
        let (document, gpu, renderer) =
            super::prepare(&args.files, Some(&args.output), &args.load, &args.gpu)?;
        (document, Some((gpu, renderer)))
    };
    let Document { name, scene, patches, .. } = &document;
    if let Some(loss) = loss(patches).with_context(|| name.clone())? {
        terminal::message(&format!("warning: {name}: {loss}"));
        ensure!(!args.load.strict, "{name}: warnings are errors with --strict");
    }
    let mesh = match device {
        Some((gpu, mut renderer)) => {
            let mesh = renderer.mesh(Accuracy::View(args.view.view(scene, patches)?));
            gpu.check()?;
            mesh.with_context(|| name.clone())?
        }
        None => {
            let tolerance =
                args.tolerance.unwrap_or(DEFAULT_TOLERANCE * patches.bounds().diagonal());
            triangulate(scene, patches, tolerance).with_context(|| name.clone())?.into_scene()
        }
    };
    let format = MeshFormat::of(&args.output)?;
    for output in format.files(&mesh, &args.output) {
        super::spare_inputs(&document.files, &output)?;
    }
    for loss in format.losses(&mesh) {
        terminal::message(&format!("warning: {name}: {}", terminal::plain(&loss)));
        ensure!(!args.load.strict, "{name}: warnings are errors with --strict");
    }
    patchlight_formats::save_mesh(&mesh, &args.output)?;
    let inexact = args.tolerance.and_then(|tolerance| accuracy_note(patches, tolerance));
    for note in
        inexact.into_iter().chain(open_note(patches, &args.output)).chain(coordinates_note(scene))
    {
        terminal::message(&format!("note: {name}: {note}"));
    }
    Ok(())
}
