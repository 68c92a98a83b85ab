//! The tolerances that several modules share, or that would be bare numbers. Those that tune one
//! method stand beside it.

/// Keeps a division by the length of an edge finite.
pub(crate) const NO_LENGTH: f32 = 1e-20;

/// The least share of a side that an edge has. A share of 0 marks a collapsed side.
pub(crate) const LEAST_SHARE: f64 = 1e-12;

/// A cross product of stepped tangents is only rounding below this share of their squares.
pub(crate) const NO_NORMAL: f64 = 1e-8;

/// In tolerances. It keeps the ratio of two bends finite on a flat patch.
pub(crate) const NO_BEND: f64 = 1e-6;

/// The sine of an angle that is only rounding, between vertices in single precision.
pub(crate) const COPLANAR: f32 = 1e-4;

/// The share of the error that is left to one direction when the other takes all.
pub(crate) const LEAST_ROOM: f64 = 1e-4;

/// A share of a segment or of a bend that is only rounding. The shaders allow the same.
pub(crate) const SMALL_SHARE: f64 = 1e-3;
