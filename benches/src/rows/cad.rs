//! Load time and triangles against Open CASCADE, over a folder of STEP files.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use patchlight_render::Accuracy;
use serde::Deserialize;

use crate::Setup;
use crate::child::{Load, output};
use crate::stage::Stage;
use crate::table::{Figure, Row, Target};

/// As a share of the diagonal.
const TOLERANCE: &str = "5e-4";
/// The times of smaller files are mostly start-up.
const LEAST_TIMED_BYTES: u64 = 300_000;
const LIBRARIES: [&str; 8] =
    ["TKSTEP", "TKXSBase", "TKMesh", "TKTopAlgo", "TKBRep", "TKG3d", "TKMath", "TKernel"];

#[derive(Debug, Deserialize)]
struct Report {
    ms: f64,
    tolerance: f64,
    triangles: f64,
}

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let Some(folder) = &setup.step_folder else {
        eprintln!("warning: without `--step FOLDER`, the rows against Open CASCADE are left out");
        return Ok(Vec::new());
    };
    let (files, peer) = (step_files(folder)?, build_peer(setup)?);
    let (mut times, mut triangles) = (Vec::new(), [0.0; 2]);
    for path in files {
        match measure(setup, &peer, &path) {
            Ok([ms, counts]) => {
                triangles = [0, 1].map(|side| triangles[side] + counts[side]);
                times.extend((path.metadata()?.len() > LEAST_TIMED_BYTES).then_some(ms));
            }
            Err(error) => eprintln!("warning: {path:?} is left out: {error:#}"),
        }
    }
    ensure!(triangles[1] > 0.0, "no STEP file in {folder:?} could be compared");
    let row = |what: &str, [ours, theirs]: [Figure; 2], target| Row {
        what: what.to_owned(),
        against: "Open CASCADE",
        ours,
        theirs,
        target,
    };
    let mut rows = Vec::new();
    if let Some(worst) = times.iter().max_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1]))) {
        let share = 1.0 / times.len() as f64;
        let means = [0, 1].map(|side| times.iter().map(|ms| ms[side].powf(share)).product());
        let what = format!("Load time, geometric mean of {} STEP files", times.len());
        rows.push(row(&what, means.map(Figure::Ms), Target::Faster(5.0)));
        rows.push(row("Load time, the worst of them", worst.map(Figure::Ms), Target::Faster(1.5)));
    }
    rows.push(row("Triangles, all STEP files", triangles.map(Figure::Count), Target::AtMost(2.0)));
    Ok(rows)
}

/// The times and the numbers of triangles, each as ours and theirs.
fn measure(setup: &Setup, peer: &Path, path: &Path) -> Result<[[f64; 2]; 2]> {
    let theirs: Report =
        serde_json::from_slice(&output(Command::new(peer).arg(path).arg(TOLERANCE))?)?;
    let ms = Load::of(path)?.ms;
    let mut stage = Stage::new(&setup.gpu, patchlight_formats::load(path)?.scene)?;
    let triangles = stage.triangles_at(Accuracy::Tolerance(theirs.tolerance))?;
    Ok([[ms, theirs.ms], [triangles, theirs.triangles]])
}

fn step_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().with_context(|| format!("cannot list {folder:?}"))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|path| {
        let extension = path.extension().unwrap_or_default();
        ["step", "stp"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    });
    files.sort();
    Ok(files)
}

fn build_peer(setup: &Setup) -> Result<PathBuf> {
    let program = setup.scratch.path().join("occt");
    let source = program.with_extension("cpp");
    std::fs::write(&source, include_str!("../../peers/occt.cpp"))?;
    let mut compiler = Command::new("c++");
    compiler.args(["-O2", "-w", "-I/usr/include/opencascade", "-o"]).args([&program, &source]);
    output(compiler.args(LIBRARIES.map(|name| format!("-l{name}"))))?;
    Ok(program)
}
