//! Where two curves meet.

use glam::DVec3;

use super::input::curve_pieces;
use super::piece::{Hull, Piece, foot};
use super::search::{STEPS, at_least, search};
use super::{Curve, QueryError};
use crate::{Direction, Point};

/// A place where two curves cross, touch or run together.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// The point at which they come closest.
    pub point: DVec3,
    /// The parameter of that point on each curve.
    pub parameters: [f64; 2],
    /// The parameters over which each curve stays close to the other: short ranges where they
    /// cross, and the whole of a stretch that they share.
    pub ranges: [[f64; 2]; 2],
    gap: f64,
}

/// The places where two curves come within about `tolerance`, in order along the first.
///
/// A tangent or a shared stretch is one [`Crossing`], however many pieces it spans.
///
/// ```
/// use patchlight_spline::{Bezier, glam::dvec2, query};
///
/// let arch = Bezier::new([dvec2(0.0, 0.0), dvec2(1.0, 2.0), dvec2(2.0, 0.0)])?;
/// let line = Bezier::new([dvec2(0.0, 0.75), dvec2(2.0, 0.75)])?;
/// let crossings = query::curve_curve(&arch, &line, 1e-9)?;
/// assert_eq!(crossings.len(), 2);
/// assert!((crossings[0].point.x - 0.5).abs() < 1e-8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn curve_curve(
    first: &impl Curve,
    second: &impl Curve,
    tolerance: f64,
) -> Result<Vec<Crossing>, QueryError> {
    let (first, second) = (curve_pieces(first)?, curve_pieces(second)?);
    let tolerance =
        at_least(tolerance, 8.0 * Hull::around(first.iter().chain(&second)).rounding())?;
    let measured = |piece: Piece| (piece.sag(), piece);
    let mut contacts = Vec::new();
    for a in &first {
        for b in second.iter().filter(|b| a.hull.meets(b.hull, tolerance)) {
            search([a, b].map(|piece| measured(piece.clone())), STEPS, |[a, b]| {
                let [chord_a, chord_b] = [&a.1, &b.1].map(chord);
                let (shares, gap) = approach(chord_a, chord_b);
                if gap > a.0 + b.0 + tolerance {
                    None
                } else if a.0.max(b.0) <= tolerance / 4.0 {
                    contacts.extend(contact([&a.1, &b.1], shares, gap, tolerance));
                    None
                } else if a.0 > b.0 {
                    Some(a.1.halves(Direction::V).map(|half| [measured(half), b.clone()]))
                } else {
                    Some(b.1.halves(Direction::V).map(|half| [a.clone(), measured(half)]))
                }
            })?;
        }
    }
    Ok(merged(contacts, tolerance))
}

fn chord(piece: &Piece) -> [DVec3; 2] {
    let [start, _, end, _] = piece.corners();
    [start, end]
}

/// The shares of the way along two segments at which they are closest, and their distance.
fn approach(a: [DVec3; 2], b: [DVec3; 2]) -> ([f64; 2], f64) {
    let normal = (a[1] - a[0]).cross(b[1] - b[0]);
    let skew = (b[0] - a[0]).cross(b[1] - b[0]).dot(normal) / normal.length_squared();
    let skew = if skew.is_nan() { 0.0 } else { skew.clamp(0.0, 1.0) };
    let shares = [skew, 0.0, 1.0, foot(b[0], a).0, foot(b[1], a).0];
    shares.into_iter().fold(([0.0; 2], f64::INFINITY), |best, s| {
        let (t, gap) = foot(a[0].mix(a[1], s), b);
        if gap < best.1 { ([s, t], gap) } else { best }
    })
}

fn contact(pieces: [&Piece; 2], shares: [f64; 2], gap: f64, tolerance: f64) -> Option<Crossing> {
    if gap > tolerance {
        return None;
    }
    let chords = pieces.map(chord);
    let parameter = |k: usize, share| pieces[k].parameters([0.0, share])[1];
    // The distance from a segment is convex, so the close part of the other is one interval.
    let reach = |k: usize, end: f64| {
        let close = |s| foot(chords[k][0].mix(chords[k][1], s), chords[1 - k]).1 <= tolerance;
        let bisect = |[near, far]: [f64; 2], _| {
            let middle = near.midpoint(far);
            if close(middle) { [middle, far] } else { [near, middle] }
        };
        parameter(k, if close(end) { end } else { (0..48).fold([shares[k], end], bisect)[1] })
    };
    Some(Crossing {
        point: pieces[0].at([0.0, shares[0]]),
        parameters: [0, 1].map(|k| parameter(k, shares[k])),
        ranges: [0, 1].map(|k| [reach(k, 0.0), reach(k, 1.0)]),
        gap,
    })
}

/// Unites the contacts whose ranges touch on both curves.
fn merged(mut contacts: Vec<Crossing>, tolerance: f64) -> Vec<Crossing> {
    contacts.sort_by(|a, b| a.ranges[0][0].total_cmp(&b.ranges[0][0]));
    let (mut done, mut open) = (Vec::new(), Vec::<Crossing>::new());
    for mut next in contacts {
        let [[start, _], [low, high]] = next.ranges;
        done.extend(open.extract_if(.., |old| old.ranges[0][1] < start));
        for old in open.extract_if(.., |old| old.ranges[1][0] <= high && low <= old.ranges[1][1]) {
            let (a, b) = (old.ranges, next.ranges);
            let ranges = [0, 1].map(|k| [a[k][0].min(b[k][0]), a[k][1].max(b[k][1])]);
            next = Crossing { ranges, ..if old.gap <= next.gap { old } else { next } };
        }
        open.push(next);
    }
    done.append(&mut open);
    done.sort_by(|a, b| a.parameters[0].total_cmp(&b.parameters[0]));
    // The seam of a closed curve is met at both ends of its domain. The longer contact stays.
    let length = |c: &Crossing| c.ranges[0][1] - c.ranges[0][0];
    let unite = |other: &mut Crossing, kept: &mut Crossing| {
        let same = other.point.distance(kept.point) <= 2.0 * tolerance;
        if same && length(other) > length(kept) {
            *kept = *other;
        }
        same
    };
    done.dedup_by(unite);
    if let [first, .., last] = &mut done[..]
        && unite(last, first)
    {
        done.pop();
    }
    done.sort_by(|a, b| a.parameters[0].total_cmp(&b.parameters[0]));
    done
}
