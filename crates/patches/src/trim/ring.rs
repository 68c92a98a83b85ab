//! Closed chains of polynomial curves in a surface's domain, with the face on their left.

use glam::DVec2;
use patchlight_spline::Bezier;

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

    /// Points along it, both ends included.
    fn samples(&self) -> impl Iterator<Item = DVec2> + Clone {
        let steps = if self.curve.degree() == 1 { 1 } else { 8 };
        (0..=steps).map(move |k| self.curve.eval(f64::from(k) / f64::from(steps)))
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
    let points = pieces.into_iter().flat_map(|piece| piece.curve.points());
    points.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], &p| [low.min(p), high.max(p)])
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

/// Where pieces cross the line through `point` on which one axis is constant, or a repeat of it: how
/// far [`leftward`] of the point, and whether they run up that axis.
pub(super) fn crossings<'a>(
    pieces: impl IntoIterator<Item = &'a Piece>,
    point: DVec2,
    index: usize,
    axis: Option<&Axis>,
) -> impl Iterator<Item = (f64, bool)> {
    let chords = pieces.into_iter().flat_map(|piece| piece.samples().zip(piece.samples().skip(1)));
    chords.filter_map(move |(a, b)| {
        let shift = axis.map_or(0.0, |axis| axis.shift(point[index], a.midpoint(b)[index]));
        let [from, to] = [a, b].map(|end| end[index] - point[index] - shift);
        ((from < 0.0) != (to < 0.0))
            .then(|| (leftward(index, a.lerp(b, from / (from - to)) - point), to > from))
    })
}

pub(super) fn contains(ring: &Ring, point: DVec2) -> bool {
    crossings(ring, point, 0, None).filter(|crossing| crossing.0 > 0.0).count() % 2 == 1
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
