//! Triangulates a simple polygon in O(n log n), by a sweep along y.
//!
//! It is the division into monotone parts of Lee and Preparata (1977), with each part triangulated
//! while it is found, by the stack of Garey, Johnson, Preparata and Tarjan (1978).

use std::cmp::Ordering;
use std::collections::BTreeMap;

use glam::DVec2;

use crate::tolerances;

/// A side that has the polygon on its right, from its lower end to its upper. Those that the sweep
/// line crosses are in order from left to right.
#[derive(Clone, Copy, PartialEq)]
struct Wall([DVec2; 2]);

impl Eq for Wall {}

impl Ord for Wall {
    fn cmp(&self, other: &Self) -> Ordering {
        // The one that starts later starts beside the other.
        let side = |Self([low, high]): &Self, point: DVec2| (high - low).perp_dot(point - low);
        match sweep_order(self.0[0], other.0[0]) {
            Ordering::Less => side(self, other.0[0]).total_cmp(&0.0),
            Ordering::Equal => Ordering::Equal,
            Ordering::Greater => 0.0_f64.total_cmp(&side(other, self.0[0])),
        }
    }
}

impl PartialOrd for Wall {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn sweep_order(a: DVec2, b: DVec2) -> Ordering {
    [a.y, a.x].partial_cmp(&[b.y, b.x]).unwrap_or(Ordering::Equal)
}

/// The corners of a monotone part that still lack triangles: the lowest, and a reflex run up one side.
struct Chain {
    corners: Vec<usize>,
    is_left: bool,
}

/// What lies to the right of a wall. Above a corner where two parts merge, both stay open until the
/// next corner comes.
struct Span {
    chain: Chain,
    merged: Option<Chain>,
}

struct Sweep<'a> {
    points: &'a [DVec2],
    triangles: Vec<[usize; 3]>,
}

/// Counter-clockwise triangles for a counter-clockwise polygon. `None` if it touches or crosses itself.
pub(super) fn triangles(points: &[DVec2]) -> Option<Vec<[usize; 3]>> {
    let count = points.len();
    let mut order = Vec::from_iter(0..count);
    order.sort_unstable_by(|&a, &b| sweep_order(points[a], points[b]));
    let mut sweep = Sweep { points, triangles: Vec::with_capacity(count) };
    let mut spans = BTreeMap::<Wall, Span>::new();
    for corner in order {
        let [before, here, after] = [count - 1, 0, 1].map(|step| points[(corner + step) % count]);
        let are_below = [before, after].map(|other| sweep_order(other, here).is_lt());
        let is_convex = (here - before).perp_dot(after - here) > 0.0;
        let (ending, starting) = (Wall([after, here]), Wall([here, before]));
        let start = |corner| Chain { corners: vec![corner], is_left: true };
        // The chain that goes on to the right of this corner, if any.
        let right = match are_below {
            [false, false] if is_convex => start(corner),
            [false, false] => {
                let span = spans.range_mut(..starting).next_back()?.1;
                let mut right = span.merged.take().unwrap_or_else(|| {
                    let fresh = start(span.chain.corners[span.chain.corners.len() - 1]);
                    if span.chain.is_left {
                        std::mem::replace(&mut span.chain, fresh)
                    } else {
                        fresh
                    }
                });
                sweep.add(&mut span.chain, corner, false);
                sweep.add(&mut right, corner, true);
                right
            }
            [true, true] if is_convex => {
                let Span { chain, merged } = spans.remove(&ending)?;
                merged.into_iter().chain([chain]).for_each(|chain| sweep.close(&chain, corner));
                continue;
            }
            [false, true] => sweep.on_left(spans.remove(&ending)?, corner),
            [true, is_merge] => {
                let right = if is_merge { Some(spans.remove(&ending)?) } else { None };
                let span = spans.range_mut(..starting).next_back()?.1;
                span.merged.take().inspect(|merged| sweep.close(merged, corner));
                sweep.add(&mut span.chain, corner, false);
                span.merged = right.map(|right| sweep.on_left(right, corner));
                continue;
            }
        };
        spans.insert(starting, Span { chain: right, merged: None });
    }
    let areas = sweep.triangles.iter().map(|&triangle| sweep.area(triangle));
    let is_flat = areas.clone().map(f64::abs).sum::<f64>()
        <= (1.0 + tolerances::SAME_VALUE) * areas.sum::<f64>();
    (is_flat && sweep.triangles.len() == count - 2).then_some(sweep.triangles)
}

impl Chain {
    /// The triangle of a corner and the `k`-th link.
    fn triangle(&self, k: usize, corner: usize) -> [usize; 3] {
        let [low, high] = [k, k + 1].map(|k| self.corners[k]);
        if self.is_left { [corner, high, low] } else { [low, high, corner] }
    }
}

impl Sweep<'_> {
    fn area(&self, triangle: [usize; 3]) -> f64 {
        let [a, b, c] = triangle.map(|corner| self.points[corner]);
        (b - a).perp_dot(c - a)
    }

    /// Takes in the next corner of a part, and cuts off all that this sees.
    fn add(&mut self, chain: &mut Chain, corner: usize, is_left: bool) {
        if is_left != chain.is_left {
            self.close(chain, corner);
            chain.corners.drain(..chain.corners.len() - 1);
        }
        while let Some(last) = chain.corners.len().checked_sub(2)
            && self.area(chain.triangle(last, corner)) > 0.0
        {
            self.triangles.push(chain.triangle(last, corner));
            chain.corners.pop();
        }
        chain.corners.push(corner);
        chain.is_left = is_left;
    }

    fn close(&mut self, chain: &Chain, corner: usize) {
        self.triangles.extend((0..chain.corners.len() - 1).map(|k| chain.triangle(k, corner)));
    }

    /// Takes in a corner on a span's wall.
    fn on_left(&mut self, span: Span, corner: usize) -> Chain {
        let mut chain =
            span.merged.inspect(|_| self.close(&span.chain, corner)).unwrap_or(span.chain);
        self.add(&mut chain, corner, true);
        chain
    }
}

#[cfg(test)]
mod tests {
    use patchlight_testkit::Random;

    use super::*;

    #[test]
    fn simple_polygons_are_covered_once_and_crossed_ones_refused() {
        let random = &mut Random::new(3);
        for count in [3, 4, 7, 50, 3000] {
            let corner =
                |k| DVec2::from_angle(f64::from(k) * std::f64::consts::TAU / f64::from(count));
            let star: Vec<_> = (0..count).map(|k| corner(k) * random.between(0.05, 1.0)).collect();
            assert!(triangles(&star).is_some(), "a star of {count}");
        }
        // Level sides and straight corners, with teeth that point each way in turn.
        let tooth = |k: i32| [(0, 1), (0, 5), (-1, 5), (-1, 1)].map(|(x, y)| (x - 2 * k, y));
        let comb = (0..40).flat_map(tooth).chain([(-80, 1), (-80, 0), (-9, 0), (0, 0)]);
        let mut comb: Vec<_> = comb.map(|(x, y)| DVec2::new(x.into(), y.into())).collect();
        for turn in 0..4 {
            assert!(triangles(&comb).is_some(), "a comb after {turn} quarter turns");
            comb.iter_mut().for_each(|point| *point = point.perp());
        }
        comb.swap(5, 100);
        assert_eq!(triangles(&comb), None);
    }
}
