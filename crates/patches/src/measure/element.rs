use glam::{DAffine3, DVec3, DVec4};
use patchlight_scene::{EdgeId, FaceId, NodeId};
use patchlight_spline::TensorPatch;

use crate::patch::placed;
use crate::{Hit, PatchSet, PatchShape};

/// Something that can be measured, or measured from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Element {
    /// A face of one part.
    Face(NodeId, FaceId),
    /// An edge of one part.
    Edge(NodeId, EdgeId),
    /// A vertex, a centre or any other point, in world coordinates.
    Point(DVec3),
}

impl From<Hit> for Element {
    fn from(hit: Hit) -> Self {
        Self::Face(hit.node, hit.face)
    }
}

/// A patch, a curve of degree 0 in u, or a point of degree 0 both ways.
pub(super) type Net = TensorPatch<DVec4>;

impl PatchSet {
    /// The patches and the transform of a node, if it is an instance of `shape`.
    pub(super) fn placement(&self, node: NodeId, shape: usize) -> Option<(&PatchShape, &DAffine3)> {
        let instance =
            self.instances().get(self.instance_of(node)?).filter(|i| i.shape == shape)?;
        Some((&self.shapes()[shape], &instance.transform))
    }

    /// What an element consists of, in world coordinates. A face's normals point out of its solid.
    pub(super) fn nets(&self, element: Element) -> Vec<Net> {
        let found = || match element {
            Element::Point(point) => Some(vec![Net::new([0, 0], [point.extend(1.0)]).ok()?]),
            Element::Face(node, face) => {
                let (shape, transform) = self.placement(node, face.shape)?;
                let is_mirrored = transform.matrix3.determinant() < 0.0;
                let pieces = shape.pieces_of([face.object, face.face]).map(|k| shape.piece(k));
                let outward = |patch: &crate::Patch| match placed(&patch.net, transform) {
                    net if patch.flipped != is_mirrored => net.transposed(),
                    net => net,
                };
                Some(
                    pieces.filter(|patch| !patch.is_curve()).map(|patch| outward(&patch)).collect(),
                )
            }
            Element::Edge(node, edge) => {
                let (shape, transform) = self.placement(node, edge.shape)?;
                let curves =
                    shape.parts_of_edge(edge.edge).filter_map(|edge| curve_of(shape, edge));
                Some(curves.map(|net| placed(&net, transform)).collect())
            }
        };
        found().unwrap_or_default()
    }
}

pub(super) fn curve_of(shape: &PatchShape, edge: &crate::Edge) -> Option<Net> {
    let curve = shape.patches[edge.patch as usize].side_curve(edge.side.into()).segment(edge.range);
    Net::new([0, curve.degree()], curve.points()).ok()
}

/// By how much a transform scales, unless it does so unevenly.
pub(super) fn even_scale(transform: &DAffine3) -> Option<f64> {
    let gram = transform.matrix3.transpose() * transform.matrix3;
    let square = gram.x_axis.x;
    // Files give their rotations to as few as seven digits.
    let is_even =
        gram.abs_diff_eq(glam::DMat3::IDENTITY * square, crate::tolerances::JOIN_GAP * square);
    is_even.then(|| transform.matrix3.determinant().abs().cbrt())
}
