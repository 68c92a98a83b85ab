//! Which objects wear a texture.

use patchlight_scene::{Geometry, Object, Scene};

/// The objects of a shape that are drawn with a texture in some instance, ascending.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Textured(pub(crate) Vec<u32>);

impl Textured {
    /// For each shape.
    pub(crate) fn of(scene: &Scene) -> Vec<Self> {
        let mut all = vec![Self::default(); scene.shapes.len()];
        if !scene.has_textures() {
            return all;
        }
        let has_image = |material: Option<usize>| {
            material.and_then(|k| scene.materials.get(k)).is_some_and(|m| !m.textures.is_empty())
        };
        let mut is_covered = vec![false; all.len()];
        for instance in scene.instances.iter().filter(|instance| has_image(instance.material)) {
            is_covered
                .get_mut(instance.shape)
                .into_iter()
                .for_each(|is_covered| *is_covered = true);
        }
        for ((own, shape), is_covered) in all.iter_mut().zip(&scene.shapes).zip(is_covered) {
            let wears = |object: &Object| match &object.geometry {
                Geometry::Curve(_) | Geometry::BetaCurve(_) => false,
                Geometry::Mesh(mesh) if mesh.faces().all(|face| face.len() == 2) => false,
                Geometry::Brep(brep) if brep.faces.iter().any(|f| has_image(f.material)) => true,
                _ => is_covered || has_image(object.material),
            };
            own.0.extend((0..).zip(&shape.objects).filter(|(_, o)| wears(o)).map(|(k, _)| k));
        }
        all
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn has(&self, object: u32) -> bool {
        self.0.binary_search(&object).is_ok()
    }
}
