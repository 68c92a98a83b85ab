//! `patchlight render`: one picture.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use patchlight_render::Part;

use crate::document::Document;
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
    /// Leave out the objects, instances or shapes with this name; may be repeated
    #[arg(long, value_name = "NAME")]
    hide: Vec<String>,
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
    args.view.check()?;
    let (document, gpu, mut renderer) =
        super::prepare(&args.files, Some(&args.output), args.load, &args.gpu)?;
    renderer.set_hidden(&named(&document, &args.hide)?);
    let view = args.view.view(&document.scene, &document.patches)?;
    let picture = renderer.picture(&view, &args.style.style(4, document.is_cad));
    gpu.check()?;
    let picture = picture?;
    terminal::warn_of_shortfalls(&picture.stats);
    picture::save(&picture, &args.output)
}

/// The instances and their objects that go by any of `names`, and those that the files hide.
fn named(document: &Document, names: &[String]) -> Result<Vec<Part>> {
    let mut found: Vec<_> = document.hidden().collect();
    for name in names {
        let before = found.len();
        for (index, instance) in document.patches.instances().iter().enumerate() {
            let shape = &document.scene.shapes[instance.shape];
            if instance.name == *name || shape.name == *name {
                found.push(Part::whole(index));
            }
            let objects = shape.objects.iter().enumerate().filter(|(_, o)| o.name == *name);
            found.extend(objects.map(|(object, _)| Part::object(index, object)));
        }
        ensure!(!name.is_empty() && found.len() > before, "--hide: nothing is named {name:?}");
    }
    Ok(found)
}
