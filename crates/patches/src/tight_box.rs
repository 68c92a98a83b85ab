//! The box of the surfaces themselves, which can be much smaller than that of their nets.

use glam::{DAffine3, DVec4};
use patchlight_scene::{Aabb, Instance};
use patchlight_spline::{Direction, TensorPatch, project};
use rayon::prelude::*;

use crate::PatchShape;
use crate::patch::net_hull;

/// How far a box may exceed the true one, as a share of its diagonal: for framing, and for measuring.
pub(crate) const CLOSE: f64 = 1e-4;
pub(crate) const EXACT: f64 = 1e-7;
/// The most times that a patch is halved.
const MAX_SPLITS: usize = 22;
/// Beyond this many patches over all instances, each instance counts as its shape's box.
const MAX_MEASURED: usize = 200_000;

pub(crate) fn of_instances(shapes: &[PatchShape], instances: &[&Instance], slack: f64) -> Aabb {
    let patches: usize = instances.iter().map(|i| shapes[i.shape].piece_count()).sum();
    let boxes: Vec<_> =
        if patches <= MAX_MEASURED || slack < CLOSE || instances.len() <= shapes.len() {
            instances.par_iter().map(|i| of_shape(&shapes[i.shape], &i.transform, slack)).collect()
        } else {
            let own: Vec<_> =
                shapes.par_iter().map(|s| of_shape(s, &DAffine3::IDENTITY, slack)).collect();
            instances.iter().map(|i| own[i.shape].transformed(&i.transform)).collect()
        };
    boxes.into_iter().fold(Aabb::EMPTY, Aabb::union)
}

fn of_shape(shape: &PatchShape, transform: &DAffine3, slack: f64) -> Aabb {
    let place =
        |p: DVec4| (transform.matrix3 * p.truncate() + transform.translation * p.w).extend(p.w);
    let of_facets = shape.facets.triangles.iter().flat_map(|facet| shape.facets.points_of(facet));
    let corners = shape.corners.iter().copied().chain(of_facets);
    let reached = Aabb::of(corners.map(|p| transform.transform_point3(p)));
    let slack = slack * shape.bounds.transformed(transform).diagonal();
    let mut search = Search { reached, holding: reached, slack };
    for patch in &shape.patches {
        let hull = Aabb::of(patch.net.points().iter().map(|&p| project(place(p))));
        if !search.accept(hull) {
            search.refine(&patch.net.map(place), 0);
        }
    }
    search.holding
}

/// Branch and bound: a net is halved while it sticks out of the box of known surface points.
struct Search {
    reached: Aabb,
    holding: Aabb,
    slack: f64,
}

impl Search {
    fn excess(&self, hull: Aabb) -> f64 {
        (self.reached.min - hull.min).max(hull.max - self.reached.max).max_element()
    }

    fn accept(&mut self, hull: Aabb) -> bool {
        let close = self.excess(hull) <= self.slack;
        if close {
            self.holding = self.holding.union(hull);
        }
        close
    }

    fn refine(&mut self, net: &TensorPatch<DVec4>, splits: usize) {
        let [m, n] = net.degrees();
        let corners = [0, n, m * (n + 1), m * (n + 1) + n].map(|i| project(net.points()[i]));
        self.reached = self.reached.union(Aabb::of(corners));
        let hull = net_hull(net);
        if splits == MAX_SPLITS {
            self.holding = self.holding.union(hull);
        } else if !self.accept(hull) {
            // Along a ridge that lies level with a wall of the box, halving gains nothing.
            let excess = |net: &TensorPatch<DVec4>| self.excess(net_hull(net));
            let worst =
                |direction| net.split(direction, 0.5).iter().map(excess).fold(0.0, f64::max);
            let gain = if m.min(n) < 2 { 0.0 } else { worst(Direction::V) - worst(Direction::U) };
            let along_u = n < 2
                || (m >= 2
                    && if gain.abs() > 0.1 * self.excess(hull) {
                        gain > 0.0
                    } else {
                        splits.is_multiple_of(2)
                    });
            for half in net.split(if along_u { Direction::U } else { Direction::V }, 0.5) {
                self.refine(&half, splits + 1);
            }
        }
    }
}
