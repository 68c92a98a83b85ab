//! The tolerances that several modules share, or that would be bare numbers. Those that tune one
//! method stand beside it.

/// The least length that can be worked with, as a share of the coordinates: 500 steps of f64.
pub(crate) const FINEST_LENGTH: f64 = 1e-13;

/// What a few steps in single precision may lose, as a share of the values.
pub(crate) const F32_SLACK: f64 = 1e-6;

/// A cross product of tangents below this share of their squares is a pole in single precision.
pub(crate) const NO_NORMAL: f64 = 1e-4;

/// How far inside a patch the normal of a pole is taken, in its unit parameters.
pub(crate) const POLE_INSET: f64 = 2e-3;

/// A narrower field of view would give pixels no size.
pub(crate) const LEAST_FOV_DEG: f64 = 1e-6;

/// Gaussian curvature below this share of the squared mean curvature is noise on a cylinder.
pub(crate) const DEVELOPABLE: f64 = 1e-3;

/// Axes count as square or parallel within this sine. Matrices made in f32 are fifty times as good,
/// and in a picture of 4,000 pixels it comes to a fiftieth of a pixel.
pub(crate) const SKEW: f64 = 1e-5;

/// A camera's target is at least this share of its coordinates from its eye, so that rounding turns
/// the line of sight by no more than 1e-10.
pub(crate) const LEAST_SIGHT_LINE: f64 = 1e-6;
