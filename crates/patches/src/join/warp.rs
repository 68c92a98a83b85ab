//! Sides that follow the same path at different paces, such as arcs with different weights.

use super::curve::{Curve, Locator, point_at};
use super::welded::Welded;
use crate::topology::{Follower, Span, Topology};

/// The number of even steps along an edge at which a follower's pace is measured.
const STEPS: usize = 8;
/// A follower's vertices drift from the parameters at which it zips them, by a quarter of its stretch
/// times the edge's segments. So an edge is cut in two while that stretch is above this,
const MAX_STRETCH: f64 = 1.03;
/// to this depth. The stretch never settles next to a point where a side stands still.
pub(super) const MAX_DEPTH: u32 = 4;
/// The fastest pace lies beyond the mean of the fastest step, by about this factor.
const MARGIN: f64 = 1.5;

/// Whether `b` passes within `gap` of all of `a`, in the same direction.
pub(super) fn same_path(a: &Curve, b: &Curve, gap: f64) -> bool {
    let (locator, steps) = (Locator::new(b), STEPS.max(2 * (a.degree() + b.degree())));
    let places = (1..steps).map(|i| locator.locate(point_at(a, i as f64 / steps as f64), gap));
    places.into_iter().try_fold(0.0, |before, t| t.filter(|&t| t >= before)).is_some()
}

/// Covers `owner` with edges, each short enough for its followers to keep nearly in step.
pub(super) fn add_edges(
    welded: Welded<'_>,
    owner: Span,
    followers: Vec<Follower>,
    topology: &mut Topology,
) {
    let mut pending = vec![(owner, followers, 0)];
    while let Some((owner, mut followers, depth)) = pending.pop() {
        let path = welded.curve(owner);
        let paces: Vec<_> = (followers.iter())
            .map(|&Follower { side, range, .. }| {
                pace(&path, &welded.curve(Span { side, range, ..owner }))
            })
            .collect();
        let worst = paces.iter().max_by(|a, b| stretch(a).total_cmp(&stretch(b)));
        let worst = worst.filter(|worst| depth < MAX_DEPTH && stretch(worst) > MAX_STRETCH);
        let Some(step) =
            worst.map(middle).filter(|&k| paces.iter().all(|p| 0.0 < p[k] && p[k] < 1.0))
        else {
            for (follower, pace) in followers.iter_mut().zip(&paces) {
                follower.stretch = stretch(pace) as f32;
            }
            topology.add_edge(owner, followers);
            continue;
        };
        let t = step as f64 / STEPS as f64;
        let corner = topology.add_corner(point_at(&path, t));
        for half in 0..2 {
            let mut owner = Span { range: part(owner.range, t, half), ..owner };
            owner.corners[1 - half] = corner;
            let followers = (followers.iter().zip(&paces))
                .map(|(f, pace)| Follower { range: part(f.range, pace[step], half), ..*f });
            pending.push((owner, followers.collect(), depth + 1));
        }
    }
}

/// A follower's parameters at even steps along an edge.
type Pace = [f64; STEPS + 1];

fn pace(edge: &Curve, follower: &Curve) -> Pace {
    let locator = Locator::new(follower);
    std::array::from_fn(|step| {
        let t = step as f64 / STEPS as f64;
        let inside = 0 < step && step < STEPS;
        inside.then(|| locator.locate(point_at(edge, t), f64::INFINITY)).flatten().unwrap_or(t)
    })
}

fn stretch(pace: &Pace) -> f64 {
    let fastest = pace.windows(2).map(|p| (p[1] - p[0]) * STEPS as f64).fold(1.0, f64::max);
    1.0 + MARGIN * (fastest - 1.0)
}

/// The step that comes nearest to halving both the edge's and the follower's range.
fn middle(pace: &Pace) -> usize {
    let off = |step: usize| (step as f64 / STEPS as f64 + pace[step] - 1.0).abs();
    (1..STEPS).min_by(|&a, &b| off(a).total_cmp(&off(b))).unwrap_or(STEPS / 2)
}

/// The first or second part of a range that is cut a share `t` of the way along.
fn part([start, end]: [f64; 2], t: f64, half: usize) -> [f64; 2] {
    let cut = start + (end - start) * t;
    [[start, cut], [cut, end]][half]
}
