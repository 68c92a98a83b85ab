//! B-spline curves and surfaces, in all their forms.

use glam::{DVec3, DVec4};
use patchlight_spline::{BSpline, BSplineSurface, Knots, weighted};

use super::entity::{Entity, Result, Value};
use super::units::Units;

/// Well above what CAD programs write. It bounds the cost of evaluating a point.
const MAX_DEGREE: usize = 32;

pub(super) fn curve(entity: Entity<'_>, units: Units) -> Result<BSpline<DVec4>> {
    const LISTED: &str = "B_SPLINE_CURVE_WITH_KNOTS";
    const RATIONAL: &str = "RATIONAL_B_SPLINE_CURVE";
    let [degree, points] = entity.get("B_SPLINE_CURVE", 1)?;
    let points = points.each(|point| units.point(point))?;
    let form = entity.kind(&[LISTED, "UNIFORM_CURVE", "BEZIER_CURVE"]);
    let listed = (form == LISTED).then(|| entity.get(LISTED, 6)).transpose()?;
    let knots = knots(entity, form, degree, points.len(), listed)?;
    let weights = entity.is(RATIONAL).then(|| entity.get::<1>(RATIONAL, 6)?[0].each(Value::real));
    entity.check(BSpline::new(knots, homogeneous(entity, points, weights.transpose()?)?))
}

pub(super) fn surface(entity: Entity<'_>, units: Units) -> Result<BSplineSurface<DVec4>> {
    const LISTED: &str = "B_SPLINE_SURFACE_WITH_KNOTS";
    const RATIONAL: &str = "RATIONAL_B_SPLINE_SURFACE";
    let [u_degree, v_degree, rows] = entity.get("B_SPLINE_SURFACE", 1)?;
    let rows = rows.each(|row| row.each(|point| units.point(point)))?;
    let width = rows.first().map_or(0, Vec::len);
    if rows.iter().any(|row| row.len() != width) {
        return Err(entity.flaw("has rows of control points that differ in length"));
    }
    let form = entity.kind(&[LISTED, "UNIFORM_SURFACE", "BEZIER_SURFACE"]);
    let listed = (form == LISTED).then(|| entity.get::<4>(LISTED, 8)).transpose()?;
    let knots = [
        knots(entity, form, u_degree, rows.len(), listed.map(|lists| [lists[0], lists[2]]))?,
        knots(entity, form, v_degree, width, listed.map(|lists| [lists[1], lists[3]]))?,
    ];
    let weights = || entity.get::<1>(RATIONAL, 8)?[0].each(|row| row.each(Value::real));
    let weights = entity.is(RATIONAL).then(weights).transpose()?.map(|rows| rows.concat());
    entity.check(BSplineSurface::new(knots, homogeneous(entity, rows.concat(), weights)?))
}

/// Straight lines through points, each over one unit of the parameter.
pub(super) fn polyline(entity: Entity<'_>, points: &[DVec3]) -> Result<BSpline<DVec4>> {
    let last = points.len().saturating_sub(1);
    let knots = (0..points.len() + 2).map(|i| i.saturating_sub(1).min(last) as f64).collect();
    let points = points.iter().map(|point| point.extend(1.0)).collect();
    entity.check(Knots::new(1, knots).and_then(|knots| BSpline::new(knots, points)))
}

/// The knots for `count` points, from the `listed` multiplicities and values or else the `form`.
fn knots(
    entity: Entity<'_>,
    form: &str,
    degree: Value<'_>,
    count: usize,
    listed: Option<[Value<'_>; 2]>,
) -> Result<Knots> {
    let degree = degree.count()?;
    if !(1..=MAX_DEGREE).contains(&degree) || count <= degree {
        return Err(entity.flaw(format!("cannot have degree {degree} with {count} points")));
    }
    let total = count + degree + 1;
    let mut values = Vec::with_capacity(total);
    if let Some([multiplicities, distinct]) = listed {
        for (multiplicity, knot) in multiplicities.list()?.zip(distinct.list()?) {
            let room = total + 1 - values.len();
            values.extend(std::iter::repeat_n(knot.real()?, multiplicity.count()?.min(room)));
        }
        if values.len() != total {
            return Err(entity.flaw(format!("does not have the {total} knots that it needs")));
        }
    } else if form.starts_with("UNIFORM") {
        values.extend((0..total).map(|i| i as f64 - degree as f64));
    } else {
        let run = if form.starts_with("BEZIER") { degree } else { 1 };
        values.extend((0..total).map(|i| (i.clamp(degree, count) - degree).div_ceil(run) as f64));
    }
    entity.check(Knots::new(degree, values))
}

fn homogeneous(
    entity: Entity<'_>,
    points: Vec<DVec3>,
    weights: Option<Vec<f64>>,
) -> Result<Vec<DVec4>> {
    let weights = weights.unwrap_or_else(|| vec![1.0; points.len()]);
    if weights.len() != points.len() || weights.iter().any(|&weight| weight <= 0.0) {
        return Err(entity.flaw("does not have a positive weight for each control point"));
    }
    Ok(points.into_iter().zip(weights).map(|(point, weight)| weighted(point, weight)).collect())
}
