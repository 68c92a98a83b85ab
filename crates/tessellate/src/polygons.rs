//! Triangles as the polygon meshes of a scene.

use std::ops::Range;

use glam::{DAffine3, DVec3};
use patchlight_patches::{Facets, Patch};
use patchlight_scene::{Geometry, Mesh, MeshError, Object, Shape};
use rustc_hash::FxHashMap;

use crate::{pack_normal, unpack_normal};

/// A sequence of values, as the distinct ones and an index for each.
#[derive(Debug, Default)]
pub struct Numbering<T> {
    pub values: Vec<T>,
    pub numbers: Vec<u32>,
    known: FxHashMap<T, u32>,
}

impl<T: Copy + Eq + std::hash::Hash> Numbering<T> {
    pub fn add(&mut self, value: T) {
        let number = self.number(value);
        self.numbers.push(number);
    }

    /// The index of a value, which does not join the sequence.
    pub(crate) fn number(&mut self, value: T) -> u32 {
        *self.known.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() as u32 - 1
        })
    }
}

/// An object, and one of the materials that its faces have.
pub type MaterialGroup = (u32, Option<usize>);

/// Facets are triangles already, and exact.
pub fn facet_mesh(
    facets: &Facets,
    triangles: Range<usize>,
    transform: DAffine3,
) -> Result<Mesh, MeshError> {
    let (mut corners, mut normals) = (Numbering::default(), Numbering::default());
    let for_normals = transform.matrix3.inverse().transpose();
    for triangle in triangles {
        let given = facets.shading_normals(triangle).map(|normals| normals.map(|n| n.as_dvec3()));
        let own = given.unwrap_or_else(|| [facets.normal(triangle); 3]);
        for k in if transform.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] } {
            corners.add(facets.triangles[triangle].corners[k]);
            normals.add(pack_normal((for_normals * own[k]).normalize_or_zero().as_vec3()));
        }
    }
    let place = |corner: u32| transform.transform_point3(facets.points[corner as usize]);
    with_normals(corners.values.into_iter().map(place).collect(), corners.numbers, normals)
}

pub fn with_normals(
    points: Vec<DVec3>,
    corners: Vec<u32>,
    normals: Numbering<u32>,
) -> Result<Mesh, MeshError> {
    let direction = |code| unpack_normal(code).as_dvec3().normalize_or(DVec3::Z);
    let directions = normals.values.into_iter().map(direction).collect();
    let mesh = Mesh::from_triangles(points, corners);
    mesh.and_then(|mesh| mesh.with_normals(directions, normals.numbers))
}

pub fn material_group(patch: &Patch, source: &Shape) -> MaterialGroup {
    let object = &source.objects[patch.object as usize];
    let face = match &object.geometry {
        Geometry::Brep(brep) => brep.faces.get(patch.face as usize),
        _ => None,
    };
    (patch.object, face.and_then(|face| face.material).or(object.material))
}

/// A mesh with the name and the material of its group.
pub fn group_object(mesh: Mesh, (object, material): MaterialGroup, source: &Shape) -> Object {
    let mut object = Object::new(&source.objects[object as usize].name, Geometry::Mesh(mesh));
    object.material = material;
    object
}
