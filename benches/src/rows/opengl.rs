//! Frame time against OpenGL 4 tessellation shaders, on the same file, cameras and pixel error.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use glam::DVec3;
use serde::Deserialize;

use crate::child::output;
use crate::stage::{Stage, view};
use crate::table::{Figure, Row, Target};
use crate::{Setup, field};

/// As many as the peer draws.
const FRAMES: u32 = 24;

const FIELDS: [(&str, usize, DVec3); 4] = [
    ("1 pot", 1, DVec3::new(5.0, -6.0, 5.0)),
    ("64 pots", 64, DVec3::new(45.0, -55.0, 45.0)),
    ("1,024 pots, far", 1024, DVec3::new(180.0, -220.0, 180.0)),
    ("1,024 pots, near", 1024, DVec3::new(15.0, -18.0, 18.0)),
];

#[derive(Debug, Deserialize)]
struct Report {
    frame_ms: f64,
    renderer: String,
}

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    if !cfg!(target_os = "linux") {
        eprintln!("warning: the OpenGL peer needs Linux, so its rows are left out");
        return Ok(Vec::new());
    }
    let peer = build_peer(setup)?;
    let row = |name: &str, times: [f64; 2], least| {
        let [ours, theirs] = times.map(Figure::Ms);
        let what = format!("Frame time, {name}");
        Row { what, against: "OpenGL tessellation", ours, theirs, target: Target::Faster(least) }
    };
    let (mut rows, mut means) = (Vec::new(), [1.0; 2]);
    for (name, pots, eye) in FIELDS {
        let path = field::write(setup.scratch.path(), &setup.pot, pots)?;
        let scene = patchlight_formats::load(&path)?.scene;
        let ours = Stage::new(&setup.gpu, scene)?.frame_ms(eye, FRAMES)?;
        let numbers = [view(eye, DVec3::ZERO).error_px, eye.x, eye.y, eye.z, 0.0, 0.0, 0.0];
        let printed = output(Command::new(&peer).arg(&path).args(numbers.map(|x| x.to_string())))?;
        let Report { frame_ms: theirs, renderer } = serde_json::from_slice(&printed)?;
        if rows.is_empty() && renderer != setup.gpu.info.name {
            eprintln!("warning: OpenGL calls its adapter {renderer:?}; check that it is the same");
        }
        rows.push(row(name, [ours, theirs], 1.5));
        for (mean, ms) in means.iter_mut().zip([ours, theirs]) {
            *mean *= ms.powf(1.0 / FIELDS.len() as f64);
        }
    }
    rows.push(row("geometric mean", means, 2.0));
    Ok(rows)
}

fn build_peer(setup: &Setup) -> Result<PathBuf> {
    let program = setup.scratch.path().join("gl_tess");
    let source = program.with_extension("c");
    std::fs::write(&source, include_str!("../../peers/gl_tess.c"))?;
    let flags = ["-O2", "-lEGL", "-lGL", "-lm", "-o"];
    output(Command::new("cc").arg(&source).args(flags).arg(&program))?;
    Ok(program)
}
