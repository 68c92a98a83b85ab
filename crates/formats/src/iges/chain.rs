//! Chains of segments: points along them, and joining them into one spline.

use glam::{DVec3, DVec4};
use patchlight_scene::brep::{Curve, Segment};
use patchlight_spline::{BSpline, Error, Knots};

pub(super) fn whole(spline: BSpline<DVec4>) -> Segment {
    let range = spline.knots().domain();
    Segment::new(Curve::Spline(spline), range)
}

/// The point at a share of the way along.
pub(super) fn at(segment: &Segment, share: f64) -> DVec3 {
    let [start, end] = segment.range;
    segment.curve.point((start + share * (end - start)).max(start.min(end)).min(start.max(end)))
}

pub(super) fn ends(segment: &Segment) -> [DVec3; 2] {
    segment.range.map(|t| segment.curve.point(t))
}

/// Points from end to end, enough of them to follow its bends roughly.
pub(super) fn samples(segment: &Segment) -> impl Iterator<Item = DVec3> {
    let steps = match &segment.curve {
        Curve::Spline(spline) => (2 * spline.points().len()).clamp(24, 512),
        _ => 24,
    };
    (0..=steps).map(move |k| at(segment, k as f64 / steps as f64))
}

/// One spline over 0 to 1, of which each segment takes a share in proportion to its `weight`.
///
/// Within an arc, the parameter is no longer proportional to the angle.
pub(super) fn joined(
    segments: &[Segment],
    weight: fn(&Segment) -> f64,
) -> Result<BSpline<DVec4>, Error> {
    let parts = segments.iter().map(|segment| (segment, weight(segment)));
    let parts: Vec<_> = parts.filter(|part| part.1 > 0.0).collect();
    join(&parts)?.rescaled([0.0, 1.0])
}

/// How far its parameter runs.
pub(super) fn width(segment: &Segment) -> f64 {
    (segment.range[1] - segment.range[0]).abs()
}

pub(super) fn length(segment: &Segment) -> f64 {
    let points: Vec<_> = samples(segment).collect();
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

fn join(parts: &[(&Segment, f64)]) -> Result<BSpline<DVec4>, Error> {
    match *parts {
        [] => Err(Error::EmptyRange { start: 0.0, end: 0.0 }),
        [(segment, weight)] => spline(segment)?.rescaled([0.0, weight]),
        _ => {
            let (first, second) = parts.split_at(parts.len() / 2);
            join(first)?.joined(&join(second)?, f64::INFINITY)
        }
    }
}

fn spline(segment: &Segment) -> Result<BSpline<DVec4>, Error> {
    let [start, end] = segment.range;
    match &segment.curve {
        &Curve::Ellipse { center, axes: [x, y] } => BSpline::arc(center, x, y, segment.range),
        Curve::Spline(spline) if start < end => spline.restricted([start, end]),
        Curve::Spline(spline) => Ok(spline.restricted([end, start])?.reversed()),
        _ => BSpline::new(Knots::clamped(1, 2)?, ends(segment).map(|p| p.extend(1.0)).to_vec()),
    }
}
