//! Large polygon meshes, as indexed triangles.
//!
//! A patch with its edges and bounds takes twenty times the memory of a triangle, and a polygon gains
//! nothing by being one. Small meshes are patches all the same, so that they join the splines beside
//! them and follow an edit in place.

mod links;
mod shells;

use std::ops::Range;

use glam::{DVec3, Vec3};
use patchlight_scene::{Aabb, Geometry, Mesh, Shape};
use rayon::prelude::*;
use smallvec::SmallVec;

use self::links::{Links, NONE, OPEN};
use crate::extract::MAX_COORDINATE;
use crate::joints::KINK;
use crate::{Continuity, Patch, polygon, smooth};

/// A shape with this many polygons has them as facets. As patches they would take a second to load.
const LEAST_POLYGONS: usize = 1 << 17;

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

/// Says which of a shape's objects have their polygons as facets.
pub(crate) fn takes(shape: &Shape) -> impl Fn(&Geometry) -> Option<&Mesh> + Sync + use<> {
    fn plain(geometry: &Geometry) -> Option<&Mesh> {
        let Geometry::Mesh(mesh) = geometry else { return None };
        let is_in_range = |point: &DVec3| point.abs().max_element() <= MAX_COORDINATE;
        (!smooth::takes(mesh) && mesh.positions().iter().all(is_in_range)).then_some(mesh)
    }
    let meshes = shape.objects.iter().filter_map(|object| plain(&object.geometry));
    // A polygon of very many corners counts as its triangles.
    let weight = |face: &[u32]| if face.len() > polygon::FEW_CORNERS { face.len() } else { 1 };
    let is_large = meshes.flat_map(Mesh::faces).map(weight).sum::<usize>() >= LEAST_POLYGONS;
    move |geometry| if is_large { plain(geometry) } else { None }
}

impl Facets {
    /// With the boxes of the shells that enclose a volume.
    pub(crate) fn new(shape: &Shape) -> (Self, Vec<Aabb>) {
        let (mut facets, takes) = (Self::default(), takes(shape));
        let drawn = shape.objects.iter().zip(0..).filter(|(object, _)| !object.is_hole);
        let meshes = drawn.filter_map(|(object, k)| Some((takes(&object.geometry)?, k)));
        let meshes: Vec<_> = meshes.collect();
        let has_normals = meshes.iter().any(|(mesh, _)| !mesh.normals().is_empty());
        for (mesh, object) in meshes {
            facets.add(mesh, has_normals);
            facets.objects.push((facets.triangles.len(), object));
        }
        let mut links = Links::new(&facets);
        if facets.join_equal_points(&links) {
            links = Links::new(&facets);
        }
        let open = links.sides().filter(|&(_, across)| across == OPEN);
        facets.open_edges =
            open.map(|(side, _)| (facets.ends(side), facets.object(side / 3))).collect();
        let closed_shells = shells::orient(&mut facets, &links);
        let used = facets.triangles.par_iter().map(|facet| Aabb::of(facets.points_of(facet)));
        facets.bounds = used.reduce_with(Aabb::union);
        (facets, closed_shells)
    }

    fn add(&mut self, mesh: &Mesh, has_normals: bool) {
        let (first_point, first_normal) = (self.points.len() as u32, self.normals.len() as u32);
        self.points.extend(mesh.positions());
        self.normals.extend(mesh.normals().iter().map(|n| n.normalize_or_zero().as_vec3()));
        self.triangles.reserve(mesh.face_count());
        let mut first_corner = 0;
        for face in mesh.faces() {
            let mut add = |places: [usize; 3], is_second_half| {
                let corners @ [a, b, c] = places.map(|k| first_point + face[k]);
                let point = |corner: u32| self.points[corner as usize];
                if point(a) != point(b) && point(b) != point(c) && point(c) != point(a) {
                    self.triangles.push(Facet { corners, closed: false, is_second_half });
                    let given = |k| mesh.normal_indices().get(first_corner + k);
                    let normals = || places.map(|k| given(k).map_or(NONE, |n| first_normal + n));
                    self.corner_normals.extend(has_normals.then(normals));
                }
            };
            if face.len() == 3 {
                add([0, 1, 2], false);
            } else {
                let points: SmallVec<[_; 4]> =
                    face.iter().map(|&k| mesh.positions()[k as usize]).collect();
                for [a, b, c, d] in polygon::cells(&points) {
                    add([a, b, d], false);
                    add([c, d, b], true);
                }
            }
            first_corner += face.len();
        }
    }

    /// Closes the seams at which a file has repeated its vertices, and says whether there were any.
    fn join_equal_points(&mut self, links: &Links) -> bool {
        let mut is_on_border = vec![false; self.points.len()];
        for (side, _) in links.sides().filter(|&(_, across)| across == OPEN) {
            self.ends(side).into_iter().for_each(|end| is_on_border[end as usize] = true);
        }
        let bits = |&k: &u32| self.points[k as usize].to_array().map(|x| (x + 0.0).to_bits());
        let mut numbers = Vec::from_iter(0..self.points.len() as u32);
        let mut border: Vec<_> =
            numbers.iter().copied().filter(|&k| is_on_border[k as usize]).collect();
        border.par_sort_unstable_by_key(|k| (bits(k), *k));
        let mut has_joined = false;
        for equal in border.chunk_by(|a, b| bits(a) == bits(b)).filter(|equal| equal.len() > 1) {
            equal.iter().for_each(|&k| numbers[k as usize] = equal[0]);
            has_joined = true;
        }
        for facet in self.triangles.iter_mut().take_while(|_| has_joined) {
            facet.corners = facet.corners.map(|corner| numbers[corner as usize]);
        }
        has_joined
    }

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

    /// The edges between two polygons, each with an object and its continuity. They are found anew
    /// on every call.
    pub fn joints(&self) -> Vec<([u32; 2], u32, Continuity)> {
        let links = Links::new(self);
        let joints = links.sides().filter_map(|(side, across)| {
            let (own, other) = (side / 3, across as usize / 3);
            let is_pair = across < OPEN && own < other;
            let is_diagonal = || other == own + 1 && self.triangles[other].is_second_half;
            (is_pair && !is_diagonal()).then(|| {
                let is_flat = self.normal(own).distance(self.normal(other)) <= KINK;
                (
                    self.ends(side),
                    self.object(own),
                    if is_flat { Continuity::G2 } else { Continuity::G0 },
                )
            })
        });
        joints.collect()
    }

    /// Side `3 t + k` runs from corner `k` of triangle `t` to the next.
    fn ends(&self, side: usize) -> [u32; 2] {
        let corners = self.triangles[side / 3].corners;
        [corners[side % 3], corners[(side + 1) % 3]]
    }
}
