use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use glam::DVec3;
use patchlight_scene::Aabb;
use patchlight_scene::brep::Segment;
use rustc_hash::FxHashMap;

use crate::textured::Textured;
use crate::{Bounds, Bvh, Extent, Facets, Patch};

/// The patches of one [`Shape`](patchlight_scene::Shape), joined along shared edges.
///
/// An [`Edge`] is a curve stored once. Every side that is not collapsed is covered by a chain of uses
/// of edges, each of which begins at the corner where the one before ends. That covers T-junctions,
/// seams and neighbours of other degrees alike.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PatchShape {
    /// Surface patches and curves in the order of their objects, then those of smoothed meshes,
    /// and the cells of trimmed faces last.
    pub patches: Vec<Patch>,
    /// The bounds of each patch.
    pub patch_bounds: Vec<Bounds>,
    /// The chains along all sides, patch by patch.
    pub uses: Vec<EdgeUse>,
    /// The curves along which patches end or meet.
    pub edges: Vec<Edge>,
    /// The points at which edges end.
    pub corners: Vec<DVec3>,
    /// The box of all control points, in the shape's own coordinates.
    pub bounds: Aabb,
    /// The box of the control points of each shell that encloses a volume. Edits only widen it.
    pub closed_shells: Vec<Aabb>,
    /// Its polygons, if they are too many to be patches.
    pub facets: Arc<Facets>,
    /// The distance to which the cells of its trimmed faces are fitted; 0 if it has none.
    pub cell_accuracy: f64,
    /// The number of the borders of its trimmed faces.
    pub(crate) border_count: u32,
    /// Those of them that are parts of circles or ellipses, ascending, as the file has them.
    pub(crate) arcs: Vec<(u32, Segment)>,
    /// For each object, whether it is one face however many patches it has.
    pub(crate) is_one_face: Vec<bool>,
    pub(crate) textured: Textured,
    pub(crate) solids: Option<Solids>,
    /// Over its patches, its facets and its closed shells. Each is made when it is first needed.
    pub(crate) hierarchies: [OnceLock<Bvh>; 3],
}

/// Measured at the first edit of a closed shell.
#[derive(Clone, Debug)]
pub(crate) struct Solids {
    /// For each patch, the first of its shell.
    pub(crate) shells: Vec<u32>,
    /// The apex and the signed volume of each shell that has been edited.
    pub(crate) volumes: FxHashMap<u32, (DVec3, f64)>,
}

/// A stretch of a patch side that runs along one edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeUse {
    /// The index of the edge.
    pub edge: u32,
    /// Whether the edge runs against the side.
    pub reversed: bool,
    /// The side parameter at which this use begins. It ends where the next begins, or at 1.
    pub start: f64,
    /// How much longer in the side's parameter an even step along the edge can be than the mean
    /// step. Exactly 1 when the two parameters are proportional.
    pub stretch: f32,
}

/// A curve between two corners, stored once as part of a side of the patch that owns it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The corners at its start and its end, which are the same for a closed curve.
    pub corners: [u32; 2],
    /// The index of the owner.
    pub patch: u32,
    /// The side of the owner that it lies on.
    pub side: u8,
    /// The ascending range of that side's parameter.
    pub range: [f64; 2],
    /// The number of uses, up to 255: 1 at an open border, 2 inside a manifold.
    pub use_count: u8,
    /// Whether it lies on the border of a trimmed face.
    pub is_border: bool,
    /// The number of that border, if it does.
    pub(crate) border: u32,
}

impl PatchShape {
    /// Whether there is nothing to draw.
    pub fn is_empty(&self) -> bool {
        self.piece_count() == 0
    }

    /// The number of its patches and facets together.
    pub fn piece_count(&self) -> usize {
        self.patches.len() + self.facets.triangles.len()
    }

    /// A patch, or past the last of those a facet in the form of one.
    pub fn piece(&self, index: usize) -> Cow<'_, Patch> {
        let facet = || Cow::Owned(self.facets.patch(index - self.patches.len()));
        self.patches.get(index).map_or_else(facet, Cow::Borrowed)
    }

    /// The object that a [`Self::piece`] is part of.
    pub fn object_of(&self, index: usize) -> u32 {
        let of_facet = || self.facets.object(index - self.patches.len());
        self.patches.get(index).map_or_else(of_facet, |patch| patch.object)
    }

    /// The object of a [`Self::piece`], and its [face](patchlight_scene::FaceId::face) in that.
    pub fn face_of(&self, index: usize) -> [usize; 2] {
        let Some(patch) = self.patches.get(index) else {
            return self.facets.face_of(index - self.patches.len());
        };
        let is_one_face = self.is_one_face.get(patch.object as usize) == Some(&true);
        [patch.object as usize, if is_one_face { 0 } else { patch.face as usize }]
    }

    /// The pieces that have a [`Self::face_of`].
    pub(crate) fn pieces_of(&self, [object, face]: [usize; 2]) -> impl Iterator<Item = usize> {
        let patches = (0..self.patches.len()).filter(move |&k| self.face_of(k) == [object, face]);
        let mut facets = self.facets.objects().filter(|(own, _)| *own as usize == object);
        patches.chain(
            facets.find_map(|(_, mut range)| range.nth(face)).map(|k| self.patches.len() + k),
        )
    }

    /// The edges that have one of the [`Self::edge_numbers`].
    pub(crate) fn parts_of_edge(&self, number: usize) -> impl Iterator<Item = &Edge> {
        let has_number =
            move |&(index, _): &(u32, &Edge)| self.edge_number(index, true) == Some(number as u32);
        (0..).zip(&self.edges).filter(has_number).map(|(_, edge)| edge)
    }

    /// For each edge, the number of the [edge of a face](patchlight_scene::EdgeId) that it is part
    /// of, unless it lies within one.
    pub fn edge_numbers(&self) -> Vec<Option<u32>> {
        let mut parts_faces: Vec<_> = self.edges.iter().map(|edge| edge.use_count != 2).collect();
        for (index, patch) in self.patches.iter().enumerate() {
            for (_, edge_use, _) in self.stretches(patch) {
                let owner = self.edges[edge_use.edge as usize].patch as usize;
                parts_faces[edge_use.edge as usize] |= self.face_of(owner) != self.face_of(index);
            }
        }
        let number = |(index, parts_faces): (u32, bool)| self.edge_number(index, parts_faces);
        (0..).zip(parts_faces).map(number).collect()
    }

    pub(crate) fn edge_number(&self, index: u32, parts_faces: bool) -> Option<u32> {
        let edge = &self.edges[index as usize];
        if edge.is_border {
            Some(edge.border)
        } else {
            parts_faces.then_some(self.border_count + index)
        }
    }

    /// The hierarchy over its patches.
    pub fn bvh(&self) -> &Bvh {
        self.hierarchies[0]
            .get_or_init(|| Bvh::new(self.patches.len(), |k| Extent::of(&self.patch_bounds[k])))
    }

    /// Each hierarchy over its pieces, with the index of the first of those.
    pub(crate) fn piece_bvhs(&self) -> [(usize, &Bvh); 2] {
        let of_facet =
            |k| Extent::of_box(Aabb::of(self.facets.points_of(&self.facets.triangles[k])));
        let facets =
            self.hierarchies[1].get_or_init(|| Bvh::new(self.facets.triangles.len(), of_facet));
        [(0, self.bvh()), (self.patches.len(), facets)]
    }

    /// A box round a [`Self::piece`].
    pub(crate) fn piece_box(&self, index: usize) -> Aabb {
        match index.checked_sub(self.patches.len()) {
            Some(facet) => Aabb::of(self.facets.points_of(&self.facets.triangles[facet])),
            None => Extent::of(&self.patch_bounds[index]).bounds,
        }
    }

    /// Whether `region` lies outside the box of every closed shell.
    pub fn is_clear_of_shells(&self, region: Aabb) -> bool {
        let boxes = &self.closed_shells;
        let shells =
            self.hierarchies[2].get_or_init(|| Bvh::new(boxes.len(), |k| Extent::of_box(boxes[k])));
        let mut is_clear = true;
        let is_near = |bounds: Aabb| bounds.touches(region, 0.0);
        shells.search(is_near, |shell| is_clear &= !is_near(boxes[shell]));
        is_clear
    }

    /// Takes the new nets of some patches into the hierarchies, which keep their order.
    pub(crate) fn refit(&mut self, moved: &[u32]) {
        if let Some(bvh) = self.hierarchies[0].get_mut() {
            bvh.refit(moved.iter().copied(), |k| Extent::of(&self.patch_bounds[k]));
        }
        if let Some(bvh) = self.hierarchies[2].get_mut() {
            bvh.refit(0..self.closed_shells.len() as u32, |k| {
                Extent::of_box(self.closed_shells[k])
            });
        }
    }

    /// A patch's uses, each with its side and that side's parameters at the edge's start and end.
    pub(crate) fn stretches<'a>(
        &'a self,
        patch: &'a Patch,
    ) -> impl Iterator<Item = (usize, &'a EdgeUse, [f64; 2])> {
        (0..4).flat_map(move |side| {
            let uses = self.side(patch, side);
            uses.iter().enumerate().map(move |(k, edge_use)| {
                let (start, end) = (edge_use.start, uses.get(k + 1).map_or(1.0, |next| next.start));
                (side, edge_use, if edge_use.reversed { [end, start] } else { [start, end] })
            })
        })
    }

    /// The chain along a side, from 0 to 3, of one of this shape's patches.
    pub fn side(&self, patch: &Patch, side: usize) -> &[EdgeUse] {
        let before: usize = patch.use_counts[..side].iter().copied().map(usize::from).sum();
        &self.uses[patch.first_use as usize + before..][..patch.use_counts[side].into()]
    }
}
