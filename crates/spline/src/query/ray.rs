//! The first point of a surface along a ray.
//!
//! Each patch is moved into a frame in which the ray is the z axis, and halved for as long as its
//! control hull may contain that axis. Unlike Newton's method this cannot miss or find a farther
//! root, and poles and outlines need no special care. About a hundred splits find one hit.

use glam::{DMat3, DVec3};

use super::input::surface_pieces;
use super::piece::{Hull, Piece};
use super::search::{STEPS, at_least, search};
use super::{QueryError, Surface, SurfacePoint};

/// The first point at which the ray from `origin` along `direction` meets either face of `surface`.
///
/// The point is within `tolerance` of both. A ray that touches the surface, or runs in it, hits it
/// where it first comes that close. For later hits, ask again from just beyond this one.
pub fn ray_surface(
    surface: &(impl Surface + ?Sized),
    origin: DVec3,
    direction: DVec3,
    tolerance: f64,
) -> Result<Option<SurfacePoint>, QueryError> {
    let direction = direction.try_normalize().filter(|_| origin.is_finite());
    let direction = direction.ok_or(QueryError::Argument)?;
    let (x, y) = direction.any_orthonormal_pair();
    let ray_from_world = DMat3::from_cols(x, y, direction).transpose();
    let pieces = surface_pieces(surface)?;
    let tolerance =
        at_least(tolerance, Hull::around(&pieces).rounding() + Hull::of([origin]).rounding())?;

    let mut first: Option<SurfacePoint> = None;
    for (patch, piece) in pieces.iter().enumerate() {
        search(piece.moved(|p| ray_from_world * (p - origin)), STEPS / 16, |piece| {
            let Hull { min, max } = piece.hull;
            let hidden = first.is_some_and(|hit| min.z > hit.distance - 4.0 * tolerance);
            if hidden || max.z < 0.0 || !may_hold_axis(&piece, tolerance / 8.0) {
                return None;
            }
            if piece.hull.size() <= tolerance {
                let distance = min.z.midpoint(max.z).max(0.0);
                let (point, uv) = (origin + direction * distance, piece.parameters([0.5; 2]));
                first = Some(SurfacePoint { point, distance, patch, uv: uv.into() });
                return None;
            }
            let mut halves = piece.halves(piece.longer());
            halves.sort_by(|a, b| a.hull.min.z.total_cmp(&b.hull.min.z));
            Some(halves)
        })?;
    }
    Ok(first)
}

/// Looks for a line that parts the control points from the axis. The lines along the piece's own
/// sides keep the test tight for slivers, which is how a piece looks near an outline.
fn may_hold_axis(piece: &Piece, slack: f64) -> bool {
    let [a, b, c, d] = piece.corners();
    let sides = [b - a + c - d, d - a + c - b].map(|s| s.cross(DVec3::Z).normalize_or_zero());
    [DVec3::X, DVec3::Y].into_iter().chain(sides).all(|normal| {
        let [low, high] = piece.extent(normal);
        low <= slack && high >= -slack
    })
}
