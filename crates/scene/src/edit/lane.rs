//! One row or column of a net, which may close smoothly: fewer points, or a higher degree.

use glam::DVec4;
use patchlight_spline::{BSpline, Knots, Point};

use super::grid::{breaks, unrolled};
use super::{EditError, MISSING};

/// The same curve, one degree higher. A loop stays one.
pub(super) fn raised(lane: &BSpline<DVec4>, is_loop: bool) -> Result<BSpline<DVec4>, EditError> {
    if !is_loop {
        return Ok(lane.raised());
    }
    let knots = lane.knots();
    let mut ends = breaks(knots).to_vec();
    ends.extend(knots.spans().map(|[_, end]| end));
    ends.sort_by(f64::total_cmp);
    let higher = Knots::periodic(knots.degree() + 1, &ends)?;
    // Raising clamps the ends, so take the middle one of three turns.
    let long = unrolled(knots, &lane.points()[..period(knots)])?.raised();
    let up_to_seam = |knots: &Knots| knots.values().partition_point(|&t| t <= ends[0]);
    let first = up_to_seam(long.knots()).checked_sub(up_to_seam(&higher)).ok_or(MISSING)?;
    let distinct = long.points().iter().skip(first).take(period(&higher)).copied().collect();
    Ok(BSpline::wrapped(higher, distinct)?)
}

/// The nearest curve that has one copy less of the knot `t`.
pub(super) fn without_knot(
    lane: &BSpline<DVec4>,
    is_loop: bool,
    t: f64,
) -> Result<BSpline<DVec4>, EditError> {
    let (open, degree) = (lane.without_knot(t)?, lane.knots().degree());
    if !open.points().iter().all(|point| point.w > 0.0) {
        return Err(EditError::Unsuitable("without this knot a weight would not be positive"));
    }
    let first_changed = lane.knots().values().partition_point(|&knot| knot <= t) - 1 - degree;
    if is_loop { closed_again(&open, first_changed, degree) } else { Ok(open) }
}

/// The curve around the other control points. The knot nearest the point goes with it, or the
/// degree falls if there is no knot to spare.
pub(super) fn without_point<P: Point>(
    lane: &BSpline<P>,
    is_loop: bool,
    index: usize,
) -> Result<BSpline<P>, EditError> {
    let knots = lane.knots();
    let (degree, count, period) = (knots.degree(), knots.point_count(), period(knots));
    match is_loop {
        true if period <= 3 => return Err(EditError::Unsuitable("a loop needs three points")),
        false if count <= 2 => return Err(EditError::Unsuitable("a spline needs two points")),
        _ => {}
    }
    // A point's own knots are the `degree` that follow its index. The first points of a loop have
    // theirs within the domain only where they are repeated.
    let middle = degree.div_ceil(2);
    let index = if is_loop && index + middle < degree { index + period } else { index };
    let mut points = lane.points().to_vec();
    points.remove(index);
    if count == degree + 1 {
        return Ok(BSpline::new(
            Knots::clamped(degree - 1, degree)?.rescaled(knots.domain())?,
            points,
        )?);
    }
    let mut values = knots.values().to_vec();
    values.remove((index + middle).clamp(degree + 1, count - 1));
    let open = BSpline::new(Knots::new(degree, values)?, points)?;
    if is_loop { closed_again(&open, index, degree.min(period - 2)) } else { Ok(open) }
}

/// The number of distinct points of a loop.
fn period(knots: &Knots) -> usize {
    knots.point_count() - knots.degree()
}

/// A loop that was changed like an open curve, with its repeats made anew from a turn that has the change.
fn closed_again<P: Point>(
    open: &BSpline<P>,
    first_changed: usize,
    degree: usize,
) -> Result<BSpline<P>, EditError> {
    let (count, start) = (period(open.knots()), first_changed.min(open.knots().degree()));
    let knots = Knots::periodic(degree, breaks(open.knots()))?;
    let mut distinct = open.points()[start..start + count].to_vec();
    distinct.rotate_right(start % count);
    Ok(BSpline::wrapped(knots, distinct)?)
}
