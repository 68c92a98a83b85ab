//! How much each vertex of a cage counts at a point of its smooth surface.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::{Aabb, Mesh};

/// The surface over the faces of all but the outermost ring is that of the whole cage.
const RINGS: usize = 3;
const STEPS: u32 = 3;
const MAX_VERTICES: usize = 300;

/// Indices of vertices with their weights in the point near `place`. A mesh that is not subdivided
/// gives its nearest vertex.
///
/// Subdivision is linear in the vertices, so nudging one shows its weight, whatever the scheme and
/// the creases. A few steps over the faces nearby stand in for the limit.
pub(super) fn basis(mesh: &Mesh, place: DVec3) -> Option<Vec<(usize, f64)>> {
    let seed = nearest(mesh, place)?;
    let weights = || {
        let (part, originals) = around(mesh, seed).filter(|_| mesh.refined_size(1.0) > 0.0)?;
        let fine = part.refined(STEPS).ok()?;
        let held = nearest(&fine, place)?;
        let nudge = Aabb::of(part.positions().iter().copied()).diagonal();
        let mut basis = Vec::new();
        // Each coordinate tries another vertex.
        for (chunk, three) in originals.chunks(3).enumerate() {
            let mut positions = part.positions().to_vec();
            (0..three.len()).for_each(|axis| positions[3 * chunk + axis][axis] += nudge);
            let nudged = part.with_positions(positions).ok()?.refined(STEPS).ok()?;
            let moved = (*nudged.positions().get(held)? - fine.positions()[held]) / nudge;
            basis.extend(three.iter().copied().zip(moved.to_array()));
        }
        Some(basis)
    };
    weights().or(Some(vec![(seed, 1.0)]))
}

fn nearest(mesh: &Mesh, place: DVec3) -> Option<usize> {
    let distances = mesh.positions().iter().map(|vertex| vertex.distance_squared(place));
    Some(distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?.0)
}

/// The faces around a vertex, with coincident vertices made one, and each one's index in `mesh`.
fn around(mesh: &Mesh, seed: usize) -> Option<(Mesh, Vec<usize>)> {
    let key = |vertex: u32| (mesh.positions()[vertex as usize] + 0.0).to_array().map(f64::to_bits);
    let (mut originals, mut faces) = (vec![seed], Vec::new());
    let mut numbers = BTreeMap::from([(key(seed as u32), 0)]);
    for _ in 0..RINGS {
        faces = mesh.faces().filter(|f| f.iter().any(|&v| numbers.contains_key(&key(v)))).collect();
        for &vertex in faces.iter().copied().flatten() {
            numbers.entry(key(vertex)).or_insert_with(|| {
                originals.push(vertex as usize);
                originals.len() as u32 - 1
            });
        }
        if originals.len() > MAX_VERTICES {
            return None;
        }
    }
    let number = |vertex: u32| numbers.get(&key(vertex)).copied();
    let positions = originals.iter().map(|&vertex| mesh.positions()[vertex]).collect();
    let sizes = faces.iter().map(|face| face.len() as u32).collect();
    let corners = faces.iter().copied().flatten().filter_map(|&vertex| number(vertex)).collect();
    let creases =
        mesh.creases().iter().filter_map(|&([a, b], s)| Some(([number(a)?, number(b)?], s)));
    let sharp = mesh.sharp_vertices().iter().filter_map(|&(vertex, s)| Some((number(vertex)?, s)));
    let part = Mesh::new(positions, sizes, corners)
        .ok()?
        .with_smoothing(mesh.smoothing())
        .with_rules(mesh.rules());
    Some((part.with_creases(creases.collect(), sharp.collect()).ok()?, originals))
}
