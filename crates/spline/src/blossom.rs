//! The blossom of one polynomial piece, which evaluation, subdivision and refinement all use.
//!
//! A piece of degree d has d + 1 points and 2d knots, and lives between knots d − 1 and d. Point i
//! is the value of the blossom at knots i to i + d − 1. A Bézier curve has d zeros, then d ones.

use smallvec::SmallVec;

use crate::Point;

/// Working space for one piece, on the stack up to degree 15.
pub(crate) type Scratch<P> = SmallVec<[P; 16]>;

/// The de Boor pyramid, in place. `share(level, i)` is the ratio in which a level, counted from 0,
/// mixes points `i` and `i + 1`. Each level is one shorter, so its last point stays behind.
#[inline(always)]
pub(crate) fn pyramid<P: Point>(points: &mut [P], share: impl Fn(usize, usize) -> f64) -> P {
    let degree = points.len() - 1;
    for level in 0..degree {
        for i in 0..degree - level {
            points[i] = points[i].mix(points[i + 1], share(level, i));
        }
    }
    points[0]
}

/// The blossom of a B-spline piece at `argument(0)`, `argument(1)` and so on. Overwrites `points`.
#[inline(always)]
pub(crate) fn blossom<P: Point>(
    points: &mut [P],
    knots: &[f64],
    argument: impl Fn(usize) -> f64,
) -> P {
    let degree = points.len() - 1;
    pyramid(points, |level, i| {
        (argument(level) - knots[i + level]) / (knots[i + degree] - knots[i + level])
    })
}

/// A Bézier curve's point at `t`. Leaves the control points of its part from `t` to 1.
#[inline]
pub(crate) fn de_casteljau<P: Point>(points: &mut [P], t: f64) -> P {
    pyramid(points, |_, _| t)
}

/// Replaces a Bézier curve by its part from `a` to `b`, which may be any two numbers.
pub(crate) fn segment<P: Point>(points: &mut [P], [a, b]: [f64; 2]) {
    if [a, b] == [0.0, 1.0] {
        return;
    }
    let mut whole = Scratch::from_slice(points);
    let mut work = whole.clone();
    // Point i is the blossom at i times b and otherwise a; the levels with b are shared.
    for (i, point) in points.iter_mut().enumerate() {
        let count = whole.len() - i;
        work[..count].copy_from_slice(&whole[..count]);
        *point = de_casteljau(&mut work[..count], a);
        for j in 1..count {
            whole[j - 1] = whole[j - 1].mix(whole[j], b);
        }
    }
}

/// Replaces the points of a B-spline piece by its Bézier points, by convex combinations only.
pub(crate) fn to_bezier<P: Point>(points: &mut [P], knots: &[f64]) {
    let degree = points.len() - 1;
    if degree < 2 {
        return;
    }
    let (a, b) = (knots[degree - 1], knots[degree]);
    blossom(points, knots, |_| a);
    for level in 1..=degree {
        for i in (level..=degree).rev() {
            points[i] = points[i - 1].mix(points[i], (b - a) / (knots[degree + i - level] - a));
        }
    }
}
