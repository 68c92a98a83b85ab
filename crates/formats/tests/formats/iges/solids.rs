use std::f64::consts::PI;

use glam::DVec3;

use super::{assert_area, assert_box, faces, file, load, outside};
use crate::{read, warnings};

/// A cylinder of radius 1 and height 2, whose bottom is used against its surface's normal.
pub(crate) const CAN: &str = "
    o: 116,0,0,0
    up: 116,0,0,2
    z: 123,0,0,1
    wall: 192,@o,@z,1
    floor: 190,@o,@z
    lid: 190,@up,@z
    low: 100,0,0,0,1,0,1,0
    high: 100,2,0,0,1,0,1,0
    seam: 110,1,0,0,1,0,2
    v: 502,2,1,0,0,1,0,2
    e: 504,3,@low,@v,1,@v,1,@high,@v,2,@v,2,@seam,@v,1,@v,2
    a: 508,4,0,@e,1,1,0,0,@e,3,1,0,0,@e,2,0,0,0,@e,3,0,0
    b: 508,1,0,@e,1,1,0
    c: 508,1,0,@e,2,1,0
    f: 510,@wall,1,1,@a
    g: 510,@floor,1,1,@b color=2
    h: 510,@lid,1,1,@c
    shell: 514,3,@f,1,@g,0,@h,1
    186,@shell,1,0";

#[test]
fn a_solid_is_closed_and_faces_outward() {
    let loaded = load(CAN);
    let set = assert_area(&loaded, 6.0 * PI);
    assert_eq!((set.open_edge_count(), set.curve_count()), (0, 0));
    let sides: Vec<_> = faces(&loaded).iter().map(|face| outside(face, [0.0; 2])).collect();
    assert_eq!(sides, [DVec3::X, DVec3::NEG_Z, DVec3::Z]);
    let colored: Vec<_> = faces(&loaded).iter().map(|face| face.material.is_some()).collect();
    assert_eq!(colored, [false, true, false]);
}

#[test]
fn a_mirrored_solid_still_faces_outward() {
    let loaded = load(&format!("{CAN} matrix=@m \n m: 124,1,0,0,0,0,1,0,0,0,0,-1,0 form=1"));
    assert_box(&assert_area(&loaded, 6.0 * PI), [-1.0, -1.0, -2.0], [1.0, 1.0, 0.0]);
    assert_eq!(outside(faces(&loaded)[1], [0.0; 2]), DVec3::Z);
}

#[test]
fn an_edge_may_run_against_its_curve() {
    let loaded = load(&CAN.replace("110,1,0,0,1,0,2", "110,1,0,2,1,0,0"));
    assert_eq!(assert_area(&loaded, 6.0 * PI).open_edge_count(), 0);
}

#[test]
fn a_void_may_be_a_sphere_with_a_vertex_loop() {
    let void = "mid: 116,0,0,1 \n ball: 196,@mid,.5 \n w: 502,1,0,0,1.5 \n l: 508,1,1,@w,1,1,0
        k: 510,@ball,1,1,@l \n void: 514,1,@k,1";
    let loaded = load(&format!("{}\n{void}", CAN.replace("@shell,1,0", "@shell,1,1,@void,0")));
    assert_eq!(assert_area(&loaded, 7.0 * PI).open_edge_count(), 0);
    assert_eq!(outside(faces(&loaded)[3], [0.0; 2]), DVec3::NEG_X);
}

#[test]
fn loose_faces_are_sewn() {
    let text = "a: 100,0,0,0,1,0,1,0 \n b: 100,0,0,0,1,0,1,0 \n c: 100,2,0,0,1,0,1,0
        122,@a,1,0,2 \n 108,0,0,1,0,@b form=1 label=floor \n 108,0,0,1,2,@c form=1";
    assert_eq!(assert_area(&load(text), 6.0 * PI).open_edge_count(), 0);
}

#[test]
fn a_bad_face_costs_only_itself() {
    let loaded = read("a.igs", &file(&CAN.replace("508,1,0,@e,2", "508,1,0,@e,4"))).unwrap();
    assert_eq!(
        warnings(&loaded),
        [
            "a.igs:35:1: entity 33 (type 510) is left out: in entity 21 (type 504), the list has no item 4"
        ]
    );
    assert_area(&loaded, 5.0 * PI);
}
