//! A bounding volume hierarchy, over the patches of a shape or over the instances.

use std::ops::Range;

use glam::DVec3;
use patchlight_scene::Aabb;
use rayon::prelude::*;

use crate::Bounds;

/// What is known of some patches or instances together.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The box round them.
    pub bounds: Aabb,
    /// The radius of the largest.
    pub radius: f32,
    /// The highest `Bend::demand`.
    pub demand: f32,
}

impl Extent {
    const EMPTY: Self = Self { bounds: Aabb::EMPTY, radius: 0.0, demand: 0.0 };

    pub(crate) fn of_box(bounds: Aabb) -> Self {
        Self { bounds, ..Self::EMPTY }
    }

    /// That of one patch.
    pub fn of(bounds: &Bounds) -> Self {
        let (half, [u, v]) = (bounds.half_size.as_dvec3(), bounds.bend.demand());
        Self {
            bounds: Aabb { min: bounds.center - half, max: bounds.center + half },
            radius: half.length() as f32,
            demand: u.max(v),
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            radius: self.radius.max(other.radius),
            demand: self.demand.max(other.demand),
        }
    }
}

/// A balanced binary tree. Node `k` has children `2k` and `2k + 1`, which halve its range.
#[derive(Clone, Debug)]
pub struct Bvh {
    /// The things, in the order of the leaves.
    pub order: Vec<u32>,
    /// Each thing's place in that order.
    pub ranks: Vec<u32>,
    nodes: Vec<Extent>,
}

const LEAF_SIZE: usize = 32;

impl Bvh {
    pub(crate) fn new(count: usize, extent_of: impl Fn(usize) -> Extent + Sync) -> Self {
        let center = |k| (extent_of(k).bounds.center(), k as u32);
        let mut centers: Vec<_> =
            (0..count).into_par_iter().with_min_len(1024).map(center).collect();
        partition(&mut centers);
        let order: Vec<_> = centers.into_iter().map(|(_, k)| k).collect();
        let mut ranks = vec![0; count];
        order.iter().zip(0..).for_each(|(&k, rank)| ranks[k as usize] = rank);
        let mut tree = Self {
            order,
            ranks,
            nodes: vec![Extent::EMPTY; 2 * count.div_ceil(LEAF_SIZE).next_power_of_two()],
        };
        tree.measure(1, 0..count, None, &extent_of);
        tree
    }

    /// Measures some things again.
    pub(crate) fn refit(
        &mut self,
        moved: impl Iterator<Item = u32>,
        extent_of: impl Fn(usize) -> Extent,
    ) {
        let mut ranks: Vec<_> = moved.map(|k| self.ranks[k as usize]).collect();
        ranks.sort_unstable();
        self.measure(1, 0..self.order.len(), Some(&ranks), &extent_of);
    }

    /// Visits the things in every leaf whose box, and all above it, pass a test.
    pub(crate) fn search(&self, passes: impl Fn(Aabb) -> bool, visit: impl FnMut(usize)) {
        self.search_along(DVec3::ZERO, passes, visit);
    }

    /// The same, with those first that lie back along `forward`.
    pub(crate) fn search_along(
        &self,
        forward: DVec3,
        passes: impl Fn(Aabb) -> bool,
        mut visit: impl FnMut(usize),
    ) {
        self.walk(forward, &mut |extent, range, is_leaf| {
            let enters = !extent.bounds.is_empty() && passes(extent.bounds);
            if enters && is_leaf {
                self.order[range].iter().for_each(|&k| visit(k as usize));
            }
            enters
        });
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
    pub fn walk(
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
