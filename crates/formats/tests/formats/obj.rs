use std::fs;

use glam::{DVec3, Vec3};
use patchlight_formats::load;
use patchlight_scene::Geometry;
use patchlight_scene::brep::Loop;

use crate::{assert_point, clean, error, objects, read, warnings};

const ROW: &str = "v 0 0 0\nv 1 3 0\nv 2 1 0\nv 3 0 0\nv 4 4 0\n";

pub(crate) const SURFACE: &str = "v 0 0 0\nv 1 0 0 3\nv 2 0 0\nv 0 1 0\nv 1 1 0 3\nv 2 1 4\n\
    deg 2 1\n  cstype rat bspline\nsurf 0 1 0 1 1/1 2 3 \\\r\n -3 -2 -1 # six\n\
    parm u 0 0 0 1 1 1\nparm v 0 0 1 1\nend\n";

pub(crate) const POLYGONS: &str = "f 1 2 3\nv 0 0 0\nv 1 0 0 1 0.5 0\nv 0 1D0 0\nv 1 1 0\n\
    vn 0 0 2\nf 1//1 2//1 -1//-1 3//1\no other\nf 2 4 3\nl 1 2 4\n";

#[test]
fn a_surface_has_u_fastest_and_plain_weights() {
    let loaded = clean("a.obj", SURFACE);
    assert_point(&objects(&loaded)[0], [0.0, 1.0], [0.0, 1.0, 0.0]);
    assert_point(&objects(&loaded)[0], [0.5, 1.0], [1.0, 1.0, 0.5]);
    let unweighted = clean("a.obj", &SURFACE.replace("rat ", ""));
    assert_point(&objects(&unweighted)[0], [0.5, 1.0], [1.0, 1.0, 1.0]);
}

#[test]
fn every_basis_gives_its_own_curve() {
    let hermite = "cstype bmatrix\ndeg 3\nstep 2\nbmat u 1 0 -3 2 0 0 3 -2 0 1 -2 1 0 0 -1 1";
    for (element, u, expected) in [
        ("cstype bezier\ndeg 2\ncurv 0 2 1 2 3 4 5\nparm u 0 1 2", 0.75, [3.0, 1.25, 0.0]),
        ("cstype bezier\ndeg 2\ncurv 0 1 1 2 3 4 5", 0.75, [3.0, 1.25, 0.0]),
        ("cstype bspline\ndeg 2\ncurv 2 3 1 2 3\nparm u 0 1 2 3 4 5", 0.0, [0.5, 1.5, 0.0]),
        ("cstype cardinal\ncurv 0 2 1 2 3 4 5\nparm u 0 1 2", 0.25, [1.5, 2.25, 0.0]),
        ("cdc 1 2 3 4 5", 0.5, [2.0, 1.0, 0.0]),
        ("cstype taylor\ndeg 2\ncurv 0 1 2 3 5\nparm u 0 1", 0.5, [3.0, 4.5, 0.0]),
        (&format!("{hermite}\ncurv 0 1 1 2 3 4\nparm u 0 1"), 0.5, [0.375, 1.625, 0.0]),
    ] {
        assert_point(&objects(&clean("a.obj", &format!("{ROW}{element}")))[0], [u, 0.0], expected);
    }
}

#[test]
fn a_partial_range_is_cut_out_and_the_net_stays_the_files() {
    let loaded = clean("a.obj", &format!("{ROW}cstype bezier\ndeg 2\ncurv 1 .5 1 2 3\nparm u 0 1"));
    assert_point(&objects(&loaded)[0], [0.0, 0.0], [1.0, 1.75, 0.0]);
    assert_eq!(objects(&loaded)[0].net().points[1], DVec3::new(1.0, 3.0, 0.0));
}

#[test]
fn superseded_patches_are_uniform_cubics() {
    let vertices: String = (0..16).map(|i| format!("v {} {} 0\n", i % 4, i / 4)).collect();
    let indices: String = (1..=16).map(|i| format!(" {i}")).collect();
    for (keyword, corner) in [("bzp", [3., 0., 0.]), ("bsp", [2., 1., 0.]), ("cdp", [2., 1., 0.])] {
        let loaded = clean("a.obj", &format!("{vertices}{keyword}{indices}"));
        assert_point(&objects(&loaded)[0], [1.0, 0.0], corner);
    }
}

#[test]
fn faults_have_their_place() {
    for (from, to, expected) in [
        ("-2 -1", "-2 9", "a.obj:10:8: there is no vertex 9"),
        ("u 0 0 0 1", "u 0 0 2 1", "a.obj:11:1: knot 4 is less than knot 3"),
        ("0 0 3", "0 0 -1", "a.obj:9:18: this vertex's weight, -1, is not positive"),
        ("-2 -1", "-2", "a.obj:9:1: expected 3 × 2 control points, found 5"),
        ("deg 2", "deg 16", "a.obj:7:5: expected a degree from 1 to 15, found `16`"),
    ] {
        assert_eq!(error("a.obj", &SURFACE.replacen(from, to, 1)), expected);
    }
}

pub(crate) const TRIMMED: &str = "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 4 4 0\n\
    vp 1 1\nvp 3 1 2\nvp 1 3\nvp 0.5\ncstype rat bezier\ndeg 1 1\n\
    curv2 1 2 3 -4\nparm u 0 1 2 3\nsp 4\nend\n\
    surf 0 4 0 4 1 2 3 4\nparm u 0 4\nparm v 0 4\n\
    hole 3 0 1\ntrim 0 1 1 1 9 -1\nscrv 0 1 1\nend\ncon 1 0 1 1 1 0 1 1\n";

#[test]
fn each_region_is_a_face_and_a_lone_hole_is_cut_from_the_whole() {
    let loaded = clean("a.obj", TRIMMED);
    let [object] = objects(&loaded) else { panic!("{loaded:?}") };
    let Geometry::Brep(brep) = &object.geometry else { panic!("{object:?}") };
    let [holed, inner] = &brep.faces[..] else { panic!("{brep:?}") };
    assert_eq!((holed.number, inner.number), (18, 19));
    assert_eq!(holed.loops[0], Loop::rectangle([0.0, 4.0], [0.0, 4.0]));
    let [Loop::Domain(hole), Loop::Domain(outline)] = [&holed.loops[1], &inner.loops[0]] else {
        panic!("{brep:?}")
    };
    assert_eq!((hole[0].range, outline[1].range), ([3.0, 0.0], [1.0, 3.0]));
    assert!(hole[0].curve.point(0.5).abs_diff_eq(DVec3::new(7.0 / 3.0, 1.0, 0.0), 1e-12));
}

#[test]
fn faulty_trims_have_their_place() {
    for (from, to, expected) in [
        ("3 0 1", "3 0 2", "a.obj:18:10: there is no `curv2` 2"),
        ("3 0 1", "3 0", "a.obj:18:1: expected a start, an end and a `curv2` for each part"),
        ("3 0 1", "5 6 1", "a.obj:18:1: these ranges cover no part of their curves"),
        ("3 -4", "3 7", "a.obj:11:13: there is no parameter vertex 7"),
    ] {
        assert_eq!(error("a.obj", &TRIMMED.replacen(from, to, 1)), expected);
    }
}

#[test]
fn polygons_keep_their_sizes_and_normals() {
    let loaded = clean("a.obj", POLYGONS);
    let [line, first, other] = objects(&loaded) else { panic!("{loaded:?}") };
    let Geometry::Mesh(mesh) = &first.geometry else { panic!("{first:?}") };
    assert_eq!(mesh.faces().collect::<Vec<_>>(), [&[0, 1, 2][..], &[0, 1, 3, 2]]);
    assert_eq!([2, 3].map(|corner| mesh.corner_normal(corner)), [None, Some(2.0 * DVec3::Z)]);
    assert_eq!((other.name.as_str(), loaded.scene.up), ("other", DVec3::Y));
    assert_point(line, [0.75, 0.0], [1.0, 0.5, 0.0]);
}

#[test]
fn a_flood_of_faults_is_counted() {
    let loaded = read("a.obj", &(POLYGONS.to_owned() + &"f 1 2 99\n".repeat(70))).unwrap();
    assert_eq!(objects(&loaded).len(), 3);
    assert_eq!(warnings(&loaded)[50..], ["a.obj: more faults, not shown: 20"]);
}

#[test]
fn colours_come_from_the_library_and_a_missing_one_is_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let (model, library) = (folder.path().join("a.obj"), folder.path().join("my colours.mtl"));
    fs::write(&model, format!("mtllib my colours.mtl\nusemtl red\n{SURFACE}")).unwrap();
    assert!(warnings(&load(&model).unwrap())[0].contains("no colours from `my colours.mtl`"));

    fs::write(&library, "newmtl red\nKa spectral x\nKd 1 0 0\nPm 1\nd 0.25\nTr 1\nNi 1.25\n")
        .unwrap();
    let loaded = load(&model).unwrap();
    let material = &loaded.scene.materials[objects(&loaded)[0].material.unwrap()];
    assert_eq!((material.color, material.metallic), (Vec3::X, 1.0));
    assert_eq!((material.transmission, material.ior), (0.75, 1.25));
    assert_eq!((loaded.warnings, loaded.files), (vec![], vec![model, library]));
}
