//! Small scenes that ask for more than the limits allow.

use glam::DVec3;
use patchlight_patches::{PatchSet, WarningKind};
use patchlight_scene::brep::{Brep, Face, Loop, Surface};
use patchlight_scene::{Geometry, Mesh, Object, Scene, Smoothing};

#[test]
fn smoothing_is_counted_before_it_expands() {
    let count = 32_000;
    let positions = (0..=count + 1).map(|i| DVec3::X * f64::from(i)).collect();
    let strip =
        Mesh::from_triangles(positions, (0..count).flat_map(|i| [i, i + 1, i + 2]).collect());
    let creases = (0..count).map(|i| ([i, i + 1], 9.0)).collect();
    let mut scene = Scene::from_objects(vec![Object::new(
        "",
        Geometry::Mesh(strip.unwrap().with_creases(creases, Vec::new()).unwrap()),
    )]);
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
