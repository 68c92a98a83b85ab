//! A scene's triangles, with the nodes, faces and edges that they came from.

use glam::DVec3;
use patchlight_scene::{EdgeId, FaceId, Geometry, NodeId, Scene};

/// Triangle meshes within a tolerance of a model, which know where they came from.
#[derive(Clone, Debug)]
pub struct Triangulation {
    pub(crate) scene: Scene,
    /// For each of its instances.
    pub(crate) nodes: Vec<NodeId>,
    /// For each of its shapes: the index of the original, and the origins of each mesh.
    pub(crate) origins: Vec<(usize, Vec<Origins>)>,
}

/// Where the triangles of one mesh came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origins {
    pub(crate) object: usize,
    /// Each face, after the number of the triangles up to its last. With none, each triangle is a face.
    pub(crate) faces: Vec<(usize, usize)>,
    /// The sides that lie on edges, by their ascending vertices, with the number of the edge. Sorted.
    pub(crate) edges: Vec<([u32; 2], u32)>,
}

/// A triangle of a [`Triangulation`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshTriangle {
    /// In world coordinates, counter-clockwise from outside.
    pub corners: [DVec3; 3],
    /// The part that it belongs to, in the original scene.
    pub node: NodeId,
    /// The face that it lies on, in the original scene.
    pub face: FaceId,
    /// For the side from each corner to the next, the edge that it follows, if any.
    pub edges: [Option<EdgeId>; 3],
}

impl Triangulation {
    /// The meshes, with the tree, the instances and the materials of the original. It can be saved.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// As [`Self::scene`].
    pub fn into_scene(self) -> Scene {
        self.scene
    }

    /// Every triangle of every instance.
    pub fn triangles(&self) -> impl Iterator<Item = MeshTriangle> {
        self.scene.instances.iter().zip(&self.nodes).flat_map(|(instance, &node)| {
            let (shape, origins) = &self.origins[instance.shape];
            let order =
                if instance.transform.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
            let objects = self.scene.shapes[instance.shape].objects.iter().zip(origins);
            let meshes = objects.filter_map(|(object, origins)| match &object.geometry {
                Geometry::Mesh(mesh) => Some((mesh, origins)),
                _ => None,
            });
            meshes.flat_map(move |(mesh, origins)| {
                mesh.faces().enumerate().map(move |(index, corners)| {
                    let corners = order.map(|k| corners[k]);
                    let run = origins.faces.partition_point(|&(end, _)| end <= index);
                    let face = origins.faces.get(run).map_or(index, |&(_, face)| face);
                    let edge = |k: usize| {
                        let [a, b] = [corners[k], corners[(k + 1) % 3]];
                        let found =
                            origins.edges.binary_search_by_key(&[a.min(b), a.max(b)], |e| e.0);
                        Some(EdgeId::new(*shape, origins.edges[found.ok()?].1 as usize))
                    };
                    MeshTriangle {
                        corners: corners.map(|k| {
                            instance.transform.transform_point3(mesh.positions()[k as usize])
                        }),
                        node,
                        face: FaceId::new(*shape, origins.object, face),
                        edges: [0, 1, 2].map(edge),
                    }
                })
            })
        })
    }
}
