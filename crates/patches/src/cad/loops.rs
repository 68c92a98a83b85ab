//! Follows the outlines of groups of patches, and makes shared edges of them.

use glam::DAffine3;
use patchlight_scene::brep::{self, Brep};

use super::curves;
use crate::patch::Origin;
use crate::{Edge, PatchShape};

/// Indices of edges, each with whether the loop runs against it.
pub(super) type Chain = Vec<(u32, bool)>;

/// The uses of a shape's edges, as half-edges.
pub(super) struct Tracer<'a> {
    shape: &'a PatchShape,
    transform: &'a DAffine3,
    /// The patch of each use.
    patches: Vec<u32>,
    /// For each edge inside a face, the exclusive or of its two uses.
    inner: Vec<Option<u32>>,
    /// Whether the outlines' edges end at a corner.
    is_vertex: Vec<bool>,
    is_traced: Vec<bool>,
    /// What each corner and each edge has become. An edge may run against that.
    vertices: Vec<Option<u32>>,
    edges: Vec<Option<(u32, bool)>>,
}

impl<'a> Tracer<'a> {
    /// `faces` gives a number for the face of each patch, and `is_seam` tells the edges at which a
    /// face meets itself.
    pub(super) fn new(
        shape: &'a PatchShape,
        transform: &'a DAffine3,
        faces: &[usize],
        is_seam: impl Fn(&Edge) -> bool,
    ) -> Self {
        let mut patches = vec![0; shape.uses.len()];
        for patch in 0..shape.patches.len() {
            patches[uses_of(shape, patch)].fill(patch as u32);
        }
        let (mut firsts, mut inner) =
            (vec![None; shape.edges.len()], vec![None; shape.edges.len()]);
        for (index, edge_use) in shape.uses.iter().enumerate() {
            let edge = edge_use.edge as usize;
            let first = *firsts[edge].get_or_insert(index);
            let is_inner = shape.edges[edge].use_count == 2
                && faces[patches[first] as usize] == faces[patches[index] as usize]
                && shape.uses[first].reversed != edge_use.reversed
                && !is_seam(&shape.edges[edge]);
            inner[edge] = is_inner.then_some((first ^ index) as u32);
        }
        // An edge goes on through a corner where just two parts of one border or side meet.
        let mut meeting = vec![(0, None, true); shape.corners.len()];
        for (edge, _) in shape.edges.iter().zip(&inner).filter(|(_, inner)| inner.is_none()) {
            let is_border = shape.patches[edge.patch as usize].origin == Origin::Cell
                && edge.border < shape.border_count;
            let of_side = (Some(faces[edge.patch as usize]), edge.side.into());
            let line = (if is_border { (None, edge.border) } else { of_side }, edge.use_count);
            for corner in edge.corners {
                let (count, first, is_same) = &mut meeting[corner as usize];
                *count += 1;
                *is_same &= *first.get_or_insert(line) == line;
            }
        }
        Self {
            shape,
            transform,
            patches,
            inner,
            is_vertex: meeting.iter().map(|&(count, _, is_same)| count != 2 || !is_same).collect(),
            is_traced: vec![false; shape.uses.len()],
            vertices: vec![None; shape.corners.len()],
            edges: vec![None; shape.edges.len()],
        }
    }

    /// The loops round the patches of one face, which run as the patches' sides do.
    pub(super) fn loops(&mut self, patches: &[usize], brep: &mut Brep) -> Vec<Chain> {
        let (shape, mut loops) = (self.shape, Vec::new());
        for first in patches.iter().flat_map(|&patch| uses_of(shape, patch)) {
            let (mut ring, mut here) = (Vec::new(), first);
            while self.twin(here).is_none() && !std::mem::replace(&mut self.is_traced[here], true) {
                ring.push(here);
                here = self.next(here);
                while let Some(twin) = self.twin(here) {
                    here = self.next(twin);
                }
            }
            if ring.is_empty() {
                continue;
            }
            let start = ring.iter().position(|&k| self.is_vertex[self.ends(k)[0]]).unwrap_or(0);
            ring.rotate_left(start);
            let corner = self.ends(ring[0])[0];
            self.is_vertex[corner] = true;
            let runs: Vec<_> = ring.split_inclusive(|&k| self.is_vertex[self.ends(k)[1]]).collect();
            loops.push(runs.into_iter().filter_map(|run| self.edge(run, brep)).collect());
        }
        loops
    }

    /// The edge that some uses in a row make, and whether they run against it.
    fn edge(&mut self, run: &[usize], brep: &mut Brep) -> Option<(u32, bool)> {
        let (shape, first) = (self.shape, self.shape.uses[run[0]]);
        if let Some((edge, reversed)) = self.edges[first.edge as usize] {
            return Some((edge, reversed != first.reversed));
        }
        let piece = |&k: &usize| {
            let edge = &shape.edges[shape.uses[k].edge as usize];
            let side = shape.patches[edge.patch as usize].side_curve(edge.side.into());
            let piece = if edge.range == [0.0, 1.0] { side } else { side.segment(edge.range) };
            if shape.uses[k].reversed { piece.reversed() } else { piece }
        };
        let Edge { border, is_border, .. } = shape.edges[first.edge as usize];
        let arc = shape.arcs.binary_search_by_key(&border, |arc| arc.0).ok().filter(|_| is_border);
        let pieces: Vec<_> = run.iter().map(piece).collect();
        let curve = curves::through(&pieces, arc.map(|k| &shape.arcs[k].1))?;
        let ends = [self.ends(run[0])[0], self.ends(*run.last()?)[1]].map(|corner| {
            *self.vertices[corner].get_or_insert_with(|| {
                brep.vertices.push(self.transform.transform_point3(shape.corners[corner]));
                brep.vertices.len() as u32 - 1
            })
        });
        let index = brep.edges.len() as u32;
        brep.edges.push(brep::Edge::new(curve.transformed(self.transform), ends));
        for edge_use in run.iter().map(|&k| shape.uses[k]) {
            self.edges[edge_use.edge as usize] = Some((index, edge_use.reversed));
        }
        Some((index, false))
    }

    fn twin(&self, index: usize) -> Option<usize> {
        Some(self.inner[self.shape.uses[index].edge as usize]? as usize ^ index)
    }

    fn next(&self, index: usize) -> usize {
        let all = uses_of(self.shape, self.patches[index] as usize);
        if index + 1 == all.end { all.start } else { index + 1 }
    }

    /// The corners at which a use starts and ends.
    fn ends(&self, index: usize) -> [usize; 2] {
        let edge_use = self.shape.uses[index];
        let [a, b] = self.shape.edges[edge_use.edge as usize].corners.map(|k| k as usize);
        if edge_use.reversed { [b, a] } else { [a, b] }
    }
}

/// The indices of a patch's uses.
pub(super) fn uses_of(shape: &PatchShape, patch: usize) -> std::ops::Range<usize> {
    let patch = &shape.patches[patch];
    let count: usize = patch.use_counts.iter().copied().map(usize::from).sum();
    patch.first_use as usize..patch.first_use as usize + count
}
