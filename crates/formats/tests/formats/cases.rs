//! Small files, each with one thing that is easily misread. `cases/expected.tsv` has areas and boxes.

use std::path::Path;

use glam::{DVec3, Vec3};
use patchlight_formats::{Loaded, load};
use patchlight_patches::PatchSet;
use patchlight_scene::{Aabb, Material, Scene, Smoothing};
use patchlight_testkit::Triangles;

use crate::warnings;

pub(crate) fn case(name: &str) -> Loaded {
    load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/cases").join(name)).unwrap()
}

/// The triangles of a scene that must give no warning, to a share of its diagonal.
#[track_caller]
pub(crate) fn meshed(scene: &Scene, share: f64) -> Triangles {
    let set = PatchSet::new(scene);
    assert_eq!(set.warnings(), []);
    let tolerance = share * set.bounds().diagonal();
    Triangles::of(&patchlight_tessellate::triangulate(scene, &set, tolerance).unwrap().into_scene())
}

/// The material of each object of each instance.
pub(crate) fn materials(scene: &Scene) -> Vec<Option<&Material>> {
    let indices = scene.instances.iter().flat_map(|instance| {
        let objects = scene.shapes[instance.shape].objects.iter();
        objects.map(|object| instance.material.or(object.material))
    });
    indices.map(|index| index.map(|index| &scene.materials[index])).collect()
}

#[test]
fn areas_and_boxes_are_right() {
    for row in include_str!("cases/expected.tsv").lines() {
        let words: Vec<_> = row.split_whitespace().collect();
        let numbers: Vec<f64> = words[2..].iter().map(|word| word.parse().unwrap()).collect();
        let loaded = case(words[0]);
        assert_eq!(loaded.warnings, [], "{row}");
        let mesh = meshed(&loaded.scene, 2e-5);
        assert!((mesh.area() / numbers[0] - 1.0).abs() < 1e-3, "{row}: {}", mesh.area());
        let Aabb { min, max } = Aabb::of(mesh.0.iter().flatten().copied());
        let near = |found: DVec3, k| found.abs_diff_eq(DVec3::from_slice(&numbers[k..]), 0.01);
        assert!(near(min, 1) && near(max, 4), "{row}: {min} {max}");
        assert_eq!(mesh.open_edge_count() == 0, words[1] == "closed", "{row}");
    }
}

#[test]
fn colours_go_where_they_belong() {
    for (name, colors) in [
        ("occurrence-colour-override.step", &[Vec3::X, Vec3::Z][..]),
        ("back-side-colour-first.step", &[Vec3::X]),
        ("colour-on-main-representation.step", &[Vec3::X]),
        ("two-material-libraries.obj", &[Vec3::X]),
    ] {
        let scene = case(name).scene;
        let found: Vec<_> = materials(&scene).iter().map(|m| m.unwrap().color.round()).collect();
        assert_eq!(found, colors, "{name}");
    }
    assert_eq!(materials(&case("black-face.igs").scene)[0].unwrap().color, Vec3::ZERO);
    assert_eq!(materials(&case("transparent-solid.step").scene)[0].unwrap().transmission, 0.7);
}

#[test]
fn names_wires_and_missing_parts() {
    let name = |file| case(file).scene.shapes[0].objects[0].name.clone();
    assert_eq!(["gbk-name.step", "name-ends-with-section-sign.step"].map(name), ["支架", "abc§"]);
    assert_eq!(PatchSet::new(&case("edge-wireframe.step").scene).curve_count(), 3);
    let [warning] = &warnings(&case("external-part.step"))[..] else { panic!() };
    assert!(warning.contains("part `wheel` is left out: cannot open `wheel.stp`"), "{warning}");
}

#[test]
fn what_a_file_hides_is_loaded_hidden() {
    for name in ["invisible-solid.step", "blanked-face.igs"] {
        let mut scene = case(name).scene;
        assert_eq!(scene.instances.iter().map(|i| i.hidden).collect::<Vec<_>>(), [false, true]);
        let shown = meshed(&scene, 1e-3).area();
        scene.instances[1].hidden = false;
        assert!(meshed(&scene, 1e-3).area() > 5.0 * shown, "{name}");
    }
}

#[test]
fn cages_follow_their_holes_and_chains() {
    for (name, area) in [("cage-hole-tag.obj", 20.0), ("cage-crease-chain.obj", 24.0)] {
        let mut loaded = case(name);
        assert_eq!(loaded.warnings, []);
        loaded.scene.set_smoothing(Smoothing::CatmullClark);
        assert!((meshed(&loaded.scene, 1e-4).area() - area).abs() < 1e-3, "{name}");
    }
    let tagged =
        crate::read("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nt creasemethod 0/0/1 other\n");
    assert!(warnings(&tagged.unwrap())[0].contains("`creasemethod` is not followed"));
}

#[test]
fn small_and_thin_things_keep_their_triangles() {
    let sliver = meshed(&case("sliver-empty-mesh.toml").scene, 1e-3);
    assert!((sliver.area() / 5e-6 - 1.0).abs() < 1e-6);
    let scene = case("tiny-solid-vanishes.step").scene;
    let set = PatchSet::new(&scene);
    let mesh = patchlight_tessellate::triangulate(&scene, &set, 1.0).unwrap().into_scene();
    assert_eq!(mesh.shapes[0].objects.len(), scene.shapes[0].objects.len());
    assert_eq!((set.warnings(), Triangles::of(&mesh).open_edge_count()), (&[][..], 0));
}

#[test]
fn close_holes_and_clustered_knots_are_cut() {
    let disc = |radii: [f64; 2]| std::f64::consts::PI * (radii[0].powi(2) - radii[1].powi(2));
    for (name, area) in [
        ("thin-ring-filled.toml", disc([100.0, 99.6])),
        ("rim-hole-filled.toml", disc([100.0, 2.0])),
    ] {
        assert!((meshed(&case(name).scene, 1e-6).area() - area).abs() < 0.3, "{name}");
    }
    for name in ["near-tangent-holes.step", "holes-near-rim.step"] {
        assert_eq!(meshed(&case(name).scene, 1e-5).open_edge_count(), 0, "{name}");
    }
    meshed(&case("trimmed-clustered-knots-1e-9.toml").scene, 1e-3);
}
