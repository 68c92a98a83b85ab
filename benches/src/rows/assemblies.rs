//! Frames that reuse triangles, against a viewer that meshes once and draws a static buffer.

use anyhow::Result;
use glam::{DAffine3, DVec3};
use patchlight_patches::PatchSet;
use patchlight_render::FrameStats;
use patchlight_scene::{Instance, Scene};
use patchlight_testkit::{Triangles, assembly};

use crate::Setup;
use crate::peers::{OpenCascade, StaticMesh, step_files};
use crate::stage::{Frame, Stage, median_ms, view};
use crate::table::{Figure, Row, Target, median};

/// As many as the peer draws.
const FRAMES: u32 = 24;
/// A flight has enough frames for its 99th percentile not to be its slowest.
const FLIGHT_FRAMES: u32 = 200;
/// The generated board has this many parts each way, and 34,000 faces.
const SIDE: u32 = 42;
/// Smaller files take too little time to tell anything.
const LEAST_BYTES: u64 = 300_000;
/// A model with fewer patches is a part, and is held to less.
const ASSEMBLY_PATCHES: usize = 15_000;

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let Some(peer) = StaticMesh::build(setup)? else { return Ok(Vec::new()) };
    let Some(folder) = &setup.step_folder else {
        let scene = assembly(SIDE);
        let mesh = Stage::new(&setup.gpu, scene.clone())?.static_mesh()?;
        let mut rows = beside_mesh(setup, &peer, "board", &scene, &mesh)?;
        rows.extend(in_depth(setup, "board", &scene)?);
        return Ok(rows);
    };
    let (mesher, mut rows) = (OpenCascade::build(setup)?, Vec::new());
    let mut largest: Option<(usize, String, Scene)> = None;
    for path in step_files(folder)? {
        if path.metadata()?.len() > LEAST_BYTES {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            let name = name.replace(|c: char| !c.is_alphanumeric() && c != '-', " ");
            let scene = patchlight_formats::load(&path)?.scene;
            rows.extend(beside_mesh(setup, &peer, &name, &scene, &mesher.triangles(&path)?)?);
            let count = PatchSet::new(&scene).patch_count();
            largest = largest.filter(|other| other.0 >= count).or(Some((count, name, scene)));
        }
    }
    if let Some((_, name, scene)) = largest {
        rows.extend(in_depth(setup, &name, &scene)?);
    }
    Ok(rows)
}

fn row(what: String, against: &'static str, times: [f64; 2], target: Target) -> Row {
    let [ours, theirs] = times.map(Figure::Ms);
    Row { what, against, ours, theirs, target }
}

fn beside_mesh(
    setup: &Setup,
    peer: &StaticMesh,
    name: &str,
    scene: &Scene,
    mesh: &Triangles,
) -> Result<Vec<Row>> {
    let mut plain = Stage::new(&setup.plain_gpu, scene.clone())?.reusing();
    let whole = plain.whole_view();
    let without_splat = median_ms(&plain.orbit(&whole, FRAMES)?);
    let mut stage = Stage::new(&setup.gpu, scene.clone())?.reusing();
    let ours = median_ms(&stage.orbit(&whole, FRAMES)?);
    stage.style.edges = true;
    let with_edges = median_ms(&stage.orbit(&whole, FRAMES)?);
    let theirs = peer.frame_ms(setup, mesh, [whole.camera.eye, whole.camera.target])?;
    let least = if PatchSet::new(scene).patch_count() < ASSEMBLY_PATCHES { 1.0 } else { 1.5 };
    Ok(vec![
        row(format!("Orbit, {name}"), "a static mesh", [ours, theirs], Target::Faster(least)),
        row(
            format!("Orbit, {name}, no splat"),
            "a static mesh",
            [without_splat, theirs],
            Target::Gain,
        ),
        row(
            format!("Orbit, {name}, with edges"),
            "no edges",
            [with_edges, ours],
            Target::AtMost(1.3),
        ),
    ])
}

/// Counts, hitches, the first frame, and a crowd of copies.
fn in_depth(setup: &Setup, name: &str, scene: &Scene) -> Result<Vec<Row>> {
    let mut anew = Stage::new(&setup.gpu, scene.clone())?;
    let mut stage = Stage::new(&setup.gpu, scene.clone())?.reusing();
    let whole = stage.whole_view();
    // The driver compiles each shader once, for whichever comes first.
    Stage::new(&setup.gpu, scene.clone())?.reusing().frame(&whole)?;
    let first = [stage.frame(&whole)?.0, anew.frame(&whole)?.0];
    let (kept, fresh) = (stage.orbit(&whole, FLIGHT_FRAMES)?, anew.orbit(&whole, FRAMES)?);

    let count = |what: &str, of: fn(&FrameStats) -> u64| {
        let [ours, theirs] = [&kept, &fresh]
            .map(|frames| Figure::Count(median(frames.iter().map(|f| of(&f.1) as f64).collect())));
        Row {
            what: format!("{what}, {name}"),
            against: "no reuse",
            ours,
            theirs,
            target: Target::None,
        }
    };
    let hitches = |what: &str, frames: &[Frame]| {
        let mut times: Vec<_> = frames.iter().map(|frame| frame.0).collect();
        times.sort_by(f64::total_cmp);
        let p99 = times[(99 * times.len()).div_ceil(100) - 1];
        row(
            format!("p99 of {what}, {name}"),
            "its median",
            [p99, median(times)],
            Target::AtMost(3.0),
        )
    };
    // Towards the middle and back, by 16 times.
    let zoom = (0..FLIGHT_FRAMES).map(|index| {
        let octaves = 4.0 - (8.0 * f64::from(index) / f64::from(FLIGHT_FRAMES) - 4.0).abs();
        let target = whole.camera.target;
        stage.frame(&view(target + (whole.camera.eye - target) / octaves.exp2(), target))
    });
    let zoom = zoom.collect::<Result<Vec<_>>>()?;

    let mut many = Stage::new(&setup.gpu, crowd(scene))?.reusing();
    let crowded = median_ms(&many.orbit(&many.whole_view(), FRAMES)?);
    Ok(vec![
        count("Patches touched", |stats| stats.patches_touched),
        count("Triangles drawn", |stats| stats.triangles),
        count("Dispatches", |stats| stats.dispatches.into()),
        count("Bytes uploaded", |stats| stats.uploaded_bytes),
        row(format!("First frame, {name}"), "no reuse", first, Target::None),
        row(
            format!("Pick, {name}"),
            "a frame",
            [stage.pick_ms(&whole), median_ms(&kept)],
            Target::AtMost(0.01),
        ),
        hitches("an orbit", &kept),
        hitches("a zoom", &zoom),
        row(
            format!("Orbit, 100 copies of {name}"),
            "one",
            [crowded, median_ms(&kept)],
            Target::AtMost(8.0),
        ),
    ])
}

/// A block of 5 by 5 by 4 copies.
fn crowd(scene: &Scene) -> Scene {
    let bounds = PatchSet::new(scene).bounds();
    let mut crowd = scene.clone();
    let copy = |k: u32| {
        let cell = DVec3::from([k % 5, k / 5 % 5, k / 25].map(f64::from));
        let shift = DAffine3::from_translation(1.1 * (bounds.max - bounds.min) * cell);
        scene.instances.iter().map(move |one| Instance::new(one.shape, shift * one.transform))
    };
    crowd.instances = (0..100).flat_map(copy).collect();
    crowd
}
