use std::f64::consts::SQRT_2;
use std::fs;
use std::path::Path;

use glam::{DVec3, Vec3};
use patchlight_formats::load;

use crate::{assert_point, clean, patches, read};

const QUAD: &str = "version = 1\n[surface.quad]\nkind = \"bezier\"\n\
    points = [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 0]]]\n";

#[test]
fn version_1_keeps_its_meaning() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/version-1");
    let loaded = load(&folder.join("scene.toml")).unwrap();
    assert_eq!((loaded.warnings.len(), &loaded.files[1]), (0, &folder.join("part.bpt")));
    let scene = loaded.scene;

    let camera = scene.camera.unwrap();
    assert_eq!(scene.unit_m, Some(0.0254));
    assert_eq!((scene.up, camera.target, camera.up), (DVec3::Y, DVec3::Y, DVec3::Z));
    assert_eq!((camera.eye.z, camera.fov_deg, camera.orthographic), (3.0, 30.0, true));
    assert_eq!(scene.lights[0].color, 2.0 * Vec3::X);
    assert!(scene.lights[0].direction.abs_diff_eq(DVec3::new(0.0, 0.6, 0.8), 1e-15));
    assert!(scene.materials[0].color.abs_diff_eq(Vec3::splat(0.21586), 1e-5));
    assert_eq!((scene.materials[0].roughness, scene.materials[0].metallic), (0.25, 1.0));

    let [placed, first, _, third, rest] = &scene.instances[..] else { panic!("{scene:?}") };
    assert_eq!((placed.name.as_str(), placed.material), ("placed", Some(0)));
    assert_eq!(placed.transform.transform_point3(DVec3::ONE), DVec3::new(-1.0, -4.0, 8.0));
    assert_eq!(third.transform.transform_point3(DVec3::X), DVec3::new(-2.0, 2.0, 0.0));
    assert_eq!(first.shape, third.shape);

    let [quad, facets] = &scene.shapes[placed.shape].objects[..] else { panic!("{scene:?}") };
    assert_eq!((quad.material, facets.material, patches(facets).len()), (Some(1), Some(0), 8));
    assert_eq!(patches(facets)[3].points()[0].truncate(), DVec3::Y);

    let [ring, dish, swung, sheet, card] = &scene.shapes[rest.shape].objects[..] else { panic!() };
    assert_point(ring, [0.0, 0.0], [1.0, 0.0, 0.0]);
    assert_point(ring, [1.0, 0.0], [1.0, 0.0, 0.0]);
    assert_point(dish, [0.125, 0.5], [1.0, -SQRT_2, -1.0]);
    assert_point(swung, [0.25, 1.0], [1.0, 0.0, 1.0]);
    assert_point(sheet, [0.0, 1.0], [1.0, 1.0, 0.0]);
    assert_eq!(card.net().segments.len(), 3);
}

#[test]
fn the_samples_read_without_warnings() {
    for sample in patchlight_scenes::ALL {
        assert!(clean(sample.name, sample.text).scene.camera.is_some(), "{}", sample.name);
    }
}

#[test]
fn mistakes_get_a_place_and_a_hint() {
    let bspline = "\"bspline\"\nknots = [\"clamped\", [0, 1]]";
    for (from, to, place, message, hint) in [
        ("points", "pionts", (4, 1), "unknown key `pionts`", "did you mean `points`?"),
        ("surface.", "surfaces.", (2, 2), "unknown key `surfaces`", "did you mean `surface`?"),
        ("bezier", "Bezier", (3, 8), "unknown kind `Bezier`", "did you mean `bezier`?"),
        (", [1, 1, 0]", "", (4, 35), "row 2 should have 2 points, but has 1", "as long as"),
        ("[0, 1, 0]", "[0, 1]", (4, 23), "expected 3 numbers, found 2", "[x, y, z, weight]"),
        ("\"bezier\"", bspline, (4, 21), "expected 4 knots, found 2", "2 + 1 + 1"),
        ("= 1", "= 1\nunit = 'inch'", (2, 8), "unknown unit `inch`", "`in`"),
        ("= 1", "= 3", (1, 11), "this version of the scene format is unknown", "versions 1 to 2"),
        ("]]]", "]]]\n[[instance]]\nof = 'qaud'", (6, 6), "unknown name `qaud`", "`quad`"),
        ("]]]", "]]]\n[instance]", (5, 1), "expected a list in square brackets", "[[instance]]"),
    ] {
        let error = read("a.toml", &QUAD.replacen(from, to, 1)).unwrap_err();
        assert_eq!((error.line().zip(error.column()), error.message()), (Some(place), message));
        assert!(error.hint().unwrap().contains(hint), "{error:?}");
    }
}

#[test]
fn cycles_and_explosions_of_files_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = |level: usize| folder.path().join(format!("{level}.toml"));
    let twice = |level| {
        format!("version = 1\nfile.a.path = '{level}.toml'\nfile.b.path = './{level}.toml'")
    };
    for level in 0..25 {
        fs::write(path(level), twice(level + 1)).unwrap();
    }
    fs::write(path(25), QUAD).unwrap();
    let few = load(&path(22)).unwrap();
    assert_eq!((few.scene.instances.len(), few.scene.shapes.len(), few.files.len()), (8, 1, 4));
    assert_eq!(load(&path(0)).unwrap_err().message(), "this makes more than 1000000 instances");

    fs::write(path(25), twice(23)).unwrap();
    let error = load(&path(22)).unwrap_err();
    assert_eq!((error.file(), error.message()), (&*path(25), "`23.toml` ends up including itself"));
}

#[test]
fn decimal_commas_in_lists_are_named() {
    for (point, expected) in [
        ("[1,5, 2,25, 0]", "expected 3 numbers, found 5: `1,5` seems to have a decimal comma"),
        ("[1,5, 2, 0]", "weight 0 is not positive: `1,5` seems to have a decimal comma"),
        ("[1,05, 2, 0]", "`1,05` has a decimal comma"),
        ("[1,5]", "expected 3 numbers, found 2"),
    ] {
        let error = read("a.toml", &QUAD.replacen("[0, 1, 0]", point, 1)).unwrap_err();
        assert_eq!(error.message(), expected);
    }
}
