//! Deleting control points, each with its row if it is on a surface.

use std::collections::BTreeSet;

use patchlight_spline::{BetaBasis, BetaSpline, Direction};

use super::{ControlGrid, EditError, Grab, KnotStrip, MISSING, PointId};
use crate::{Geometry, Shape};

/// Deletes control points of an object. The others stay where they are, so the form changes.
///
/// A surface loses their rows, and has fewer points in `direction` afterwards. So have the
/// neighbours in its [`KnotStrip`]. On one of several patches, the first point tells which.
pub fn delete_points(
    shape: &mut Shape,
    object: usize,
    indices: &[usize],
    direction: Direction,
) -> Result<(), EditError> {
    let first = PointId { object, index: *indices.first().ok_or(MISSING)? };
    let places = Grab::control_points(shape, object, indices)?.place_count();
    let Some(grid) = ControlGrid::of(shape, first) else {
        return delete_without_knots(&mut shape.objects[object].geometry, indices);
    };
    let own: Vec<_> = indices.iter().copied().filter(|&i| grid.place_of(i).is_some()).collect();
    if Grab::control_points(shape, object, &own)?.place_count() < places {
        return Err(EditError::Unsuitable("rows are deleted from one patch at a time"));
    }
    let direction = if grid.is_curve() { Direction::V } else { direction };
    KnotStrip::new(shape, &grid, direction).delete_rows(shape, &grid.rows_of(&own, direction))
}

fn delete_without_knots(geometry: &mut Geometry, indices: &[usize]) -> Result<(), EditError> {
    let Geometry::BetaCurve(curve) = geometry else {
        return Err(EditError::Unsuitable(match geometry {
            Geometry::Mesh(_) => "a mesh cannot lose a vertex",
            Geometry::BetaSurface(_) => "a Beta-spline surface cannot lose a row",
            _ => "a triangle cannot lose a row",
        }));
    };
    let (basis, gone) = (curve.basis(), BTreeSet::from_iter(indices));
    let kept = (0..basis.point_count()).filter(|index| !gone.contains(index));
    let (shapes, points) = kept.map(|i| (basis.shapes()[i], curve.points()[i])).unzip();
    *curve = BetaSpline::new(BetaBasis::new(basis.degree(), basis.is_closed(), shapes)?, points)?;
    Ok(())
}
