//! Load time and triangles against Open CASCADE, over a folder of STEP files.

use std::path::Path;

use anyhow::{Result, ensure};
use patchlight_render::Accuracy;

use crate::Setup;
use crate::child::Load;
use crate::peers::{OpenCascade, step_files};
use crate::stage::Stage;
use crate::table::{Figure, Row, Target};

/// The times of smaller files are mostly start-up.
const LEAST_TIMED_BYTES: u64 = 300_000;

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let Some(folder) = &setup.step_folder else {
        eprintln!("warning: without `--step FOLDER`, the rows against Open CASCADE are left out");
        return Ok(Vec::new());
    };
    let (files, peer) = (step_files(folder)?, OpenCascade::build(setup)?);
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
fn measure(setup: &Setup, peer: &OpenCascade, path: &Path) -> Result<[[f64; 2]; 2]> {
    let theirs = peer.mesh(path, None)?;
    let ms = Load::of(path)?.ms;
    let mut stage = Stage::new(&setup.gpu, patchlight_formats::load(path)?.scene)?;
    let triangles = stage.triangles_at(Accuracy::Tolerance(theirs.tolerance))?;
    Ok([[ms, theirs.ms], [triangles, theirs.triangles]])
}
