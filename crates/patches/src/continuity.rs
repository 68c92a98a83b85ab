//! The measures of a joint's smoothness.

use glam::DVec3;

/// Normals agree to within this angle, a tenth of a degree.
pub(crate) const KINK: f64 = 1.75e-3;
/// Curvatures agree to within this share of the larger,
pub(crate) const JUMP: f64 = 0.05;
/// or if they turn the normal by less than this angle over the larger patch.
pub(crate) const FLAT: f64 = 1e-3;

/// How smoothly two patches meet, at the worst place along their edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Continuity {
    /// They touch, at a crease.
    G0,
    /// Their normals agree to a tenth of a degree.
    G1,
    /// Their curvatures also agree, to 5%.
    G2,
}

/// How far from smooth a joint is, each figure at its own worst place.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The class that the figures put it in.
    pub continuity: Continuity,
    /// The angle between the normals of surfaces, or the tangents of curves, in radians.
    pub angle: f64,
    /// The difference in normal curvature across the joint, or in the curvature vectors of curves.
    pub jump: f64,
}

impl Mismatch {
    /// The worse of the two in each respect.
    pub(crate) fn worst(self, other: Self) -> Self {
        Self {
            continuity: self.continuity.min(other.continuity),
            angle: self.angle.max(other.angle),
            jump: self.jump.max(other.jump),
        }
    }
}

/// The angle between unit vectors, which unlike an arc cosine keeps its digits near 0.
pub(crate) fn angle_between(a: DVec3, b: DVec3) -> f64 {
    2.0 * a.distance(b).atan2((a + b).length())
}
