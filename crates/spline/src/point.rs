use std::fmt::Debug;
use std::ops::{Add, Mul, Sub};

use glam::{DVec2, DVec3, DVec4};

/// A value that can be a control point: an element of a real vector space.
pub trait Point:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<f64, Output = Self>
    + Debug
    + PartialEq
    + Send
    + Sync
{
    /// The origin.
    const ZERO: Self;

    /// Whether no coordinate is infinite or NaN.
    fn is_finite(self) -> bool;

    /// The Euclidean norm.
    fn length(self) -> f64;

    /// The point a share `t` of the way to `other`. Exact at 0 and at 1.
    #[inline]
    fn mix(self, other: Self, t: f64) -> Self {
        self * (1.0 - t) + other * t
    }
}

impl Point for f64 {
    const ZERO: Self = 0.0;

    fn is_finite(self) -> bool {
        Self::is_finite(self)
    }

    fn length(self) -> f64 {
        self.abs()
    }
}

macro_rules! impl_point {
    ($($vector:ty),*) => {$(
        impl Point for $vector {
            const ZERO: Self = Self::ZERO;

            #[inline]
            fn is_finite(self) -> bool {
                Self::is_finite(self)
            }

            #[inline]
            fn length(self) -> f64 {
                Self::length(self)
            }
        }
    )*};
}
impl_point!(DVec2, DVec3, DVec4);

/// The homogeneous form (wx, wy, wz, w) of a point with a weight.
#[inline]
pub fn weighted(point: DVec3, weight: f64) -> DVec4 {
    (point * weight).extend(weight)
}

/// The point in space that a homogeneous point stands for.
#[inline]
pub fn project(point: DVec4) -> DVec3 {
    point.truncate() / point.w
}
