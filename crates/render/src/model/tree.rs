//! A bounding volume hierarchy, over the patches of a shape or over the instances.

use std::ops::Range;

use glam::DVec3;
use patchlight_scene::Aabb;
use patchlight_tessellate::Extent;
use rayon::prelude::*;

/// A balanced binary tree. Node `k` has children `2k` and `2k + 1`, which halve its range.
#[derive(Debug)]
pub(crate) struct Tree {
    /// The things, in the order of the leaves.
    pub(crate) order: Vec<u32>,
    nodes: Vec<Extent>,
}

const LEAF_SIZE: usize = 32;

impl Tree {
    pub(crate) fn new(count: usize, extent_of: impl Fn(usize) -> Extent + Sync) -> Self {
        let center = |k| (extent_of(k).bounds.center(), k as u32);
        let mut centers: Vec<_> =
            (0..count).into_par_iter().with_min_len(1024).map(center).collect();
        partition(&mut centers);
        let order = centers.into_iter().map(|(_, k)| k).collect();
        let mut tree = Self {
            order,
            nodes: vec![Extent::EMPTY; 2 * count.div_ceil(LEAF_SIZE).next_power_of_two()],
        };
        tree.measure(1, 0..count, None, &extent_of);
        tree
    }

    /// Measures again the things at some ascending places in [`Self::order`].
    pub(crate) fn refit(&mut self, ranks: &[u32], extent_of: impl Fn(usize) -> Extent) {
        self.measure(1, 0..self.order.len(), Some(ranks), &extent_of);
    }

    /// Measures the nodes that hold any of `ranks`, or else all.
    fn measure(
        &mut self,
        node: usize,
        range: Range<usize>,
        ranks: Option<&[u32]>,
        extent_of: &impl Fn(usize) -> Extent,
    ) -> Extent {
        let before =
            |ranks: &[u32], end: usize| ranks.partition_point(|&rank| (rank as usize) < end);
        if ranks.is_some_and(|ranks| before(ranks, range.start) == before(ranks, range.end)) {
            return self.nodes[node];
        }
        self.nodes[node] =
            match halves(&range) {
                Some([low, high]) => self
                    .measure(2 * node, low, ranks, extent_of)
                    .union(self.measure(2 * node + 1, high, ranks, extent_of)),
                None => self.order[range]
                    .iter()
                    .map(|&k| extent_of(k as usize))
                    .fold(Extent::EMPTY, Extent::union),
            };
        self.nodes[node]
    }

    /// Visits nodes from the top, and at each level those first that lie back along `forward`.
    /// `visit` gets a node, its range of [`Self::order`] and whether it is a leaf, and says whether
    /// to go into it.
    pub(crate) fn walk(
        &self,
        forward: DVec3,
        visit: &mut impl FnMut(&Extent, Range<usize>, bool) -> bool,
    ) {
        if !self.order.is_empty() {
            self.walk_from(1, 0..self.order.len(), forward, visit);
        }
    }

    fn walk_from(
        &self,
        node: usize,
        range: Range<usize>,
        forward: DVec3,
        visit: &mut impl FnMut(&Extent, Range<usize>, bool) -> bool,
    ) {
        let halves = halves(&range);
        if visit(&self.nodes[node], range, halves.is_none())
            && let Some(halves) = halves
        {
            let depth = |child: usize| self.nodes[2 * node + child].bounds.center().dot(forward);
            for child in if depth(0) <= depth(1) { [0, 1] } else { [1, 0] } {
                self.walk_from(2 * node + child, halves[child].clone(), forward, visit);
            }
        }
    }
}

fn halves(range: &Range<usize>) -> Option<[Range<usize>; 2]> {
    let middle = range.start + range.len() / 2;
    (range.len() > LEAF_SIZE).then_some([range.start..middle, middle..range.end])
}

/// Splits at the median of the widest axis, down to the leaves.
fn partition(centers: &mut [(DVec3, u32)]) {
    let Some([low, _]) = halves(&(0..centers.len())) else { return };
    let spread = Aabb::of(centers.iter().map(|&(center, _)| center));
    let axis = (spread.max - spread.min).max_position();
    centers.select_nth_unstable_by(low.end, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = centers.split_at_mut(low.end);
    if low.len() > 4096 {
        rayon::join(|| partition(low), || partition(high));
    } else {
        partition(low);
        partition(high);
    }
}
