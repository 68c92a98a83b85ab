/// How far a cell may be from its surface, as a share of the shape's diagonal.
pub(crate) const ACCURACY: f64 = 1e-6;

/// Distances in a shape's own units.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tolerances {
    /// How far a cell may be from its surface.
    pub(super) fit: f64,
    /// Within this, two points of the file are one.
    pub(super) near: f64,
    /// The diagonal that they are measured by.
    pub(super) size: f64,
}
