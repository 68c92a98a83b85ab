//! Making one side of a joint carry on from the other.
//!
//! If M(u, v) and ρ(v)·F(u, φ(v)) have the same derivatives in v up to some order at v = 0, for a
//! change of parameter φ and a common factor ρ of the homogeneous coordinates, then M meets F with
//! geometric continuity of that order. By the chain rule, with the derivatives of F at the joint,
//!
//! ```text
//! row 1 = a F + b F′        row 2 = e F + d F′ + c b² F″
//! ```
//!
//! where the knots give c, and a, b, d and e are free. We choose a and e to keep the weights, and b
//! and d to keep the rows as far from the joint as they were on average.

use glam::{DVec3, DVec4};
use patchlight_spline::{BSpline, BSplineSurface, Knots, project, weighted};

use super::points::{control_points, replace, tolerance};
use super::side::{Side, SideJet};
use super::strip::{are_alike, store};
use super::{ControlGrid, EditError, MISSING};
use crate::{Shape, tolerances};

/// What the sums of a match can lose, as a share of a point's largest coordinate.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// How smooth a joint is to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The same tangents, by moving one row of control points.
    G1,
    /// The same curvatures too, by moving two rows.
    G2,
    /// Half of the way to G1, which is all of it if the other side is a mirror image that follows.
    HalfG1,
}

impl Goal {
    /// The order of the derivatives that are to agree, which is the number of rows that move.
    pub fn order(self) -> usize {
        if self == Self::G2 { 2 } else { 1 }
    }
}

/// Moves the rows of control points next to `side`, so that it carries on from `fixed`. Returns
/// whether any had to move.
///
/// The border stays where it is, and takes the degree and the knots of `fixed` if it lacks them.
/// Neighbours that share a moved point follow.
pub fn match_side(
    shape: &mut Shape,
    side: Side,
    fixed: &SideJet,
    goal: Goal,
) -> Result<bool, EditError> {
    let mut grid = side.grid(shape)?;
    let tolerance = tolerance(shape, shape.objects.get(side.object).ok_or(MISSING)?);
    let spacing = spacing(&grid.spline.knots()[side.across.index()], side.is_end, goal)?;
    let (spline, fixed) = aligned(&grid, side, fixed, tolerance)?;
    if spline.knots().iter().any(|knots| knots.spans().count() > 1) && grid.patch.take().is_some() {
        let is_lone = ControlGrid::of(shape, grid.first).is_some_and(|own| own.patch.is_none());
        is_lone.then_some(()).ok_or(EditError::Unsuitable(
            "the side that stays has knots along the joint, which a Bézier patch cannot take",
        ))?;
    }

    let lanes = 0..side.along(&spline).point_count();
    let row = |depth: usize| -> Vec<_> {
        lanes.clone().map(|lane| spline.points()[side.inward(&spline, depth, lane)]).collect()
    };
    let old: Vec<_> = (0..=goal.order()).map(row).collect();
    let new = matched_rows(&old, &fixed, spacing, goal)?;
    let is_same = |(a, b): (&DVec4, &DVec4)| {
        project(*a).distance(project(*b)) <= tolerances::OWN_JOIN_GAP * tolerance
            && (a.w - b.w).abs() <= tolerances::SAME_VALUE * a.w
    };
    let (mut points, mut shared) = (spline.points().to_vec(), Vec::new());
    for (depth, lane) in (1..old.len()).flat_map(|depth| lanes.clone().map(move |k| (depth, k))) {
        let (from, to) = (old[depth][lane], new[depth - 1][lane]);
        // A point that is in place keeps its digits.
        if !is_same((&from, &to)) {
            // So does a coordinate that has only been rounded.
            let rounding = DVec4::splat(ROUNDING * from.abs().max_element());
            let to = DVec4::select((to - from).abs().cmple(rounding), from, to);
            points[side.inward(&spline, depth, lane)] = to;
            let is_off_joint = project(from).distance(project(old[0][lane])) > tolerance;
            if is_off_joint && (lane == 0 || lane + 1 == lanes.end) {
                shared.push([from, to]);
            }
        }
    }
    if points == spline.points() {
        return Ok(false);
    }
    carry_along(shape, &shared, tolerance)?;
    store(shape, &grid, BSplineSurface::new(spline.knots().clone(), points)?)?;
    Ok(true)
}

/// The factor c, from the first two differences of a clamped B-spline's control points.
fn spacing(knots: &Knots, is_end: bool, goal: Goal) -> Result<f64, EditError> {
    let knots = if is_end { knots.reversed() } else { knots.clone() };
    let (degree, values) = (knots.degree(), knots.values());
    if degree < goal.order() || knots.point_count() < goal.order() + 2 {
        return Err(EditError::Unsuitable(match goal {
            Goal::G2 => {
                "G2 takes degree 2 and four rows of points across the joint: raise the degree"
            }
            _ => "G1 takes three rows of points across the joint: raise the degree",
        }));
    }
    if values[1] != values[degree] || values[degree] == values[degree + 1] {
        return Err(EditError::Unsuitable(
            "the knots of the side that moves are not clamped there",
        ));
    }
    let [near, far] = [1, 2].map(|k| values[degree + k] - values[degree]);
    Ok(if degree > 1 { degree as f64 * far / ((degree - 1) as f64 * near) } else { 0.0 })
}

/// The spline of `grid` and the part of `fixed` that it meets, with the same knots along the joint.
fn aligned(
    grid: &ControlGrid,
    side: Side,
    fixed: &SideJet,
    tolerance: f64,
) -> Result<(BSplineSurface<DVec4>, SideJet), EditError> {
    let (mut spline, along) = (grid.spline.clone(), side.across.other());
    let t = spline.knots()[side.across.index()].domain()[usize::from(side.is_end)];
    let border = spline.curve_at(side.across, t);
    if let ([own], [other]) = (border.points(), fixed.0[0].points()) {
        let fixed = fixed.try_map(|curve| Ok(curve.map(|point| point * (own.w / other.w))))?;
        return match project(*own).distance(project(*other)) <= tolerance {
            true => Ok((spline, fixed)),
            false => Err(EditError::Unsuitable("the two curves do not end at the same point")),
        };
    }
    let fixed = fixed.laid_on(&border, tolerance)?;
    let theirs = fixed.0[0].knots();
    if theirs.point_count() == border.points().len() && are_alike(border.knots(), theirs, false) {
        return Ok((spline, fixed));
    }
    if grid.period(along).is_some() {
        return Err(EditError::Unsuitable(
            "a closed surface can only match one with the same knots",
        ));
    }

    let [u, v] = spline.knots().each_ref().map(Knots::domain);
    spline = spline.restricted(u, v)?;
    while side.along(&spline).degree() < theirs.degree() {
        spline = spline.raised(along);
    }
    let own = side.along(&spline).clone();
    let fixed = fixed.try_map(|curve| {
        let degrees = curve.knots().degree()..own.degree();
        let curve = degrees.fold(curve.clamped(), |curve, _| curve.raised());
        let knots = Knots::new(own.degree(), snapped(curve.knots(), &own))?;
        let lacking = lacking(&knots, &own);
        Ok(BSpline::new(knots, curve.points().to_vec())?.refined(&lacking)?)
    })?;
    Ok((spline.refined(along, &lacking(&own, fixed.0[0].knots()))?, fixed))
}

/// The values of `knots`, moved onto those of `other` where they would leave a sliver of a span.
fn snapped(knots: &Knots, other: &Knots) -> Vec<f64> {
    let [start, end] = other.domain();
    let near = |t: f64| {
        other
            .values()
            .iter()
            .copied()
            .find(|k| (k - t).abs() <= tolerances::JOIN_GAP * (end - start))
    };
    knots.values().iter().map(|&t| near(t).unwrap_or(t)).collect()
}

fn lacking(have: &Knots, want: &Knots) -> Vec<f64> {
    let runs = want.values().chunk_by(|a, b| a == b);
    runs.flat_map(|run| run.iter().skip(have.multiplicity(run[0]))).copied().collect()
}

/// The rows that are to replace those of `old` after the border.
fn matched_rows(
    old: &[Vec<DVec4>],
    SideJet([border, first, second]): &SideJet,
    spacing: f64,
    goal: Goal,
) -> Result<Vec<Vec<DVec4>>, EditError> {
    // Each lane is worked on with its point of the border as the origin, where F is only a weight.
    let seen_from = |origins: &[DVec4], row: &[DVec4], sign: f64| -> Vec<DVec4> {
        let moved = |(o, p): (&DVec4, &DVec4)| *p + (project(*o) * (sign * p.w)).extend(0.0);
        origins.iter().zip(row).map(moved).collect()
    };
    let [first, second] = [first, second].map(|row| seen_from(border.points(), row.points(), -1.0));
    let rows: Vec<_> = old.iter().map(|row| seen_from(&old[0], row, -1.0)).collect();
    let length = |row: &[DVec4]| row.iter().map(|p| p.truncate().length()).sum::<f64>();
    let ahead = |row: &[DVec4], legs: &[DVec4]| -> f64 {
        row.iter()
            .zip(legs)
            .map(|(p, leg)| p.truncate().dot(leg.truncate().normalize_or_zero()))
            .sum()
    };
    // Adds the multiple of F that leaves the sum of the weights as it is in `like`.
    let with_weights = |row: Vec<DVec4>, like: &[DVec4]| -> Vec<DVec4> {
        let sum = |row: &[DVec4]| row.iter().map(|p| p.w).sum::<f64>();
        let share = (sum(like) - sum(&row)) / sum(&old[0]);
        row.iter().zip(&old[0]).map(|(p, o)| *p + DVec3::ZERO.extend(share * o.w)).collect()
    };

    let b = length(&rows[1]) / length(&first);
    if !b.is_normal() {
        return Err(EditError::Unsuitable(
            "a side has no tangent there: its first two rows coincide",
        ));
    }
    let mut new = vec![with_weights(first.iter().map(|&p| p * b).collect(), &rows[1])];
    match goal {
        Goal::G1 => {}
        Goal::HalfG1 => new[0].iter_mut().zip(&rows[1]).for_each(|(p, old)| *p = p.midpoint(*old)),
        Goal::G2 => {
            let bend = spacing * b * b;
            let d = (ahead(&rows[2], &rows[1]) - bend * ahead(&second, &first)) / length(&first);
            let row = first.iter().zip(&second).map(|(&p, &q)| p * d + q * bend);
            new.push(with_weights(row.collect(), &rows[2]));
        }
    }
    match new.iter().flatten().all(|point| point.w > 0.0 && point.is_finite()) {
        true => Ok(new.iter().map(|row| seen_from(&old[0], row, 1.0)).collect()),
        false => Err(EditError::Unsuitable("that would take a negative weight")),
    }
}

/// Makes each of the `moves` with every control point that lies where it starts.
fn carry_along(shape: &mut Shape, moves: &[[DVec4; 2]], tolerance: f64) -> Result<(), EditError> {
    for object in &mut shape.objects {
        let moved = |(index, point): (usize, DVec4)| {
            let is_there =
                |[from, _]: &&[DVec4; 2]| project(*from).distance(project(point)) <= tolerance;
            let [from, to] = moves.iter().find(is_there)?;
            Some((index, weighted(project(*to), point.w * to.w / from.w)))
        };
        let changes: Vec<_> =
            control_points(&object.geometry).enumerate().filter_map(moved).collect();
        if !changes.is_empty() {
            replace(object, &changes)?;
        }
    }
    Ok(())
}
