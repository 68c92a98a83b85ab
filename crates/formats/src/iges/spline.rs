//! Spline curves and surfaces: 112, 114, 126 and 128.

use std::iter::repeat_n;

use glam::{DVec3, DVec4};
use patchlight_spline::{BSpline, BSplineSurface, Knots, weighted};

use super::entity::{Parameters, Result};
use crate::tolerances;

/// Trimming curves may exceed the degree that can be drawn, but not without limit.
const MAX_DEGREE: usize = 63;

/// Entity 126, and the range of it that is used.
pub(super) fn rational_curve(p: &mut Parameters<'_>) -> Result<(BSpline<DVec4>, [f64; 2])> {
    let (count, degree) = (p.count()? + 1, p.count()?);
    let is_polynomial = p.skip(2).flag()?;
    let knots = knots(p.skip(1), degree, count)?;
    let points = control_points(p, count, is_polynomial)?;
    let range = range(p, &knots);
    Ok((BSpline::new(knots, points).map_err(|error| p.entity.flaw(error))?, range))
}

/// Entity 128, and the ranges of it that are used.
pub(super) fn rational_surface(
    p: &mut Parameters<'_>,
) -> Result<(BSplineSurface<DVec4>, [[f64; 2]; 2])> {
    let (counts, degrees) = ([p.count()? + 1, p.count()? + 1], [p.count()?, p.count()?]);
    let is_polynomial = p.skip(2).flag()?;
    let u = knots(p.skip(2), degrees[0], counts[0])?;
    let v = knots(p, degrees[1], counts[1])?;
    let points = control_points(p, counts[0].saturating_mul(counts[1]), is_polynomial)?;
    let ranges = [range(p, &u), range(p, &v)];
    // In the file, u runs fastest.
    let surface = BSplineSurface::new([v, u], points).map_err(|error| p.entity.flaw(error))?;
    Ok((surface.transposed(), ranges))
}

/// Entity 112: cubics in the power basis.
pub(super) fn power_curve(p: &mut Parameters<'_>) -> Result<BSpline<DVec4>> {
    let count = p.skip(3).count()?;
    let breaks = p.list(count + 1, Parameters::real)?;
    let knots = cubic_knots(p, &breaks)?;
    let mut points = Vec::new();
    for (terms, span) in p.list(count, coefficients::<4>)?.into_iter().zip(breaks.windows(2)) {
        points.pop();
        points.extend(bezier(terms, span[1] - span[0]).map(|point| point.extend(1.0)));
    }
    BSpline::new(knots, points).map_err(|error| p.entity.flaw(error))
}

/// Entity 114: bicubics in the power basis.
pub(super) fn power_surface(p: &mut Parameters<'_>) -> Result<BSplineSurface<DVec4>> {
    let [m, n] = [p.skip(2).count()?, p.count()?];
    let [u, v] = [p.list(m + 1, Parameters::real)?, p.list(n + 1, Parameters::real)?];
    let knots = [cubic_knots(p, &u)?, cubic_knots(p, &v)?];
    let rows = p.list(m, |p| {
        let row = p.list(n, coefficients::<16>);
        // Each row ends with a patch of no meaning.
        p.skip(48);
        row
    })?;
    let row_length = 3 * n + 1;
    let mut points = vec![DVec4::W; (3 * m + 1) * row_length];
    for (i, row) in rows.iter().enumerate() {
        for (j, terms) in row.iter().enumerate() {
            let powers = terms.as_chunks::<4>().0;
            let in_u = [0, 1, 2, 3].map(|power| bezier(powers[power], u[i + 1] - u[i]));
            for a in 0..4 {
                let lane = bezier(in_u.map(|points| points[a]), v[j + 1] - v[j]);
                let start = (3 * i + a) * row_length + 3 * j;
                points[start..start + 4].copy_from_slice(&lane.map(|point| point.extend(1.0)));
            }
        }
    }
    BSplineSurface::new(knots, points).map_err(|error| p.entity.flaw(error))
}

fn knots(p: &mut Parameters<'_>, degree: usize, count: usize) -> Result<Knots> {
    p.entity.require((1..=MAX_DEGREE).contains(&degree), "the degree is out of range")?;
    let mut values = p.list(count + degree + 1, Parameters::real)?;
    // Rounding can part the copies of a knot, either way.
    let slack = tolerances::ROUNDING * (values[count + degree] - values[0]);
    for k in 1..values.len() {
        if (values[k] - values[k - 1]).abs() <= slack {
            values[k] = values[k - 1];
        }
    }
    Knots::new(degree, values).map_err(|error| p.entity.flaw(error))
}

fn control_points(p: &mut Parameters<'_>, count: usize, is_polynomial: bool) -> Result<Vec<DVec4>> {
    let mut weights = p.list(count, |p| p.real_or(1.0))?;
    if is_polynomial && weights.iter().all(|&weight| weight == weights[0]) {
        weights.fill(1.0);
    }
    p.entity.require(weights.iter().all(|&weight| weight > 0.0), "a weight is not positive")?;
    let points = p.list(count, Parameters::point)?;
    Ok(points.into_iter().zip(weights).map(|(point, weight)| weighted(point, weight)).collect())
}

/// The stated range, as far as it lies in the domain. If that leaves nothing, the whole domain.
fn range(p: &mut Parameters<'_>, knots: &Knots) -> [f64; 2] {
    let [start, end] = knots.domain();
    let [from, to] = p.array().unwrap_or([start, end]);
    let slack = tolerances::SINGLE_PRECISION * (end - start);
    let from = if from < start + slack { start } else { from };
    let to = if to > end - slack { end } else { to };
    if from < to { [from, to] } else { [start, end] }
}

fn cubic_knots(p: &Parameters<'_>, breaks: &[f64]) -> Result<Knots> {
    let inner = breaks.iter().flat_map(|t| repeat_n(t, 3));
    let values = breaks.first().into_iter().chain(inner).chain(breaks.last());
    Knots::new(3, values.copied().collect()).map_err(|error| p.entity.flaw(error))
}

/// `N` coefficients for x, then for y, then for z.
fn coefficients<const N: usize>(p: &mut Parameters<'_>) -> Result<[DVec3; N]> {
    let [x, y, z] = [p.array::<N>()?, p.array::<N>()?, p.array::<N>()?];
    Ok(std::array::from_fn(|k| DVec3::new(x[k], y[k], z[k])))
}

/// The control points of a cubic in the power basis, from 0 to `width`.
fn bezier([a, b, c, d]: [DVec3; 4], width: f64) -> [DVec3; 4] {
    let [b, c, d] = [b * width, c * width.powi(2), d * width.powi(3)];
    [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + b + c + d]
}
