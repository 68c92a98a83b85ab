//! Saving a mesh, unless its file would be absurdly large.

use std::path::Path;

use anyhow::{Result, ensure};
use patchlight_formats::MeshFormat;
use patchlight_scene::{Geometry, Scene, Shape};

use crate::terminal::grouped;

/// 5 GB as STL. The GPU's memory limits each shape, but not its copies.
const MOST_TRIANGLES: u64 = 100_000_000;

pub(crate) fn save(mesh: &Scene, path: &Path) -> Result<()> {
    if MeshFormat::of(path)? != MeshFormat::Glb {
        let counts: Vec<_> = mesh.shapes.iter().map(triangle_count).collect();
        let count: u64 = mesh.instances.iter().map(|instance| counts[instance.shape]).sum();
        ensure!(
            count <= MOST_TRIANGLES,
            "{}: the instances have {} triangles in all, and the limit is {}; \
             allow a larger error, or write .glb, in which instances share their triangles",
            path.display(),
            grouped(count),
            grouped(MOST_TRIANGLES)
        );
    }
    Ok(patchlight_formats::save_mesh(mesh, path)?)
}

fn triangle_count(shape: &Shape) -> u64 {
    let count = |geometry: &Geometry| match geometry {
        Geometry::Mesh(mesh) => mesh.faces().count() as u64,
        _ => 0,
    };
    shape.objects.iter().map(|object| count(&object.geometry)).sum()
}
