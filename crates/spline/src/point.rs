use std::convert::identity;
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

/// A control point seen as a position with a weight, for operations that depend on the weights.
///
/// A [`DVec4`] is homogeneous. An `f64`, a [`DVec2`] or a [`DVec3`] is its own position, with a
/// weight of 1. No other type can implement this trait.
pub trait ControlPoint: Point + sealed::Sealed {
    /// The space in which the curve or surface lies.
    type Position: Point;

    /// The position times the weight, and the weight. Both are linear in the point, except that
    /// the weight of a type that stores none is `None`.
    #[doc(hidden)]
    fn parts(self) -> (Self::Position, Option<f64>);

    /// The point moved by `offset`, with the same weight.
    #[doc(hidden)]
    fn shifted(self, offset: Self::Position) -> Self;

    /// The point as (wx, wy, wz, w). An `f64` lies on the x axis, and a [`DVec2`] in the xy plane.
    fn homogeneous(self) -> DVec4;

    /// The weight.
    #[inline]
    fn weight(self) -> f64 {
        self.parts().1.unwrap_or(1.0)
    }

    /// The position.
    #[inline]
    fn position(self) -> Self::Position {
        self.parts().0 * (1.0 / self.weight())
    }
}

mod sealed {
    pub trait Sealed {}
}

macro_rules! impl_unweighted {
    ($($point:ty: $in_space:expr),*) => {$(
        impl sealed::Sealed for $point {}

        impl ControlPoint for $point {
            type Position = Self;

            #[inline]
            fn parts(self) -> (Self, Option<f64>) {
                (self, None)
            }

            fn shifted(self, offset: Self) -> Self {
                self + offset
            }

            fn homogeneous(self) -> DVec4 {
                $in_space(self).extend(1.0)
            }
        }
    )*};
}
impl_unweighted!(f64: |x| DVec3::new(x, 0.0, 0.0), DVec2: |xy| DVec3::from((xy, 0.0)), DVec3: identity);

impl sealed::Sealed for DVec4 {}

impl ControlPoint for DVec4 {
    type Position = DVec3;

    #[inline]
    fn parts(self) -> (DVec3, Option<f64>) {
        (self.truncate(), Some(self.w))
    }

    fn shifted(self, offset: DVec3) -> Self {
        self + (offset * self.w).extend(0.0)
    }

    fn homogeneous(self) -> DVec4 {
        self
    }
}

/// The inner product, from the norm.
pub(crate) fn dot<P: Point>(a: P, b: P) -> f64 {
    let scale = b.length() / a.length();
    if !scale.is_normal() {
        return 0.0;
    }
    ((a * scale + b).length().powi(2) - (a * scale - b).length().powi(2)) / (4.0 * scale)
}
