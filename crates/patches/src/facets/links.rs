//! Which sides of triangles lie on one edge.

use super::Facets;
use crate::continuity::{KINK, angle_between};
use crate::{Continuity, Mismatch};

/// Across a side that no other shares.
pub(super) const OPEN: u32 = u32::MAX - 1;
/// Across a side that several others share.
pub(super) const NONE: u32 = u32::MAX;

/// For each side, the side across it.
pub(super) struct Links(Vec<u32>);

impl Links {
    /// A counting sort groups the sides by their lower end, which leaves a few to compare in each.
    pub(super) fn new(facets: &Facets) -> Self {
        let edges = || {
            let sides = facets.triangles.iter().map(|f| f.corners);
            sides.flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]).map(|(a, b)| (a.min(b), a.max(b)))
        };
        let mut ends = vec![0_u32; facets.points.len()];
        edges().for_each(|(low, _)| ends[low as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut sorted = vec![(0, 0); total as usize];
        edges().enumerate().for_each(|(side, (low, high))| {
            sorted[ends[low as usize] as usize] = (high, side as u32);
            ends[low as usize] += 1;
        });

        let (mut across, mut start) = (vec![NONE; sorted.len()], 0);
        for end in ends {
            let group = &mut sorted[std::mem::replace(&mut start, end as usize)..end as usize];
            group.sort_unstable_by_key(|&(high, _)| high);
            for edge in group.chunk_by(|a, b| a.0 == b.0) {
                match *edge {
                    [(_, only)] => across[only as usize] = OPEN,
                    [(_, a), (_, b)] => (across[a as usize], across[b as usize]) = (b, a),
                    _ => {}
                }
            }
        }
        Self(across)
    }

    pub(super) fn across(&self, side: usize) -> Option<usize> {
        Some(self.0[side]).filter(|&across| across < OPEN).map(|across| across as usize)
    }

    /// Each side, with what is across it.
    pub(super) fn sides(&self) -> impl Iterator<Item = (usize, u32)> {
        self.0.iter().copied().enumerate()
    }
}

impl Facets {
    /// The edges between two polygons, each with an object and its continuity. They are found anew
    /// on every call.
    pub fn joints(&self) -> Vec<([u32; 2], u32, Mismatch)> {
        let links = Links::new(self);
        let joints = links.sides().filter_map(|(side, across)| {
            let (own, other) = (side / 3, across as usize / 3);
            let is_pair = across < OPEN && own < other;
            let is_diagonal = || other == own + 1 && self.triangles[other].is_second_half;
            (is_pair && !is_diagonal()).then(|| {
                let angle = angle_between(self.normal(own), self.normal(other));
                let continuity = if angle <= KINK { Continuity::G2 } else { Continuity::G0 };
                (self.ends(side), self.object(own), Mismatch { continuity, angle, jump: 0.0 })
            })
        });
        joints.collect()
    }
}
