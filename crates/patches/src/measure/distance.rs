//! The least distance between two sets of patches, curves or points.
//!
//! Boxes rule out most pairs. Within a pair, Newton's method runs from the nearest few samples.
//! Subdivision would give a proof, but never ends between parallel faces, the commonest case.

use std::cell::Cell;

use glam::{DMat4, DVec3, DVec4};
use patchlight_scene::Aabb;
use patchlight_spline::project;

use super::element::Net;
use crate::patch::net_hull;
use crate::{Bvh, Extent, tolerances};

const STARTS: usize = 4;
const MAX_STEPS: usize = 40;

/// The nearest points of two sets, unless one is empty.
pub(super) fn between(these: &[Net], those: &[Net]) -> Option<[DVec3; 2]> {
    let boxes: Vec<_> = those.iter().map(net_hull).collect();
    let all = boxes.iter().copied().reduce(Aabb::union)?;
    let bvh = Bvh::new(boxes.len(), |k| Extent::of_box(boxes[k]));
    let mut order: Vec<_> = these.iter().map(|net| (net_hull(net), net)).collect();
    order.sort_by(|a, b| gap(a.0, all).total_cmp(&gap(b.0, all)));
    let (mut best, least) = (None, Cell::new(f64::INFINITY));
    for (hull, this) in order {
        let may_win = |other: Aabb| {
            gap(hull, other) < least.get() * (1.0 - tolerances::SAME_VALUE)
                && least.get() > tolerances::ROUNDING * all.diagonal()
        };
        bvh.search_along(all.center() - hull.center(), may_win, |k| {
            if may_win(boxes[k]) {
                let (distance, _, points) = of_pair(this, &those[k]);
                if distance < least.get() {
                    least.set(distance);
                    best = Some(points);
                }
            }
        });
    }
    best
}

/// The distance between two boxes.
pub(super) fn gap(a: Aabb, b: Aabb) -> f64 {
    (a.min - b.max).max(b.min - a.max).max(DVec3::ZERO).length()
}

/// The least distance, the parameters on both nets, and the points.
pub(super) fn of_pair(a: &Net, b: &Net) -> (f64, DVec4, [DVec3; 2]) {
    let grid = |net: &Net| {
        let [m, n] = net.degrees().map(|degree| if degree == 0 { 0 } else { degree + 1 });
        let place = |k: usize, steps: usize| k as f64 / steps.max(1) as f64;
        let places = (0..(m + 1) * (n + 1)).map(|k| (place(k / (n + 1), m), place(k % (n + 1), n)));
        places.map(|(u, v)| (u, v, project(net.eval(u, v)))).collect::<Vec<_>>()
    };
    let (on_a, on_b) = (grid(a), grid(b));
    let pairs = on_a
        .iter()
        .flat_map(|p| on_b.iter().map(|q| (p.2.distance(q.2), DVec4::new(p.0, p.1, q.0, q.1))));
    let mut starts: Vec<_> = pairs.collect();
    let count = STARTS.min(starts.len());
    starts.select_nth_unstable_by(count - 1, |x, y| x.0.total_cmp(&y.0));
    let found = starts[..count].iter().map(|start| descend(a, b, start.1));
    found.min_by(|x, y| x.0.total_cmp(&y.0)).expect("a net has a sample")
}

/// Newton's method on the squared distance, damped as Levenberg and Marquardt do. A parameter that
/// presses against its bound is held there.
fn descend(a: &Net, b: &Net, mut at: DVec4) -> (f64, DVec4, [DVec3; 2]) {
    let points = |at: DVec4| [project(a.eval(at.x, at.y)), project(b.eval(at.z, at.w))];
    let distance = |at: DVec4| points(at)[0].distance(points(at)[1]);
    let (mut least, mut damping) = (distance(at), tolerances::FINE_SHARE);
    for _ in 0..MAX_STEPS {
        let (p, q) = (a.jet(at.x, at.y), b.jet(at.z, at.w));
        let (offset, tangents) = (p.point - q.point, [p.du, p.dv, -q.du, -q.dv]);
        let slope = DVec4::from(tangents.map(|tangent| tangent.dot(offset)));
        let is_free = [0, 1, 2, 3].map(|k| {
            tangents[k] != DVec3::ZERO && if slope[k] > 0.0 { at[k] > 0.0 } else { at[k] < 1.0 }
        });
        let bend = |i: usize, j: usize| match (i / 2, j / 2) {
            (0, 0) => [p.duu, p.duv, p.dvv][i + j].dot(offset),
            (1, 1) => -[q.duu, q.duv, q.dvv][i + j - 4].dot(offset),
            _ => 0.0,
        };
        // Each parameter is scaled to unit speed, so that one damping suits all.
        let pace = DVec4::from(
            [0, 1, 2, 3].map(|k| if is_free[k] { tangents[k].length().recip() } else { 0.0 }),
        );
        let entry = |i: usize, j: usize| {
            let diagonal = if is_free[i] { damping } else { 1.0 } * f64::from(i == j);
            (tangents[i].dot(tangents[j]) + bend(i, j)) * pace[i] * pace[j] + diagonal
        };
        let hessian = DMat4::from_cols_array(&std::array::from_fn(|k| entry(k / 4, k % 4)));
        let step =
            hessian.try_inverse().map_or(DVec4::NAN, |inverse| -pace * (inverse * (pace * slope)));
        if step.is_finite() && step.abs().max_element() < tolerances::CONVERGED {
            break;
        }
        let next = (at + step).clamp(DVec4::ZERO, DVec4::ONE);
        match distance(next) {
            nearer if step.is_finite() && nearer < least => {
                (at, least, damping) = (next, nearer, 0.1 * damping);
            }
            _ => damping *= 20.0,
        }
    }
    (least, at, points(at))
}
