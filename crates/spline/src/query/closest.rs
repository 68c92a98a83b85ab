//! The closest point, by branch and bound.

use glam::{DVec2, DVec3};

use super::input::{curve_pieces, surface_pieces};
use super::piece::{Hull, Piece, product, span};
use super::search::{STEPS, at_least, search};
use super::{Curve, QueryError, Surface};

/// A point found on a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// Where it is.
    pub point: DVec3,
    /// Its distance from the point asked about.
    pub distance: f64,
    /// The curve's parameter.
    pub t: f64,
}

/// A point found on a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfacePoint {
    /// Where it is.
    pub point: DVec3,
    /// Its distance from the point asked about, or from the ray's origin.
    pub distance: f64,
    /// An index into [`Surface::rational_patches`].
    pub patch: usize,
    /// The surface's parameters.
    pub uv: DVec2,
}

/// A point of `curve` that is at most `tolerance` farther from `point` than the closest.
///
/// ```
/// use patchlight_spline::{Bezier, glam::DVec3, query};
///
/// let line = Bezier::new([DVec3::ZERO, DVec3::X])?;
/// let found = query::closest_on_curve(&line, DVec3::new(0.3, 2.0, 0.0), 1e-9)?;
/// assert!((found.distance - 2.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn closest_on_curve(
    curve: &impl Curve,
    point: DVec3,
    tolerance: f64,
) -> Result<CurvePoint, QueryError> {
    let found = closest(&curve_pieces(curve)?, point, tolerance, f64::INFINITY)?;
    let SurfacePoint { point, distance, uv, .. } = found.ok_or(QueryError::Argument)?;
    Ok(CurvePoint { point, distance, t: uv.y })
}

/// A point of `surface` that is at most `tolerance` farther from `point` than the closest.
///
/// It is an error if the surface has no patches.
pub fn closest_on_surface(
    surface: &(impl Surface + ?Sized),
    point: DVec3,
    tolerance: f64,
) -> Result<SurfacePoint, QueryError> {
    closest(&surface_pieces(surface)?, point, tolerance, f64::INFINITY)?.ok_or(QueryError::Argument)
}

/// The closest point that is nearer than `limit`.
pub(super) fn closest(
    pieces: &[Piece],
    target: DVec3,
    tolerance: f64,
    mut limit: f64,
) -> Result<Option<SurfacePoint>, QueryError> {
    if !target.length().is_finite() {
        return Err(QueryError::Argument);
    }
    let tolerance =
        at_least(tolerance, Hull::around(pieces).rounding() + Hull::of([target]).rounding())?;
    let to_box = |piece: &Piece| target.clamp(piece.hull.min, piece.hull.max).distance(target);
    let mut order: Vec<_> = pieces.iter().map(to_box).enumerate().collect();
    order.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut best = None;
    for (patch, at_best) in order {
        if at_best >= limit {
            break;
        }
        search(bounded(pieces[patch].moved(|p| p - target)), STEPS, |(bound, piece)| {
            if bound >= limit - tolerance {
                return None;
            }
            for local in [[0.5, 0.5], [0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]] {
                let offset = piece.at(local);
                if offset.length() < limit {
                    limit = offset.length();
                    let (point, uv) = (target + offset, piece.parameters(local).into());
                    best = Some(SurfacePoint { point, distance: limit, patch, uv });
                }
            }
            let mut halves = piece.halves(piece.longer()).map(bounded);
            halves.sort_by(|a, b| a.0.total_cmp(&b.0));
            Some(halves)
        })?;
    }
    Ok(best)
}

/// Adds a least distance from the origin, from the coefficients of the squared distance. Unlike a
/// box, these are exact for a sphere about the origin, where every point is the closest.
fn bounded(piece: Piece) -> (f64, Piece) {
    let squares = product(&piece.net, &piece.net, |a, b| {
        DVec2::new(a.truncate().dot(b.truncate()), a.w * b.w)
    });
    (span(squares.points().iter().map(|s| s.x / s.y))[0].max(0.0).sqrt(), piece)
}
