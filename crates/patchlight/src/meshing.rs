//! What the commands and the viewer agree on when they turn a model into triangles or lines.

use std::path::Path;

use patchlight_formats::MeshFormat;
use patchlight_patches::PatchSet;
use patchlight_scene::{Geometry, Instance, Object, Scene};
use patchlight_tessellate::largest_stretch;
use patchlight_viewer::text::grouped;

use crate::Error;

/// As a fraction of the model's diagonal.
pub const DEFAULT_TOLERANCE: f64 = 1e-3;

/// What a mesh leaves out of a model. It is an error if that is everything.
pub fn loss(patches: &PatchSet) -> Result<Option<&'static str>, Error> {
    if patches.patch_count() == 0 {
        return Err(Error::OnlyCurves);
    }
    Ok((patches.curve_count() > 0).then_some("the curves are left out of the mesh"))
}

/// Says so if a tolerance is finer than trimmed faces are held.
pub fn accuracy_note(patches: &PatchSet, tolerance: f64) -> Option<String> {
    let of_instance = |instance: &Instance| {
        patches.shapes()[instance.shape].cell_accuracy * largest_stretch(instance.transform.matrix3)
    };
    let accuracy = patches.shown().map(of_instance).fold(0.0, f64::max);
    (tolerance < 2.0 * accuracy).then(|| {
        format!("trimmed faces are held to about {accuracy:.1e}, which may add to the tolerance")
    })
}

/// STL and 3MF are for printing, which needs solids.
pub fn open_note(patches: &PatchSet, output: &Path) -> Option<String> {
    let count = patches.open_edge_count() as u64;
    (count > 0 && matches!(MeshFormat::of(output), Ok(MeshFormat::Stl | MeshFormat::ThreeMf))).then(
        || format!("the mesh is not closed, so it may not print; open edges: {}", grouped(count)),
    )
}

/// Only what wears a texture has texture coordinates in its patches.
pub fn coordinates_note(scene: &Scene) -> Option<String> {
    let is_textured = |material: Option<usize>| {
        material.and_then(|k| scene.materials.get(k)).is_some_and(|m| !m.textures.is_empty())
    };
    let is_unused = |object: &Object| {
        !is_textured(object.material)
            && matches!(&object.geometry, Geometry::Mesh(mesh) if !mesh.texture_points().is_empty())
    };
    let mut objects = scene
        .shown()
        .filter(|i| !is_textured(i.material))
        .filter_map(|i| scene.shapes.get(i.shape))
        .flat_map(|shape| &shape.objects);
    objects
        .any(is_unused)
        .then(|| "texture coordinates that no texture uses are left out".to_owned())
}
