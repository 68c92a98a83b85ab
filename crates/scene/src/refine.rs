//! The same geometry with more control points.

use std::collections::BTreeMap;
use std::sync::Arc;

use patchlight_spline::{Direction, Knots, TensorPatch};

use crate::brep::{Brep, Surface};
use crate::{BezierPatch, Geometry, Scene};

/// About 256 MB of control points, and a gigabyte of text.
const MAX_POINTS: usize = 8_000_000;

/// Why a scene cannot be refined.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RefineError {
    /// The result would not be of a usable size.
    #[error(
        "refining {times} times would make more than {MAX_POINTS} control points; \
         this model allows {most}"
    )]
    TooLarge {
        /// How often the spans were to be halved.
        times: u32,
        /// How often they can be.
        most: u32,
    },
    /// Sums of a cage's coordinates are not finite.
    #[error("a cage's coordinates are too large to refine")]
    Overflow,
}

impl Scene {
    /// The same scene with every span halved `times` times, and every patch quartered as often.
    ///
    /// Beta-splines become B-splines, and cages are [subdivided](crate::Mesh::refined). Of trimmed
    /// faces, the spline surfaces are refined under the same loops.
    pub fn refined(&self, times: u32) -> Result<Self, RefineError> {
        let mut scene = self.clone();
        if times == 0 {
            return Ok(scene);
        }
        let mut objects: Vec<_> = scene.shapes.iter_mut().flat_map(|s| &mut s.objects).collect();
        for object in objects.iter_mut().filter(|object| object.geometry.is_beta_spline()) {
            object.geometry = object.geometry.without_beta().into_owned();
        }
        check_size(times, |parts| objects.iter().map(|o| size(&o.geometry, parts)).sum())?;
        for object in objects.into_iter().filter(|object| size(&object.geometry, 1.0) > 0.0) {
            if let Geometry::Mesh(mesh) = &mut object.geometry {
                *mesh = mesh.refined(times)?;
            } else {
                (0..times).for_each(|_| object.geometry = halved(&object.geometry));
            }
            object.original_net = None;
        }
        Ok(scene)
    }
}

/// Refuses a result that is too large, given its `size` with each span cut into so many parts.
pub(crate) fn check_size(times: u32, size: impl Fn(f64) -> f64) -> Result<(), RefineError> {
    let fits = |times: u32| size(f64::from(times.min(64)).exp2()) <= MAX_POINTS as f64;
    if fits(times) {
        return Ok(());
    }
    let most = (1..times).take_while(|&times| fits(times)).last().unwrap_or(0);
    Err(RefineError::TooLarge { times, most })
}

/// The number of control points once each span is cut into `parts`; 0 for what has no spans.
fn size(geometry: &Geometry, parts: f64) -> f64 {
    let count = |k: &Knots| k.point_count() as f64 + k.spans().count() as f64 * (parts - 1.0);
    match geometry {
        Geometry::Patches(_) => geometry.point_count() as f64 * parts * parts,
        Geometry::Surface(surface) => surface.knots().iter().map(count).product(),
        Geometry::Curve(curve) => count(curve.knots()),
        Geometry::Brep(brep) => {
            let splines = brep.faces.iter().filter_map(|face| match &*face.surface {
                Surface::Spline(surface) => Some(surface),
                _ => None,
            });
            splines.map(|surface| surface.knots().iter().map(count).product::<f64>()).sum()
        }
        Geometry::Mesh(mesh) => mesh.refined_size(parts),
        _ => 0.0,
    }
}

fn halved(geometry: &Geometry) -> Geometry {
    match geometry {
        Geometry::Patches(patches) => {
            Geometry::Patches(patches.iter().flat_map(quarters).collect())
        }
        Geometry::Surface(s) => Geometry::Surface(s.halved()),
        Geometry::Curve(curve) => Geometry::Curve(curve.halved()),
        Geometry::Brep(brep) => Geometry::Brep(halved_faces(brep)),
        _ => geometry.clone(),
    }
}

/// Faces that share a surface go on sharing it.
fn halved_faces(brep: &Brep) -> Brep {
    let (mut finer, mut made) = (brep.clone(), BTreeMap::new());
    for face in &mut finer.faces {
        if let Surface::Spline(spline) = &*face.surface {
            let halve = || Arc::new(Surface::Spline(spline.halved()));
            face.surface = made.entry(Arc::as_ptr(&face.surface)).or_insert_with(halve).clone();
        }
    }
    finer
}

fn quarters(patch: &BezierPatch) -> [BezierPatch; 4] {
    match patch {
        BezierPatch::Tensor(patch) => {
            let halves = |half: TensorPatch<_>| half.split(Direction::V, 0.5);
            let [[a, b], [c, d]] = patch.split(Direction::U, 0.5).map(halves);
            [a, b, c, d].map(BezierPatch::Tensor)
        }
        BezierPatch::Triangle(patch) => patch.split_in_four().map(BezierPatch::Triangle),
    }
}
