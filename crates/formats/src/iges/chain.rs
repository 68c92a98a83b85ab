//! Chains of segments: putting them in order, and joining them into one spline.

use glam::{DVec3, DVec4};
use patchlight_scene::brep::{Curve, Segment};
use patchlight_spline::{BSpline, Error, Knots};

use crate::faces::reverse_segments;

/// The longest loop that is searched for a better order, which takes quadratic time.
const MAX_SHUFFLED: usize = 1000;

/// A segment's index, and whether it is run backwards.
type Step = (usize, bool);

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

/// The segments of a loop, each starting where the last one ends. The file's order stands unless
/// another one leaves much smaller gaps, and most segments keep their direction.
pub(super) fn ordered(segments: Vec<Segment>) -> Vec<Segment> {
    let ends: Vec<_> = segments.iter().map(ends).collect();
    let gap = |(a, a_back): Step, (b, b_back): Step| {
        ends[a][usize::from(!a_back)].distance(ends[b][usize::from(b_back)])
    };
    let gaps = |order: &[Step]| -> f64 {
        order.iter().zip(order.iter().cycle().skip(1)).map(|(&a, &b)| gap(a, b)).sum()
    };
    // Goes on to the nearest end among the next `window` segments.
    let follow = |first_back: bool, window: usize| {
        let (mut order, mut left) = (vec![(0, first_back)], Vec::from_iter((1..ends.len()).rev()));
        loop {
            let last = order[order.len() - 1];
            let next = left.iter().enumerate().rev().take(window);
            let ways = next.flat_map(|(k, &index)| [false, true].map(|back| (k, (index, back))));
            let Some((k, step)) = ways.min_by(|a, b| gap(last, a.1).total_cmp(&gap(last, b.1)))
            else {
                return order;
            };
            left.remove(k);
            order.push(step);
        }
    };
    let mut best: Vec<Step> = (0..ends.len()).map(|index| (index, false)).collect();
    let negligible = 1e-6 * ends.iter().map(|[a, b]| a.distance(*b)).sum::<f64>();
    let widest = if ends.len() <= MAX_SHUFFLED { MAX_SHUFFLED } else { 1 };
    for (first_back, window) in [(false, 1), (true, 1), (false, widest)] {
        if gaps(&best) > negligible {
            let order = follow(first_back, window);
            best = if gaps(&order) < 0.25 * gaps(&best) { order } else { best };
        }
    }
    let mut pool: Vec<_> = segments.into_iter().map(Some).collect();
    let take = |&(index, back): &Step| {
        let mut segment = pool[index].take()?;
        segment.range.rotate_left(usize::from(back));
        Some(segment)
    };
    let mut segments: Vec<_> = best.iter().filter_map(take).collect();
    if 2 * best.iter().filter(|step| step.1).count() > best.len() {
        reverse_segments(&mut segments);
    }
    segments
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
