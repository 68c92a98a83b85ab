//! A polygon mesh as half-edges.

use std::ops::Range;

use glam::{DVec2, DVec3};
use patchlight_scene::{CageRules, HalfEdges};
use patchlight_spline::TensorPatch;

use crate::texture_net::bilinear;

/// In place of an index.
pub(super) const NONE: u32 = u32::MAX;

/// An oriented manifold, perhaps with borders. Faces have three sides or more, and every vertex
/// has one fan of faces.
///
/// Half-edges are numbered through the faces in order, and each also stands for the face's corner
/// at its origin. Where the source is no manifold it is cut apart into borders that run together:
/// their `edges` and `sites` tell that they are the same.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cage {
    /// For each vertex.
    pub(super) points: Vec<DVec3>,
    /// For each vertex. Infinite if it is sharp for ever, as is the corner of a lone face.
    pub(super) vertex_sharpness: Vec<f64>,
    /// For each vertex, the first half-edge of its fan. On a border, that has no twin.
    pub(super) leaving: Vec<u32>,
    /// For each vertex, the first of those that were cut from the same one. Mostly itself.
    pub(super) sites: Vec<u32>,
    pub(super) halves: HalfEdges,
    pub(super) rules: CageRules,
    /// For each face, the index of its object, or [`NONE`] if it is a hole.
    pub(super) objects: Vec<u32>,
    /// For each half-edge, the vertex that it leaves.
    pub(super) origins: Vec<u32>,
    /// For each half-edge, the first of all that join the same two sites.
    pub(super) edges: Vec<u32>,
    /// For each half-edge. Infinite if it is sharp for ever, as is a border.
    pub(super) sharpness: Vec<f64>,
    /// For each half-edge, the unit normal given at its origin, or zero. Empty if none is given.
    pub(super) normals: Vec<DVec3>,
    /// For each half-edge, or empty. The schemes interpolate these linearly over each face, into
    /// [`Patch::texture`](crate::Patch::texture); `charts` says what they stand for.
    pub(super) texture: Vec<DVec2>,
}

impl Cage {
    /// How many steps come before any cap. A cap is judged by its shape and not by its pace, which
    /// a texture shows.
    pub(super) fn least_depth(&self) -> usize {
        if self.texture.is_empty() { 0 } else { 3 }
    }

    pub(super) fn face_count(&self) -> u32 {
        self.objects.len() as u32
    }

    /// The half-edges round a face.
    pub(super) fn face(&self, face: u32) -> Range<u32> {
        let halves = self.halves.face(face as usize);
        halves.start as u32..halves.end as u32
    }

    pub(super) fn face_of(&self, half: u32) -> u32 {
        self.halves.face_of(half as usize) as u32
    }

    pub(super) fn next(&self, half: u32) -> u32 {
        self.halves.next(half as usize) as u32
    }

    pub(super) fn previous(&self, half: u32) -> u32 {
        self.halves.previous(half as usize) as u32
    }

    pub(super) fn twin(&self, half: u32) -> Option<u32> {
        self.halves.twin(half as usize).map(|twin| twin as u32)
    }

    pub(super) fn origin(&self, half: u32) -> u32 {
        self.origins[half as usize]
    }

    pub(super) fn target(&self, half: u32) -> u32 {
        self.origin(self.next(half))
    }

    /// Where a half-edge starts.
    pub(super) fn point(&self, half: u32) -> DVec3 {
        self.points[self.origin(half) as usize]
    }

    /// The half-edges that leave a vertex, counter-clockwise: one for each face. On a border, the
    /// vertex has one more edge, which is the `previous` of the last.
    pub(super) fn fan(&self, vertex: u32) -> impl Iterator<Item = u32> + Clone {
        self.halves.fan(self.leaving[vertex as usize] as usize).map(|half| half as u32)
    }

    /// For each vertex, whether it is on one of `faces`.
    pub(super) fn vertices_of(&self, faces: &[u32]) -> Vec<bool> {
        let mut is_on = vec![false; self.points.len()];
        for half in faces.iter().flat_map(|&face| self.face(face)) {
            is_on[self.origin(half) as usize] = true;
        }
        is_on
    }

    /// Those of `faces` that have a half-edge which passes `test`.
    pub(super) fn faces_with(
        &self,
        faces: impl Iterator<Item = u32>,
        test: impl Fn(u32) -> bool,
    ) -> Vec<u32> {
        faces.filter(|&face| self.face(face).any(&test)).collect()
    }

    /// The [`Self::texture`] of a quadrilateral, with u along the half-edge `first`.
    pub(super) fn texture_net(&self, first: u32) -> Option<TensorPatch<DVec2>> {
        let own = *self.texture.get(first as usize)?;
        let others = [self.next(first), self.next(self.next(first)), self.previous(first)];
        let [b, c, d] = others.map(|half| self.texture[half as usize]);
        Some(bilinear([own, b, c, d]))
    }

    /// The [`Self::texture`] of the part of a face that one step leaves at a half-edge's origin.
    pub(super) fn texture_of_quarter(&self, half: u32) -> Option<[DVec2; 4]> {
        let own = *self.texture.get(half as usize)?;
        let (face, at) = (self.face(self.face_of(half)), |half: u32| self.texture[half as usize]);
        let center = face.clone().map(at).sum::<DVec2>() / face.len() as f64;
        Some([
            own,
            own.midpoint(at(self.next(half))),
            center,
            own.midpoint(at(self.previous(half))),
        ])
    }

    /// Whether a half-edge runs the way of the first one of its edge.
    pub(super) fn is_forward(&self, half: u32) -> bool {
        let site = |half| self.sites[self.origin(half) as usize];
        site(half) == site(self.edges[half as usize])
    }
}
