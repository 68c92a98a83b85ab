//! Each kind of geometry, checked by its area.

use std::f64::consts::{PI, SQRT_2, TAU};

use glam::DVec3;
use patchlight_scene::{Geometry, Smoothing};

use super::writer::{Data, Object, arc, data, file, polyline};
use super::{clean, read, stored};
use crate::iges::{assert_area, assert_box, faces, outside};
use crate::{assert_point, objects, warnings};

#[test]
fn solids_keep_their_seams_and_poles_in_old_and_new_files() {
    for name in ["solids-2", "solids-8"] {
        let loaded = clean(&stored(name));
        let set = assert_area(&loaded, (16.0 + 8.0 + 48.0 * PI + 15.0) * PI);
        // Only the rim of the cone is open.
        assert!((1..=8).contains(&set.open_edge_count()), "{}", set.open_edge_count());
        let names: Vec<_> = loaded.scene.instances.iter().map(|instance| &instance.name).collect();
        assert_eq!(names, ["ball", "can", "ring", "cone"]);
    }
}

#[test]
fn an_extrusion_with_a_hole_is_a_solid() {
    for name in ["plate-5", "plate-8"] {
        let loaded = clean(&stored(name));
        let set = assert_area(&loaded, 2.0 * (16.0 - PI) + 32.0 + 4.0 * PI);
        assert_eq!(set.open_edge_count(), 0);
        let sides = faces(&loaded).into_iter().map(|face| outside(face, [0.0; 2]).round());
        let [x, y, z] = DVec3::AXES;
        assert_eq!(sides.collect::<Vec<_>>(), [-y, x, y, -x, -x, -z, z]);
    }
}

/// From z = 0 to z = 3, where it is cut at 45°.
fn mitred(profile: Object, caps: u8) -> Vec<u8> {
    let path = data()
        .ints(&[1, 2])
        .object(profile)
        .reals(&[0.0, 0.0, 0.0, 0.0, 0.0, 6.0, 0.0, 0.5, 0.0, 1.0, 0.0]);
    let ends = path.bytes(&[0, 1]).zeros(24).reals(&[0.5 * SQRT_2, 0.0, 0.5 * SQRT_2]).zeros(17);
    file(vec![(0x36f5_3175, data().group(ends.ints(&[1]).bytes(&[caps; 2])))], vec![])
}

#[test]
fn mitres_slant_the_ends_of_an_extrusion() {
    let pipe = clean(&mitred(arc([0.0; 3], 1.0, [0.0, TAU]), 1));
    assert_eq!(assert_area(&pipe, (7.0 + SQRT_2) * PI).open_edge_count(), 0);
    let wall = clean(&mitred(polyline(&[[0.0; 3], [2.0, 0.0, 0.0]]), 0));
    assert_box(&assert_area(&wall, 4.0), [0.0; 3], [2.0, 0.0, 3.0]);
}

#[test]
fn a_sum_surface_slides_one_curve_along_another() {
    let sum = data().bytes(&[0x10]).reals(&[0.0, 0.0, 1.0]).zeros(48);
    let sum =
        sum.object(arc([0.0; 3], 2.0, [0.0, PI])).object(polyline(&[[0.0; 3], [0.0, 0.0, 3.0]]));
    let loaded = clean(&file(vec![(0xc4cd_5359, sum)], vec![]));
    assert_box(&assert_area(&loaded, 6.0 * PI), [-2.0, 0.0, 1.0], [2.0, 2.0, 4.0]);
}

#[test]
fn a_composite_curve_is_one_spline() {
    let head = data().bytes(&[0x10]).ints(&[2, 0, 0]).zeros(48).ints(&[3]).reals(&[0.0, 1.0, 5.0]);
    let curve = head
        .object(arc([0.0; 3], 1.0, [0.0, PI]))
        .object(polyline(&[[-1.0, 0.0, 0.0], [-1.0, -2.0, 0.0]]));
    let loaded = clean(&file(vec![(0x4ed7_d4e0, curve)], vec![]));
    assert_point(&objects(&loaded)[0], [0.0; 2], [1.0, 0.0, 0.0]);
    assert_point(&objects(&loaded)[0], [1.0; 2], [-1.0, -2.0, 0.0]);
}

#[test]
fn compressed_meshes_are_read() {
    for name in ["sheet-3", "sheet-8"] {
        let loaded = clean(&stored(name));
        let Geometry::Mesh(mesh) = &objects(&loaded)[0].geometry else { panic!("not a mesh") };
        assert_eq!((mesh.face_count(), mesh.positions()[98].to_array()), (81, [8.0, 9.0, 0.0]));
        assert_eq!(mesh.faces().next().unwrap(), [0, 1, 11, 10]);
    }
}

/// One triangle with a corner, a crease, and an edge whose ends have the sharpness 2 and `end`.
fn subd(end: f64) -> Vec<u8> {
    let head = |data: Data| data.zeros(10).bytes(&[0, 0, 255]);
    let links = |data: Data, all: &[(u32, u8)]| {
        let count = data.bytes(&[all.len() as u8, 0]);
        all.iter().fold(count, |data, &(id, is_reversed)| data.ints(&[id]).bytes(&[is_reversed]))
    };
    let mut level = data().ints(&[1, 1]).zeros(53).ints(&[1, 4, 7, 8]);
    for (tag, point) in [(3, [0.0; 3]), (1, [1.0, 0.0, 0.0]), (1, [0.0, 1.0, 0.0])] {
        level = head(level).bytes(&[tag]).reals(&point).zeros(9).bytes(&[255]);
    }
    for (tag, [from, to], sharpness) in
        [(2, [1, 2], [0.0; 2]), (1, [3, 2], [2.0, end]), (1, [3, 1], [0.0; 2])]
    {
        level = links(
            head(level).bytes(&[tag]).zeros(18).reals(&sharpness[..1]),
            &[(from, 0), (to, 0)],
        );
        level = level.zeros(2).bytes(&[8]).reals(&sharpness[1..]).bytes(&[255]);
    }
    level = links(head(level).zeros(10), &[(4, 0), (5, 1), (6, 0)]).bytes(&[255]);
    file(
        vec![(0xf09b_a4d9, data().bytes(&[1]).group(data().ints(&[1, 0]).zeros(64).group(level)))],
        vec![],
    )
}

#[test]
fn a_subd_is_a_cage_with_creases_and_corners() {
    let loaded = clean(&subd(2.0));
    let Geometry::Mesh(cage) = &objects(&loaded)[0].geometry else { panic!("not a mesh") };
    assert_eq!(
        (cage.smoothing(), cage.faces().next().unwrap()),
        (Smoothing::CatmullClark, &[0, 1, 2][..])
    );
    assert_eq!(cage.creases(), [([0, 1], f64::INFINITY), ([2, 1], 2.0)]);
    assert_eq!(cage.sharp_vertices(), [(0, f64::INFINITY)]);
    assert!(warnings(&read(&subd(1.0)).unwrap())[0].contains("sharpness varies"));
}
