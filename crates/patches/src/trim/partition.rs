//! What one face adds to a shape: cells, and the nodes and cuts between them.

use glam::{DVec2, DVec3, DVec4};
use patchlight_spline::TensorPatch;
use smallvec::SmallVec;

use super::accuracy::Tolerances;
use super::border::Borders;
use super::ring::Piece;
use crate::complex::Coedge;

/// A *node* is a vertex or a point that a face adds, and a *path* is a border or a face's cut. Each
/// face numbers its own after the shared ones.
pub(super) struct Partition {
    vertex_count: u32,
    border_count: u32,
    pub(super) nodes: Vec<DVec3>,
    pub(super) cut_lengths: Vec<f64>,
    pub(super) cells: Vec<Cell>,
    pub(super) coedges: Vec<Coedge>,
    /// How far its borders may be from where they are taken to be.
    pub(super) slack: f64,
    /// The most that the face moves for a unit of u, and of v.
    pub(super) speeds: DVec2,
    /// The widest gap in a loop that had to be bridged.
    pub(super) widest_skip: f64,
    /// Whether the other side of its loops could be a face too, so that only flags tell.
    pub(super) is_by_flags: bool,
    pub(super) is_textured: bool,
}

pub(super) struct Cell {
    pub(super) net: TensorPatch<DVec4>,
    /// Where it lies in the domain, if a texture needs that.
    pub(super) places: Option<Box<TensorPatch<DVec2>>>,
    /// Nodes.
    pub(super) corners: [u32; 4],
    /// The area of the domain inside its ring.
    pub(super) area: f64,
    /// Where to check it: its own parameters, and the place in the domain that they stand for.
    pub(super) probes: SmallVec<[[DVec2; 2]; 2]>,
    /// Whether it was made for want of a better one, and may fold.
    pub(super) is_forced: bool,
}

impl Partition {
    pub(super) fn new(borders: &Borders, tolerances: Tolerances) -> Self {
        Self {
            vertex_count: borders.vertices.len() as u32,
            border_count: borders.all.len() as u32,
            nodes: Vec::new(),
            cut_lengths: Vec::new(),
            cells: Vec::new(),
            coedges: Vec::new(),
            slack: tolerances.fit,
            speeds: DVec2::ONE,
            widest_skip: 0.0,
            is_by_flags: false,
            is_textured: borders.is_textured,
        }
    }

    /// How much of u, and of v, is too little to matter.
    pub(super) fn margins(&self) -> DVec2 {
        self.slack / self.speeds
    }

    pub(super) fn add_node(&mut self, point: DVec3) -> u32 {
        self.nodes.push(point);
        self.vertex_count + self.nodes.len() as u32 - 1
    }

    pub(super) fn add_path(&mut self, length: f64) -> u32 {
        self.cut_lengths.push(length);
        self.border_count + self.cut_lengths.len() as u32 - 1
    }

    /// A straight piece along a new path, from a node.
    pub(super) fn add_cut(&mut self, from: u32, [start, end]: [DVec2; 2]) -> Piece {
        let path = self.add_path(((end - start) * self.speeds).length());
        Piece::straight(from, Some(path), [start, end])
    }
}
