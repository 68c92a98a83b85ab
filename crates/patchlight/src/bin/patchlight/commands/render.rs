//! `patchlight render`: a picture, a line drawing or a turntable.

use std::f64::consts::TAU;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use clap::builder::{PathBufValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use glam::{DQuat, DVec3};
use patchlight::{Filter, NodeId, Scene};
use patchlight_render::{Part, Style, View};
use patchlight_scene::Camera;
use patchlight_viewer::{Figure, FigureOptions, Labels};

use crate::document::Document;
use crate::flags::{GpuFlags, LoadFlags, StyleFlags, UsageError, ViewFlags};
use crate::pictures::{self, Animation, PictureFormat};
use crate::{terminal, values};

/// A turntable's camera is fitted from so many sides.
const FITTED_SIDES: u32 = 24;

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The models to draw together [default: the built-in scene]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The picture to write: .png, .gif, or .svg for a line drawing
    #[arg(short, long, value_name = "OUT.png")]
    #[arg(value_parser = PathBufValueParser::new().try_map(values::picture_path))]
    output: PathBuf,
    /// Draw the dimensions, tolerances and notes of a STEP file; with a saved --view, only its own
    #[arg(long)]
    annotations: bool,

    /// An animated PNG or GIF of N frames, once round
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=3600))]
    turntable: Option<u32>,
    #[command(flatten)]
    load: LoadFlags,
    #[command(flatten)]
    gpu: GpuFlags,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    style: StyleFlags,
    #[command(flatten)]
    figure: FigureFlags,
}

#[derive(clap::Args, Clone, Copy, Debug)]
#[command(next_help_heading = "Figure")]
struct FigureFlags {
    /// Label the control points
    #[arg(long, value_name = "KIND", value_parser = labels())]
    labels: Option<Labels>,

    /// Show de Casteljau's or de Boor's construction at this parameter; on a surface, at U,V
    #[arg(long, value_name = "T", value_parser = values::parameters, allow_hyphen_values = true)]
    construction: Option<[f64; 2]>,

    /// Plot the basis functions under the model
    #[arg(long)]
    basis: bool,

    /// Give curves a curvature comb
    #[arg(long)]
    comb: bool,
}

fn labels() -> impl TypedValueParser<Value = Labels> {
    let kinds =
        [("names", "P with an index"), ("blossoms", "The knots of each point, as in f(0, 0, 1)")];
    PossibleValuesParser::new(kinds.map(|(name, help)| PossibleValue::new(name).help(help)))
        .map(|name| if name == "names" { Labels::Names } else { Labels::Blossoms })
}

/// All that decides a picture.
struct Shot {
    document: patchlight_viewer::Document,
    view: View,
    style: Style,
    options: FigureOptions,
    /// A point of the turntable's axis, and its direction.
    axis: [DVec3; 2],
}

impl Shot {
    fn new(args: &Args, mut document: Document, format: Option<PictureFormat>) -> Result<Self> {
        if args.annotations {
            show_annotations(&mut document, &args.view);
        }
        let (FigureFlags { labels, construction, basis, comb }, mut options) =
            (args.figure, FigureOptions::default());
        (options.labels, options.construction, options.basis, options.combs) =
            (labels, construction, basis, comb);
        options.hidden = named(&document, &args.load.hide)?;
        let Document { name, scene, patches, is_cad, .. } = document;
        let view = args.view.view(&scene, &patches)?;
        let (is_fitted, style) =
            (args.view.is_fitted(&scene), args.style.still(is_cad).sized_for(view.size_px));
        let pivot = if is_fitted { patches.bounds().center() } else { view.camera.target };
        let axis = [pivot, args.view.up(&scene).normalize_or(DVec3::Z)];
        let mut shot = Self {
            document: patchlight_viewer::Document::new(name, scene, patches),
            view,
            style,
            options,
            axis,
        };

        let is_figure = format == Some(PictureFormat::Svg) || shot.options.adds_anything();
        if is_fitted && (is_figure || args.turntable.is_some()) {
            let (mut points, sides) = (Vec::new(), args.turntable.map_or(1, |_| FITTED_SIDES));
            for point in shot.options.outline(&shot.document, &style) {
                points.extend(
                    (0..sides).map(|side| pivot + shot.turn(side, sides) * (point - pivot)),
                );
            }
            shot.view.camera = shot.options.framing(&view, points);
        } else if !args.view.is_aimed() {
            shot.view.camera = shot.options.framing(&view, []);
        }
        Ok(shot)
    }

    fn turn(&self, step: u32, steps: u32) -> DQuat {
        DQuat::from_axis_angle(self.axis[1], -TAU * f64::from(step) / f64::from(steps))
    }

    /// The view after some steps of a whole turn.
    fn turned(&self, step: u32, steps: u32) -> View {
        let (mut view, turn, pivot) = (self.view, self.turn(step, steps), self.axis[0]);
        if step > 0 {
            let Camera { eye, target, up, .. } = &mut view.camera;
            (*eye, *target, *up) =
                (pivot + turn * (*eye - pivot), pivot + turn * (*target - pivot), turn * *up);
        }
        view
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    args.view.check().and(args.style.check())?;
    // The renderer hides parts, so that the picture is framed as it is with them.
    let load = LoadFlags { hide: Vec::new(), ..args.load.clone() };
    let format = PictureFormat::of(&args.output);
    if format == Some(PictureFormat::Svg) {
        return draw_lines(args, &load);
    }
    let (document, gpu, mut renderer) =
        super::prepare(&args.files, Some(&args.output), &load, &args.gpu)?;
    let (shot, count) = (Shot::new(args, document, format)?, args.turntable.unwrap_or(1));
    renderer.set_hidden(&shot.options.hidden);
    let mut told = Vec::new();
    let mut frame = |step: u32| {
        let view = shot.turned(step, count);
        let picture = renderer.picture(&view, &shot.style);
        gpu.check()?;
        let (mut picture, overlay) =
            (picture?, Figure::overlay(&shot.document, &view, &shot.style, &shot.options));
        overlay.paint(&mut picture);
        let shortfalls =
            picture.stats.shortfalls().into_iter().map(|text| format!("warning: {text}"));
        for message in shortfalls.chain(notes(&overlay, &shot)) {
            if !told.contains(&message) {
                terminal::message(told.push_mut(message));
            }
        }
        anyhow::Ok(picture)
    };
    if count == 1 && format == Some(PictureFormat::Png) {
        return Ok(patchlight::save_png(&frame(0)?, &args.output)?);
    }
    let (animation, bar) = (
        Animation { size_px: shot.view.size_px, count, is_transparent: shot.style.transparent },
        terminal::Progress::new(),
    );
    animation.save(&args.output, |step| {
        bar.set("Drawing frames", f64::from(step) / f64::from(count));
        Ok(frame(step)?.rgba)
    })
}

/// Writes an SVG, which takes no adapter.
fn draw_lines(args: &Args, load: &LoadFlags) -> Result<()> {
    if args.turntable.is_some() {
        return Err(UsageError("--turntable needs an output that ends in .png or .gif").into());
    }
    let document = Document::load(&args.files, load)?;
    super::spare_inputs(&document.files, &args.output)?;
    let shot = Shot::new(args, document, Some(PictureFormat::Svg))?;
    let figure = Figure::new(&shot.document, &shot.view, &shot.style, &shot.options);
    notes(&figure, &shot).for_each(|note| terminal::message(&note));
    pictures::save_svg(&figure, &args.output)
}

fn notes(figure: &Figure, shot: &Shot) -> impl Iterator<Item = String> {
    figure.notes().iter().map(|note| format!("note: {}: {note}", shot.document.name))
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
