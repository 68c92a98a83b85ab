//! Bézier patches in place of the faces that a format cannot hold.

use std::collections::BTreeMap;

use patchlight_formats::SplineFormat;
use patchlight_patches::PatchSet;
use patchlight_scene::{BezierPatch, Geometry, Object, Scene};

use crate::terminal::grouped;

/// Replaces each face that `format` cannot keep with its patches in `set`, and returns the warnings.
pub(super) fn replace_faces(
    scene: &mut Scene,
    set: &PatchSet,
    format: SplineFormat,
) -> Vec<String> {
    let is_lost = |object: &Object| match &object.geometry {
        Geometry::Brep(brep) => !brep.faces.iter().all(|face| format.keeps(face)),
        _ => false,
    };
    if !scene.shapes.iter().flat_map(|shape| &shape.objects).any(is_lost) {
        return Vec::new();
    }
    let mut count = 0;
    for (shape, patches) in scene.shapes.iter_mut().zip(set.shapes()) {
        // By object and face, the material of each face that is taken out.
        let mut lost = BTreeMap::new();
        for (object, index) in shape.objects.iter_mut().zip(0_u32..) {
            let Geometry::Brep(brep) = &mut object.geometry else { continue };
            for (face, number) in std::mem::take(&mut brep.faces).into_iter().zip(0_u32..) {
                if format.keeps(&face) {
                    brep.faces.push(face);
                } else {
                    lost.insert((index, number), face.material.or(object.material));
                }
            }
        }
        count += lost.len() as u64;
        let mut cells = BTreeMap::<_, Vec<_>>::new();
        for patch in &patches.patches {
            if let Some(&material) = lost.get(&(patch.object, patch.face)) {
                let net = if patch.flipped { patch.net.transposed() } else { patch.net.clone() };
                cells.entry((patch.object, material)).or_default().push(BezierPatch::Tensor(net));
            }
        }
        for ((index, material), cells) in cells {
            let name = &shape.objects[index as usize].name;
            let mut object = Object::new(name, Geometry::Patches(cells));
            object.material = material;
            shape.objects.push(object);
        }
        shape.objects.retain(|o| !matches!(&o.geometry, Geometry::Brep(b) if b.faces.is_empty()));
    }
    let loss = format!(
        "Bézier patches replace the faces that are not trimmed splines: {}",
        grouped(count)
    );
    set.warnings().iter().map(ToString::to_string).chain([loss]).collect()
}
