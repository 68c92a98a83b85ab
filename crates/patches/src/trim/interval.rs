//! Places between two numbers.

use patchlight_spline::Point;

use crate::tolerances;

/// The number a share `t` of the way through a range.
pub(super) fn lerp([start, end]: [f64; 2], t: f64) -> f64 {
    start.mix(end, t)
}

/// Where a function that differs in sign at the two ends is zero, by the Illinois method.
pub(super) fn root(mut function: impl FnMut(f64) -> f64, [mut a, mut b]: [f64; 2]) -> f64 {
    let (mut at_a, mut at_b) = (function(a), function(b));
    if at_a * at_b >= 0.0 {
        return if at_a.abs() < at_b.abs() { a } else { b };
    }
    let small = tolerances::ROUNDING * (at_a - at_b).abs();
    for _ in 0..48 {
        let t = (a * at_b - b * at_a) / (at_b - at_a);
        let value = function(t);
        if value.is_nan() || value.abs() <= small {
            return t;
        }
        (a, at_a) = if value * at_b < 0.0 { (b, at_b) } else { (a, 0.5 * at_a) };
        (b, at_b) = (t, value);
    }
    b
}
