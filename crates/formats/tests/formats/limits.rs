//! Small inputs that ask for more than the limits allow.

use std::fs;

use glam::DVec3;
use patchlight_formats::{load, save_mesh};
use patchlight_scene::{Geometry, Instance, Mesh, Object, Scene};

use crate::{clean, error};

const QUAD: &str = "version = 1\n[surface.quad]\nkind = \"bezier\"\n\
    points = [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 0]]]\n";

fn triangles(count: usize) -> Mesh {
    Mesh::from_triangles(vec![DVec3::X, DVec3::Y, DVec3::Z], [0, 1, 2].repeat(count)).unwrap()
}

fn scene_of(mesh: Mesh) -> Scene {
    Scene::from_objects(vec![Object::new("", Geometry::Mesh(mesh))])
}

/// A surface of degree 15 with `side` by `side` control points, and these parameter values.
fn surface(attributes: &str, side: usize, values: usize) -> String {
    let values: String = (0..values).map(|i| format!(" {i}")).collect();
    let points = " 1".repeat(side * side);
    format!(
        "v 0 0 0\n{attributes}\ndeg 15 15\nsurf 0 9999 0 9999{points}\n\
         parm u{values}\nparm v{values}\nend\n"
    )
}

#[test]
#[cfg(unix)] // Elsewhere the file might not be sparse.
fn a_huge_file_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let (huge, scene) = (folder.path().join("huge.bpt"), folder.path().join("a.toml"));
    fs::File::create(&huge).unwrap().set_len(5 << 30).unwrap();
    fs::write(&scene, "version = 1\nfile.a.path = 'huge.bpt'").unwrap();
    for path in [huge, scene] {
        assert!(load(&path).unwrap_err().message().ends_with("larger than the limit of 4 GiB"));
    }
}

#[test]
fn knots_are_counted_before_they_expand() {
    assert_eq!(
        error("a.obj", &surface("cstype bspline", 725, 741)),
        "a.obj: the model makes 129049600 Bézier control points, and the limit is 128000000"
    );
}

#[test]
fn a_change_of_basis_is_counted_before_it_expands() {
    let matrix = " 1".repeat(256);
    let attributes = format!("cstype bmatrix\nstep 1 1\nbmat u{matrix}\nbmat v{matrix}");
    let error = error("a.obj", &surface(&attributes, 315, 301));
    assert!(error.ends_with("in Bézier form, over 16000000 points are added"), "{error}");
}

#[test]
fn includes_nest_32_deep() {
    let folder = tempfile::tempdir().unwrap();
    let path = |level: usize| folder.path().join(format!("{level}.toml"));
    for level in 0..32 {
        fs::write(path(level), format!("version = 1\nfile.a.path = '{}.toml'", level + 1)).unwrap();
    }
    fs::write(path(32), QUAD).unwrap();
    assert_eq!(load(&path(1)).unwrap().files.len(), 32);
    assert_eq!(load(&path(0)).unwrap_err().message(), "files are nested more than 32 deep");
}

#[test]
fn long_names_are_cut_before_they_are_copied() {
    let name = "é".repeat(5000);
    let text = format!("{QUAD}[[instance]]\nof = 'quad'\nname = '{name}'\nrepeat.count = 2");
    assert_eq!(clean("a.toml", &text).scene.instances[1].name, name[..256]);
}

#[test]
fn an_export_of_too_many_triangles_is_not_begun() {
    let mut scene = scene_of(triangles(30_000));
    scene.instances = vec![Instance::default(); 20_000];
    let folder = tempfile::tempdir().unwrap();
    let error = save_mesh(&scene, &folder.path().join("a.stl")).unwrap_err();
    assert_eq!(error.message(), "the mesh has 600000000 triangles, and the limit is 500000000");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn copies_of_small_objects_count_for_more_than_their_points() {
    let level = |k: usize| format!("[group.g{k}]\nparts = ['g{0}', 'g{0}']\n", k - 1);
    let groups: String = (1..=19).map(level).collect();
    let message = error("a.toml", &format!("{QUAD}[group.g0]\nparts = ['quad']\n{groups}"));
    assert!(message.ends_with("more than 16000000 copied control points"), "{message}");
}

#[test]
fn lists_nest_80_deep() {
    let nested = |n| error("a.toml", &format!("a = {}{}", "[".repeat(n), "]".repeat(n)));
    assert!(nested(80).ends_with("`version` is missing"));
    assert!(nested(81).ends_with("nested more than 80 deep"));
}
