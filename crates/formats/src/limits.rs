//! How large a file and a model may be. `docs/limits.md` states the figures.

use std::path::Path;
use std::sync::Arc;

use patchlight_scene::brep::{Brep, Surface};
use patchlight_scene::{BezierPatch, Geometry, Mesh, Scene, Smoothing};
use patchlight_spline::{BetaBasis, Knots};
use rustc_hash::FxHashSet;

use crate::Diagnostic;

const MAX_FILE_BYTES: u64 = 4 << 30;
const MAX_PATCHES: u64 = 16_000_000;
const MAX_BEZIER_POINTS: u64 = 128_000_000;
/// For one file, with all levels of an assembly or of includes counted.
pub(crate) const MAX_INSTANCES: usize = 1_000_000;
/// The control points that a file may make by repetition: a few lines can ask for any number.
pub(crate) const MAX_COPIED_POINTS: usize = 16_000_000;

/// About the memory that joining takes for a patch, apart from its points.
const PATCH_BYTES: u64 = 500;
/// What smoothing takes besides, for each patch that it makes.
const SMOOTHING_BYTES: u64 = 900;
/// About how many cells of degree 7 by 1 a hole adds to its face.
const CELLS_PER_HOLE: usize = 10;
const POINT_BYTES: u64 = size_of::<glam::DVec4>() as u64;
/// About the memory that placing takes for an instance, apart from its name.
const INSTANCE_BYTES: u64 = 200;

/// Refuses a scene that would make too many Bézier patches, or more than fit in memory.
///
/// It counts what knots and smoothing expand to, without expanding them. Loading does this for each
/// file; do it again after merging scenes or smoothing their meshes. `name` appears in the message.
pub fn check_limits(scene: &Scene, name: &Path) -> Result<(), Diagnostic> {
    let mut size = Size::default();
    scene.shapes.iter().flat_map(|shape| &shape.objects).for_each(|o| size.add(&o.geometry));
    for (count, most, noun) in [
        (size.patches, MAX_PATCHES, "patches"),
        (size.points, MAX_BEZIER_POINTS, "Bézier control points"),
    ] {
        if count > most {
            let message = format!("the model makes {count} {noun}, and the limit is {most}");
            return Err(Diagnostic::new(name, message));
        }
    }
    let instances: u64 = scene.instances.iter().map(|i| INSTANCE_BYTES + i.name.len() as u64).sum();
    let points = POINT_BYTES * (size.points - size.shared_points);
    check_room(PATCH_BYTES * size.patches + SMOOTHING_BYTES * size.smoothed + points + instances)
        .map_err(|message| Diagnostic::new(name, message))
}

/// Refuses a file of this many bytes, or one that has unpacked to as many, if they are too many.
pub(crate) fn check_file_size(file: &Path, bytes: u64) -> Result<(), Diagnostic> {
    if bytes <= MAX_FILE_BYTES {
        return Ok(());
    }
    let message = format!("the file is larger than the limit of {} GiB", MAX_FILE_BYTES >> 30);
    Err(Diagnostic::new(file, message))
}

/// Asks for `bytes` and gives them back untouched, which is cheap. Running out in the midst of the
/// work would abort the process instead.
pub(crate) fn check_room(bytes: u64) -> Result<(), String> {
    let mut probe = Vec::<u8>::new();
    let outcome = probe.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX));
    // An allocation that nothing sees may be optimised away.
    std::hint::black_box(&probe);
    outcome.map_err(|_| {
        format!("there is not enough memory: about {} MiB more are needed", bytes.div_ceil(1 << 20))
    })
}

/// What geometry becomes as Bézier patches. For trims and cages it is an estimate.
#[derive(Default)]
struct Size {
    patches: u64,
    points: u64,
    /// The points that are in Bézier form already, and need no copy.
    shared_points: u64,
    /// The patches that come from cages.
    smoothed: u64,
}

/// The number of pieces in one parameter direction, and their degree.
type Pieces = (usize, usize);

fn of_knots(knots: &Knots) -> Pieces {
    (knots.spans().count(), knots.degree())
}

fn of_beta(basis: &BetaBasis) -> Pieces {
    let unused = if basis.is_closed() { 0 } else { basis.degree() };
    (basis.point_count().saturating_sub(unused), basis.degree())
}

/// Whether a face stays one patch rather than two triangles.
fn is_flat_quad(mesh: &Mesh, face: &[u32]) -> bool {
    let Ok(corners) = <[u32; 4]>::try_from(face) else { return false };
    let [a, b, c, d] = corners.map(|vertex| mesh.positions()[vertex as usize]);
    (b - a).dot((c - a).cross(d - b).normalize_or_zero()).abs() <= 1e-9 * a.distance(c)
}

impl Size {
    fn add(&mut self, geometry: &Geometry) {
        match geometry {
            Geometry::Patches(patches) => patches.iter().for_each(|patch| self.add_patch(patch)),
            Geometry::Surface(surface) => self.add_grid(surface.knots().each_ref().map(of_knots)),
            Geometry::Curve(curve) => self.add_grid([of_knots(curve.knots()), (1, 0)]),
            Geometry::BetaSurface(beta) => self.add_grid(beta.bases().each_ref().map(of_beta)),
            Geometry::BetaCurve(beta) => self.add_grid([of_beta(beta.basis()), (1, 0)]),
            Geometry::Mesh(mesh) => self.add_mesh(mesh),
            Geometry::Brep(brep) => self.add_brep(brep),
            _ => {}
        }
    }

    fn add_grid(&mut self, [(rows, m), (columns, n)]: [Pieces; 2]) {
        let count = rows as u64 * columns as u64;
        self.patches += count;
        self.points += count * (m as u64 + 1) * (n as u64 + 1);
    }

    fn add_patch(&mut self, patch: &BezierPatch) {
        match patch {
            BezierPatch::Tensor(net) => {
                self.add_grid(net.degrees().map(|degree| (1, degree)));
                self.shared_points += net.points().len() as u64;
            }
            BezierPatch::Triangle(net) => self.add_grid([(1, net.degree()); 2]),
        }
    }

    fn add_mesh(&mut self, mesh: &Mesh) {
        let sum = |of_face: fn(usize) -> usize| mesh.faces().map(|f| of_face(f.len())).sum();
        let fan = |sides: usize| sides.saturating_sub(2).max(1);
        // A semi-sharp edge is halved once for each unit of its sharpness.
        let semi_sharp = mesh.creases().iter().filter(|crease| (1.0..10.0).contains(&crease.1));
        let creased: usize = semi_sharp.map(|crease| 1 << crease.1 as u32).sum();
        // Round any face but a quadrilateral, two steps of subdivision come before the caps.
        let quartered = |sides: usize| if sides == 4 { 1 } else { 4 * sides };
        let (count, degree): Pieces = match mesh.smoothing() {
            Smoothing::CatmullClark => (sum(quartered) + creased, 3),
            Smoothing::Loop => (sum(fan) + creased, 4),
            Smoothing::Pn => (sum(fan), 3),
            Smoothing::DooSabin => (sum(quartered), 2),
            _ => (sum(fan) - mesh.faces().filter(|face| is_flat_quad(mesh, face)).count(), 1),
        };
        self.add_grid([(count, degree), (1, degree)]);
        self.smoothed += if degree > 1 { count as u64 } else { 0 };
    }

    /// Trimmed faces may share a surface, whose patches then count once.
    fn add_brep(&mut self, brep: &Brep) {
        let mut seen = FxHashSet::default();
        for face in &brep.faces {
            match &*face.surface {
                Surface::Spline(spline)
                    if seen.insert(Arc::as_ptr(&face.surface)) || face.loops.is_empty() =>
                {
                    self.add_grid(spline.knots().each_ref().map(of_knots));
                }
                _ => self.add_grid([(1, 1); 2]),
            }
            self.add_grid([(CELLS_PER_HOLE * face.loops.len().saturating_sub(1), 7), (1, 1)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lack_of_memory_is_an_error() {
        assert_eq!(check_room(1 << 20), Ok(()));
        assert!(check_room(1 << 60).unwrap_err().contains("not enough memory"));
    }
}
