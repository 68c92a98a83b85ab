//! Builds edges and chains from the knowledge of which stretches of sides coincide, however that
//! was found.

use glam::DVec3;
use patchlight_scene::Aabb;
use rayon::prelude::*;

use crate::{Edge, EdgeUse, Patch, PatchShape};

/// One side of one patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SideId(pub(crate) u32);

impl SideId {
    pub(crate) fn new(patch: usize, side: usize) -> Self {
        Self((4 * patch + side) as u32)
    }

    pub(crate) fn patch(self) -> usize {
        self.0 as usize / 4
    }

    pub(crate) fn side(self) -> usize {
        self.0 as usize % 4
    }
}

/// A stretch of a side between two corners.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) side: SideId,
    /// Ascending side parameters.
    pub(crate) range: [f64; 2],
    pub(crate) corners: [u32; 2],
}

/// A stretch of a side that runs along an edge which another owns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Follower {
    pub(crate) side: SideId,
    /// The side parameters at the edge's start and end, so descending if the side opposes it.
    pub(crate) range: [f64; 2],
    pub(crate) stretch: f32,
}

/// The edges found so far, and their uses.
#[derive(Debug)]
pub(crate) struct Topology {
    pub(crate) corners: Vec<DVec3>,
    edges: Vec<Edge>,
    /// Most sides are one plain use. For those, twice the edge index, plus 1 if it is reversed.
    plain: Vec<u32>,
    others: Vec<(SideId, EdgeUse)>,
}

const NOT_PLAIN: u32 = u32::MAX;

impl Topology {
    pub(crate) fn new(patch_count: usize, corners: Vec<DVec3>) -> Self {
        let plain = vec![NOT_PLAIN; 4 * patch_count];
        Self { corners, edges: Vec::new(), plain, others: Vec::new() }
    }

    pub(crate) fn add_corner(&mut self, point: DVec3) -> u32 {
        self.corners.push(point);
        self.corners.len() as u32 - 1
    }

    pub(crate) fn add_edge(
        &mut self,
        owner: Span,
        followers: impl IntoIterator<Item = Follower>,
    ) -> &mut Edge {
        let Span { side, range, corners } = owner;
        let edge = self.edges.len() as u32;
        let mut use_count = 0_u8;
        for user in [Follower { side, range, stretch: 1.0 }].into_iter().chain(followers) {
            use_count = use_count.saturating_add(1);
            let Follower { side, range: [a, b], stretch } = user;
            let (reversed, start) = (b < a, a.min(b));
            if (start, a.max(b), stretch) == (0.0, 1.0, 1.0) {
                self.plain[side.0 as usize] = 2 * edge + u32::from(reversed);
            } else {
                self.others.push((side, EdgeUse { edge, reversed, start, stretch }));
            }
        }
        let (patch, side) = (side.patch() as u32, side.side() as u8);
        self.edges.push_mut(Edge {
            corners,
            patch,
            side,
            range,
            use_count,
            is_border: false,
            border: 0,
        })
    }

    /// Lays out the chains. Each side must be covered exactly once, or not at all if collapsed.
    pub(crate) fn finish(self, mut patches: Vec<Patch>, bounds: Aabb) -> PatchShape {
        let Self { mut corners, mut edges, plain, mut others } = self;
        corners.shrink_to_fit();
        edges.shrink_to_fit();
        others.par_sort_by(|a, b| a.0.cmp(&b.0).then(a.1.start.total_cmp(&b.1.start)));
        let plain_count = plain.iter().filter(|&&code| code != NOT_PLAIN).count();
        let mut uses = Vec::with_capacity(plain_count + others.len());
        let mut others = others.into_iter().peekable();
        for (index, patch) in patches.iter_mut().enumerate() {
            patch.first_use = uses.len() as u32;
            for side in 0..4 {
                let (id, before) = (SideId::new(index, side), uses.len());
                let code = plain[id.0 as usize];
                if code != NOT_PLAIN {
                    let (edge, reversed) = (code / 2, code % 2 == 1);
                    uses.push(EdgeUse { edge, reversed, start: 0.0, stretch: 1.0 });
                }
                while let Some((_, part)) = others.next_if(|(side, _)| *side == id) {
                    uses.push(part);
                }
                patch.use_counts[side] = (uses.len() - before) as u16;
            }
        }
        PatchShape { patches, uses, edges, corners, bounds, ..PatchShape::default() }
    }
}
