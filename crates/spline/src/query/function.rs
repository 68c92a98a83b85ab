//! Zeros and extrema of spline functions.

use super::input::curve_pieces;
use super::piece::{Piece, product, span};
use super::search::{STEPS, at_least, search};
use super::{Curve, QueryError};
use crate::{Direction, TensorPatch};

/// Where a function turns.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extremum {
    /// The parameter; on a plateau, its middle.
    pub t: f64,
    /// The function's value there.
    pub value: f64,
    /// Whether this is a maximum rather than a minimum.
    pub is_maximum: bool,
}

/// The ascending ranges of parameters in which a function is zero, to `tolerance` in the parameter.
///
/// The function is a curve over `f64`, or else the x coordinate of a curve, which may be rational.
/// A simple zero gives a range at most twice the tolerance long. A multiple zero, or a stretch on
/// which the function vanishes, gives one range over all that rounding cannot tell from zero.
///
/// ```
/// use patchlight_spline::{Bezier, query};
///
/// let zeros = query::zeros(&Bezier::new([-1.0, 2.0])?, 1e-9)?;
/// assert!((zeros[0][0] - 1.0 / 3.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn zeros(function: &impl Curve, tolerance: f64) -> Result<Vec<[f64; 2]>, QueryError> {
    let mut zeros: Vec<[f64; 2]> = Vec::new();
    for piece in curve_pieces(function)? {
        let values = piece.net.map(|p| p.x);
        let scale = span(values.points().iter().map(|x| x.abs()))[1];
        for (range, _) in signs(&piece, values, scale, tolerance)?.iter().filter(|s| s.1 == 0) {
            match zeros.last_mut() {
                Some(last) if last[1] >= range[0] => last[1] = range[1],
                _ => zeros.push(*range),
            }
        }
    }
    Ok(zeros)
}

/// The local minima and maxima of a continuous function inside its domain, kinks included, in order.
///
/// The function and the tolerance are as for [`zeros`].
pub fn extrema(function: &impl Curve, tolerance: f64) -> Result<Vec<Extremum>, QueryError> {
    let pieces = curve_pieces(function)?;
    let mut slopes = Vec::new();
    for piece in &pieces {
        let derivative = piece.net.derivative(Direction::V);
        let numerator = product(&derivative, &piece.net, |d, p| d.x * p.w - p.x * d.w);
        let points = piece.net.points();
        let scale = span(points.iter().map(|p| p.x.abs()))[1] * span(points.iter().map(|p| p.w))[1];
        slopes.extend(signs(piece, numerator, scale * points.len() as f64, tolerance)?);
    }
    slopes.retain(|slope| slope.1 != 0);
    let turns = slopes.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(|pair| {
        let t = pair[0].0[1].midpoint(pair[1].0[0]);
        let piece = &pieces[pieces[1..].partition_point(|piece| piece.ranges[1][0] <= t)];
        let [start, end] = piece.ranges[1];
        let value = piece.at([0.0, (t - start) / (end - start)]).x;
        Extremum { t, value, is_maximum: pair[0].1 > 0 }
    });
    Ok(turns.collect())
}

/// Covers a piece with ranges in which `values` has the sign 1, −1, or 0 where it cannot be told.
fn signs(
    piece: &Piece,
    values: TensorPatch<f64>,
    scale: f64,
    tolerance: f64,
) -> Result<Vec<([f64; 2], i8)>, QueryError> {
    let (range, noise) = (piece.ranges[1], 16.0 * f64::EPSILON * scale);
    let tolerance = at_least(tolerance, 4.0 * f64::EPSILON * range[1].max(-range[0]))?;
    let mut signs = Vec::new();
    search((values, range), STEPS, |(values, [start, end])| {
        let [low, high] = span(values.points().iter().copied());
        let sign = i8::from(low > noise) - i8::from(high < -noise);
        if sign != 0 || high.max(-low) <= 2.0 * noise || end - start <= tolerance {
            signs.push(([start, end], sign));
            return None;
        }
        let ([first, second], middle) = (values.split(Direction::V, 0.5), start.midpoint(end));
        Some([(first, [start, middle]), (second, [middle, end])])
    })?;
    Ok(signs)
}
