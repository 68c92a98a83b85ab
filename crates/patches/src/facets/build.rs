//! Which meshes become facets, and how.

use glam::DVec3;
use patchlight_scene::{Aabb, Geometry, Mesh, Shape};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::links::{Links, NONE, OPEN};
use super::{Facet, Facets, shells};
use crate::textured::Textured;
use crate::tolerances::MAX_COORDINATE;
use crate::{polygon, smooth};

/// A shape with this many polygons has them as facets. As patches they would take a second to load.
const LEAST_POLYGONS: usize = 1 << 17;

/// Facets have no texture coordinates, so a textured shape stays patches while WebGPU's default
/// limits hold them.
const LEAST_TEXTURED: usize = 1 << 20;

/// Says which of a shape's objects have their polygons as facets.
pub(crate) fn takes(
    shape: &Shape,
    textured: &Textured,
) -> impl Fn(&Geometry) -> Option<&Mesh> + Sync + use<> {
    fn plain(geometry: &Geometry) -> Option<&Mesh> {
        let Geometry::Mesh(mesh) = geometry else { return None };
        let is_in_range = |point: &DVec3| point.abs().max_element() <= MAX_COORDINATE;
        (!smooth::takes(mesh) && mesh.positions().iter().all(is_in_range)).then_some(mesh)
    }
    let meshes = shape.objects.iter().filter_map(|object| plain(&object.geometry));
    // A polygon of very many corners counts as its triangles.
    let weight = |face: &[u32]| if face.len() > polygon::FEW_CORNERS { face.len() } else { 1 };
    let is_large = meshes.flat_map(Mesh::faces).map(weight).sum::<usize>()
        >= if textured.is_empty() { LEAST_POLYGONS } else { LEAST_TEXTURED };
    move |geometry| if is_large { plain(geometry) } else { None }
}

impl Facets {
    /// With the boxes of the shells that enclose a volume.
    pub(crate) fn new(shape: &Shape, textured: &Textured) -> (Self, Vec<Aabb>) {
        let (mut facets, takes) = (Self::default(), takes(shape, textured));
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
}
