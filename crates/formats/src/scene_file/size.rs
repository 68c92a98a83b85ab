//! What copies cost, in control points.

use patchlight_scene::Geometry;
use patchlight_scene::brep::{Curve, Face, Loop, Segment};

/// About as many points as take the memory of a copy of an object with this geometry.
pub(super) fn of(geometry: &Geometry) -> usize {
    const OBJECT: usize = 16;
    let own = match geometry {
        Geometry::Mesh(mesh) => mesh.positions().len() + mesh.faces().flatten().count(),
        Geometry::Brep(brep) => {
            let of_loop = |border: &Loop| match border {
                Loop::Domain(segments) | Loop::Space(segments) => of_segments(segments),
                Loop::Edges(edges) => edges.len(),
                _ => 1,
            };
            let of_face = |face: &Face| 4 + face.loops.iter().map(of_loop).sum::<usize>();
            let edges = brep.edges.iter().map(|edge| of_curve(&edge.curve));
            geometry.point_count() + brep.faces.iter().map(of_face).chain(edges).sum::<usize>()
        }
        _ => geometry.point_count(),
    };
    OBJECT + own
}

/// About as many points as take the memory of `segments`.
pub(super) fn of_segments(segments: &[Segment]) -> usize {
    segments.iter().map(|segment| of_curve(&segment.curve)).sum()
}

fn of_curve(curve: &Curve) -> usize {
    match curve {
        Curve::Spline(spline) => 4 + spline.points().len(),
        _ => 4,
    }
}
