//! Rectangular nets of points, seen as rows or columns of curves.

use crate::Point;
use crate::blossom::Scratch;

/// One of the two parameters of a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The first parameter, along which the index of a control point changes slowly.
    U,
    /// The second parameter, along which control points follow one another.
    V,
}

impl Direction {
    /// The other parameter.
    pub fn other(self) -> Self {
        match self {
            Self::U => Self::V,
            Self::V => Self::U,
        }
    }

    /// The place of this parameter in a pair such as the degrees: 0 or 1.
    pub fn index(self) -> usize {
        self as usize
    }

    /// Where point `along` of the curve number `lane` in this direction is stored.
    pub(crate) fn offset(self, counts: [usize; 2], lane: usize, along: usize) -> usize {
        match self {
            Self::U => along * counts[1] + lane,
            Self::V => lane * counts[1] + along,
        }
    }
}

/// The points of a net in storage order, from `point(lane, along)` of its curves in `direction`.
pub(crate) fn build<P>(
    counts: [usize; 2],
    direction: Direction,
    point: impl Fn(usize, usize) -> P,
) -> impl Iterator<Item = P> {
    (0..counts[0] * counts[1]).map(move |offset| {
        let (i, j) = (offset / counts[1], offset % counts[1]);
        match direction {
            Direction::U => point(j, i),
            Direction::V => point(i, j),
        }
    })
}

/// Applies `change` to every curve of a net that runs in `direction`.
pub(crate) fn change_lanes<P: Point>(
    points: &mut [P],
    counts: [usize; 2],
    direction: Direction,
    change: impl Fn(&mut [P]),
) {
    if direction == Direction::V {
        points.chunks_exact_mut(counts[1]).for_each(change);
        return;
    }
    let mut curve = Scratch::from_elem(P::ZERO, counts[0]);
    for lane in 0..counts[1] {
        for (along, point) in curve.iter_mut().enumerate() {
            *point = points[direction.offset(counts, lane, along)];
        }
        change(&mut curve);
        for (along, &point) in curve.iter().enumerate() {
            points[direction.offset(counts, lane, along)] = point;
        }
    }
}
