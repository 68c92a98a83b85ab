//! `patchlight bench`: the frame times of one turn around the model.

use std::f64::consts::TAU;
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use clap::builder::{PathBufValueParser, TypedValueParser};
use glam::DQuat;
use patchlight_render::{FrameStats, Renderer, Style, View};
use serde::Serialize;

use crate::flags::{GpuFlags, LoadFlags, StyleFlags, ViewFlags};
use crate::terminal::{self, Progress, grouped};
use crate::values;

/// Spread over the turn, so that shaders are compiled, buffers grown and the first levels of detail
/// made before the clock starts.
const WARM_UP_FRAMES: u32 = 4;

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// The models to draw together [default: the built-in scene]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Frames in the turn
    #[arg(long, value_name = "N", default_value_t = 120, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    frames: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also write every frame's figures to this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Let frames keep what earlier frames made, as the viewer's do
    #[arg(long)]
    reuse: bool,
    /// Also draw the first view once more, as the timed frames were, into this PNG file
    #[arg(long, value_name = "OUT.png")]
    #[arg(value_parser = PathBufValueParser::new().try_map(values::png_path))]
    picture: Option<PathBuf>,
    #[command(flatten)]
    load: LoadFlags,
    #[command(flatten)]
    gpu: GpuFlags,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    style: StyleFlags,
}

#[derive(Debug)]
struct Frame {
    ms: f64,
    stats: FrameStats,
}

#[derive(Debug, Serialize)]
struct Report {
    name: String,
    adapter: String,
    size: [u32; 2],
    msaa: u32,
    pixel_error: f64,
    frames: u32,
    reuse: bool,
    /// As `info` counts them. `patches` counts the pieces of them that a frame tessellates.
    model_patches: u64,
    /// The median over the frames, as are the other counts.
    triangles: u64,
    vertices: u64,
    patches: u64,
    patches_touched: u64,
    kept_triangles: u64,
    dispatches: u64,
    uploaded_bytes: u64,
    coarsening: f64,
    frame_ms: Spread,
    passes: Vec<Pass>,
}

#[derive(Debug, Serialize)]
struct Pass {
    name: &'static str,
    ms: Spread,
}

/// Percentiles by nearest rank, so that each is a value that was measured.
#[derive(Debug, PartialEq, Serialize)]
struct Spread {
    median: f64,
    p95: f64,
    p99: f64,
    max: f64,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    args.view.check().and(args.style.check())?;
    let (document, gpu, mut renderer) =
        super::prepare(&args.files, args.csv.as_deref(), &args.load, &args.gpu)?;
    args.picture.iter().try_for_each(|path| super::spare_inputs(&document.files, path))?;
    let view = args.view.view(&document.scene, &document.patches)?;
    let style = args.style.style(1, document.is_cad);
    let target = gpu.target(view.size_px, super::FORMAT)?;
    let turn = Turn { view, style, target };

    let run = |renderer: &mut Renderer, count, activity| {
        let frames = turn.run(renderer, count, activity, |_| {});
        gpu.check().and(frames)
    };
    renderer.set_reuse(args.reuse);
    turn.run(&mut renderer, WARM_UP_FRAMES, "Warming up", Renderer::settle)?;
    let frames = run(&mut renderer, args.frames, "Timing frames")?;
    let picture = args.picture.as_ref().map(|_| renderer.picture(&view, &style)).transpose()?;
    // Timestamps cost time themselves, so the passes get a turn of their own.
    let mut timed = Vec::new();
    if gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
        renderer.set_timing(true);
        timed = run(&mut renderer, args.frames, "Timing passes")?;
    }

    let all_stats = || frames.iter().map(|frame| &frame.stats);
    let median = |count: fn(&FrameStats) -> u64| {
        Spread::of(all_stats().map(|stats| count(stats) as f64)).median as u64
    };
    let coarsest = all_stats().max_by(|a, b| a.coarsening.total_cmp(&b.coarsening));
    let report = Report {
        name: document.name,
        adapter: gpu.name(),
        size: view.size_px.into(),
        msaa: style.samples,
        pixel_error: view.error_px,
        frames: args.frames,
        reuse: args.reuse,
        model_patches: document.patches.patch_count() as u64,
        triangles: median(|stats| stats.triangles),
        vertices: median(|stats| stats.vertices),
        patches: median(|stats| stats.patches),
        patches_touched: median(|stats| stats.patches_touched),
        kept_triangles: median(|stats| stats.kept_triangles),
        dispatches: median(|stats| stats.dispatches.into()),
        uploaded_bytes: median(|stats| stats.uploaded_bytes),
        coarsening: coarsest.map_or(1.0, |stats| stats.coarsening),
        frame_ms: Spread::of(frames.iter().map(|frame| frame.ms)),
        passes: passes(&timed),
    };
    let fullest = all_stats().max_by_key(|stats| stats.omitted_instances);
    let worst = fullest.filter(|stats| stats.omitted_instances > 0).or(coarsest);
    worst.into_iter().for_each(terminal::warn_of_shortfalls);
    let text = if args.json { serde_json::to_string_pretty(&report)? } else { report.to_string() };
    terminal::result(&text)?;
    if let Some((path, picture)) = args.picture.as_deref().zip(picture) {
        patchlight::save_png(&picture, path)?;
    }
    args.csv.as_deref().map_or(Ok(()), |path| write_csv(path, &frames))
}

#[derive(Debug)]
struct Turn {
    view: View,
    style: Style,
    target: wgpu::TextureView,
}

impl Turn {
    fn run(
        &self,
        renderer: &mut Renderer,
        count: u32,
        activity: &str,
        after_frame: fn(&mut Renderer),
    ) -> Result<Vec<Frame>> {
        let camera = self.view.camera;
        let axis = camera.up.normalize_or(camera.axes()[1]);
        let progress = Progress::new();
        let frame = |index| {
            let fraction = f64::from(index) / f64::from(count);
            progress.set(activity, fraction);
            let rotation = DQuat::from_axis_angle(axis, TAU * fraction);
            let mut view = self.view;
            view.camera.eye = camera.target + rotation * (camera.eye - camera.target);
            let start = Instant::now();
            let stats = renderer.draw_and_wait(&view, &self.style, &self.target)?;
            let ms = start.elapsed().as_secs_f64() * 1e3;
            after_frame(renderer);
            Ok(Frame { ms, stats })
        };
        (0..count).map(frame).collect()
    }
}

/// Each pass's times, in the order that the passes run.
fn passes(frames: &[Frame]) -> Vec<Pass> {
    let mut times: Vec<(&'static str, Vec<f64>)> = Vec::new();
    for &(name, ms) in frames.iter().flat_map(|frame| &frame.stats.pass_ms) {
        match times.iter_mut().find(|(known, _)| *known == name) {
            Some((_, all)) => all.push(ms),
            None => times.push((name, vec![ms])),
        }
    }
    times.into_iter().map(|(name, all)| Pass { name, ms: Spread::of(all) }).collect()
}

fn write_csv(path: &Path, frames: &[Frame]) -> Result<()> {
    Ok(patchlight_formats::write_atomically(path, |file| {
        writeln!(file, "frame,frame_ms,triangles,vertices,patches")?;
        frames.iter().enumerate().try_for_each(|(index, Frame { ms, stats })| {
            let FrameStats { triangles, vertices, patches, .. } = stats;
            writeln!(file, "{index},{ms:.4},{triangles},{vertices},{patches}")
        })
    })?)
}

impl Spread {
    fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_by(f64::total_cmp);
        let rank = |percent: usize| {
            let index = (values.len() * percent).div_ceil(100).saturating_sub(1);
            values.get(index).copied().unwrap_or_default()
        };
        Self { median: rank(50), p95: rank(95), p99: rank(99), max: rank(100) }
    }
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        [self.median, self.p95, self.p99, self.max].iter().try_for_each(|ms| write!(f, "{ms:>9.2}"))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, adapter, size: [width, height], msaa, pixel_error, frames, .. } = self;
        writeln!(f, "{name} on {adapter}")?;
        writeln!(f, "{frames} frames at {width}x{height}, {msaa}x MSAA, {pixel_error} px error")?;
        let (triangles, patches) = (grouped(self.triangles), grouped(self.patches));
        let rate = 1e3 / self.frame_ms.median;
        writeln!(f, "{triangles} triangles, {rate:.1} frames a second")?;
        let all = grouped(self.model_patches);
        writeln!(f, "patches: {all} in the model, culled and split into {patches} to tessellate")?;
        let [touched, kept, uploaded] =
            [self.patches_touched, self.kept_triangles, self.uploaded_bytes].map(grouped);
        write!(f, "{kept} triangles kept, {touched} patches touched, ")?;
        writeln!(f, "{} dispatches, {uploaded} bytes uploaded\n", self.dispatches)?;
        writeln!(f, "{:<16}{:>9}{:>9}{:>9}{:>9}", "ms", "median", "p95", "p99", "max")?;
        writeln!(f, "{:<16}{}", "frame", self.frame_ms)?;
        if self.passes.is_empty() {
            writeln!(f, "This adapter has no timestamps, so the passes are not timed.")?;
        }
        self.passes.iter().try_for_each(|pass| writeln!(f, "  {:<14}{}", pass.name, pass.ms))
    }
}

#[cfg(test)]
mod tests {
    use super::Spread;

    #[test]
    fn percentiles_are_nearest_ranks() {
        let spread = Spread::of((1..=200).rev().map(f64::from));
        assert_eq!(spread, Spread { median: 100.0, p95: 190.0, p99: 198.0, max: 200.0 });
        assert_eq!(Spread::of([7.0]), Spread { median: 7.0, p95: 7.0, p99: 7.0, max: 7.0 });
    }
}
