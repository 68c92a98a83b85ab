//! Closed chains of polynomial curves in a surface's domain, with the face on their left.

use glam::DVec2;
use patchlight_spline::Bezier;
use smallvec::SmallVec;

use super::chart::Axis;
use super::interval::lerp;

/// A smooth stretch of a ring. It ends at the node where the next begins.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) from: u32,
    /// What it runs along. `None` across a pole, where the surface does not move.
    pub(super) path: Option<u32>,
    /// The path's parameters at its ends. In between they are proportional to the curve's.
    pub(super) range: [f64; 2],
    pub(super) curve: Bezier<DVec2>,
}

pub(super) type Ring = Vec<Piece>;

/// The least and the greatest u and v.
pub(super) type Rect = [DVec2; 2];

pub(super) fn line(ends: [DVec2; 2]) -> Bezier<DVec2> {
    Bezier::new(ends).expect("a line has points")
}

impl Piece {
    pub(super) fn straight(from: u32, path: Option<u32>, ends: [DVec2; 2]) -> Self {
        Self { from, path, range: [0.0, 1.0], curve: line(ends) }
    }

    pub(super) fn start(&self) -> DVec2 {
        self.curve.points()[0]
    }

    pub(super) fn end(&self) -> DVec2 {
        self.curve.points()[self.curve.degree()]
    }

    /// The part between two of the curve's parameters, which begins at a node.
    pub(super) fn part(&self, from: u32, range: [f64; 2]) -> Self {
        let curve = self.curve.segment(range);
        Self { from, path: self.path, range: range.map(|t| lerp(self.range, t)), curve }
    }

    /// The way back, from the node at its end.
    pub(super) fn reversed(&self, from: u32) -> Self {
        let range = [self.range[1], self.range[0]];
        Self { from, path: self.path, range, curve: self.curve.reversed() }
    }

    /// Its distance from a place, with u and v scaled by `speeds`, or `limit` if that is less.
    pub(super) fn distance(&self, place: DVec2, speeds: DVec2, limit: f64) -> f64 {
        let [low, high] = hull([self]);
        if ((place.max(low).min(high) - place) * speeds).length() >= limit {
            return limit;
        }
        let at = |t: f64| ((self.curve.eval(t) - place) * speeds).length();
        // The best of some samples, and then of ever closer ones about it.
        let mut best = (0.5, at(0.5));
        for step in std::iter::successors(Some(0.125), |step| Some(0.25 * step)).take(12) {
            let around = best.0;
            for t in (-4..=4).map(|k| (around + f64::from(k) * step).clamp(0.0, 1.0)) {
                best = Some((t, at(t))).filter(|new| new.1 < best.1).unwrap_or(best);
            }
        }
        best.1.min(limit)
    }

    /// Moves its two ends, and what lies between in proportion.
    pub(super) fn nudge(&mut self, start: DVec2, end: DVec2) {
        if start != DVec2::ZERO || end != DVec2::ZERO {
            let (degree, mut k) = (self.curve.degree() as f64, -1.0);
            self.curve = self.curve.map(|point| {
                k += 1.0;
                point + start.lerp(end, k / degree)
            });
        }
    }
}

/// A vector of a length along one axis.
pub(super) fn along(axis: usize, length: f64) -> DVec2 {
    DVec2::AXES[axis] * length
}

/// The coordinate that grows to the left of a walk along an axis.
pub(super) fn leftward(axis: usize, point: DVec2) -> f64 {
    DVec2::AXES[axis].perp_dot(point)
}

pub(super) fn reverse(ring: &mut Ring) {
    let next = ring.iter().cycle().skip(1);
    *ring = ring.iter().zip(next).map(|(piece, next)| piece.reversed(next.from)).collect();
    ring.reverse();
}

/// The box of the control points.
pub(super) fn hull<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Rect {
    bounds(pieces.into_iter().flat_map(|piece| piece.curve.points()))
}

pub(super) fn bounds<'a>(points: impl IntoIterator<Item = &'a DVec2>) -> Rect {
    let empty = [DVec2::INFINITY, DVec2::NEG_INFINITY];
    points.into_iter().fold(empty, |[low, high], &point| [low.min(point), high.max(point)])
}

/// The integral of `weight(point, derivative)` round a ring, by Gauss's rule.
pub(super) fn integral(ring: &Ring, weight: impl Fn(DVec2, DVec2) -> f64) -> f64 {
    const RULE: [(f64, f64); 2] = [
        (0.069_431_844_202_973_7, 0.173_927_422_568_727),
        (0.330_009_478_207_572, 0.326_072_577_431_273),
    ];
    let of_piece = |piece: &Piece| {
        if let &[start, end] = piece.curve.points() {
            return weight(start.midpoint(end), end - start);
        }
        let at = |t: f64| {
            let jet = piece.curve.jet(t);
            weight(jet.point, jet.first)
        };
        RULE.iter().map(|&(t, share)| share * (at(t) + at(1.0 - t))).sum()
    };
    ring.iter().map(of_piece).sum()
}

/// Positive for an outline, negative for a hole.
pub(super) fn area(ring: &Ring) -> f64 {
    let origin = ring.first().map_or(DVec2::ZERO, Piece::start);
    0.5 * integral(ring, |point, slope| (point - origin).perp_dot(slope))
}

/// Whether moving its sides by `margins` could account for all its area.
pub(super) fn is_thin(ring: &Ring, margins: DVec2) -> bool {
    let [low, high] = hull(ring);
    area(ring).abs() <= ((high - low) / margins).element_sum() * margins.element_product()
}

/// How often a ring goes counter-clockwise round a point, by its crossings of a ray along v.
pub(super) fn winding(ring: &Ring, point: DVec2) -> i32 {
    let of_piece = |(piece, next): (&Piece, &Piece)| {
        let mut points: Points = piece.curve.points().iter().map(|&p| p - point).collect();
        // A ray must not slip through the rounding between two pieces.
        points[piece.curve.degree()] = next.start() - point;
        crossings(&points, 48)
    };
    ring.iter().zip(ring.iter().cycle().skip(1)).map(of_piece).sum()
}

type Points = SmallVec<[DVec2; 8]>;

/// The signed crossings of a Bézier curve with the positive v axis. It is halved until its control
/// points are clear of the origin, and then it crosses as its chord does.
fn crossings(points: &[DVec2], halvings: u32) -> i32 {
    let (start, end) = (points[0], points[points.len() - 1]);
    let [low, high] = bounds(points);
    if points.len() > 2 && halvings > 0 && low.max_element() < 0.0 && high.min_element() >= 0.0 {
        let (mut first, mut second) = (Points::new(), Points::from_slice(points));
        for left in (0..points.len()).rev() {
            first.push(second[0]);
            (0..left).for_each(|k| second[k] = second[k].midpoint(second[k + 1]));
        }
        return crossings(&first, halvings - 1) + crossings(&second, halvings - 1);
    }
    let way = i32::from(end.x < 0.0) - i32::from(start.x < 0.0);
    if f64::from(way) * start.perp_dot(end) > 0.0 { way } else { 0 }
}

pub(super) fn contains(ring: &Ring, point: DVec2) -> bool {
    winding(ring, point) != 0
}

/// The points a little to the left and to the right of the ring's longest piece.
pub(super) fn beside(ring: &Ring, margins: DVec2) -> Option<[DVec2; 2]> {
    let length = |piece: &&Piece| ((piece.curve.eval(0.5) - piece.start()) / margins).length();
    let borders = ring.iter().filter(|piece| piece.path.is_some());
    let jet = borders.max_by(|a, b| length(a).total_cmp(&length(b)))?.curve.jet(0.43);
    let step = (jet.first / margins).try_normalize()?.perp() * margins;
    Some([jet.point + step, jet.point - step])
}

/// Shifts pieces by whole periods so that each starts where the one before ends. Returns how many
/// periods further the ring ends than it starts.
pub(super) fn unwind(ring: &mut Ring, index: usize, axis: &Axis) -> i32 {
    let (Some(period), Some(first)) = (axis.period(), ring.first()) else { return 0 };
    let start = first.start()[index];
    let mut end = start;
    for piece in ring {
        let shift = along(index, axis.shift(piece.start()[index], end));
        piece.nudge(shift, shift);
        end = piece.end()[index];
    }
    ((end - start) / period).round() as i32
}
