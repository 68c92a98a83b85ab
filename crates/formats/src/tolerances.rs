//! The tolerances that several modules share, or that would be bare numbers. Those that tune one
//! method stand beside it.

/// What rounding in f64 may leave of a zero, as a share of the values that it came from.
pub(crate) const ROUNDING: f64 = 1e-12;

/// The sine of an angle between directions that is only rounding, in a file with all the digits.
pub(crate) const SAME_DIRECTION: f64 = 1e-9;

/// Two computed values agree to this share of their range, after a few steps of rounding.
pub(crate) const SAME_VALUE: f64 = 1e-9;

/// The ends of an arc that are this share of a period apart are one place, not a short arc.
pub(crate) const SAME_PARAMETER: f64 = 1e-10;

/// The last digit of a number that was written in single precision, as a share of its range.
pub(crate) const SINGLE_PRECISION: f64 = 1e-7;

/// The last digit of a number as `%f` or `%g` prints it, as a share of its range.
pub(crate) const SIX_DIGITS: f64 = 1e-6;

/// An angle that misses a whole turn by this many radians or turns is one: files write π as 3.14159.
pub(crate) const WHOLE_TURN: f64 = 1e-5;

/// In radians: the widest gap that a file's stated resolution may close to make a circle of an arc.
pub(crate) const WIDEST_ARC_GAP: f64 = 1e-2;

/// A length that does not tell two places apart, as a share of the model's or the curve's size.
pub(crate) const NEGLIGIBLE_LENGTH: f64 = 1e-3;
