//! Small scenes that ask for more than the limits allow.

use std::sync::Arc;

use glam::{DVec2, DVec3, UVec2};
use patchlight_patches::{PatchSet, WarningKind};
use patchlight_scene::brep::{Brep, Face, Loop, Surface};
use patchlight_scene::{
    CageRules, Creasing, Geometry, Image, Material, Mesh, Object, Scene, Smoothing,
};

/// A strip of triangles with texture coordinates, and a crease that Loop may halve nine times.
fn creased_strip(count: u32) -> Scene {
    let positions = (0..=count + 1).map(|i| DVec3::X * f64::from(i)).collect();
    let strip =
        Mesh::from_triangles(positions, (0..count).flat_map(|i| [i, i + 1, i + 2]).collect());
    let strip = strip.unwrap().with_texture_points(vec![DVec2::ZERO], vec![0; 3 * count as usize]);
    let creases = (0..count).map(|i| ([i, i + 1], 9.0)).collect();
    let mut rules = CageRules::default();
    rules.creasing = Creasing::Chaikin;
    let strip = strip.unwrap().with_rules(rules).with_creases(creases, Vec::new()).unwrap();
    Scene::from_objects(vec![Object::new("", Geometry::Mesh(strip))])
}

#[test]
fn the_charts_of_a_textured_cage_are_counted() {
    let mut scene = creased_strip(32_000);
    scene.set_smoothing(Smoothing::Loop);
    let mut material = Material::new("skin", Default::default());
    material.textures.color = Image::new(UVec2::ONE, vec![255; 4]).map(Arc::new);
    scene.materials.push(material);
    scene.shapes[0].objects[0].material = Some(0);
    let error = PatchSet::check_size(&scene).unwrap_err();
    assert!(error.to_string().starts_with("the model makes 32832000 patches"), "{error}");
}

#[test]
fn smoothing_is_counted_before_it_expands() {
    let mut scene = creased_strip(32_000);
    assert_eq!(PatchSet::check_size(&scene), Ok(()));
    scene.set_smoothing(Smoothing::Loop);
    assert_eq!(
        PatchSet::check_size(&scene).unwrap_err().to_string(),
        "the model makes 16416000 patches, and the limit is 16000000"
    );
}

#[test]
fn holes_are_counted_before_they_are_cut() {
    let mut face = Face::new(Surface::Plane(Default::default()), Vec::new());
    face.loops = vec![Loop::Edges(Vec::new()); 1_000_001];
    let mut brep = Brep::default();
    brep.faces.push(face);
    let scene = Scene::from_objects(vec![Object::new("", Geometry::Brep(brep))]);
    let error = PatchSet::check_size(&scene).unwrap_err();
    assert!(error.to_string().starts_with("the model makes 160000004 Bézier"), "{error}");
    let set = PatchSet::new(&scene);
    assert!(set.is_empty() && set.warnings()[0].kind() == WarningKind::Limit);
}
