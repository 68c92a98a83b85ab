//! `patchlight section`: the curves in which parallel planes cut the model.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use glam::DVec3;
use patchlight_formats::Sections;
use patchlight_scene::Aabb;

use crate::document::Document;
use crate::flags::{LoadFlags, UsageError};
use crate::{terminal, values};
use patchlight::meshing::DEFAULT_TOLERANCE;

const MAX_PLANES: f64 = 10_000.0;

#[derive(clap::Args, Debug)]
#[command(group = clap::ArgGroup::new("planes").required(true))]
pub(crate) struct Args {
    /// The models to cut together
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The file to write: .svg for a drawing to scale, .obj for lines in space
    #[arg(short, long, value_name = "OUT")]
    #[arg(value_parser = PathBufValueParser::new().try_map(values::section_path))]
    output: PathBuf,
    /// The normal of the planes; also x, y or z
    #[arg(long, value_name = "X,Y,Z", value_parser = values::direction, allow_hyphen_values = true)]
    normal: DVec3,
    /// The planes' distances from the origin, along the normal
    #[arg(long, value_name = "D,...", value_parser = values::number, group = "planes")]
    #[arg(value_delimiter = ',', allow_hyphen_values = true)]
    at: Vec<f64>,
    /// A plane at every multiple of this distance
    #[arg(long, value_name = "D", value_parser = values::positive, group = "planes")]
    #[arg(allow_negative_numbers = true)]
    every: Option<f64>,
    /// Largest distance from the surface, in model units [default: 1/1000 of the diagonal]
    #[arg(long, value_name = "D", value_parser = values::positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    #[command(flatten)]
    load: LoadFlags,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let Document { name, scene, patches, files, .. } = Document::load(&args.files, &args.load)?;
    super::spare_inputs(&files, &args.output)?;
    let bounds = patches.bounds();
    let mut offsets = match args.every {
        Some(step) => multiples(step, args.normal, bounds)?,
        None => args.at.clone(),
    };
    offsets.sort_by(f64::total_cmp);
    offsets.dedup();
    if args.every.is_none() && offsets.len() as f64 > MAX_PLANES {
        return Err(UsageError("--at gives more than 10,000 planes").into());
    }
    let tolerance = args.tolerance.unwrap_or(DEFAULT_TOLERANCE * bounds.diagonal());
    let curves = patches.sections(args.normal, &offsets, tolerance).context(name.clone())?;

    let (missed, levels): (Vec<_>, Vec<_>) =
        offsets.into_iter().zip(curves).partition(|level| level.1.is_empty());
    ensure!(!levels.is_empty(), "{name}: no plane cuts a surface");
    if args.every.is_none() {
        for (offset, _) in &missed {
            terminal::message(&format!("warning: {name}: the plane at {offset} cuts no surface"));
        }
        let refused = args.load.strict && !missed.is_empty();
        ensure!(!refused, "{name}: warnings are errors with --strict");
    }
    Ok(Sections::new(&name, args.normal, scene.up, levels).save(&args.output)?)
}

/// The multiples of `step` at which a plane may meet the box.
fn multiples(step: f64, normal: DVec3, bounds: Aabb) -> Result<Vec<f64>, UsageError> {
    let middle = bounds.center().dot(normal);
    let reach = (bounds.max - bounds.min).dot(normal.abs()) / 2.0;
    let first = ((middle - reach) / step).floor();
    let count = ((middle + reach) / step).ceil() - first;
    if !(0.0..=MAX_PLANES).contains(&count) {
        return Err(UsageError("--every is so small that it gives more than 10,000 planes"));
    }
    Ok((0..=count as u32).map(|index| (first + f64::from(index)) * step).collect())
}
