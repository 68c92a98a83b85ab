//! The tolerances that several modules share, or that would be bare numbers. Those that tune one
//! method stand beside it.

/// What is left of the sine of a half turn, or of another zero among values near 1.
pub(crate) const UNIT_ROUNDING: f64 = 1e-15;

/// Parameters within this share of their range, some fifty steps of f64, are one.
pub(crate) const SAME_PARAMETER: f64 = 1e-14;

/// What rounding in f64 may leave of a zero, as a share of the values that it came from.
pub(crate) const ROUNDING: f64 = 1e-12;

/// A cross product of tangents is only rounding if its square is this share of theirs.
pub(crate) const NO_NORMAL_SQUARED: f64 = 1e-22;

/// The least tolerance of a section, as a share of the surface's size.
pub(crate) const FINEST_SECTION: f64 = 1e-10;

/// Two computed values agree to this share of their size, after many steps of rounding.
pub(crate) const SAME_VALUE: f64 = 1e-9;

/// A shift that gets a surface off an exact tangency, as a share of its size.
pub(crate) const NUDGE: f64 = 1e-7;

/// Pieces of a section are never linked across more than this share of the surface's size.
pub(crate) const WIDEST_LINK: f64 = 1e-3;
