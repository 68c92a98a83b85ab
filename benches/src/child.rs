//! Measurements in processes of their own, each of which has its own peak of memory.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use patchlight_patches::PatchSet;
use patchlight_scene::Instance;
use serde::{Deserialize, Serialize};

use crate::gpu::Gpu;
use crate::stage::Stage;
use crate::table::{Figure, Row, Target};
use crate::{Setup, field};

const FRAMES: u32 = 7;

#[derive(Debug, Deserialize, Serialize)]
struct Job {
    path: PathBuf,
    pots: usize,
    /// The file holds one pot, which is placed many times.
    instanced: bool,
}

/// What it takes to open a field and draw all of it.
#[derive(Debug, Deserialize, Serialize)]
pub(crate) struct Cost {
    load_ms: f64,
    frame_ms: f64,
    /// Known only on Linux.
    pub(crate) peak_mb: Option<f64>,
}

impl Cost {
    /// For the fewest pots that have this many patches.
    pub(crate) fn of_patches(setup: &Setup, patches: usize) -> Result<Self> {
        Self::of_pots(setup, patches.div_ceil(setup.pot.len()), false)
    }

    pub(crate) fn of_pots(setup: &Setup, pots: usize, instanced: bool) -> Result<Self> {
        let path =
            field::write(setup.scratch.path(), &setup.pot, if instanced { 1 } else { pots })?;
        let job = serde_json::to_string(&Job { path, pots, instanced })?;
        let printed = output(Command::new(std::env::current_exe()?).args(["--child", &job]))?;
        Ok(serde_json::from_slice(&printed)?)
    }

    /// A row for each of the three costs.
    pub(crate) fn rows(
        &self,
        what: &str,
        base: &Self,
        against: &'static str,
        target: Target,
    ) -> Vec<Row> {
        let row = |cost, [ours, theirs]: [Figure; 2]| Row {
            what: format!("{cost}, {what}"),
            against,
            ours,
            theirs,
            target,
        };
        let mut rows = vec![
            row("Load time", [self.load_ms, base.load_ms].map(Figure::Ms)),
            row("Frame time", [self.frame_ms, base.frame_ms].map(Figure::Ms)),
        ];
        if let (Some(ours), Some(theirs)) = (self.peak_mb, base.peak_mb) {
            rows.push(row("Peak memory", [ours, theirs].map(Figure::Megabytes)));
        }
        rows
    }
}

/// What it takes to read a file and make its patches, as `patchlight info` does.
#[derive(Debug, Deserialize, Serialize)]
pub(crate) struct Load {
    pub(crate) ms: f64,
    /// Known only on Linux.
    pub(crate) peak_mb: Option<f64>,
    pub(crate) warnings: usize,
}

impl Load {
    pub(crate) fn of(path: &Path) -> Result<Self> {
        Self::by("--load", path)
    }

    /// With the upload too. The memory is that of the first frame.
    pub(crate) fn shown(path: &Path) -> Result<Self> {
        Self::by("--show", path)
    }

    fn by(flag: &str, path: &Path) -> Result<Self> {
        let printed = output(Command::new(std::env::current_exe()?).arg(flag).arg(path))?;
        Ok(serde_json::from_slice(&printed)?)
    }
}

/// The child's side of [`Load::shown`].
pub(crate) fn serve_show(path: &Path) -> Result<()> {
    let (gpu, start) = (Gpu::open()?, Instant::now());
    let loaded = patchlight_formats::load(path)?;
    let mut stage = Stage::new(&gpu, loaded.scene)?;
    let ms = start.elapsed().as_secs_f64() * 1e3;
    stage.frame(&stage.whole_view())?;
    let load = Load { ms, peak_mb: peak_mb(), warnings: loaded.warnings.len() };
    println!("{}", serde_json::to_string(&load)?);
    Ok(())
}

/// The child's side of [`Load::of`].
pub(crate) fn serve_load(path: &Path) -> Result<()> {
    let start = Instant::now();
    let loaded = patchlight_formats::load(path)?;
    let patches = PatchSet::new(&loaded.scene);
    let ms = start.elapsed().as_secs_f64() * 1e3;
    let warnings = loaded.warnings.len() + patches.warnings().len();
    println!("{}", serde_json::to_string(&Load { ms, peak_mb: peak_mb(), warnings })?);
    Ok(())
}

/// What a command prints, if it succeeds.
pub(crate) fn output(command: &mut Command) -> Result<Vec<u8>> {
    let name = command.get_program().display().to_string();
    let done =
        command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot run {name}"))?;
    ensure!(done.status.success(), "{name} ended with {}", done.status);
    Ok(done.stdout)
}

/// The child's side: does a job and prints its cost.
pub(crate) fn serve(job: &str) -> Result<()> {
    let Job { path, pots, instanced } = serde_json::from_str(job)?;
    let gpu = Gpu::open()?;
    let start = Instant::now();
    let mut scene = patchlight_formats::load(&path)?.scene;
    if instanced {
        let undo = field::places(1).next().unwrap_or_default().inverse();
        scene.instances = field::places(pots).map(|place| Instance::new(0, place * undo)).collect();
    }
    let mut stage = Stage::new(&gpu, scene)?;
    let load_ms = start.elapsed().as_secs_f64() * 1e3;
    let frame_ms = stage.frame_ms(field::far_eye(pots), FRAMES)?;
    println!("{}", serde_json::to_string(&Cost { load_ms, frame_ms, peak_mb: peak_mb() })?);
    Ok(())
}

fn peak_mb() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}
