/// Normals agree to within this angle, a tenth of a degree.
pub(crate) const KINK: f64 = 1.75e-3;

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
