//! How loading STL, PLY, 3MF and glTF grows with the file, and binary STL against reading it alone.

use std::fs::File;
use std::io::{BufReader, BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use patchlight_scene::{Geometry, Mesh, Object, Scene};
use patchlight_testkit::ring_mesh;

use crate::Setup;
use crate::child::Load;
use crate::table::{Figure, Row, Target};

pub(super) fn run(setup: &Setup) -> Result<Vec<Row>> {
    let (meshes, mut rows) = ([316, 1000].map(ring_mesh), Vec::new());
    for (format, extension) in [("STL", "stl"), ("PLY", "ply"), ("3MF", "3mf"), ("glTF", "glb")] {
        let path = setup.scratch.path().join("ring").with_extension(extension);
        let load = |mesh: &Mesh| {
            save(mesh, &path)?;
            let mut loads = (0..3).map(|_| Load::of(&path)).collect::<Result<Vec<_>>>()?;
            loads.sort_by(|a, b| a.ms.total_cmp(&b.ms));
            let load = loads.swap_remove(1);
            ensure!(load.warnings == 0, "the generated file did not load whole");
            Ok(load)
        };
        let (small, large) = (load(&meshes[0])?, load(&meshes[1])?);
        let mut add = |what: &str, against, [ours, theirs]: [Figure; 2], most| {
            let what = format!("{what}, {format} of 2 million triangles");
            rows.push(Row { what, against, ours, theirs, target: Target::AtMost(most) });
        };
        add("Load time", "a tenth of them", [large.ms, small.ms].map(Figure::Ms), 12.0);
        if let Some(peaks) = large.peak_mb.zip(small.peak_mb) {
            add(
                "Peak memory",
                "a tenth of them",
                <[_; 2]>::from(peaks).map(Figure::Megabytes),
                12.0,
            );
        }
        if extension == "stl" {
            let start = Instant::now();
            stl_io::read_stl(&mut BufReader::new(File::open(&path)?))?;
            let times = [large.ms, start.elapsed().as_secs_f64() * 1e3];
            add("Load time", "`stl_io`'s reading", times.map(Figure::Ms), 3.0);
        }
    }
    Ok(rows)
}

fn save(mesh: &Mesh, path: &Path) -> Result<()> {
    if path.extension().is_none_or(|extension| extension != "ply") {
        let scene = Scene::from_objects(vec![Object::new("ring", Geometry::Mesh(mesh.clone()))]);
        return Ok(patchlight_formats::save_mesh(&scene, path)?);
    }
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(
        out,
        "ply\nformat binary_little_endian 1.0\nelement vertex {}",
        mesh.positions().len()
    )?;
    writeln!(out, "property float x\nproperty float y\nproperty float z")?;
    writeln!(
        out,
        "element face {}\nproperty list uchar int vertex_indices\nend_header",
        mesh.face_count()
    )?;
    for point in mesh.positions() {
        out.write_all(point.as_vec3().to_array().map(f32::to_le_bytes).as_flattened())?;
    }
    for face in mesh.faces() {
        out.write_all(&[face.len() as u8])?;
        face.iter().try_for_each(|index| out.write_all(&index.to_le_bytes()))?;
    }
    Ok(out.flush()?)
}
