use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DVec4;
use patchlight_spline::{
    BSpline, BSplineSurface, BetaBasis, BetaSpline, BetaSurface, Knots, TensorPatch, TrianglePatch,
};

use crate::brep::{Brep, Face, Surface};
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

    /// The number of Bézier pieces that its knots and lists spell out, and of their control points.
    /// A polygon or an analytic face counts as one bilinear piece.
    pub fn bezier_size(&self) -> [u64; 2] {
        let grid = |[(rows, m), (columns, n)]: [(usize, usize); 2]| {
            let count = rows as u64 * columns as u64;
            [count, count * (m as u64 + 1) * (n as u64 + 1)]
        };
        let add = |a: [u64; 2], b: [u64; 2]| [a[0] + b[0], a[1] + b[1]];
        let of_knots = |knots: &Knots| (knots.spans().count(), knots.degree());
        let of_beta = |basis: &BetaBasis| {
            let unused = if basis.is_closed() { 0 } else { basis.degree() };
            (basis.point_count().saturating_sub(unused), basis.degree())
        };
        match self {
            Self::Patches(patches) => {
                let degrees = patches.iter().map(|patch| match patch {
                    BezierPatch::Tensor(net) => net.degrees(),
                    BezierPatch::Triangle(net) => [net.degree(); 2],
                });
                degrees.map(|both| grid(both.map(|degree| (1, degree)))).fold([0; 2], add)
            }
            Self::Surface(surface) => grid(surface.knots().each_ref().map(of_knots)),
            Self::Curve(curve) => grid([of_knots(curve.knots()), (1, 0)]),
            Self::BetaSurface(beta) => grid(beta.bases().each_ref().map(of_beta)),
            Self::BetaCurve(beta) => grid([of_beta(beta.basis()), (1, 0)]),
            Self::Mesh(mesh) => grid([(mesh.face_count(), 1), (1, 1)]),
            Self::Brep(brep) => {
                // Trimmed faces may share a surface, whose pieces then count once.
                let mut seen = BTreeSet::new();
                let of_face = |face: &Face| match &*face.surface {
                    Surface::Spline(spline)
                        if seen.insert(Arc::as_ptr(&face.surface)) || face.loops.is_empty() =>
                    {
                        grid(spline.knots().each_ref().map(of_knots))
                    }
                    _ => grid([(1, 1); 2]),
                };
                brep.faces.iter().map(of_face).fold([0; 2], add)
            }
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
