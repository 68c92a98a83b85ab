//! Chains of segments: points along them, and joining them into one spline.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use glam::{DVec3, DVec4};
use patchlight_scene::brep::{Curve, Segment};
use patchlight_spline::{BSpline, Error, Knots};

use crate::tolerances;

pub(crate) fn whole(spline: BSpline<DVec4>) -> Segment {
    let range = spline.knots().domain();
    Segment::new(Curve::Spline(spline), range)
}

/// The point at a share of the way along.
pub(crate) fn at(segment: &Segment, share: f64) -> DVec3 {
    let [start, end] = segment.range;
    segment.curve.point((start + share * (end - start)).max(start.min(end)).min(start.max(end)))
}

pub(crate) fn ends(segment: &Segment) -> [DVec3; 2] {
    segment.range.map(|t| segment.curve.point(t))
}

/// Points from end to end, enough of them to follow its bends roughly.
pub(crate) fn samples(segment: &Segment) -> impl Iterator<Item = DVec3> {
    let steps = match &segment.curve {
        Curve::Spline(spline) => (2 * spline.points().len()).clamp(24, 512),
        _ => 24,
    };
    (0..=steps).map(move |k| at(segment, k as f64 / steps as f64))
}

/// One spline over 0 to 1, of which each segment takes a share in proportion to its `weight`.
///
/// Within an arc, the parameter is no longer proportional to the angle.
pub(crate) fn joined(
    segments: &[Segment],
    weight: fn(&Segment) -> f64,
) -> Result<BSpline<DVec4>, Error> {
    let parts = segments.iter().map(|segment| (segment, weight(segment)));
    let parts: Vec<_> = parts.filter(|part| part.1 > 0.0).collect();
    join(&parts)?.rescaled([0.0, 1.0])
}

/// The same segments, with each arc as a spline whose parameter is still the angle, so that curves
/// in a surface's domain keep their meaning.
///
/// Each eighth of a turn is the Hermite interpolant of degree 7, which is within (π/8)⁸ / 8!, or
/// 1.4e-8, of the radius.
pub(crate) fn paced(segments: &[Segment]) -> Result<Vec<Segment>, Error> {
    let of_segment = |segment: &Segment| {
        let Curve::Ellipse { center, axes: [x, y] } = segment.curve else {
            return Ok(segment.clone());
        };
        let [start, end] = segment.range;
        let count = (width(segment) / FRAC_PI_4 - tolerances::SIX_DIGITS).ceil().max(1.0) as usize;
        // The Bézier point that is `k` from the end at `angle`, of a span that goes `step` from there.
        let point = |angle: f64, step: f64, k: usize| {
            let (mut sum, mut factor) = (center, 1.0);
            for order in (0..=k).map(|order| order as f64) {
                let (sin, cos) = (angle + order * FRAC_PI_2).sin_cos();
                sum += (x * cos + y * sin) * factor;
                factor *= step * (k as f64 - order) / ((order + 1.0) * (7.0 - order));
            }
            sum.extend(1.0)
        };
        let step = (end - start) / count as f64;
        let points = (0..=7 * count).map(|index| {
            let joint = (index + 3) / 7;
            let way = if index < 7 * joint { -step } else { step };
            point(start + step * joint as f64, way, index.abs_diff(7 * joint))
        });
        let knots = (0..7 * count + 9).map(|k| (k.saturating_sub(1) / 7).min(count) as f64);
        let spline = BSpline::new(Knots::new(7, knots.collect())?, points.collect())?;
        Ok(whole(spline.rescaled([0.0, width(segment)])?))
    };
    segments.iter().map(of_segment).collect()
}

/// How far its parameter runs.
pub(crate) fn width(segment: &Segment) -> f64 {
    (segment.range[1] - segment.range[0]).abs()
}

pub(crate) fn length(segment: &Segment) -> f64 {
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
