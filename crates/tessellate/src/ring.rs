//! A patch's border, as the corners and edges that it shares with its neighbours. Each has a *slot*.

use glam::{DVec2, DVec3};
use patchlight_patches::{Patch, PatchShape};

/// One stretch of a patch's border, between two corners.
#[derive(Clone, Copy, Debug)]
pub struct RingUse {
    pub side: usize,
    /// The side's parameter where it starts.
    pub start: f64,
    pub corner_slot: u32,
    /// Where that corner is, if it is one of the shape's own.
    pub corner: Option<DVec3>,
    pub edge_slot: u32,
    pub reversed: bool,
    /// The part of the side's segments that the edge must have.
    pub share: f64,
    /// The shape's edge that it is part of, if any.
    pub edge: Option<u32>,
}

impl RingUse {
    pub fn collapsed(side: usize, corner_slot: u32, corner: Option<DVec3>) -> Self {
        Self {
            side,
            start: 0.0,
            corner_slot,
            corner,
            edge_slot: 0,
            reversed: false,
            share: 0.0,
            edge: None,
        }
    }
}

/// The domain's point at parameter `s` of a side.
pub fn side_point(side: usize, s: f64) -> DVec2 {
    DVec2::from([(s, 0.0), (1.0, s), (1.0 - s, 1.0), (0.0, 1.0 - s)][side])
}

/// The ring of a whole patch. A shape's corners have the first slots, and its edges the next.
pub fn whole_ring(shape: &PatchShape, stretches: &[f32], patch: &Patch, ring: &mut Vec<RingUse>) {
    ring.clear();
    for side in 0..if patch.is_curve() { 0 } else { 4 } {
        let uses = shape.side(patch, side);
        if uses.is_empty() {
            let corner = patch.corners[side];
            ring.push(RingUse::collapsed(side, corner, Some(shape.corners[corner as usize])));
        }
        for (k, edge_use) in uses.iter().enumerate() {
            let corner =
                shape.edges[edge_use.edge as usize].corners[usize::from(edge_use.reversed)];
            let end = uses.get(k + 1).map_or(1.0, |next| next.start);
            ring.push(RingUse {
                side,
                start: edge_use.start,
                corner_slot: corner,
                corner: Some(shape.corners[corner as usize]),
                edge_slot: shape.corners.len() as u32 + edge_use.edge,
                reversed: edge_use.reversed,
                share: (end - edge_use.start) * f64::from(stretches[edge_use.edge as usize]),
                edge: Some(edge_use.edge),
            });
        }
    }
}

/// For each edge, the most that any patch's parameter is stretched along it.
pub fn edge_stretches(shape: &PatchShape) -> Vec<f32> {
    let mut stretches = vec![1.0_f32; shape.edges.len()];
    for edge_use in &shape.uses {
        let most = &mut stretches[edge_use.edge as usize];
        *most = most.max(edge_use.stretch);
    }
    stretches
}
