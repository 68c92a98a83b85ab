use std::collections::HashMap;

use glam::DVec3;
use patchlight_scene::{Geometry, Scene};

/// A list of triangles, to be measured.
#[derive(Clone, Debug)]
pub struct Triangles(pub Vec<[DVec3; 3]>);

impl Triangles {
    /// The triangular faces of a scene's meshes, in world coordinates. A mirror leaves their outsides
    /// outside.
    pub fn of(scene: &Scene) -> Self {
        let mut triangles = Vec::new();
        for instance in &scene.instances {
            for object in &scene.shapes[instance.shape].objects {
                let Geometry::Mesh(mesh) = &object.geometry else { continue };
                let place =
                    |i: u32| instance.transform.transform_point3(mesh.positions()[i as usize]);
                let faces = mesh.faces().filter_map(|face| <[u32; 3]>::try_from(face).ok());
                let is_mirrored = instance.transform.matrix3.determinant() < 0.0;
                let wound = |[a, b, c]: [u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
                triangles.extend(faces.map(|face| wound(face).map(place)));
            }
        }
        Self(triangles)
    }

    /// The number of edges with an odd number of triangles. Only equal vertices are the same.
    pub fn open_edge_count(&self) -> usize {
        self.windings().filter(|winding| winding % 2 != 0).count()
    }

    /// The number of edges run along more often one way than the other: 0 for an oriented solid.
    pub fn unbalanced_edge_count(&self) -> usize {
        self.windings().filter(|&winding| winding != 0).count()
    }

    /// The enclosed volume, positive if the triangles run counter-clockwise seen from outside.
    pub fn volume(&self) -> f64 {
        let apex = self.0.first().map_or(DVec3::ZERO, |triangle| triangle[0]);
        self.0.iter().map(|&[a, b, c]| (a - apex).dot((b - a).cross(c - a)) / 6.0).sum()
    }

    /// The total area.
    pub fn area(&self) -> f64 {
        self.0.iter().map(|&[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
    }

    fn windings(&self) -> impl Iterator<Item = i32> {
        let mut edges = HashMap::new();
        for triangle in &self.0 {
            // Adding zero turns −0 into 0.
            let [a, b, c] = triangle.map(|p| (p + 0.0).to_array().map(f64::to_bits));
            for (from, to) in [(a, b), (b, c), (c, a)] {
                *edges.entry((from.min(to), from.max(to))).or_insert(0) += from.cmp(&to) as i32;
            }
        }
        edges.into_values()
    }
}
