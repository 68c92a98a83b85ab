//! A polygon OBJ of two million triangles, against parsing it alone and against a static mesh.

use std::fmt::Write;
use std::time::Instant;

use anyhow::Result;
use patchlight_scene::{Geometry, Object, Scene};
use patchlight_testkit::{Triangles, ring_mesh};

use crate::Setup;
use crate::child::Load;
use crate::peers::StaticMesh;
use crate::stage::{Stage, median_ms};
use crate::table::{Figure, Row, Target};

const FRAMES: u32 = 24;

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let (mesh, mut text) = (ring_mesh(1000), String::new());
    for point in mesh.positions() {
        writeln!(text, "v {:.6} {:.6} {:.6}", point.x, point.y, point.z)?;
    }
    for face in mesh.faces() {
        writeln!(text, "f {} {} {}", face[0] + 1, face[1] + 1, face[2] + 1)?;
    }
    let path = setup.scratch.path().join("ring.obj");
    std::fs::write(&path, text)?;

    let start = Instant::now();
    tobj::load_obj(&path, &tobj::LoadOptions::default())?.1?;
    let (parse_ms, load) = (start.elapsed().as_secs_f64() * 1e3, Load::shown(&path)?);
    let row = |what: &str, against, [ours, theirs]: [Figure; 2], target| Row {
        what: format!("{what}, OBJ of 2 million triangles"),
        against,
        ours,
        theirs,
        target,
    };
    let times = [load.ms, parse_ms].map(Figure::Ms);
    let mut rows = vec![row("Load time", "`tobj`'s parsing", times, Target::AtMost(2.0))];
    let memory = load.peak_mb.map(|peak| [peak, 500.0].map(Figure::Megabytes));
    rows.extend(memory.map(|sizes| row("Peak memory", "500 MB", sizes, Target::AtMost(1.0))));

    let Some(peer) = StaticMesh::build(setup)? else { return Ok(rows) };
    let scene = Scene::from_objects(vec![Object::new("ring", Geometry::Mesh(mesh))]);
    for (gpu, what, target) in [
        (&setup.gpu, "Orbit", Target::Faster(1.0)),
        (&setup.plain_gpu, "Orbit, no splat", Target::Gain),
    ] {
        let mut stage = Stage::new(gpu, scene.clone())?.reusing();
        let whole = stage.whole_view();
        let ours = median_ms(&stage.orbit(&whole, FRAMES)?);
        let camera = [whole.camera.eye, whole.camera.target];
        let theirs = peer.frame_ms(setup, &Triangles::of(&scene), camera)?;
        rows.push(row(what, "a static mesh", [ours, theirs].map(Figure::Ms), target));
    }
    Ok(rows)
}
