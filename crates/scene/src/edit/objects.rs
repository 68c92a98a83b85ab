//! Edits of whole objects: new curves, and the shape parameters of Beta-splines.

use glam::{DAffine3, DVec3, DVec4};
use patchlight_spline::{BSpline, BetaBasis, Direction, Knots};

use super::EditError;
use crate::{Geometry, Instance, Object, Scene, Shape};

/// The uniform B-spline with these control points: a cubic, or what so few points allow.
pub fn curve_around(points: &[DVec3], closed: bool) -> Result<BSpline<DVec4>, EditError> {
    let degree = points.len().saturating_sub(1).clamp(1, 3);
    let points: Vec<_> = points.iter().map(|point| point.extend(1.0)).collect();
    Ok(match closed {
        true => BSpline::closed(degree, points)?,
        false => BSpline::new(Knots::clamped(degree, points.len())?, points)?,
    })
}

/// Adds a curve in world coordinates under a name that is still free, and returns its instance.
pub fn add_curve(scene: &mut Scene, curve: BSpline<DVec4>) -> usize {
    let is_free =
        |name: &String| scene.shapes.iter().flat_map(|s| &s.objects).all(|o| o.name != *name);
    let name =
        (1..usize::MAX).map(|number| format!("curve-{number}")).find(is_free).unwrap_or_default();
    scene.shapes.push(Shape::new(&name, vec![Object::new(&name, Geometry::Curve(curve))]));
    scene.instances.push(Instance::new(scene.shapes.len() - 1, DAffine3::IDENTITY));
    scene.instances.len() - 1
}

/// One basis for a Beta-spline curve, two for a surface, and none for anything else.
pub fn beta_bases(geometry: &Geometry) -> &[BetaBasis] {
    match geometry {
        Geometry::BetaCurve(curve) => std::slice::from_ref(curve.basis()),
        Geometry::BetaSurface(surface) => surface.bases(),
        _ => &[],
    }
}

/// Replaces one of the [`beta_bases`].
pub fn set_beta_basis(
    geometry: &mut Geometry,
    index: usize,
    basis: BetaBasis,
) -> Result<(), EditError> {
    match (geometry, index) {
        (Geometry::BetaCurve(curve), 0) => *curve = curve.with_basis(basis)?,
        (Geometry::BetaSurface(s), 0) => *s = s.with_basis(Direction::U, basis)?,
        (Geometry::BetaSurface(s), 1) => *s = s.with_basis(Direction::V, basis)?,
        _ => return Err(EditError::Unsuitable("only a Beta-spline has a bias and a tension")),
    }
    Ok(())
}
