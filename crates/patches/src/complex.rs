//! Joins patches whose sides are known to run along numbered *paths*, between numbered *nodes*.
//! Each path is cut into edges wherever a patch along it has a node.

use glam::DVec3;
use patchlight_scene::Aabb;
use patchlight_spline::Point;
use rayon::prelude::*;

use crate::join::Sets;
use crate::patch::net_hull;
use crate::topology::{Follower, SideId, Span, Topology};
use crate::{Patch, PatchShape, sort};

/// Patches with nodes for corners, and the paths along their sides.
#[derive(Debug, Default)]
pub(crate) struct CellComplex {
    pub(crate) patches: Vec<Patch>,
    pub(crate) coedges: Vec<Coedge>,
    pub(crate) nodes: Vec<DVec3>,
    /// The length of each path for a unit of its parameter, roughly.
    pub(crate) path_lengths: Vec<f64>,
    /// This many of the first paths are borders of trimmed faces.
    pub(crate) border_count: u32,
}

/// A stretch of a cell's side that runs along one path. They are listed in the order of the sides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coedge {
    pub(crate) cell: u32,
    pub(crate) side: u8,
    /// The side's parameter where it starts.
    pub(crate) start: f64,
    /// `None` across a pole.
    pub(crate) path: Option<u32>,
    /// The path's parameters and the nodes at its start and its end.
    pub(crate) ends: [(f64, u32); 2],
}

/// A place on a path where edges meet. The edge that starts there has the same number.
struct Breakpoint {
    t: f64,
    node: u32,
    path: u32,
}

/// Nodes that are within `gap` of each other along a path become one.
pub(crate) fn join(complex: CellComplex, gap: f64) -> PatchShape {
    let mut sets = Sets::new(complex.nodes.len());
    let (breakpoints, places) = complex.breakpoints(&mut sets, gap);
    let CellComplex { patches: cells, coedges, nodes, border_count, .. } = complex;

    // Coedges shorter than the tolerance have vanished, and so do cells that had only such.
    let mut coedges: Vec<_> =
        coedges.into_iter().zip(places).filter(|(_, [a, b])| a != b).collect();
    let mut patches = Vec::with_capacity(cells.len());
    let mut cells = (0..).zip(cells);
    for of_cell in coedges.chunk_by_mut(|a, b| a.0.cell == b.0.cell) {
        let cell = of_cell[0].0.cell;
        of_cell.iter_mut().for_each(|(coedge, _)| coedge.cell = patches.len() as u32);
        patches.extend(cells.find(|(index, _)| *index == cell).map(|(_, patch)| patch));
    }

    let mut topology = Topology::new(patches.len(), Vec::new());
    let mut corners = vec![None; nodes.len()];
    let mut corner = |topology: &mut Topology, node: u32| {
        let node = sets.first(node) as usize;
        *corners[node].get_or_insert_with(|| topology.add_corner(nodes[node]))
    };
    for patch in &mut patches {
        patch.corners = patch.corners.map(|node| corner(&mut topology, node));
    }
    let uses = sort::by_index(&uses(&coedges, &breakpoints), breakpoints.len(), |(edge, _)| *edge);
    for group in uses.chunk_by(|a, b| a.0 == b.0) {
        let (edge, owner) = (group[0].0 as usize, group[0].1);
        // An edge runs the way of its owner's side.
        let order = if owner.range[0] <= owner.range[1] { [0, 1] } else { [1, 0] };
        let corners = order.map(|end| corner(&mut topology, breakpoints[edge + end].node));
        let in_order =
            |user: Follower| Follower { range: order.map(|end| user.range[end]), ..user };
        let span = Span { side: owner.side, range: in_order(owner).range, corners };
        let face =
            |user: &Follower| (patches[user.side.patch()].object, patches[user.side.patch()].face);
        let is_seam = group.len() > 1 && group.iter().all(|(_, user)| face(user) == face(&owner));
        let edge_record =
            topology.add_edge(span, group[1..].iter().map(|&(_, user)| in_order(user)));
        edge_record.border = breakpoints[edge].path;
        edge_record.is_border = edge_record.border < border_count && !is_seam;
    }
    let hulls = patches.par_iter().with_min_len(256).map(|patch| net_hull(&patch.net));
    let bounds = hulls.reduce(|| Aabb::EMPTY, Aabb::union);
    PatchShape { border_count, ..topology.finish(patches, bounds) }
}

/// Each use of an edge, from the coedges with the breakpoints at their ends.
fn uses(coedges: &[(Coedge, [u32; 2])], breakpoints: &[Breakpoint]) -> Vec<(u32, Follower)> {
    let mut uses = Vec::with_capacity(coedges.len() * 5 / 4);
    for of_side in coedges.chunk_by(|a, b| (a.0.cell, a.0.side) == (b.0.cell, b.0.side)) {
        for (k, &(coedge, [from, to])) in of_side.iter().enumerate() {
            let side = SideId::new(coedge.cell as usize, coedge.side.into());
            let start = if k == 0 { 0.0 } else { coedge.start };
            let covered = [start, of_side.get(k + 1).map_or(1.0, |next| next.0.start)];
            let t = |breakpoint: u32| breakpoints[breakpoint as usize].t;
            let at = |breakpoint: u32| {
                covered[0].mix(covered[1], (t(breakpoint) - t(from)) / (t(to) - t(from)))
            };
            let user =
                |edge| (edge, Follower { side, range: [at(edge), at(edge + 1)], stretch: 1.0 });
            uses.extend((from.min(to)..from.max(to)).map(user));
        }
    }
    uses
}

impl CellComplex {
    /// The breakpoints in order along each path, and those at the ends of each coedge.
    fn breakpoints(&self, sets: &mut Sets, gap: f64) -> (Vec<Breakpoint>, Vec<[u32; 2]>) {
        let mut marks = Vec::with_capacity(2 * self.coedges.len());
        for (index, coedge) in (0_u32..).zip(&self.coedges) {
            match coedge.path {
                Some(path) => marks
                    .extend([0, 1].map(|end| (path, coedge.ends[end].0, 2 * index + end as u32))),
                None => sets.unite(coedge.ends[0].1, coedge.ends[1].1),
            }
        }
        let mut marks = sort::by_index(&marks, self.path_lengths.len(), |mark| mark.0);
        for of_path in marks.chunk_by_mut(|a, b| a.0 == b.0) {
            of_path.sort_by(|a, b| a.1.total_cmp(&b.1));
        }
        let (mut breakpoints, mut places) = (Vec::new(), vec![[0; 2]; self.coedges.len()]);
        let node_of = |mark: u32| self.coedges[mark as usize / 2].ends[mark as usize % 2].1;
        let is_together = |a: &(u32, f64, u32), b: &(u32, f64, u32)| {
            a.0 == b.0 && (b.1 - a.1) * self.path_lengths[a.0 as usize] <= gap
        };
        for together in marks.chunk_by(is_together) {
            let (path, t, first) = together[0];
            for &(_, _, mark) in together {
                sets.unite(node_of(first), node_of(mark));
                places[mark as usize / 2][mark as usize % 2] = breakpoints.len() as u32;
            }
            breakpoints.push(Breakpoint { t, node: node_of(first), path });
        }
        (breakpoints, places)
    }
}
