//! The nodes of a search, and what their control points tell of them.

use glam::{DVec3, DVec4};

use crate::{Direction, Point, TensorPatch, project};

/// A direction that no model is likely to be aligned with.
pub(super) const SKEW: DVec3 = DVec3::new(0.531_128_874, 0.713_907_215, 0.456_333_912);

/// A box along the axes.
#[derive(Clone, Copy)]
pub(super) struct Hull {
    pub(super) min: DVec3,
    pub(super) max: DVec3,
}

impl Hull {
    pub(super) fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        let empty = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
        points.into_iter().fold(empty, |h, p| Self { min: h.min.min(p), max: h.max.max(p) })
    }

    pub(super) fn around<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Self {
        Self::of(pieces.into_iter().flat_map(|piece| [piece.hull.min, piece.hull.max]))
    }

    pub(super) fn size(self) -> f64 {
        (self.max - self.min).max(DVec3::ZERO).length()
    }

    /// The distance below which points in this box cannot be told apart.
    pub(super) fn rounding(self) -> f64 {
        64.0 * f64::EPSILON * self.max.max(-self.min).max_element().max(0.0)
    }

    pub(super) fn meets(self, other: Self, slack: f64) -> bool {
        (self.min - other.max).max(other.min - self.max).max_element() <= slack
    }
}

/// A rectangle of a patch's domain, with control points of its own.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) net: TensorPatch<DVec4>,
    pub(super) ranges: [[f64; 2]; 2],
    pub(super) hull: Hull,
    /// How often it has been halved in u and in v.
    pub(super) depths: [u8; 2],
}

impl Piece {
    pub(super) fn new(net: TensorPatch<DVec4>, ranges: [[f64; 2]; 2]) -> Self {
        let hull = Hull::of(net.points().iter().copied().map(project));
        Self { net, ranges, hull, depths: [0; 2] }
    }

    pub(super) fn moved(&self, to: impl Fn(DVec3) -> DVec3) -> Self {
        Self::new(self.net.map(|p| (to(project(p)) * p.w).extend(p.w)), self.ranges)
    }

    pub(super) fn at(&self, [u, v]: [f64; 2]) -> DVec3 {
        project(self.net.eval(u, v))
    }

    /// The whole shape's parameters for this piece's own.
    pub(super) fn parameters(&self, local: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|k| self.ranges[k][0].mix(self.ranges[k][1], local[k]))
    }

    /// Counter-clockwise from (0, 0).
    pub(super) fn corners(&self) -> [DVec3; 4] {
        let ([m, n], points) = (self.net.degrees(), self.net.points());
        [0, m * (n + 1), points.len() - 1, n].map(|index| project(points[index]))
    }

    /// The range of the control points along a vector.
    pub(super) fn extent(&self, along: DVec3) -> [f64; 2] {
        span(self.net.points().iter().map(|&p| project(p).dot(along)))
    }

    /// The direction in which the net takes the longer steps.
    pub(super) fn longer(&self) -> Direction {
        let length = |direction: Direction| {
            let lengths = steps(&self.net, direction).map(|[a, b]| project(a).distance(project(b)));
            lengths.fold(0.0, f64::max) * self.net.degrees()[direction.index()] as f64
        };
        if length(Direction::U) > length(Direction::V) { Direction::U } else { Direction::V }
    }

    pub(super) fn halves(&self, direction: Direction) -> [Self; 2] {
        let (axis, [low, high]) = (direction.index(), self.net.split(direction, 0.5));
        [(low, 1), (high, 0)].map(|(net, end)| {
            let mut half = Self { depths: self.depths, ..Self::new(net, self.ranges) };
            half.ranges[axis][end] = self.parameters([0.5; 2])[axis];
            half.depths[axis] = half.depths[axis].saturating_add(1);
            half
        })
    }

    /// A bound on the distance from the chord or two triangles between the corners.
    pub(super) fn sag(&self) -> f64 {
        let (center, radius) = (self.hull.min.midpoint(self.hull.max), self.hull.size() / 2.0);
        let net = self.net.map(|p| p - (center * p.w).extend(0.0));
        let bend = |first, second| {
            let bent = net.derivative(first).derivative(second);
            span(bent.points().iter().map(|p| p.truncate().length() + radius * p.w.abs()))[1]
        };
        let (u, v) = (Direction::U, Direction::V);
        let lightest = span(net.points().iter().map(|p| p.w))[0];
        (bend(u, u) + 2.0 * bend(u, v) + bend(v, v)) / (8.0 * lightest)
    }
}

/// The least and the greatest value.
pub(super) fn span(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let empty = [f64::INFINITY, f64::NEG_INFINITY];
    values.into_iter().fold(empty, |[low, high], x| [low.min(x), high.max(x)])
}

/// All pairs of neighbouring control points in one direction.
pub(super) fn steps<P: Point>(
    net: &TensorPatch<P>,
    direction: Direction,
) -> impl Iterator<Item = [P; 2]> {
    let (row_len, points) = (net.degrees()[1] + 1, net.points());
    let stride = [row_len, 1][direction.index()];
    (stride..points.len())
        .filter(move |index| direction == Direction::U || index % row_len != 0)
        .map(move |index| [points[index - stride], points[index]])
}

/// The Bernstein coefficients of a bilinear function of two patches.
pub(super) fn product<P: Point, Q: Point>(
    a: &TensorPatch<P>,
    b: &TensorPatch<P>,
    times: impl Fn(P, P) -> Q,
) -> TensorPatch<Q> {
    let binomials = |n: usize| {
        let next =
            move |c: &mut f64, k| Some(std::mem::replace(c, *c * (n - k) as f64 / (k + 1) as f64));
        (0..=n).scan(1.0, next)
    };
    let ([m, n], [p, q]) = (a.degrees(), b.degrees());
    let row_len = n + q + 1;
    let terms = |m, n| {
        binomials(m).enumerate().flat_map(move |(i, x)| {
            binomials(n).enumerate().map(move |(j, y)| (i * row_len + j, x * y))
        })
    };
    let mut sums = vec![Q::ZERO; (m + p + 1) * row_len];
    let second: Vec<_> = terms(p, q).zip(b.points()).collect();
    for ((i, x), &a) in terms(m, n).zip(a.points()) {
        for &((j, y), &b) in &second {
            sums[i + j] = sums[i + j] + times(a, b) * (x * y);
        }
    }
    let points = terms(m + p, n + q).map(|(index, scale)| sums[index] * scale.recip());
    TensorPatch::from_rows(row_len, points.collect())
}

/// The share of the way along a segment at which it is closest to `point`, and the distance.
pub(super) fn foot(point: DVec3, [a, b]: [DVec3; 2]) -> (f64, f64) {
    let share = (point - a).dot(b - a) / a.distance_squared(b);
    let share = if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) };
    (share, (point - a).distance((b - a) * share))
}
