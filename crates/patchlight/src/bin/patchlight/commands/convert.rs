//! `patchlight convert`: splines to splines, with no GPU.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::{PathBufValueParser, TypedValueParser};
use patchlight_formats::{Diagnostic, DiagnosticKind, Loaded, Severity, SplineFormat, names_step};
use patchlight_patches::PatchSet;
use patchlight_scene::{Geometry, Mesh, Scene, Smoothing};

use crate::flags::LoadFlags;
use crate::terminal::{self, Progress, plain};
use crate::{document, values};

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The models to convert together
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The file to write: .step for CAD programs, a .toml scene, or free-form .obj
    #[arg(short, long, value_name = "OUT")]
    #[arg(value_parser = PathBufValueParser::new().try_map(values::spline_path))]
    output: PathBuf,
    /// Halve every span, and subdivide every cage, this many times. The shape stays the same
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    refine: u32,
    #[command(flatten)]
    load: LoadFlags,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let format = (!names_step(&args.output)).then(|| SplineFormat::of(&args.output)).transpose()?;
    let bar = Progress::new();
    let whole = LoadFlags { only: Vec::new(), hide: Vec::new(), ..args.load.clone() };
    let Loaded { mut scene, mut warnings, notes, files, .. } =
        document::read(&args.files, &whole, &|activity, fraction| bar.set(activity, fraction))?;
    drop(bar);
    remove(&args.load.options().filter.left_out(&scene)?, &mut scene);
    ensure!(scene.shown().next().is_some(), "--only and --hide leave nothing to write");
    for output in format
        .map_or_else(|| vec![args.output.clone()], |format| format.files(&scene, &args.output))
    {
        super::spare_inputs(&files, &output)?;
    }
    let about_output = |message: &str| Diagnostic::new(&args.output, message);
    // What is not shown is not written either.
    let lost = |note: &Diagnostic| note.message().replacen("not shown", "left out", 1);
    let notes = notes.iter().filter(|note| note.kind() == DiagnosticKind::Omitted);
    warnings.extend(notes.map(|note| Diagnostic::new(note.file(), lost(note))));
    let refine = |scene: Scene, warnings: &mut Vec<_>| {
        if args.refine == 0 {
            return Ok(scene);
        }
        warnings.extend(refinement_losses(&scene).map(about_output));
        scene.refined(args.refine).map_err(|error| Diagnostic::new(&args.files[0], error))
    };
    let Some(format) = format else {
        let scene = refine(scene, &mut warnings)?;
        let set = PatchSet::new(&scene);
        warnings.extend(set.warnings().iter().map(|fault| about_output(&fault.to_string())));
        let approve = |losses: &[String]| {
            warnings.extend(losses.iter().map(|loss| about_output(loss)));
            report(&warnings, args)
        };
        return patchlight::save_step(&scene, &set, &args.output, approve).map(drop);
    };
    let before = has_faces(&scene, format).then(|| PatchSet::new(&scene));
    let replaced =
        before.iter().flat_map(|set| super::cells::replace_faces(&mut scene, set, format));
    warnings.extend(replaced.map(|warning| about_output(&warning)));
    let scene = refine(scene, &mut warnings)?;
    warnings.extend(format.losses(&scene).iter().map(|loss| about_output(loss)));
    // OBJ does not say which faces meet, so they stay joined only where their borders agree closely.
    if let Some(before) = before.map(|set| set.open_edge_count()) {
        let after = PatchSet::new(&format.read_back(&scene, &args.output)?).open_edge_count();
        let opened =
            format!("OBJ cannot keep all faces joined; open edges: {after}, from {before}");
        warnings.extend((after > before).then(|| about_output(&opened)));
    }
    report(&warnings, args)?;
    Ok(patchlight_formats::save_splines(&scene, &args.output)?)
}

/// Prints the warnings, and fails if they are errors.
fn report(warnings: &[Diagnostic], args: &Args) -> Result<()> {
    for warning in warnings {
        terminal::message(&warning.report(Severity::Warning));
    }
    ensure!(
        !args.load.strict || warnings.is_empty(),
        "{}: not written, since warnings are errors with --strict",
        plain(&args.output.to_string_lossy())
    );
    Ok(())
}

/// Takes out what the user does not want, which is then no loss to warn of.
fn remove(left_out: &[(usize, Option<usize>)], scene: &mut Scene) {
    let objects: BTreeSet<_> = left_out
        .iter()
        .filter_map(|&(k, object)| Some((scene.instances[k].shape, object?)))
        .collect();
    for (shape, object) in objects.into_iter().rev() {
        scene.shapes[shape].objects.remove(object);
    }
    let mut indices = 0..;
    scene
        .instances
        .retain(|_| indices.next().is_some_and(|k| left_out.binary_search(&(k, None)).is_err()));
    let used: BTreeSet<_> = scene.instances.iter().map(|instance| instance.shape).collect();
    for (_, shape) in scene.shapes.iter_mut().enumerate().filter(|(k, _)| !used.contains(k)) {
        shape.objects.clear();
    }
}

/// Whether there are trimmed faces, and the format does not keep them as they are.
fn has_faces(scene: &Scene, format: SplineFormat) -> bool {
    let mut objects = scene.shapes.iter().flat_map(|shape| &shape.objects);
    format != SplineFormat::Scene && objects.any(|o| matches!(o.geometry, Geometry::Brep(_)))
}

fn refinement_losses(scene: &Scene) -> impl Iterator<Item = &'static str> {
    let all = || scene.shapes.iter().flat_map(|shape| &shape.objects).map(|o| &o.geometry);
    let beta = all().any(Geometry::is_beta_spline);
    let mesh = all().any(|geometry| match geometry {
        Geometry::Mesh(mesh) => matches!(mesh.smoothing(), Smoothing::None | Smoothing::Pn),
        _ => false,
    });
    let beta = beta.then_some("refined Beta-splines become B-splines, with no bias or tension");
    let any_doo_sabin = |has: fn(&Mesh) -> bool| {
        all().any(|geometry| match geometry {
            Geometry::Mesh(mesh) => mesh.smoothing() == Smoothing::DooSabin && has(mesh),
            _ => false,
        })
    };
    let filled = any_doo_sabin(|mesh| !mesh.holes().is_empty());
    let mapped = any_doo_sabin(|mesh| !mesh.texture_points().is_empty())
        .then_some("a refined Doo-Sabin cage loses its texture coordinates");
    beta.into_iter()
        .chain(mapped)
        .chain(filled.then_some("the holes of a refined Doo-Sabin cage are filled"))
        .chain(
            mesh.then_some(
                "polygons are refined only with --smooth catmull-clark, loop or doo-sabin",
            ),
        )
}
