//! What a scene would take as patches, estimated before any is made. `docs/limits.md` has the figures.

use patchlight_scene::limits::{check_room, check_size};
use patchlight_scene::{Creasing, Geometry, Mesh, Scene, Smoothing};

use crate::facets;
use crate::textured::Textured;

/// About the memory that joining takes for a patch, apart from its points.
const PATCH_BYTES: u64 = 500;
/// What smoothing takes besides, for each patch that it makes.
const SMOOTHING_BYTES: u64 = 900;
/// About the memory that a polygon takes as facets.
const FACET_BYTES: u64 = 150;
/// About how many cells of degree 7 by 1 a hole adds to its face.
const CELLS_PER_HOLE: u64 = 10;
const POINT_BYTES: u64 = size_of::<glam::DVec4>() as u64;
const TEXTURE_POINT_BYTES: u64 = size_of::<glam::DVec2>() as u64;
/// About the memory that placing takes for an instance, apart from its name.
const INSTANCE_BYTES: u64 = 200;

/// A scene makes too many patches, or more than fit in memory.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SizeError(String);

pub(crate) fn check(scene: &Scene) -> Result<(), SizeError> {
    let mut bytes: u64 = scene.instances.iter().map(|i| INSTANCE_BYTES + i.name.len() as u64).sum();
    let mut total = [0; 2];
    for (shape, textured) in scene.shapes.iter().zip(Textured::of(scene)) {
        let as_facets = facets::takes(shape, &textured);
        for (object, geometry) in (0..).zip(shape.objects.iter().map(|object| &object.geometry)) {
            let [mut patches, mut points] = geometry.bezier_size();
            let (mut patch_bytes, mut point_bytes) = (PATCH_BYTES, POINT_BYTES);
            match geometry {
                // These points are in Bézier form already, and need no copy.
                Geometry::Patches(_) => point_bytes = 0,
                Geometry::Mesh(_) if as_facets(geometry).is_some() => {
                    (patch_bytes, point_bytes) = (FACET_BYTES, 0);
                }
                Geometry::Mesh(mesh) => {
                    let (mut count, degree) = of_mesh(mesh);
                    if textured.has(object) && !mesh.texture_points().is_empty() {
                        point_bytes += TEXTURE_POINT_BYTES;
                        // The coordinates make a second cage, which is smoothed beside the first.
                        if matches!(mesh.smoothing(), Smoothing::CatmullClark | Smoothing::Loop) {
                            count *= 2;
                        }
                    }
                    (patches, points) = (count as u64, count as u64 * (degree + 1).pow(2));
                    patch_bytes += if degree > 1 { SMOOTHING_BYTES } else { 0 };
                }
                Geometry::Brep(brep) => {
                    let holes =
                        brep.faces.iter().map(|face| face.loops.len().saturating_sub(1) as u64);
                    let cells = CELLS_PER_HOLE * holes.sum::<u64>();
                    (patches, points) = (patches + cells, points + 16 * cells);
                }
                _ => {}
            }
            total = [total[0] + patches, total[1] + points];
            bytes += patch_bytes * patches + point_bytes * points;
        }
    }
    check_size(total).and_then(|()| check_room(bytes)).map_err(SizeError)
}

/// About how many patches a mesh makes, and their degree.
fn of_mesh(mesh: &Mesh) -> (usize, u64) {
    let sum = |of_face: fn(usize) -> usize| mesh.faces().map(|face| of_face(face.len())).sum();
    let fan = |sides: usize| sides.saturating_sub(2).max(1);
    // Each unit of a semi-sharp edge adds a ring of patches at most round its ends.
    let semi_sharp = mesh.creases().iter().filter(|crease| (1.0..10.0).contains(&crease.1));
    let ringed: usize = semi_sharp.clone().map(|crease| 4 * crease.1 as usize).sum();
    // Under Chaikin's rule, Loop may have to halve the whole edge for each unit.
    let halved: usize = semi_sharp.map(|crease| 1 << crease.1 as u32).sum();
    // Round any face but a quadrilateral, two steps of subdivision come before the caps.
    let quartered = |sides: usize| if sides == 4 { 1 } else { 4 * sides };
    match mesh.smoothing() {
        Smoothing::CatmullClark => (sum(quartered) + ringed, 3),
        Smoothing::Loop if mesh.rules().creasing == Creasing::Chaikin => (sum(fan) + halved, 4),
        Smoothing::Loop => (sum(fan) + ringed, 4),
        Smoothing::Pn => (sum(fan), 3),
        Smoothing::DooSabin => (sum(quartered), 2),
        _ => (sum(fan), 1),
    }
}
