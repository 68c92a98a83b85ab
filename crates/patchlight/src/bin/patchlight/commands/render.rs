//! `patchlight render`: one picture.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use clap::builder::{PathBufValueParser, TypedValueParser};
use patchlight::{Filter, NodeId, Scene};
use patchlight_render::Part;

use crate::document::Document;
use crate::flags::{GpuFlags, LoadFlags, StyleFlags, ViewFlags};
use crate::{terminal, values};

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The models to draw together [default: the built-in scene]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png")]
    #[arg(value_parser = PathBufValueParser::new().try_map(values::png_path))]
    output: PathBuf,
    /// Draw the dimensions, tolerances and notes of a STEP file; with a saved --view, only its own
    #[arg(long)]
    annotations: bool,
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
    args.view.check().and(args.style.check())?;
    // The renderer hides parts, so that the picture is framed as it is with them.
    let load = LoadFlags { hide: Vec::new(), ..args.load.clone() };
    let (mut document, gpu, mut renderer) =
        super::prepare(&args.files, Some(&args.output), &load, &args.gpu)?;
    if args.annotations {
        show_annotations(&mut document, &args.view);
    }
    renderer.set_hidden(&named(&document, &args.load.hide)?);
    let view = args.view.view(&document.scene, &document.patches)?;
    let picture = renderer.picture(&view, &args.style.still(document.is_cad));
    gpu.check()?;
    let picture = picture?;
    terminal::warn_of_shortfalls(&picture.stats);
    Ok(patchlight::save_png(&picture, &args.output)?)
}

/// The instances and their objects that go by any of `names`, and those that the files hide.
fn named(document: &Document, names: &[String]) -> Result<Vec<Part>> {
    let mut filter = Filter::default();
    filter.hide = names.to_vec();
    let named = filter.left_out(&document.scene)?.into_iter().filter_map(|(instance, object)| {
        let instance = document.patches.instance_of(NodeId::Instance(instance))?;
        Some(object.map_or(Part::whole(instance), |object| Part::object(instance, object)))
    });
    Ok(document.hidden().chain(named).collect())
}

/// Takes them into the document's patches, so that the picture is framed with them.
fn show_annotations(document: &mut Document, view: &ViewFlags) {
    let mut scene = Scene::clone(&document.scene);
    let saved = view.saved(&document.scene);
    let all = scene.instances.iter_mut().enumerate().filter(|(_, instance)| instance.is_annotation);
    for (index, instance) in all {
        instance.hidden =
            saved.is_some_and(|saved| saved.annotations.binary_search(&index).is_err());
    }
    if !scene.shown().any(|instance| instance.is_annotation) {
        terminal::message(&format!("note: {}: there are no annotations to draw", document.name));
    }
    Arc::make_mut(&mut document.patches).update(&document.scene, &scene);
    document.scene = Arc::new(scene);
}
