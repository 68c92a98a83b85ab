//! The tolerances that several modules share, or that would be bare numbers. Those that tune one
//! method stand beside it.

/// What rounding in f64 may leave of a zero, as a share of the values that it came from.
pub(crate) const ROUNDING: f64 = 1e-12;

/// The least length that can be worked with, as a share of the coordinates: 500 steps of f64.
pub(crate) const FINEST_LENGTH: f64 = 1e-13;

/// Newton's method stops at a step of this share of the parameter's range.
pub(crate) const CONVERGED: f64 = 1e-10;

/// Two computed values agree to this share of their size, after many steps of rounding.
pub(crate) const SAME_VALUE: f64 = 1e-9;

/// The last digit of coordinates that were once in single precision, as a share of their size.
pub(crate) const SINGLE_PRECISION: f64 = 1e-7;

/// Patches are joined across this share of their shape's diagonal, which six digits can miss by.
pub(crate) const JOIN_GAP: f64 = 1e-6;

/// A share of a curve's parameter that is too short to be a piece of its own.
pub(crate) const SHORT_SPAN: f64 = 1e-6;

/// A step in a unit parameter that leaves a pole, or gives a difference quotient ten digits.
pub(crate) const PARAMETER_STEP: f64 = 1e-5;

/// Two stretches of an edge's parameter agree, to what f32 keeps of them.
pub(crate) const SAME_STRETCH: f32 = 1e-5;

/// How far a subdivision surface's cap may be from the limit, as a share of the diagonal.
pub(crate) const CAP_ERROR: f64 = 1e-4;

/// A share of a length or of a tolerance that is far below anything that shows.
pub(crate) const FINE_SHARE: f64 = 1e-4;

/// A share of a length, an area or a tolerance that makes no difference to it.
pub(crate) const SMALL_SHARE: f64 = 1e-3;

/// A loop with a wider gap, as a share of its shape's diagonal, is reported as open.
pub(crate) const WIDEST_GAP: f64 = 1e-2;

/// Products of three coordinates, as in a volume, must stay finite.
pub(crate) const MAX_COORDINATE: f64 = 1e100;
