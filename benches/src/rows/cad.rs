//! Load time and triangles against Open CASCADE, over a folder of STEP files.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use patchlight_patches::PatchSet;
use patchlight_tessellate::triangulate;

use crate::Setup;
use crate::child::Load;
use crate::peers::{OpenCascade, step_files};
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
            Ok([ms, to_stl, counts]) => {
                triangles = [0, 1].map(|side| triangles[side] + counts[side]);
                times.extend((path.metadata()?.len() > LEAST_TIMED_BYTES).then_some([ms, to_stl]));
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
    for (kind, (what, least)) in [("Load time", 5.0), ("File to STL", 10.0)].into_iter().enumerate()
    {
        let times = || times.iter().map(|both| both[kind]);
        let Some(worst) = times().max_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1]))) else {
            break;
        };
        let count = times().count();
        let means =
            [0, 1].map(|side| times().map(|ms| ms[side].powf(1.0 / count as f64)).product());
        let mean = format!("{what}, geometric mean of {count} STEP files");
        rows.push(row(&mean, means.map(Figure::Ms), Target::Faster(least)));
        rows.push(row(
            &format!("{what}, the worst of them"),
            worst.map(Figure::Ms),
            Target::Faster(1.5),
        ));
    }
    rows.push(row("Triangles, all STEP files", triangles.map(Figure::Count), Target::AtMost(1.0)));
    Ok(rows)
}

/// The times to load and to write STL, and the numbers of triangles, each as ours and theirs.
fn measure(setup: &Setup, peer: &OpenCascade, path: &Path) -> Result<[[f64; 2]; 3]> {
    let theirs = peer.mesh(path, None)?;
    let ms = Load::of(path)?.ms;
    let start = Instant::now();
    let scene = patchlight_formats::load(path)?.scene;
    let mesh = triangulate(&scene, &PatchSet::new(&scene), theirs.tolerance)?;
    patchlight_formats::save_mesh(mesh.scene(), &setup.scratch.path().join("part.stl"))?;
    let to_stl = start.elapsed().as_secs_f64() * 1e3;
    Ok([[ms, theirs.ms], [to_stl, theirs.ms], [mesh.triangles().count() as f64, theirs.triangles]])
}
