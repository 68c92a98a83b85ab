//! Smoothing, creases and corners.

use std::fs;

use patchlight_formats::{Loaded, load, save_splines};
use patchlight_scene::{Boundary, Creasing, Geometry, Mesh, Smoothing};

use crate::{clean, error, objects, read, warnings};

const CAGE: &str = include_str!("version-1/cage.toml");
const SQUARE: &str = "v 9 9 9\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 3 4 5 2\n";

fn mesh(loaded: &Loaded) -> &Mesh {
    let Geometry::Mesh(mesh) = &objects(loaded)[0].geometry else { panic!("not a mesh") };
    mesh
}

/// The sum of each tag's points, and its sharpness, since files number vertices differently.
fn tags(mesh: &Mesh) -> Vec<([f64; 3], f64)> {
    let at = |vertex: u32| mesh.positions()[vertex as usize];
    let creases = mesh.creases().iter().map(|&([a, b], s)| ((at(a) + at(b)).to_array(), s));
    let mut all: Vec<_> =
        creases.chain(mesh.sharp_vertices().iter().map(|&(a, s)| (at(a).to_array(), s))).collect();
    all.sort_by(|a, b| a.partial_cmp(b).unwrap());
    all
}

#[test]
fn a_scene_file_gives_smoothing_and_creases_and_convert_keeps_them() {
    let loaded = clean("cage.toml", CAGE);
    assert_eq!(mesh(&loaded).smoothing(), Smoothing::Loop);
    assert_eq!(mesh(&loaded).creases(), [([0, 1], 1.5), ([1, 2], 1.5), ([2, 0], 10.0)]);
    assert_eq!(mesh(&loaded).sharp_vertices(), [(3, 2.0)]);
    let folder = tempfile::tempdir().unwrap();
    for (name, smoothing) in [("out.toml", Smoothing::Loop), ("out.obj", Smoothing::None)] {
        save_splines(&loaded.scene, &folder.path().join(name)).unwrap();
        let again = load(&folder.path().join(name)).unwrap();
        assert_eq!(
            (tags(mesh(&again)), mesh(&again).smoothing()),
            (tags(mesh(&loaded)), smoothing)
        );
    }
    assert!(error("a.toml", &CAGE.replace("\"loop", "\"lop")).contains("lop"));
}

#[test]
fn holes_and_rules_pass_between_obj_and_scene_files() {
    let tags =
        "f 1 2 3\nt hole 1/0/0 1\nt interpolateboundary 1/0/0 2\nt creasemethod 0/0/1 chaikin\n";
    let (mut loaded, folder) =
        (clean("a.obj", &format!("{SQUARE}{tags}")), tempfile::tempdir().unwrap());
    for name in ["out.toml", "out.obj"] {
        save_splines(&loaded.scene, &folder.path().join(name)).unwrap();
        loaded = load(&folder.path().join(name)).unwrap();
        let (holes, rules) = (mesh(&loaded).holes(), mesh(&loaded).rules());
        assert_eq!(
            (holes, rules.boundary, rules.creasing),
            (&[1][..], Boundary::EdgeOnly, Creasing::Chaikin)
        );
    }
}

#[test]
fn obj_tags_count_the_files_vertices_from_zero() {
    let text =
        format!("{SQUARE}t crease 4/1/0 1 2 2 3 4.7\nt corner 2/2/0 1 4 1 2\nt hole 1/0/0 0\n");
    let expected =
        [([0., 0., 0.], 1.0), ([0., 1., 0.], 2.0), ([1., 0., 0.], 4.7), ([2., 1., 0.], 4.7)];
    assert_eq!(tags(mesh(&clean("a.obj", &text))), expected);
    for faulty in ["crease 2/1/0 1 5 1", "crease 2/1/0 1 2", "corner 1/1/0 1 -1", "hole 1/0/0 x"] {
        let loaded = read("a.obj", &format!("{SQUARE}t {faulty}\n")).unwrap();
        assert!(warnings(&loaded)[0].contains("a.obj:7"), "{faulty}");
    }
}

#[test]
fn one_file_can_be_included_with_and_without_smoothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.obj"), SQUARE).unwrap();
    let text =
        "version = 1\n[file]\na = { path = 'a.obj', smooth = 'pn' }\nb = { path = 'a.obj' }\n";
    fs::write(folder.path().join("a.toml"), text).unwrap();
    let scene = load(&folder.path().join("a.toml")).unwrap().scene;
    let smoothing = |k: usize| match &scene.shapes[scene.instances[k].shape].objects[0].geometry {
        Geometry::Mesh(mesh) => mesh.smoothing(),
        other => panic!("{other:?}"),
    };
    assert_eq!([0, 1].map(smoothing), [Smoothing::Pn, Smoothing::None]);
}
