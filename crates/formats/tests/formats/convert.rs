//! Writing splines, and reading them back.

use std::fs;
use std::path::Path;

use glam::{DVec3, DVec4};
use patchlight_formats::{SplineFormat, load, save_splines};
use patchlight_scene::{BezierPatch, Geometry, Material, Object, RefineError, Scene};
use patchlight_spline::{TensorPatch, project};

use crate::clean;
use crate::kinds::KINDS;

fn scenes() -> Vec<Scene> {
    let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/version-1/scene.toml");
    let texts = patchlight_scenes::ALL.iter().map(|sample| sample.text).chain([KINDS]);
    texts.map(|text| clean("a.toml", text).scene).chain([load(&frozen).unwrap().scene]).collect()
}

/// The scene as it reads back, and the file's text.
pub(crate) fn round_trip(scene: &Scene, name: &str) -> (Scene, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    save_splines(scene, &path).unwrap();
    let loaded = load(&path).unwrap();
    assert_eq!(loaded.warnings, []);
    (loaded.scene, fs::read_to_string(path).unwrap())
}

/// Each object that is drawn, with its material and the middles of its pieces in the world.
fn drawn(scene: &Scene) -> Vec<(&Object, Material, Vec<DVec3>)> {
    let middle = |patch: &TensorPatch<DVec4>| project(patch.eval(0.5, 0.5));
    let mut drawn = Vec::new();
    for instance in &scene.instances {
        for object in &scene.shapes[instance.shape].objects {
            let points: Vec<_> = match &*object.geometry.without_beta() {
                Geometry::Patches(patches) => patches
                    .iter()
                    .map(|patch| match patch {
                        BezierPatch::Tensor(patch) => middle(patch),
                        BezierPatch::Triangle(patch) => middle(&patch.to_tensor()),
                    })
                    .collect(),
                Geometry::Surface(surface) => surface.to_patches().iter().map(middle).collect(),
                Geometry::Curve(c) => c.to_beziers().iter().map(|b| project(b.eval(0.5))).collect(),
                Geometry::Brep(brep) => {
                    brep.faces.iter().flat_map(crate::trimmed::middles).collect()
                }
                other => other.net().points,
            };
            let points = points.into_iter().map(|p| instance.transform.transform_point3(p));
            let material = instance.material.or(object.material);
            let material = material.map(|i| scene.materials[i].clone()).unwrap_or_default();
            drawn.push((object, material, points.collect()));
        }
    }
    drawn
}

#[test]
fn a_scene_file_keeps_every_bit() {
    for scene in scenes() {
        let (read, _) = round_trip(&scene, "a.toml");
        assert_eq!((read.up, read.camera, &read.lights), (scene.up, scene.camera, &scene.lights));
        assert_eq!(read.materials, scene.materials);
        let placings = |scene: &Scene| -> Vec<_> {
            scene.instances.iter().map(|i| (i.name.clone(), i.transform, i.material)).collect()
        };
        assert_eq!(placings(&read), placings(&scene));
        let (before, after) = (drawn(&scene), drawn(&read));
        assert_eq!(before.len(), after.len());
        for ((a, a_material, _), (b, b_material, _)) in before.iter().zip(&after) {
            assert_eq!((&a.geometry, a_material), (&b.geometry, b_material));
            assert!(a.name == b.name || a.name.is_empty(), "{} became {}", a.name, b.name);
        }
    }
}

#[test]
fn obj_keeps_shapes_and_colours() {
    for scene in scenes() {
        let (read, _) = round_trip(&scene, "my #1.obj");
        // Sums do not depend on the order of the pieces, which mirrors and meshes change.
        let sums = |scene| {
            let mut sums = [DVec3::ZERO; 2];
            for (_, material, points) in drawn(scene) {
                sums[0] += points.iter().map(|p| p.map(f64::sin)).sum::<DVec3>();
                sums[1] += material.color.as_dvec3() * points.len() as f64;
            }
            sums
        };
        let (before, after) = (sums(&scene), sums(&read));
        assert!(before[0].abs_diff_eq(after[0], 1e-9), "{before:?} {after:?}");
        assert!(before[1].abs_diff_eq(after[1], 1e-5 * before[1].length()), "{before:?} {after:?}");
    }
}

#[test]
fn awkward_names_and_weighted_points_stay_readable() {
    let text = "version = 1\n[curve.'a \"b\".c']\nkind = 'bspline'\nknots = 'closed'\n\
        points = [[0.1, 0, 0, 3], [1e300, 1e-300, 0], [0, 0.7, 0, 0.3]]";
    let (read, text) = round_trip(&clean("a.toml", text).scene, "a.toml");
    assert_eq!(read.shapes[0].objects[0].name, "a \"b\".c");
    let end =
        "knots = \"periodic\"\npoints = [[0.1, 0, 0, 3], [1e300, 1e-300, 0], [0, 0.7, 0, 0.3]]\n";
    assert!(text.ends_with(end), "{text}");
}

#[test]
fn losses_are_named() {
    let scene = clean("a.toml", KINDS).scene;
    let points = "B-spline points replace the original points in `hermite` and 3 more";
    assert_eq!(SplineFormat::Scene.losses(&scene), [points]);
    let losses = SplineFormat::Obj.losses(&scene).join("\n");
    assert!(losses.contains("lights") && losses.contains("tension in `biased` and 2 more"));
}

#[test]
fn refining_keeps_the_shape_and_refuses_a_blow_up() {
    let scene = clean("a.toml", KINDS).scene;
    let finer = scene.refined(2).unwrap();
    for ((a, _, middles), (b, _, finer_middles)) in drawn(&scene).iter().zip(drawn(&finer)) {
        let parts = match (&*a.geometry.without_beta(), &b.geometry) {
            (Geometry::Curve(a), Geometry::Curve(b)) => {
                assert!(a.eval(0.3).abs_diff_eq(b.eval(0.3), 1e-12));
                4
            }
            (Geometry::Surface(a), Geometry::Surface(b)) => {
                assert!(a.eval(0.3, 0.8).abs_diff_eq(b.eval(0.3, 0.8), 1e-12));
                16
            }
            other => panic!("{other:?}"),
        };
        assert_eq!(finer_middles.len(), parts * middles.len());
    }
    assert!(matches!(scene.refined(u32::MAX), Err(RefineError::TooLarge { most: 9, .. })));
}

#[test]
fn refining_quarters_patches() {
    let text = "version = 1\n\
        surface.a = { kind = 'triangle', points = [[[0, 0, 0], [2, 0, 0]], [[0, 2, 0]]] }\n\
        surface.b = { kind = 'bezier', points = [[[0, 0, 0], [0, 2, 0]], [[2, 0, 0], [2, 2, 0]]] }";
    let finer = clean("a.toml", text).scene.refined(1).unwrap();
    for (object, counts) in finer.shapes[0].objects.iter().zip([(12, 6), (16, 9)]) {
        let mut points: Vec<_> = object.net().points.iter().map(|p| (p.x, p.y)).collect();
        assert!(points.iter().all(|(x, y)| x.fract() == 0.0 && y.fract() == 0.0));
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
        points.dedup();
        assert_eq!((object.geometry.point_count(), points.len()), counts);
    }
}

#[test]
fn a_scene_file_keeps_the_unit() {
    let mut scene = clean("a.igs", &crate::iges::file(crate::iges::CAN)).scene;
    assert!(round_trip(&scene, "a.toml").1.contains("\nunit = \"mm\"\n"));
    for unit_m in [Some(1e-3), Some(2.5e-7), None] {
        scene.unit_m = unit_m;
        assert_eq!(round_trip(&scene, "a.toml").0.unit_m, unit_m);
    }
}

#[test]
fn clear_glass_stays_visible_to_others_and_clear_to_us() {
    let mut scene = crate::cases::case("transparent-solid.step").scene;
    scene.materials[0].transmission = 1.0;
    let set = patchlight_patches::PatchSet::new(&scene);
    let mesh = patchlight_tessellate::triangulate(&scene, &set, 0.1).unwrap().into_scene();
    let folder = tempfile::tempdir().unwrap();
    let [obj, mtl, glb] = ["a.obj", "a.mtl", "a.glb"].map(|name| folder.path().join(name));
    save_splines(&mesh, &obj).unwrap();
    assert!(fs::read_to_string(mtl).unwrap().contains("\nd 0.25\n"));
    assert_eq!(load(&obj).unwrap().scene.materials[0].transmission, 1.0);

    patchlight_formats::save_mesh(&mesh, &glb).unwrap();
    let file = gltf::Gltf::open(glb).unwrap();
    let thickness = file.materials().next().unwrap().volume().unwrap().thickness_factor();
    assert!((thickness - 4.0).abs() < 0.2, "{thickness}");
    assert!(patchlight_formats::save_mesh(&Scene::new(), &obj).is_err());
}
