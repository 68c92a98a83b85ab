//! Joins the pieces of split patches to each other and to their neighbours.
//!
//! Every corner of a piece puts a mark on the lines that it lies on: edges of the shape, and cuts
//! through patches. A side of a piece is then the chain of stretches between the marks along it.
//! Each mark has two slots, for the corner there and for the edge that starts there.
//!
//! ```text
//!   +-----+--+--+       The left piece's right side is a chain of two edges, and so is
//!   |     |  |  |       the top side of the unsplit neighbour below.
//!   |     *--*--*
//!   |     |     |
//!   +=====*=====+
//! ```

use glam::DVec3;
use patchlight_patches::{EdgeUse, Patch, PatchShape};
use patchlight_spline::{nearest_on_arc, project};

use crate::pieces::{Cell, ONE};
use crate::tolerances;
use crate::{RingUse, side_point};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Line {
    Edge(u32),
    /// Where u (axis 0) or v (axis 1) of a patch has one value.
    Cut {
        patch: u32,
        axis: usize,
        at: u64,
    },
}

/// Marks on edges are rounded to this, so that those from its two sides fall together.
const SNAP: u64 = 1 << 8;

#[derive(Debug, Default)]
pub struct Marks(Vec<(Line, u64)>);

/// One instance's shape, with its slots.
#[derive(Clone, Copy, Debug)]
pub struct Seams<'a> {
    pub shape: &'a PatchShape,
    /// Its [`edge_stretches`](crate::edge_stretches).
    pub edge_stretches: &'a [f32],
    pub first_slot: u32,
    pub first_mark_slot: u32,
}

/// A use of an edge, with the range of its side's parameter that it covers.
struct Stretch<'a> {
    patch: &'a Patch,
    side: usize,
    edge_use: &'a EdgeUse,
    range: [f64; 2],
}

impl Marks {
    pub fn slot_count(&self) -> u32 {
        2 * self.0.len() as u32
    }

    /// Replaces the marks with those of the cells' corners.
    pub fn set(&mut self, seams: &Seams, cells: impl Iterator<Item = (u32, Cell)>) {
        self.0.clear();
        for (patch, cell) in
            cells.filter(|&(patch, _)| !seams.shape.patches[patch as usize].is_curve())
        {
            for point in (0..4).map(|side| side_start(cell, side)) {
                for axis in (0..2).filter(|&axis| !point[axis].is_multiple_of(ONE)) {
                    self.0.push((Line::Cut { patch, axis, at: point[axis] }, point[1 - axis]));
                }
                if let Some((Some(edge), t)) = seams.locate(patch, point)
                    && !t.is_multiple_of(ONE)
                {
                    self.0.extend([(Line::Edge(edge), 0), (Line::Edge(edge), t)]);
                }
            }
        }
        self.0.sort_unstable();
        self.0.dedup();
    }

    /// The shape's edges that are now chains.
    pub fn split_edges(&self) -> impl Iterator<Item = u32> {
        self.0.iter().filter_map(|mark| match mark {
            &(Line::Edge(edge), 0) => Some(edge),
            _ => None,
        })
    }

    fn find(&self, line: Line, at: u64) -> usize {
        self.0.partition_point(|&mark| mark < (line, at))
    }

    /// The stretches between marks on the way from one place on a line to another: the mark at the
    /// low end of each, and where each is entered and left.
    fn between(&self, line: Line, from: u64, to: u64) -> impl Iterator<Item = (usize, [u64; 2])> {
        let (first, end) = (self.find(line, from.min(to)), self.find(line, from.max(to)));
        (0..end - first).map(move |k| {
            let mark = if from < to { first + k } else { end - 1 - k };
            let (low, high) =
                (self.0[mark].1, if mark + 1 < end { self.0[mark + 1].1 } else { from.max(to) });
            (mark, if from < to { [low, high] } else { [high, low] })
        })
    }
}

impl<'a> Seams<'a> {
    /// The ring of one cell of a patch.
    pub fn ring(&self, marks: &Marks, patch: u32, cell: Cell, ring: &mut Vec<RingUse>) {
        ring.clear();
        for side in 0..if self.shape.patches[patch as usize].is_curve() { 0 } else { 4 } {
            let (from, to) = (side_start(cell, side), side_start(cell, (side + 1) % 4));
            let (along, axis) = (side % 2, 1 - side % 2);
            let before = ring.len();
            if from[axis].is_multiple_of(ONE) {
                let range = [from, to].map(|point| side_parameter(side, point));
                self.border_side(marks, patch, side, range, ring);
            } else {
                let length = from[along].abs_diff(to[along]) as f64;
                let line = Line::Cut { patch, axis, at: from[axis] };
                ring.extend(marks.between(line, from[along], to[along]).map(
                    |(mark, [enter, leave])| {
                        let mut point = from;
                        point[along] = enter;
                        let (corner_slot, corner) = self.corner_at(marks, patch, point);
                        RingUse {
                            side,
                            start: enter.abs_diff(from[along]) as f64 / length,
                            corner_slot,
                            corner,
                            edge_slot: self.first_mark_slot + 2 * mark as u32 + 1,
                            reversed: side >= 2,
                            share: enter.abs_diff(leave) as f64 / length,
                            edge: None,
                        }
                    },
                ));
            }
            if ring.len() == before {
                let (corner_slot, corner) = self.corner_at(marks, patch, from);
                ring.push(RingUse::collapsed(side, corner_slot, corner));
            }
        }
    }

    /// Adds the chain along a range of a side of the whole patch.
    fn border_side(
        &self,
        marks: &Marks,
        patch: u32,
        side: usize,
        [from, to]: [f64; 2],
        ring: &mut Vec<RingUse>,
    ) {
        for stretch in self.stretches(patch, side).filter(|s| s.range[0] < to && s.range[1] > from)
        {
            let EdgeUse { edge, reversed, .. } = *stretch.edge_use;
            let range = [stretch.range[0].max(from), stretch.range[1].min(to)];
            let [first, last] = range.map(|s| self.edge_parameter(&stretch, s));
            let to_side = |t: u64| match t {
                _ if t == first => range[0],
                _ if t == last => range[1],
                _ => self.side_parameter(&stretch, t).clamp(range[0], range[1]),
            };
            let mut add = |edge_slot: u32, [enter, leave]: [u64; 2]| {
                let (corner_slot, corner) = self.edge_corner(marks, edge, enter);
                let [start, end] = [enter, leave].map(|t| (to_side(t) - from) / (to - from));
                let share = ((end - start) * f64::from(self.edge_stretches[edge as usize]))
                    .max(tolerances::LEAST_SHARE);
                let is_first = ring.last().is_none_or(|before| before.side != side);
                let start = if is_first { 0.0 } else { start };
                ring.push(RingUse {
                    side,
                    start,
                    corner_slot,
                    corner,
                    edge_slot,
                    reversed,
                    share,
                    edge: Some(edge),
                });
            };
            if marks.0.get(marks.find(Line::Edge(edge), 0)) == Some(&(Line::Edge(edge), 0)) {
                for (mark, ends) in marks.between(Line::Edge(edge), first, last) {
                    add(self.first_mark_slot + 2 * mark as u32 + 1, ends);
                }
            } else if first != last {
                add(self.first_slot + self.shape.corners.len() as u32 + edge, [first, last]);
            }
        }
    }

    /// The slot of the corner at a point of a patch, and its position if it is the shape's own.
    fn corner_at(&self, marks: &Marks, patch: u32, point: [u64; 2]) -> (u32, Option<DVec3>) {
        match self.locate(patch, point) {
            Some((Some(edge), t)) => self.edge_corner(marks, edge, t),
            Some((None, corner)) => self.own_corner(corner as u32),
            None => {
                let mark = marks.find(Line::Cut { patch, axis: 0, at: point[0] }, point[1]);
                (self.first_mark_slot + 2 * mark as u32, None)
            }
        }
    }

    fn edge_corner(&self, marks: &Marks, edge: u32, t: u64) -> (u32, Option<DVec3>) {
        if t.is_multiple_of(ONE) {
            self.own_corner(self.shape.edges[edge as usize].corners[(t / ONE) as usize])
        } else {
            (self.first_mark_slot + 2 * marks.find(Line::Edge(edge), t) as u32, None)
        }
    }

    fn own_corner(&self, corner: u32) -> (u32, Option<DVec3>) {
        (self.first_slot + corner, Some(self.shape.corners[corner as usize]))
    }

    /// For a point on a patch's border: the edge and its parameter there, or else the corner that
    /// the side collapses to.
    fn locate(&self, patch: u32, point: [u64; 2]) -> Option<(Option<u32>, u64)> {
        let side = [point[1] == 0, point[0] == ONE, point[1] == ONE, point[0] == 0]
            .iter()
            .position(|&on| on)?;
        let s = side_parameter(side, point);
        Some(match self.stretches(patch, side).find(|stretch| s <= stretch.range[1]) {
            Some(stretch) => (Some(stretch.edge_use.edge), self.edge_parameter(&stretch, s)),
            None => (None, self.shape.patches[patch as usize].corners[side].into()),
        })
    }

    fn stretches(&self, patch: u32, side: usize) -> impl Iterator<Item = Stretch<'a>> {
        let patch = &self.shape.patches[patch as usize];
        let uses = self.shape.side(patch, side);
        uses.iter().enumerate().map(move |(k, edge_use)| {
            let range = [edge_use.start, uses.get(k + 1).map_or(1.0, |next| next.start)];
            Stretch { patch, side, edge_use, range }
        })
    }

    /// The point at a fraction of an edge, as its owner has it.
    fn edge_point(&self, edge: u32, t: f64) -> DVec3 {
        let edge = &self.shape.edges[edge as usize];
        let s = edge.range[0] + (edge.range[1] - edge.range[0]) * t;
        border_point(&self.shape.patches[edge.patch as usize], edge.side.into(), s)
    }

    fn edge_parameter(&self, stretch: &Stretch, s: f64) -> u64 {
        let mut t = stretch.along((s - stretch.range[0]) / (stretch.range[1] - stretch.range[0]));
        if stretch.edge_use.stretch != 1.0 && t > 0.0 && t < 1.0 {
            let point = border_point(stretch.patch, stretch.side, s);
            let edge = &self.shape.edges[stretch.edge_use.edge as usize];
            let owner = &self.shape.patches[edge.patch as usize];
            t = nearest(owner, edge.side.into(), edge.range, point, t);
        }
        (t * (ONE / SNAP) as f64).round() as u64 * SNAP
    }

    fn side_parameter(&self, stretch: &Stretch, t: u64) -> f64 {
        let (t, [low, high]) = (t as f64 / ONE as f64, stretch.range);
        let mut fraction = stretch.along(t);
        if stretch.edge_use.stretch != 1.0 {
            let point = self.edge_point(stretch.edge_use.edge, t);
            fraction = nearest(stretch.patch, stretch.side, stretch.range, point, fraction);
        }
        low + (high - low) * fraction
    }
}

impl Stretch<'_> {
    /// Between a fraction of the use and a fraction of the edge, either way.
    fn along(&self, fraction: f64) -> f64 {
        if self.edge_use.reversed { 1.0 - fraction } else { fraction }
    }
}

fn border_point(patch: &Patch, side: usize, s: f64) -> DVec3 {
    let uv = side_point(side, s);
    project(patch.net.eval(uv.x, uv.y))
}

/// The fraction of a range of a side at which it comes nearest to `point`, from a good guess.
fn nearest(patch: &Patch, side: usize, range: [f64; 2], point: DVec3, guess: f64) -> f64 {
    let curve = patch.side_curve(side).segment(range);
    nearest_on_arc(|t| curve.jet(t), point, [0.0, 1.0], guess)
}

fn side_start([u, v]: Cell, side: usize) -> [u64; 2] {
    [[u[0], v[0]], [u[1], v[0]], [u[1], v[1]], [u[0], v[1]]][side]
}

fn side_parameter(side: usize, point: [u64; 2]) -> f64 {
    let forward = point[side % 2] as f64 / ONE as f64;
    if side < 2 { forward } else { 1.0 - forward }
}
