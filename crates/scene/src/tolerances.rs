//! The tolerances that several modules share, or that would be bare numbers. Those that tune one
//! method stand beside it.

/// What rounding in f64 may leave of a zero, as a share of the values that it came from.
pub(crate) const ROUNDING: f64 = 1e-12;

/// The squared sine of an angle so small that a cross product has no direction.
pub(crate) const PARALLEL_SQUARED: f64 = 1e-20;

/// Two computed values agree to this share of their size, after many steps of rounding.
pub(crate) const SAME_VALUE: f64 = 1e-9;

/// The last digit of a number that was once in single precision, as a share of its range.
pub(crate) const SINGLE_PRECISION: f64 = 1e-7;

/// Points are one within this share of their shape's size, which six digits can miss by.
pub(crate) const JOIN_GAP: f64 = 1e-6;

/// But never within more than this share of their own object's, so that fine detail survives.
pub(crate) const OWN_JOIN_GAP: f64 = 1e-4;

/// A curve whose ends are within this share of its size was meant to be closed.
pub(crate) const ALMOST_CLOSED: f64 = 1e-3;
