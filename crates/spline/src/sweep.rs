//! Surfaces made by moving a curve.

use glam::{DVec3, DVec4};

use crate::error::require;
use crate::{BSpline, BSplineSurface, Error, Knots, Point};

impl BSplineSurface<DVec4> {
    /// Turns `profile` anticlockwise by `angle` radians about the axis through `origin`.
    ///
    /// u runs around the axis from 0 to 1, and v along the profile.
    ///
    /// ```
    /// use std::f64::consts::{FRAC_PI_2, TAU};
    /// use patchlight_spline::{BSpline, BSplineSurface, glam::DVec3, project};
    ///
    /// let meridian = BSpline::arc(DVec3::ZERO, DVec3::X, DVec3::Z, [-FRAC_PI_2, FRAC_PI_2])?;
    /// let sphere = BSplineSurface::revolution(&meridian, DVec3::ZERO, DVec3::Z, TAU)?;
    /// assert!((project(sphere.eval(0.3, 0.6)).length() - 1.0).abs() < 1e-14);
    /// # Ok::<(), patchlight_spline::Error>(())
    /// ```
    pub fn revolution(
        profile: &BSpline<DVec4>,
        origin: DVec3,
        axis: DVec3,
        angle: f64,
    ) -> Result<Self, Error> {
        let axis = axis.normalize_or_zero();
        require(
            axis != DVec3::ZERO && origin.is_finite(),
            "the axis needs a place and a direction",
        )?;
        let circle = BSpline::arc(DVec3::ZERO, DVec3::X, DVec3::Y, [0.0, angle])?;
        let carry = |around: DVec4, point: DVec4| {
            let out = (point.truncate() - origin * point.w).reject_from_normalized(axis);
            let foot = point.truncate() - out;
            (around.w * foot + around.x * out + around.y * axis.cross(out))
                .extend(around.w * point.w)
        };
        let row = |&around| profile.points.iter().map(move |&point| carry(around, point));
        let points = circle.points.iter().flat_map(row).collect();
        Self::new([circle.knots, profile.knots.clone()], points)
    }

    /// Slides `profile` by `offset`. u runs along the profile, and v from 0 to 1 along the offset.
    pub fn extrusion(profile: &BSpline<DVec4>, offset: DVec3) -> Result<Self, Error> {
        require(offset.is_finite(), "the offset must be finite")?;
        Self::ruled(profile, &profile.map(|point| point + (offset * point.w).extend(0.0)))
    }
}

impl<P: Point> BSplineSurface<P> {
    /// The straight lines from `first` (v = 0) to `second` (v = 1), with u in the domain of `first`.
    ///
    /// The curves may differ in degree, knots and domain.
    pub fn ruled(first: &BSpline<P>, second: &BSpline<P>) -> Result<Self, Error> {
        let [first, second] = first.matched(second)?;
        let points = first.points.iter().zip(&second.points).flat_map(|(&a, &b)| [a, b]).collect();
        Self::new([first.knots, Knots::clamped(1, 2)?], points)
    }
}
