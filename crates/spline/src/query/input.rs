//! What can be queried.

use glam::DVec4;

use super::QueryError;
use super::piece::Piece;
use crate::{BSpline, BSplineSurface, Bezier, ControlPoint, TensorPatch, project};

/// A curve that can be queried.
pub trait Curve {
    /// Its rational Bézier pieces in order, at least one, each with its range of parameters.
    fn rational_pieces(&self) -> Vec<(Bezier<DVec4>, [f64; 2])>;
}

impl<P: ControlPoint> Curve for Bezier<P> {
    fn rational_pieces(&self) -> Vec<(Bezier<DVec4>, [f64; 2])> {
        vec![(self.map(P::homogeneous), [0.0, 1.0])]
    }
}

impl<P: ControlPoint> Curve for BSpline<P> {
    fn rational_pieces(&self) -> Vec<(Bezier<DVec4>, [f64; 2])> {
        self.map(P::homogeneous).to_beziers().into_iter().zip(self.knots().spans()).collect()
    }
}

/// A surface that can be queried. A slice of surfaces is one too.
///
/// Query a triangular patch through [`to_tensor`](crate::TrianglePatch::to_tensor).
pub trait Surface {
    /// Its rational Bézier patches, each with its ranges of u and v.
    fn rational_patches(&self) -> Vec<(TensorPatch<DVec4>, [[f64; 2]; 2])>;
}

impl<P: ControlPoint> Surface for TensorPatch<P> {
    fn rational_patches(&self) -> Vec<(TensorPatch<DVec4>, [[f64; 2]; 2])> {
        vec![(self.map(P::homogeneous), [[0.0, 1.0]; 2])]
    }
}

impl<P: ControlPoint> Surface for BSplineSurface<P> {
    fn rational_patches(&self) -> Vec<(TensorPatch<DVec4>, [[f64; 2]; 2])> {
        let [along_u, along_v] = self.knots();
        let ranges = along_u.spans().flat_map(|u| along_v.spans().map(move |v| [u, v]));
        self.map(P::homogeneous).to_patches().into_iter().zip(ranges).collect()
    }
}

impl<S: Surface> Surface for [S] {
    fn rational_patches(&self) -> Vec<(TensorPatch<DVec4>, [[f64; 2]; 2])> {
        self.iter().flat_map(S::rational_patches).collect()
    }
}

/// A curve's pieces are patches of degree 0 in u.
pub(super) fn curve_pieces(curve: &impl Curve) -> Result<Vec<Piece>, QueryError> {
    let piece = |(bezier, range): (Bezier<DVec4>, _)| {
        let net = TensorPatch::from_rows(bezier.points().len(), bezier.points().into());
        checked((net, [[0.0, 1.0], range]))
    };
    curve.rational_pieces().into_iter().map(piece).collect()
}

pub(super) fn surface_pieces(surface: &(impl Surface + ?Sized)) -> Result<Vec<Piece>, QueryError> {
    surface.rational_patches().into_iter().map(checked).collect()
}

fn checked((net, ranges): (TensorPatch<DVec4>, [[f64; 2]; 2])) -> Result<Piece, QueryError> {
    let valid = |&p: &DVec4| p.is_finite() && p.w > 0.0 && project(p).length().is_finite();
    let valid = net.points().iter().all(valid);
    valid.then(|| Piece::new(net, ranges)).ok_or(QueryError::ControlPoint)
}
