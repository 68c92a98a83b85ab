//! What the host keeps about a shape to plan frames with.

use std::ops::Range;
use std::sync::OnceLock;

use glam::DVec3;
use patchlight_patches::{Patch, PatchShape};
use patchlight_scene::brep::Face;
use patchlight_scene::{Geometry, Object, Shape};
use patchlight_tessellate::Survey;
use rustc_hash::FxHashMap;

use super::net::degree_class;
use super::palette::Palette;
use super::{rooms, solids};

#[derive(Debug)]
pub(crate) struct ShapeIndex {
    /// Headers lie in the order of the leaves of the shape's hierarchy, from this address on.
    pub(crate) headers_at: u32,
    pub(crate) survey: Survey,
    /// The point that its patches' centres are relative to.
    pub(crate) origin: DVec3,
    /// For each edge, the code of the room beside it if it is a border, and else 0.
    pub(crate) rooms: Vec<u8>,
    /// Each object's entry in the palette, and those of its faces if it has any.
    materials: Vec<(u32, Vec<u32>)>,
    /// One bit for each degree class that it has.
    pub(crate) classes: u32,
    /// The room in the heap of each patch that has been edited.
    pub(crate) edited_bodies: FxHashMap<u32, Range<u32>>,
    /// Found when it is first cut.
    solids: OnceLock<Vec<u32>>,
    pub(crate) has_curves: bool,
    pub(crate) has_borders: bool,
}

/// An object's trimmed faces.
pub(crate) fn faces(object: &Object) -> &[Face] {
    match &object.geometry {
        Geometry::Brep(brep) => &brep.faces,
        _ => &[],
    }
}

impl ShapeIndex {
    pub(crate) fn new(shape: &PatchShape, source: Option<&Shape>, palette: &Palette) -> Self {
        let objects = source.into_iter().flat_map(|source| &source.objects);
        let entries = |object: &Object| {
            let own = palette.entry(object.material).unwrap_or(0);
            let of_face = |face: &Face| palette.entry(face.material).unwrap_or(own);
            (own, faces(object).iter().map(of_face).collect())
        };
        Self {
            headers_at: 0,
            survey: Survey::new(shape),
            origin: if shape.bounds.is_empty() { DVec3::ZERO } else { shape.bounds.center() },

            rooms: rooms::of_edges(shape),
            materials: objects.map(entries).collect(),
            classes: shape.patches.iter().fold(0, |all, patch| all | 1 << degree_class(&patch.net)),
            edited_bodies: FxHashMap::default(),
            solids: OnceLock::new(),
            has_curves: shape.patches.iter().any(Patch::is_curve),
            has_borders: shape.edges.iter().any(|edge| edge.is_border),
        }
    }

    /// Takes in the new nets of some patches.
    pub(crate) fn refit(&mut self, shape: &PatchShape, moved: &[u32]) {
        for &patch in moved {
            self.classes |= 1 << degree_class(&shape.patches[patch as usize].net);
        }
    }

    pub(crate) fn material(&self, patch: &Patch) -> u32 {
        let entries = self.materials.get(patch.object as usize);
        entries.map_or(0, |(own, faces)| *faces.get(patch.face as usize).unwrap_or(own))
    }

    /// For each object, the first object of the solid that it is part of.
    pub(crate) fn solids(&self, shape: &PatchShape) -> &[u32] {
        self.solids.get_or_init(|| solids::first_objects(shape, self.materials.len()))
    }

    /// The entry that most of an object's faces have, if any has a majority (Boyer and Moore's vote).
    pub(crate) fn main_material(&self, object: usize) -> u32 {
        let Some((own, faces)) = self.materials.get(object) else { return 0 };
        let vote = |(leader, lead): (u32, usize), &entry: &u32| match lead {
            0 => (entry, 1),
            _ if entry == leader => (leader, lead + 1),
            _ => (leader, lead - 1),
        };
        faces.iter().fold((*own, 0), vote).0
    }

    pub(crate) fn object_materials(&self) -> impl Iterator<Item = u32> {
        self.materials.iter().map(|&(own, _)| own)
    }

    /// Every entry in the palette that its patches may have, some of them many times.
    pub(crate) fn entries(&self) -> impl Iterator<Item = u32> {
        let used = self.materials.iter().map(|(own, faces)| match faces.is_empty() {
            true => std::slice::from_ref(own),
            false => faces,
        });
        used.flatten().copied()
    }
}
