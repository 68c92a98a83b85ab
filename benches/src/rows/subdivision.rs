//! From a Catmull-Clark cage to samples, against OpenSubdiv, and the growth of the time to build.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use glam::{DVec2, DVec3, Vec3A};
use patchlight_patches::{Patch, PatchSet};
use patchlight_scene::{Geometry, Mesh, Object, Scene, Smoothing};
use rayon::prelude::*;
use serde::Deserialize;

use crate::Setup;
use crate::child::output;
use crate::stage::Stage;
use crate::table::{Figure, Row, Target, median};

/// Samples along each side of a grid.
const SIDE: usize = 16;
const RUNS: usize = 3;

/// Points with their unit normals.
type Grid = [[[f32; 3]; 2]; SIDE * SIDE];

#[derive(Debug, Deserialize)]
struct Report {
    ms: f64,
    /// The greatest z of any sample, to check that both sides made the same surface.
    top: f32,
}

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let (peer, mut rows) = (build_peer(setup)?, Vec::new());
    let cages = [
        ("0.3% of vertices irregular", ring(100, 50)?),
        ("20% of vertices irregular", ring(42, 6)?),
        ("a crease of 2.5 round every tenth ring", creased(ring(100, 50)?, 100)?),
    ];
    for (what, cage) in cages {
        let path = setup.scratch.path().join("cage.obj");
        std::fs::write(&path, obj(&cage)?)?;
        let (faces, scene) = (cage.face_count(), scene(cage));
        let mut grids = vec![[[[1.0; 3]; 2]; SIDE * SIDE]; PatchSet::new(&scene).patch_count()];
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for _ in 0..RUNS {
            let (we, they) = (sample(&scene, &mut grids), ask(&peer, &path)?);
            ensure!((we.top - they.top).abs() < 1e-3, "the surfaces differ: {we:?}, {they:?}");
            ours.push(we.ms);
            theirs.push(they.ms);
        }
        rows.push(Row {
            what: format!("Cage to samples on the CPU, {faces} faces, {what}"),
            against: "OpenSubdiv, one thread",
            ours: Figure::Ms(median(ours)),
            theirs: Figure::Ms(median(theirs)),
            target: Target::Faster(2.0),
        });
    }
    rows.push(Row {
        what: "Patches of a cage of 100,000 faces".to_owned(),
        against: "10,000 faces",
        ours: build_time(&scene(ring(310, 10)?)),
        theirs: build_time(&scene(ring(98, 10)?)),
        target: Target::AtMost(12.0),
    });
    rows.push(drag(setup)?);
    Ok(rows)
}

/// A vertex beside an extruded face is dragged through a tenth of the tube's width.
fn drag(setup: &Setup) -> Result<Row> {
    let mut stage = Stage::new(&setup.gpu, scene(ring(100, 50)?))?;
    let (view, mut orbits, mut drags) = (stage.whole_view(), Vec::new(), Vec::new());
    let step = |scene: &mut Scene| {
        let Geometry::Mesh(cage) = &mut scene.shapes[0].objects[0].geometry else { return };
        let mut positions = cage.positions().to_vec();
        positions[5052].z += 0.003;
        *cage = cage.with_positions(positions).expect("the cage keeps its vertices");
    };
    for _ in 0..28 {
        orbits.push(stage.step_ms(&view, None)?);
        drags.push(stage.step_ms(&view, Some(&step))?);
    }
    Ok(Row {
        what: "A drag step and its frame, a cage of 10,000 faces".to_owned(),
        against: "an orbit frame",
        ours: Figure::Ms(median(drags)),
        theirs: Figure::Ms(median(orbits)),
        target: Target::AtMost(1.5),
    })
}

/// A wavy torus of `n` by `n` faces, with one extruded in every `spacing` each way. Each of those
/// adds four vertices of valence 3 and raises four to valence 5.
fn ring(n: u32, spacing: u32) -> Result<Mesh> {
    let point = |i: f64, j: f64, lift: f64| -> DVec3 {
        let [a, b] = [i, j].map(|k| k * TAU / f64::from(n));
        let tube = DVec2::from_angle(b) * (0.4 + 0.03 * (7.0 * a).sin() * (5.0 * b).sin() + lift);
        (DVec2::from_angle(a) * (1.0 + tube.x)).extend(tube.y)
    };
    let places = (0..n * n).map(|k| (k / n, k % n));
    let mut points: Vec<_> = places.clone().map(|(i, j)| point(i.into(), j.into(), 0.0)).collect();
    let mut faces = Vec::new();
    for (i, j) in places {
        let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
        let base = corners.map(|(i, j)| i % n * n + j % n);
        if i % spacing > 0 || j % spacing > 0 {
            faces.push(base);
            continue;
        }
        let top = [0, 1, 2, 3].map(|k| points.len() as u32 + k);
        points.extend(corners.map(|(i, j)| point(i.into(), j.into(), 3.0 / f64::from(n))));
        faces.extend((0..4).map(|k| [base[k], base[(k + 1) % 4], top[(k + 1) % 4], top[k]]));
        faces.push(top);
    }
    Ok(Mesh::new(points, vec![4; faces.len()], faces.into_flattened())?)
}

/// A [`ring`] of `n` by `n` faces with creases that pass between its extruded faces.
fn creased(ring: Mesh, n: u32) -> Result<Mesh> {
    let round = |i: u32| (0..n).map(move |j| ([i * n + j, i * n + (j + 1) % n], 2.5));
    Ok(ring.with_creases((5..n).step_by(10).flat_map(round).collect(), Vec::new())?)
}

fn scene(cage: Mesh) -> Scene {
    let geometry = Geometry::Mesh(cage.with_smoothing(Smoothing::CatmullClark));
    Scene::from_objects(vec![Object::new("ring", geometry)])
}

fn build_time(scene: &Scene) -> Figure {
    let once = |_| {
        let start = Instant::now();
        let _patches = PatchSet::new(scene);
        start.elapsed().as_secs_f64() * 1e3
    };
    Figure::Ms(median((0..RUNS).map(once).collect()))
}

/// Every patch gets a whole grid, so a face of several patches has more samples than the peer's.
fn sample(scene: &Scene, grids: &mut [Grid]) -> Report {
    let start = Instant::now();
    let set = PatchSet::new(scene);
    set.shapes()[0].patches.par_iter().zip(&mut *grids).for_each(|(patch, grid)| fill(grid, patch));
    let ms = start.elapsed().as_secs_f64() * 1e3;
    let heights = grids.as_flattened().iter().map(|[point, _]| point[2]);
    Report { ms, top: heights.fold(f32::NEG_INFINITY, f32::max) }
}

fn fill(grid: &mut Grid, patch: &Patch) {
    let bases: [_; SIDE] = std::array::from_fn(|k| {
        let t = k as f32 / (SIDE - 1) as f32;
        let s = 1.0 - t;
        let values = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
        [values, [-s * s, s * (s - 2.0 * t), t * (2.0 * s - t), t * t]].map(|w| w.map(Vec3A::splat))
    });
    let sum = |p: [Vec3A; 4], w: &[Vec3A; 4]| p[0] * w[0] + p[1] * w[1] + p[2] * w[2] + p[3] * w[3];
    let control = |i: usize, j: usize| patch.net.points()[4 * i + j].truncate().as_vec3a();
    let columns = [0, 1, 2, 3].map(|j| [0, 1, 2, 3].map(|i| control(i, j)));
    for (row, in_u) in grid.chunks_exact_mut(SIDE).zip(&bases) {
        let [curve, slopes] = in_u.each_ref().map(|weights| columns.map(|c| sum(c, weights)));
        for (sample, [value, slope]) in row.iter_mut().zip(&bases) {
            let normal = sum(slopes, value).cross(sum(curve, slope)).normalize();
            *sample = [sum(curve, value).to_array(), normal.to_array()];
        }
    }
}

fn obj(cage: &Mesh) -> Result<String> {
    let mut text = String::new();
    for point in cage.positions() {
        writeln!(text, "v {} {} {}", point.x, point.y, point.z)?;
    }
    for face in cage.faces() {
        writeln!(text, "f {} {} {} {}", face[0] + 1, face[1] + 1, face[2] + 1, face[3] + 1)?;
    }
    for ([a, b], sharpness) in cage.creases() {
        writeln!(text, "t crease 2/1/0 {a} {b} {sharpness}")?;
    }
    Ok(text)
}

fn ask(peer: &Path, cage: &Path) -> Result<Report> {
    Ok(serde_json::from_slice(&output(Command::new(peer).arg(cage).arg(SIDE.to_string()))?)?)
}

fn build_peer(setup: &Setup) -> Result<PathBuf> {
    let program = setup.scratch.path().join("osd");
    let source = program.with_extension("cpp");
    std::fs::write(&source, include_str!("../../peers/osd.cpp"))?;
    output(Command::new("c++").args(["-O2", "-o"]).args([&program, &source]).arg("-losdCPU"))?;
    Ok(program)
}
