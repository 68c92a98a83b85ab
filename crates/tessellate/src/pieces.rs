//! Splits patches that are too large for a view, in f64, and remembers the pieces between frames.

use glam::{DVec2, DVec3, DVec4};
use patchlight_patches::{Bend, Bounds, Change, PatchShape};
use patchlight_spline::{Direction, TensorPatch, project};
use rustc_hash::FxHashMap;

use crate::frustum::{Excess, Frustum};
use patchlight_patches::Extent;

/// The side of a patch's domain, in the fixed point that makes equal parameters equal.
pub(crate) const ONE: u64 = 1 << 40;
/// No piece is narrower.
const NARROWEST: u64 = 1 << 12;
/// The pieces are forgotten when there are this many more than a few frames' worth.
const SPARE_PIECES: usize = 1 << 14;

/// The ranges of u and v.
pub(crate) type Cell = [[u64; 2]; 2];
pub(crate) const WHOLE: Cell = [[0, ONE]; 2];

#[derive(Debug)]
pub struct Piece {
    pub net: TensorPatch<DVec4>,
    pub bounds: Bounds,
    pub cell: Cell,
    /// Its points at the parameters 0, 1/2 and 1.
    samples: [DVec3; 9],
    /// The first of its two halves in u and in v, once made.
    halves: [Option<usize>; 2],
}

/// A piece that a frame tessellates.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub patch: u32,
    pub piece: usize,
    /// Its least depth, or `None` if it is out of view.
    pub depth: Option<f64>,
}

#[derive(Debug, Default)]
pub struct Pieces {
    all: Vec<Piece>,
    /// By shape and patch.
    roots: FxHashMap<(usize, u32), usize>,
    visited: usize,
    stack: Vec<usize>,
}

impl std::ops::Index<usize> for Pieces {
    type Output = Piece;

    fn index(&self, index: usize) -> &Piece {
        &self.all[index]
    }
}

impl Pieces {
    pub fn begin_frame(&mut self) {
        if self.all.len() > 4 * self.visited + SPARE_PIECES {
            self.all.clear();
            self.roots.clear();
        }
        self.visited = 0;
    }

    /// Forgets the pieces of the patches that have changed.
    pub fn forget(&mut self, changes: &[Change]) {
        self.roots.retain(|(shape, patch), _| match &changes[*shape] {
            Change::Kept => true,
            Change::Moved(patches) => patches.binary_search(patch).is_err(),
            _ => false,
        });
    }

    /// A whole patch.
    pub fn root(
        &mut self,
        shape_index: usize,
        shape: &PatchShape,
        patch: u32,
        frustum: &Frustum,
    ) -> Leaf {
        self.visited += 1;
        let piece = *self.roots.entry((shape_index, patch)).or_insert_with(|| {
            let net = shape.patches[patch as usize].net.clone();
            self.all.push(Piece::new(net, shape.patch_bounds[patch as usize], WHOLE));
            self.all.len() - 1
        });
        Leaf { patch, piece, depth: self.all[piece].depth(frustum) }
    }

    /// Halves `root` until every piece suits the frustum, or until there are `limit` leaves.
    pub fn split(&mut self, root: Leaf, frustum: &Frustum, leaves: &mut Vec<Leaf>, limit: usize) {
        self.stack.clear();
        self.stack.push(root.piece);
        while leaves.len() < limit
            && let Some(piece) = self.stack.pop()
        {
            self.visited += 1;
            let this = &self.all[piece];
            let depth = this.depth(frustum);
            let excess = depth.and_then(|depth| frustum.excess(&Extent::of(&this.bounds), depth));
            match excess.and_then(|excess| this.direction_to_split(excess)) {
                Some(direction) => {
                    let first = self.halve(piece, direction);
                    self.stack.extend([first, first + 1]);
                }
                None => leaves.push(Leaf { patch: root.patch, piece, depth }),
            }
        }
    }

    fn halve(&mut self, piece: usize, direction: usize) -> usize {
        if let Some(first) = self.all[piece].halves[direction] {
            return first;
        }
        let first = self.all.len();
        let whole = &mut self.all[piece];
        whole.halves[direction] = Some(first);
        let cell = whole.cell;
        for (half, net) in
            whole.net.split([Direction::U, Direction::V][direction], 0.5).into_iter().enumerate()
        {
            let mut cell = cell;
            cell[direction][1 - half] = cell[direction][0].midpoint(cell[direction][1]);
            let bounds = Bounds::of(&net);
            self.all.push(Piece::new(net, bounds, cell));
        }
        first
    }
}

impl Piece {
    fn new(net: TensorPatch<DVec4>, bounds: Bounds, cell: Cell) -> Self {
        let sample = |k: usize| project(net.eval((k / 3) as f64 / 2.0, (k % 3) as f64 / 2.0));
        Self { samples: std::array::from_fn(sample), net, bounds, cell, halves: [None; 2] }
    }

    /// The ranges of its patch's u and v that it covers.
    pub fn ranges(&self) -> [[f64; 2]; 2] {
        self.cell.map(|range| range.map(|t| t as f64 / ONE as f64))
    }

    /// A bulge comes less near than its control points, and no nearer than its samples less its sag.
    fn depth(&self, frustum: &Frustum) -> Option<f64> {
        let of_hull = frustum.depth_of_hull(self.net.points().iter().copied().map(project))?;
        let of_samples = self.samples.map(|point| frustum.depth.dot(point.extend(1.0)));
        let Bend { uu, uv, vv, .. } = self.bounds.bend;
        let sag = f64::from(uu + 2.0 * uv + vv.into_iter().fold(0.0, f32::max)) / 32.0;
        Some(of_hull.max(of_samples.into_iter().fold(f64::INFINITY, f64::min) - sag))
    }

    fn direction_to_split(&self, excess: Excess) -> Option<usize> {
        let [u, v] = self.bounds.bend.demand();
        let direction = match excess {
            Excess::Level if u > 2.0 * v => 0,
            Excess::Level if v > 2.0 * u => 1,
            _ => self.lengths().max_position(),
        };
        let [low, high] = self.cell[direction];
        (high - low > NARROWEST).then_some(direction)
    }

    /// The longest control polygon along u, and along v.
    fn lengths(&self) -> DVec2 {
        let [m, n] = self.net.degrees();
        let at = |i: usize, j: usize| project(self.net.points()[i * (n + 1) + j]);
        let along_u = |j| (0..m).map(|i| at(i, j).distance(at(i + 1, j))).sum::<f64>();
        let along_v = |i| (0..n).map(|j| at(i, j).distance(at(i, j + 1))).sum::<f64>();
        DVec2::new(
            (0..=n).map(along_u).fold(0.0, f64::max),
            (0..=m).map(along_v).fold(0.0, f64::max),
        )
    }
}
