//! The sharpness of a cage's edges.

use std::collections::BTreeSet;

use super::{EditError, Grab, MISSING};
use crate::{Geometry, Mesh, Net, Shape, Smoothing};

/// The mesh, if it is a cage whose edges can be sharp.
pub fn sharp_cage(geometry: &Geometry) -> Option<&Mesh> {
    let Geometry::Mesh(mesh) = geometry else { return None };
    (!matches!(mesh.smoothing(), Smoothing::None | Smoothing::Pn)).then_some(mesh)
}

/// Sets the sharpness of each edge between two of these vertices of a cage, on both sides of a seam.
pub fn set_sharpness(
    shape: &mut Shape,
    object: usize,
    vertices: &[usize],
    sharpness: f64,
) -> Result<(), EditError> {
    sharp_cage(&shape.objects.get(object).ok_or(MISSING)?.geometry)
        .ok_or(EditError::Unsuitable("only a subdivision cage has sharp edges"))?;
    let held: Vec<_> = Grab::control_points(shape, object, vertices)?.points().collect();
    let mut is_found = false;
    for own in held.chunk_by(|a, b| a.object == b.object) {
        let geometry = &mut shape.objects[own[0].object].geometry;
        let Some(mesh) = sharp_cage(geometry) else { continue };
        let is_held = |&end: &u32| own.binary_search_by_key(&(end as usize), |p| p.index).is_ok();
        let edges = Net::of_mesh(mesh).segments.into_iter();
        let mut edges: BTreeSet<_> = edges.filter(|ends| ends.iter().all(is_held)).collect();
        is_found |= !edges.is_empty();
        // Creases keep their order, so that a saved file changes little.
        let mut creases = mesh.creases().to_vec();
        creases.retain_mut(|(ends, old)| {
            if !ends.iter().all(is_held) {
                return true;
            }
            *old = sharpness;
            edges.remove(&[ends[0].min(ends[1]), ends[0].max(ends[1])]) && sharpness != 0.0
        });
        creases
            .extend(edges.into_iter().filter(|_| sharpness != 0.0).map(|ends| (ends, sharpness)));
        *geometry =
            Geometry::Mesh(mesh.clone().with_creases(creases, mesh.sharp_vertices().to_vec())?);
    }
    if is_found { Ok(()) } else { Err(EditError::Unsuitable("no edge joins these points")) }
}
