//! Saving edits into the text that the scene came from.

use std::fs;
use std::path::{Path, PathBuf};

use glam::{DVec3, dvec3};
use patchlight_formats::{load, save_edits};
use patchlight_scene::Scene;
use patchlight_scene::edit::{ControlGrid, Grab, KnotStrip, PointId, add_curve, curve_around};
use patchlight_spline::Direction;
use tempfile::TempDir;

const WAVE: &str = "# A wave.
version = 1

[curve.wave]   # the only one
kind = 'bspline'
points = [
    [0.0, 0, 0],   # start
    [1,   1, 0],   # crest
    [2,  -1, 0], [3e0, 0, 0],
]
";

fn open(text: &str) -> (TempDir, PathBuf, Scene) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    fs::write(folder.path().join("part.bpt"), "1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n").unwrap();
    fs::write(&path, text).unwrap();
    let scene = load(&path).unwrap().scene;
    (folder, path, scene)
}

fn drag(scene: &mut Scene, shape: usize, object: usize, offset: DVec3) -> bool {
    let shape = &mut scene.shapes[shape];
    let grab = Grab::control_point(shape, PointId { object, index: 1 });
    grab.and_then(|grab| grab.move_to(shape, grab.position() + offset)).is_ok()
}

/// Saves, checks that the file draws the same points, and returns its text and the warnings.
fn save(scene: &Scene, source: &Path, path: &Path) -> (String, String) {
    let warnings = save_edits(scene, Some(source), path).unwrap().join("\n");
    let drawn = |scene: &Scene| {
        let mut points = Vec::new();
        for instance in &scene.instances {
            let nets = scene.shapes[instance.shape].objects.iter().map(|o| o.geometry.net());
            let placed =
                nets.flat_map(|net| net.points).map(|p| instance.transform.transform_point3(p));
            points.extend(placed.map(|point| (point + 0.0).to_array().map(f64::to_bits)));
        }
        points.sort_unstable();
        points
    };
    assert!(drawn(&load(path).unwrap().scene) == drawn(scene));
    (fs::read_to_string(path).unwrap(), warnings)
}

#[test]
fn only_the_number_that_changed_is_rewritten() {
    for text in [WAVE.to_owned(), WAVE.replace('\n', "\r\n")] {
        let (_folder, path, mut scene) = open(&text);
        drag(&mut scene, 0, 0, DVec3::Y * 0.5);
        let expected = text.replace("[1,   1, 0]", "[1,   1.5, 0]");
        assert_eq!(save(&scene, &path, &path), (expected, String::new()));
    }
}

#[test]
fn comments_outlive_new_points_and_new_curves_can_be_saved_again() {
    let (_folder, path, mut scene) = open(WAVE);
    let sheet = ControlGrid::of(&scene.shapes[0], PointId { object: 0, index: 0 }).unwrap();
    KnotStrip::new(&scene.shapes[0], &sheet, Direction::V)
        .insert_knot(&mut scene.shapes[0], 0.3)
        .unwrap();
    let without = scene.clone();
    add_curve(&mut scene, curve_around(&DVec3::AXES, true).unwrap());
    save(&scene, &path, &path);
    drag(&mut scene, 1, 0, DVec3::ONE);
    let (text, warnings) = save(&scene, &path, &path);
    assert_eq!(warnings, "");
    for kept in ["# A wave.", "# the only one", "# start", "# crest", "[curve.curve-1]"] {
        assert!(text.contains(kept), "{text}");
    }
    assert!(save(&without, &path, &path).0.contains("# [curve.curve-1]"));
}

#[test]
fn sweeps_and_symmetries_are_written_out() {
    let surface = "[surface.wall]\nkind = 'extrude'\n# Tall.\nprofile = 'wave'\noffset = [0, 0, 1]
        symmetry = { turns = 3 }\n";
    let uses = ["", "[[instance]]\nof = 'wall'\nscale = 2", "[group.all]\nparts = ['wall']"];
    for user in uses {
        let (_folder, path, mut scene) = open(&[WAVE, surface, user].concat());
        drag(&mut scene, 0, 1, DVec3::ONE);
        let (text, warnings) = save(&scene, &path, &path);
        assert!(
            warnings.contains("symmetry of `wall`") && !warnings.contains("anew"),
            "{warnings}"
        );
        assert!(text.contains("# Tall.\n# profile = 'wave'") && text.contains("# crest"), "{text}");
        drag(&mut scene, 0, 2, DVec3::ONE);
        assert_eq!(save(&scene, &path, &path).1, "");
    }
}

#[test]
fn an_included_file_is_found_from_elsewhere_and_never_changed() {
    let (folder, path, mut scene) = open(&format!("{WAVE}[file.part]\npath = 'part.bpt'\n"));
    let (elsewhere, part) = (tempfile::tempdir().unwrap(), folder.path().join("part.bpt"));
    assert_eq!(save(&scene, &path, &elsewhere.path().join("copy.toml")).1, "");
    let before = fs::read(&part).unwrap();
    drag(&mut scene, 0, 0, DVec3::ONE);
    let (text, warnings) = save(&scene, &path, &path);
    assert!(text.starts_with(WAVE) && warnings.contains("included file `part`"), "{warnings}");
    assert_eq!(fs::read(&part).unwrap(), before);
    assert!(save_edits(&scene, Some(&path), &part).is_err());
}

#[test]
fn text_that_cannot_be_kept_is_backed_up() {
    let text = format!("{WAVE}[group.g]\nparts = ['wave']\n[[instance]]\nof = 'wave'\nscale = 2\n");
    let (folder, path, mut scene) = open(&text);
    drag(&mut scene, 0, 0, DVec3::ONE);
    assert!(save(&scene, &path, &path).1.contains("only one of the places"));
    assert_eq!(fs::read_to_string(folder.path().join("scene.toml.1.bak")).unwrap(), text);
}

#[test]
fn every_object_of_the_samples_can_be_edited_and_saved_in_place() {
    for sample in patchlight_scenes::ALL {
        let (_folder, path, mut scene) = open(sample.text);
        assert_eq!(save(&scene, &path, &path).0, sample.text);
        for shape in 0..scene.shapes.len() {
            for object in 0..scene.shapes[shape].objects.len() {
                drag(&mut scene, shape, object, dvec3(0.1, 0.2, 0.3));
            }
        }
        let (text, warnings) = save(&scene, &path, &path);
        assert!(!warnings.contains("anew"), "{}: {warnings}", sample.name);
        let mut comments = sample.text.lines().filter(|line| line.starts_with('#'));
        assert!(comments.all(|comment| text.contains(comment)), "{text}");
    }
}
