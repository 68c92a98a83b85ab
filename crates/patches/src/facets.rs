//! Large polygon meshes, as indexed triangles.
//!
//! A patch with its edges and bounds takes twenty times the memory of a triangle, and a polygon gains
//! nothing by being one. Small meshes are patches all the same, so that they join the splines beside
//! them and follow an edit in place.

mod build;
mod links;
mod shells;

use std::ops::Range;

use glam::{DVec3, Vec3};
use patchlight_scene::Aabb;

pub(crate) use self::build::takes;
use crate::{Patch, polygon};

/// The polygon meshes of one shape. Vertices at exactly the same place are joined.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Facets {
    /// The vertices.
    pub points: Vec<DVec3>,
    /// In the order of their objects.
    pub triangles: Vec<Facet>,
    /// The edges that have a triangle on one side only, each with its object.
    pub open_edges: Vec<([u32; 2], u32)>,
    /// The box of the triangles.
    pub bounds: Option<Aabb>,
    /// The unit normals that corners are shaded by, on either side.
    normals: Vec<Vec3>,
    /// Indices into those for each triangle, or nothing if there are none at all.
    corner_normals: Vec<[u32; 3]>,
    /// Each object, after the number of the triangles up to its last.
    objects: Vec<(usize, u32)>,
}

/// A triangle of a polygon.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Facet {
    /// Counter-clockwise about its shell's common normal.
    pub corners: [u32; 3],
    /// As [`Patch::closed`].
    pub closed: bool,
    /// Whether it makes a flat quadrilateral with the one before. The two count as one patch.
    is_second_half: bool,
}

impl Facets {
    /// How many patches its polygons would be.
    pub(crate) fn patch_count(&self) -> usize {
        self.triangles.iter().filter(|facet| !facet.is_second_half).count()
    }

    /// The corners of a triangle.
    pub fn points_of(&self, facet: &Facet) -> [DVec3; 3] {
        facet.corners.map(|corner| self.points[corner as usize])
    }

    /// The index of the object that a triangle is part of.
    pub fn object(&self, triangle: usize) -> u32 {
        self.objects[self.objects.partition_point(|&(end, _)| end <= triangle)].1
    }

    /// The object of a triangle, and its place among that object's.
    pub(crate) fn face_of(&self, triangle: usize) -> [usize; 2] {
        let k = self.objects.partition_point(|&(end, _)| end <= triangle);
        let first = k.checked_sub(1).map_or(0, |before| self.objects[before].0);
        [self.objects[k].1 as usize, triangle - first]
    }

    /// Each object, with the range of its triangles.
    pub fn objects(&self) -> impl Iterator<Item = (u32, Range<usize>)> {
        let starts = std::iter::once(0).chain(self.objects.iter().map(|&(end, _)| end));
        self.objects.iter().zip(starts).map(|(&(end, object), start)| (object, start..end))
    }

    /// The unit normals that the file gives a triangle's corners, turned to its side.
    pub fn shading_normals(&self, triangle: usize) -> Option<[Vec3; 3]> {
        let given = |k: u32| self.normals.get(k as usize).copied().filter(|&n| n != Vec3::ZERO);
        let [a, b, c] = self.corner_normals.get(triangle)?.map(given);
        let side = self.normal(triangle).as_vec3();
        Some([a?, b?, c?].map(|normal| if normal.dot(side) < 0.0 { -normal } else { normal }))
    }

    /// The unit normal of a triangle's plane, or zero.
    pub fn normal(&self, triangle: usize) -> DVec3 {
        let [a, b, c] = self.points_of(&self.triangles[triangle]);
        (b - a).cross(c - a).normalize_or_zero()
    }

    /// A triangle, as a patch that is joined to no other.
    pub(crate) fn patch(&self, triangle: usize) -> Patch {
        let facet = &self.triangles[triangle];
        let [a, b, c] = self.points_of(facet);
        let patch = polygon::patch([1, 1], [a, c, b, b]);
        Patch { object: self.object(triangle), closed: facet.closed, ..patch }
    }

    /// Side `3 t + k` runs from corner `k` of triangle `t` to the next.
    fn ends(&self, side: usize) -> [u32; 2] {
        let corners = self.triangles[side / 3].corners;
        [corners[side % 3], corners[(side + 1) % 3]]
    }
}
