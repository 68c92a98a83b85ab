//! How the faces of a mesh meet, where any number of them may share an edge.

use crate::HalfEdges;
use std::ops::Range;

use glam::DVec3;

use super::polygons::Polygons;
use crate::crease::INFINITELY_SHARP;

/// Polygons with their edges. A corner also stands for the side that leaves it.
pub(super) struct Adjacency<'a> {
    pub(super) mesh: &'a Polygons,
    pub(super) halves: HalfEdges,
    /// For each corner.
    pub(super) edge_of: Vec<usize>,
    pub(super) edges: Vec<Edge>,
}

pub(super) struct Edge {
    pub(super) ends: [u32; 2],
    /// The number of sides along it.
    pub(super) uses: usize,
    /// The first and the last of them.
    pub(super) sides: [usize; 2],
    /// For ever, unless it has two sides.
    pub(super) sharpness: f64,
}

impl<'a> Adjacency<'a> {
    pub(super) fn new(mesh: &'a Polygons) -> Self {
        let mut halves = HalfEdges::default();
        for &size in &mesh.sizes {
            halves.add_face(size as usize);
        }
        let mut all = Self { mesh, edge_of: vec![0; halves.count()], halves, edges: Vec::new() };
        let ascending = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        let ends =
            |side| ascending([side, all.halves.next(side)].map(|corner| mesh.corners[corner]));
        let mut sides: Vec<_> = (0..mesh.corners.len()).map(|side| (ends(side), side)).collect();
        sides.sort_unstable();
        for same in sides.chunk_by(|a, b| a.0 == b.0) {
            same.iter().for_each(|&(_, side)| all.edge_of[side] = all.edges.len());
            let (ends, uses) = (same[0].0, same.len());
            let sharpness = if uses == 2 { 0.0 } else { INFINITELY_SHARP };
            all.edges.push(Edge { ends, uses, sides: [same[0].1, same[uses - 1].1], sharpness });
        }
        for &(ends, sharpness) in &mesh.creases {
            if let Ok(edge) = all.edges.binary_search_by_key(&ascending(ends), |edge| edge.ends)
                && all.edges[edge].uses == 2
            {
                all.edges[edge].sharpness = sharpness;
            }
        }
        all
    }

    /// The ends of the edges that have one face.
    pub(super) fn borders(&self) -> Vec<[u32; 2]> {
        self.edges.iter().filter(|edge| edge.uses == 1).map(|edge| edge.ends).collect()
    }

    /// Whether a corner's face is a hole.
    pub(super) fn is_hole(&self, corner: usize) -> bool {
        self.mesh.holes.contains(&(self.halves.face_of(corner) as u32))
    }

    pub(super) fn vertex(&self, corner: usize) -> usize {
        self.mesh.corners[corner] as usize
    }

    pub(super) fn point(&self, corner: usize) -> DVec3 {
        self.mesh.points[self.vertex(corner)]
    }

    pub(super) fn center(&self, face: &Range<usize>) -> DVec3 {
        face.clone().map(|corner| self.point(corner)).sum::<DVec3>() / face.len() as f64
    }

    /// For each vertex, whether separate fans of faces touch there.
    pub(super) fn pinches(&self) -> Vec<bool> {
        let count = self.mesh.points.len();
        let (mut met, mut pinches) = (vec![false; count], vec![false; count]);
        let mut seen = vec![false; self.halves.count()];
        let mut pending = Vec::new();
        for first in 0..seen.len() {
            if seen[first] {
                continue;
            }
            let vertex = self.vertex(first);
            pinches[vertex] = std::mem::replace(&mut met[vertex], true);
            pending.push(first);
            while let Some(corner) = pending.pop() {
                if !std::mem::replace(&mut seen[corner], true) {
                    let edges =
                        [corner, self.halves.previous(corner)].map(|side| self.edge_of[side]);
                    let sides = edges.into_iter().flat_map(|edge| self.edges[edge].sides);
                    let ends = sides.flat_map(|side| [side, self.halves.next(side)]);
                    pending.extend(ends.filter(|&end| self.vertex(end) == vertex));
                }
            }
        }
        // Sheets that meet along an edge follow its crease.
        for end in self.edges.iter().filter(|edge| edge.uses > 2).flat_map(|edge| edge.ends) {
            pinches[end as usize] = false;
        }
        pinches
    }
}
