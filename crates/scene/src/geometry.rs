use std::borrow::Cow;

use glam::DVec4;
use patchlight_spline::{
    BSpline, BSplineSurface, BetaSpline, BetaSurface, TensorPatch, TrianglePatch,
};

use crate::brep::Brep;
use crate::{Mesh, Net};

/// The form of an object, as its file gives it.
///
/// Control points are homogeneous and premultiplied: `(wx, wy, wz, w)` with `w > 0`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Geometry {
    /// Bézier patches, in any order and orientation.
    Patches(Vec<BezierPatch>),
    /// A B-spline or NURBS surface.
    Surface(BSplineSurface<DVec4>),
    /// A B-spline or NURBS curve.
    Curve(BSpline<DVec4>),
    /// A Beta-spline surface, with its bias and tension.
    BetaSurface(BetaSurface<DVec4>),
    /// A Beta-spline curve, with its bias and tension.
    BetaCurve(BetaSpline<DVec4>),
    /// Polygons.
    Mesh(Mesh),
    /// Trimmed faces.
    Brep(Brep),
}

/// A rational Bézier patch.
#[derive(Clone, Debug, PartialEq)]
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
            Self::BetaSurface(s) => {
                let closed = s.bases().each_ref().map(|basis| basis.is_closed());
                net = Net::looped(s.points(), s.counts()[1], closed);
            }
            Self::BetaCurve(c) => net = Net::looped(c.points(), 1, [c.basis().is_closed(), false]),
            Self::Mesh(mesh) => net = Net::of_mesh(mesh),
            Self::Brep(brep) => net = brep.net(),
        }
        net
    }

    /// The number of control points; for a mesh, of vertices.
    pub fn point_count(&self) -> usize {
        match self {
            Self::Patches(patches) => patches.iter().map(|patch| patch.points().len()).sum(),
            Self::Surface(surface) => surface.points().len(),
            Self::Curve(curve) => curve.points().len(),
            Self::BetaSurface(surface) => surface.points().len(),
            Self::BetaCurve(curve) => curve.points().len(),
            Self::Mesh(mesh) => mesh.positions().len(),
            Self::Brep(brep) => brep.point_count(),
        }
    }

    /// Whether this is a Beta-spline curve or surface.
    #[doc(hidden)]
    pub fn is_beta_spline(&self) -> bool {
        matches!(self, Self::BetaSurface(_) | Self::BetaCurve(_))
    }

    /// The same shape, with a Beta-spline turned exactly into a B-spline.
    #[doc(hidden)]
    pub fn without_beta(&self) -> Cow<'_, Self> {
        match self {
            Self::BetaSurface(surface) => Cow::Owned(Self::Surface(surface.to_bspline())),
            Self::BetaCurve(curve) => Cow::Owned(Self::Curve(curve.to_bspline())),
            _ => Cow::Borrowed(self),
        }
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
