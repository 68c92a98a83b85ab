use glam::{DAffine3, DVec2, DVec3, DVec4};
use patchlight_scene::Aabb;
use patchlight_scene::brep::moved;
use patchlight_spline::{Bezier, TensorPatch, project, weighted};

use crate::Continuity;

/// A rational tensor-product Bézier patch, and how it meets its neighbours.
///
/// Sides run counter-clockwise, each with its own parameter s from 0 to 1. Side k goes from corner
/// k to the next. A collapsed side has no uses, and the same corner at both ends.
///
/// ```text
///    3 ←── side 2 ─── 2
///    │                ↑
/// side 3           side 1     v
///    ↓                │       ↑
///    0 ─── side 0 ──→ 1       └→ u
/// ```
///
/// A triangle has side 1 collapsed. A curve has degree 0 in u, and no uses at all.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Patch {
    /// Homogeneous control points with positive weights, all exactly 1 if the patch is polynomial.
    pub net: TensorPatch<DVec4>,
    /// Where the uses of this patch begin in [`PatchShape::uses`](crate::PatchShape::uses).
    pub first_use: u32,
    /// The number of uses along each side. They lie in a row, side 0 first.
    pub use_counts: [u16; 4],
    /// Indices into [`PatchShape::corners`](crate::PatchShape::corners).
    pub corners: [u32; 4],
    /// The index of the shape's object that this patch is part of.
    pub object: u32,
    /// The index of its face, if that object has trimmed faces, and else of the piece of the
    /// object that it is. For a Catmull-Clark surface it is the face of the cage.
    pub face: u32,
    /// Whether the normal common to the patch's shell is −(∂S/∂u × ∂S/∂v).
    pub flipped: bool,
    /// Whether the patch's shell encloses a volume. Its common normal then points out of the
    /// solid, which in a void is inward.
    pub closed: bool,
    /// Unit normals to shade by in place of the true ones, in the order of the corners and bilinear
    /// in between. They are on the side of ∂S/∂u × ∂S/∂v.
    pub normals: Option<Box<[DVec3; 4]>>,
    /// Texture coordinates over the same parameters, of degrees from 1 to 15, if it wears a texture.
    pub texture: Option<Box<TensorPatch<DVec2>>>,
    pub(crate) origin: Origin,
}

/// How a patch was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// It is exactly a piece of its object.
    Piece,
    /// It is a cell of a trimmed face.
    Cell,
    /// It stands for part of a cage's surface, which is at least this smooth away from creases.
    Cage(Continuity),
}

impl Patch {
    /// A patch that is not yet joined to any other.
    pub(crate) fn loose(net: TensorPatch<DVec4>) -> Self {
        Self {
            net,
            first_use: 0,
            use_counts: [0; 4],
            corners: [0; 4],
            object: 0,
            face: 0,
            flipped: false,
            closed: false,
            normals: None,
            texture: None,
            origin: Origin::Piece,
        }
    }

    /// Whether this is a curve, which runs along v.
    pub fn is_curve(&self) -> bool {
        self.net.degrees()[0] == 0
    }

    /// The curve along a side, from 0 to 3, over that side's parameter.
    pub fn side_curve(&self, side: usize) -> Bezier<DVec4> {
        Bezier::new(self.side_points(side).collect::<Vec<_>>()).expect("a side has a point")
    }

    /// Its shading normals, if it has any, at the corners of some ranges of u and v.
    pub fn normals_within(&self, [[u0, u1], [v0, v1]]: [[f64; 2]; 2]) -> Option<[DVec3; 4]> {
        let &[a, b, c, d] = self.normals.as_deref()?;
        let corners = [(u0, v0), (u1, v0), (u1, v1), (u0, v1)];
        Some(corners.map(|(u, v)| a.lerp(b, u).lerp(d.lerp(c, u), v)))
    }

    /// The control points along a side, in its direction.
    pub(crate) fn side_points(&self, side: usize) -> impl Iterator<Item = DVec4> + Clone {
        let ([m, n], points) = (self.net.degrees(), self.net.points());
        (0..=[m, n][side % 2]).map(move |k| {
            let (i, j) = [(k, 0), (m, k), (m.wrapping_sub(k), n), (0, n.wrapping_sub(k))][side];
            points[i * (n + 1) + j]
        })
    }

    /// The corner indices at the start and the end of a side.
    pub(crate) fn side_corners(&self, side: usize) -> [u32; 2] {
        [self.corners[side], self.corners[(side + 1) % 4]]
    }

    /// Where the net itself has a corner, before any welding.
    pub(crate) fn corner_point(&self, corner: usize) -> DVec3 {
        let ([m, n], points) = (self.net.degrees(), self.net.points());
        project(points[[0, m * (n + 1), points.len() - 1, n][corner]])
    }
}

/// The box of homogeneous control points, which holds whatever they control.
pub(crate) fn hull(points: impl IntoIterator<Item = DVec4>) -> Aabb {
    Aabb::of(points.into_iter().map(project))
}

/// The box of a whole net.
pub(crate) fn net_hull(net: &TensorPatch<DVec4>) -> Aabb {
    hull(net.points().iter().copied())
}

/// Takes out a common factor of the weights. Most nets have none, and stay shared with the scene.
pub(crate) fn normalized(net: TensorPatch<DVec4>) -> TensorPatch<DVec4> {
    let weights = net.points().iter().map(|point| point.w);
    let (lightest, heaviest) =
        weights.fold((f64::INFINITY, 0.0_f64), |(a, b), w| (a.min(w), b.max(w)));
    let polynomial = heaviest - lightest <= 16.0 * f64::EPSILON * heaviest;
    if polynomial && (lightest, heaviest) != (1.0, 1.0) {
        net.map(|point| weighted(project(point), 1.0))
    } else if !(0.125..=8.0).contains(&heaviest) {
        net.map(|point| point / heaviest)
    } else {
        net
    }
}

/// A net under a transform.
pub(crate) fn placed(net: &TensorPatch<DVec4>, transform: &DAffine3) -> TensorPatch<DVec4> {
    net.map(|point| moved(point, transform))
}
