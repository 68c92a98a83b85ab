use glam::DVec4;
use patchlight_spline::{BSpline, BSplineSurface, TensorPatch, TrianglePatch};

use crate::{Mesh, Net};

/// The form of an object, as its file gives it.
///
/// Control points are homogeneous and premultiplied: `(wx, wy, wz, w)` with `w > 0`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Geometry {
    /// Bézier patches, in any order and orientation.
    Patches(Vec<BezierPatch>),
    /// A B-spline or NURBS surface.
    Surface(BSplineSurface<DVec4>),
    /// A B-spline or NURBS curve.
    Curve(BSpline<DVec4>),
    /// Polygons.
    Mesh(Mesh),
}

/// A rational Bézier patch.
#[derive(Clone, Debug)]
pub enum BezierPatch {
    /// A patch over the unit square.
    Tensor(TensorPatch<DVec4>),
    /// A patch over a triangle.
    Triangle(TrianglePatch<DVec4>),
}

impl Geometry {
    /// The control points and the control polygon; for a mesh, its vertices and edges.
    pub fn net(&self) -> Net {
        let mut net = Net::default();
        match self {
            Self::Patches(patches) => {
                for patch in patches {
                    match patch {
                        BezierPatch::Tensor(p) => net.add_grid(p.points(), p.degrees()[1] + 1),
                        BezierPatch::Triangle(p) => net.add_triangle(p.points(), p.degree()),
                    }
                }
            }
            Self::Surface(s) => net.add_grid(s.points(), s.knots()[1].point_count()),
            Self::Curve(curve) => net.add_grid(curve.points(), 1),
            Self::Mesh(mesh) => net = Net::of_mesh(mesh),
        }
        net
    }
}

impl BezierPatch {
    /// The homogeneous control points.
    pub fn points(&self) -> &[DVec4] {
        match self {
            Self::Tensor(patch) => patch.points(),
            Self::Triangle(patch) => patch.points(),
        }
    }
}
