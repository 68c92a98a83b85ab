use glam::{DAffine3, DMat3, DVec3};
use patchlight_scene::{Geometry, Mesh, Object, Scene, Textures};

use crate::source::quoted;

const MAX_TRIANGLES: u64 = 500_000_000;

/// One object of one instance.
#[derive(Clone, Copy, Debug)]
pub(super) struct PlacedMesh<'a> {
    pub(super) instance: usize,
    pub(super) object: usize,
    pub(super) name: &'a str,
    pub(super) material: Option<usize>,
    pub(super) mesh: &'a Mesh,
    pub(super) transform: DAffine3,
}

/// Refuses a scene that has too many triangles to write each instance in full.
pub(super) fn check_flattened(scene: &Scene) -> Result<(), String> {
    let of_object = |object: &Object| match &object.geometry {
        Geometry::Mesh(mesh) => mesh.faces().map(|face| face.len().saturating_sub(2) as u64).sum(),
        _ => 0,
    };
    let counts: Vec<u64> =
        scene.shapes.iter().map(|shape| shape.objects.iter().map(of_object).sum()).collect();
    match scene.shown().filter_map(|instance| counts.get(instance.shape)).sum() {
        0..=MAX_TRIANGLES => Ok(()),
        count => Err(format!("the mesh has {count} triangles, and the limit is {MAX_TRIANGLES}")),
    }
}

/// Everything that the scene draws, instance by instance.
pub(super) fn all(scene: &Scene) -> Result<Vec<PlacedMesh<'_>>, String> {
    let mut parts = Vec::new();
    for (index, instance) in scene.instances.iter().enumerate().filter(|(_, i)| !i.hidden) {
        let shape = scene.shapes.get(instance.shape).ok_or("an instance has no shape")?;
        for (number, object) in shape.objects.iter().enumerate() {
            let Geometry::Mesh(mesh) = &object.geometry else {
                return Err(format!("{} is not a mesh", quoted(&object.name)));
            };
            parts.push(PlacedMesh {
                instance: index,
                object: number,
                name: &object.name,
                material: instance.material.or(object.material),
                mesh,
                transform: instance.transform,
            });
        }
    }
    Ok(parts)
}

impl PlacedMesh<'_> {
    /// Those of its material, if it has any.
    pub(super) fn textures<'s>(&self, scene: &'s Scene) -> Option<&'s Textures> {
        Some(&scene.materials.get(self.material?)?.textures).filter(|all| !all.is_empty())
    }

    /// A vertex in the world. Adding zero turns −0 into 0, so that equal values have equal bits.
    pub(super) fn position(&self, index: usize) -> DVec3 {
        self.transform.transform_point3(self.mesh.positions()[index]) + 0.0
    }

    /// The matrix that takes normals to the world, though not to unit length.
    pub(super) fn world_from_normal(&self) -> DMat3 {
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = self.transform.matrix3;
        DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * self.determinant().signum()
    }

    /// Each triangle's corners, as the corner's number and its vertex. Under a mirror the order is
    /// reversed, so that the outside stays outside.
    pub(super) fn triangles(&self) -> impl Iterator<Item = [(usize, u32); 3]> {
        let mirrored = self.determinant() < 0.0;
        let mut next_corner = 0;
        self.mesh.faces().flat_map(move |face| {
            let first = next_corner;
            next_corner += face.len();
            (2..face.len()).map(move |i| {
                let fan = if mirrored { [0, i, i - 1] } else { [0, i - 1, i] };
                fan.map(|i| (first + i, face[i]))
            })
        })
    }

    fn determinant(&self) -> f64 {
        self.transform.matrix3.determinant()
    }
}
