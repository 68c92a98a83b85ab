//! Spreads out clustered knots.
//!
//! Trimming takes a step in the domain to be about as long anywhere on a face. Between knots that
//! nearly coincide, a surface can move a billion times faster than elsewhere. Such a surface is
//! given the same Bézier pieces over spans as wide as they are long, and its loops follow.

use std::borrow::Cow;

use glam::{DAffine3, DVec2, DVec3, DVec4};
use patchlight_scene::brep::{Brep, Curve, Face, Loop, Segment, Surface};
use patchlight_spline::{BSpline, BSplineSurface, Direction, Knots};
use rayon::prelude::*;

use super::chart::Axis;
use super::interval::{lerp, root};
use crate::tolerances;

/// How many times its mean speed a surface may have in one span.
const FASTEST: f64 = 32.0;

/// The distinct knots of one direction, and where they go. Both are empty if it stays as it is.
#[derive(Default)]
struct Spacing {
    from: Vec<f64>,
    to: Vec<f64>,
}

pub(super) fn spread_knots(brep: &mut Cow<'_, Brep>) {
    let faces = brep.faces.par_iter().with_min_len(64).enumerate();
    let spread: Vec<_> = faces.filter_map(|(k, face)| Some((k, spread(face)?))).collect();
    for (index, face) in spread {
        brep.to_mut().faces[index] = face;
    }
}

fn spread(face: &Face) -> Option<Face> {
    let axes = Axis::of(&face.surface);
    let spacings = [0, 1].map(|index| Spacing::of(&face.surface, &axes, index));
    if spacings.iter().all(Option::is_none) {
        return None;
    }
    let (spacings, mut face) = (spacings.map(Option::unwrap_or_default), face.clone());
    face.surface = surface(&face.surface, &spacings)?.into();
    for chain in &mut face.loops {
        if let Loop::Domain(segments) = chain {
            let parts = segments.iter().map(|segment| parts(segment, &spacings));
            *segments = parts.collect::<Option<Vec<_>>>()?.concat();
        }
    }
    Some(face)
}

impl Spacing {
    fn of(surface: &Surface, axes: &[Axis; 2], index: usize) -> Option<Self> {
        let Axis { knots: from, range, .. } = &axes[index];
        let share = |span: &[f64]| (span[1] - span[0]) / (range[1] - range[0]);
        if from.windows(2).all(|span| FASTEST * share(span) >= 1.0) {
            return None;
        }
        let across = Some(axes[1 - index].range).filter(|r| r[0].is_finite()).unwrap_or([0.0, 1.0]);
        let length = |span: &[f64]| {
            let at = |s: f64, t: f64| {
                let mut uv = DVec2::splat(lerp(across, t));
                uv[index] = lerp([span[0], span[1]], s);
                surface.point(uv)
            };
            let along = |t: f64| {
                let [start, middle, end] = [0.0, 0.5, 1.0].map(|s| at(s, t));
                start.distance(middle) + middle.distance(end)
            };
            along(0.2) + along(0.7)
        };
        let lengths: Vec<_> = from.windows(2).map(length).collect();
        let total: f64 = lengths.iter().sum();
        let is_fast = |(span, length): (&[f64], &f64)| length / total > FASTEST * share(span);
        from.windows(2).zip(&lengths).any(is_fast).then(|| {
            // A span that does not move keeps some width.
            let widths = lengths
                .iter()
                .map(|length| length / total + tolerances::SMALL_SHARE / lengths.len() as f64);
            let mut sum = 0.0;
            let ends = widths.map(|width| {
                sum += width;
                sum
            });
            Self { from: from.clone(), to: [0.0].into_iter().chain(ends).collect() }
        })
    }

    /// The old and the new start of the span round a value, and by how much that is stretched.
    fn span(&self, value: f64) -> [f64; 3] {
        let [_, inner @ .., _] = &self.from[..] else { return [0.0, 0.0, 1.0] };
        let k = inner.partition_point(|&knot| knot <= value);
        let stretch = (self.to[k + 1] - self.to[k]) / (self.from[k + 1] - self.from[k]);
        [self.from[k], self.to[k], stretch]
    }

    fn apply(&self, value: f64) -> f64 {
        let [from, to, stretch] = self.span(value);
        to + (value - from) * stretch
    }

    /// Whether a value lies in the domain. Beyond it, a closed surface would repeat.
    fn holds(&self, value: f64) -> bool {
        let [low, .., high] = self.from[..] else { return value.is_finite() };
        (value - low.midpoint(high)).abs() <= 0.501 * (high - low)
    }

    /// The knots whose insertion makes each span a Bézier piece, which no spacing changes.
    fn missing(&self, knots: &Knots) -> Vec<f64> {
        let lack = |t: f64| knots.degree().saturating_sub(knots.multiplicity(t));
        self.from.iter().flat_map(|&t| std::iter::repeat_n(t, lack(t))).collect()
    }

    fn knots(&self, knots: &Knots) -> Option<Knots> {
        Knots::new(knots.degree(), knots.values().iter().map(|&t| self.apply(t)).collect()).ok()
    }

    fn curve(&self, curve: &Curve) -> Option<Curve> {
        let Curve::Spline(spline) = curve else { return None };
        let pieces = spline.refined(&self.missing(spline.knots())).ok()?;
        BSpline::<DVec4>::new(self.knots(pieces.knots())?, pieces.points().to_vec())
            .ok()
            .map(Curve::Spline)
    }
}

fn surface(old: &Surface, spacings @ [u, v]: &[Spacing; 2]) -> Option<Surface> {
    Some(match *old {
        Surface::Revolved { frame, ref profile } => {
            Surface::Revolved { frame, profile: v.curve(profile)? }
        }
        Surface::Extruded { ref curve, direction } => {
            Surface::Extruded { curve: u.curve(curve)?, direction }
        }
        Surface::Offset { ref base, distance } => {
            Surface::Offset { base: surface(base, spacings)?.into(), distance }
        }
        Surface::Spline(ref spline) => {
            let pieces = spline.refined(Direction::U, &u.missing(&spline.knots()[0])).ok()?;
            let pieces = pieces.refined(Direction::V, &v.missing(&spline.knots()[1])).ok()?;
            let knots = [u.knots(&pieces.knots()[0])?, v.knots(&pieces.knots()[1])?];
            Surface::Spline(BSplineSurface::new(knots, pieces.points().to_vec()).ok()?)
        }
        _ => return None,
    })
}

/// A segment in the new domain: one part for each span that it passes through.
fn parts(segment: &Segment, spacings: &[Spacing; 2]) -> Option<Vec<Segment>> {
    let at = |share: f64| segment.curve.point(lerp(segment.range, share)).truncate();
    let moved = |uv: DVec2| DVec2::from([0, 1].map(|k| spacings[k].apply(uv[k])));
    let mut stops = vec![(0.0, moved(at(0.0))), (1.0, moved(at(1.0)))];
    for (k, spacing) in spacings.iter().enumerate() {
        for arc in monotone_stops(segment, k).windows(2) {
            let [a, b] = [arc[0], arc[1]].map(|share| at(share)[k]);
            if !spacing.holds(a) {
                return None;
            }
            let [_, inner @ .., _] = &spacing.from[..] else { continue };
            let [first, end] = [a.min(b), a.max(b)].map(|x| inner.partition_point(|&t| t <= x));
            for &knot in &inner[first..end] {
                let share = root(|share| at(share)[k] - knot, [arc[0], arc[1]]);
                let mut place = at(share);
                place[k] = knot;
                stops.push((share, moved(place)));
            }
        }
    }
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let part = |pair: &[(f64, DVec2)]| {
        let [(start, from), (end, to)] = [pair[0], pair[1]];
        // So short a part is straight, and its own points would be mostly rounding.
        if end - start < tolerances::SHORT_SPAN || matches!(segment.curve, Curve::Line { .. }) {
            return Segment::line(from.extend(0.0), to.extend(0.0));
        }
        let [u, v] = [0, 1].map(|k| spacings[k].span(at(start.midpoint(end))[k]));
        let [old, new, stretch] = [0, 1, 2].map(|k| DVec3::new(u[k], v[k], 0.0));
        let range = [start, end].map(|share| lerp(segment.range, share));
        let own = match &segment.curve {
            Curve::Spline(spline) => {
                spline.restricted([range[0].min(range[1]), range[0].max(range[1])]).ok()
            }
            _ => None,
        };
        let curve = own.map_or_else(|| segment.curve.clone(), Curve::Spline);
        let onto = DAffine3::from_translation(new) * DAffine3::from_scale(stretch);
        Segment::new(curve.transformed(&DAffine3::from_translation(-old)).transformed(&onto), range)
    };
    Some(stops.windows(2).filter(|pair| pair[0].0 < pair[1].0).map(part).collect())
}

/// Shares of the way along a segment, between which one of its coordinates only rises or falls.
fn monotone_stops(segment: &Segment, axis: usize) -> Vec<f64> {
    let slope = |share: f64| segment.curve.jet(lerp(segment.range, share))[1][axis];
    let steps = match &segment.curve {
        Curve::Line { .. } => 1,
        Curve::Spline(spline) => 8 * spline.points().len(),
        _ => 32,
    };
    let arcs = (0..steps).map(|k| [k, k + 1].map(|k| k as f64 / steps as f64));
    let turns = arcs.filter(|&[a, b]| (slope(a) < 0.0) != (slope(b) < 0.0));
    [0.0].into_iter().chain(turns.map(|arc| root(slope, arc))).chain([1.0]).collect()
}
