use std::f64::consts::{PI, TAU};

use glam::DVec3;
use patchlight_scene::brep::Loop;

use super::{assert_area, assert_box, faces, load, outside};

/// A square with a round hole, of which both descriptions are given.
pub(crate) const WASHER: &str = "
    s: SQUARE
    uv: 100,0,.5,.5,.75,.5,.75,.5
    xyz: 100,0,1,1,1.5,1,1.5,1
    hole: 142,0,@s,@uv,@xyz,3
    144,@s,0,1,0,@hole";

const AXES: &str =
    "o: 116,0,0,0 \n z: 123,0,0,1 \n x: 123,1,0,0 \n axis: 110,0,0,0,0,0,1 status=00010000";

/// The surface `s`, trimmed to a rectangle of its parameters.
fn window(surface: &str, [u0, u1]: [f64; 2], [v0, v1]: [f64; 2]) -> String {
    format!(
        "{AXES}
        {surface}
        uv: 106,1,4,0,{u0},{v0},{u1},{v0},{u1},{v1},{u0},{v1} form=63
        outline: 142,0,@s,@uv,0,1
        144,@s,1,0,@outline"
    )
}

#[test]
fn a_spline_surface_has_u_running_fastest_and_keeps_to_its_range() {
    let loaded =
        load("128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,4,0,0,0,2,0,4,2,0,0,.25,0,1");
    assert_box(&assert_area(&loaded, 2.0), [0.0; 3], [1.0, 2.0, 0.0]);
    assert_eq!(outside(faces(&loaded)[0], [0.1, 0.1]), DVec3::Z);
}

#[test]
fn a_power_basis_surface_skips_its_filler() {
    // x = a + s, y = t and z = y², over two patches that are 2 and 1 wide.
    let patch = |a: i32| {
        let mut terms = [0; 48];
        (terms[0], terms[1], terms[16 + 4], terms[32 + 8]) = (a, 1, 1, 1);
        terms.map(|term| term.to_string()).join(",")
    };
    let filler = ["9"; 48].join(",");
    let loaded = load(&format!("114,3,1,2,1,0,2,3,0,1,{},{filler},{}", patch(0), patch(2)));
    let parabola = 5_f64.sqrt() / 2.0 + 2_f64.asinh() / 4.0;
    assert_box(&assert_area(&loaded, 3.0 * parabola), [0.0; 3], [3.0, 1.0, 1.0]);
}

#[test]
fn a_plane_is_bounded_by_any_kind_of_curve() {
    for (curve, area) in [
        ("c: 100,0,1,1,3,1,3,1", 4.0 * PI),
        ("c: 104,1,0,4,0,0,-4,0,2,0,2,0 form=1", 2.0 * PI),
        // The same ellipse, turned by 45° and moved to (1, 0).
        ("c: 104,2.5,-3,2.5,-5,3,-1.5,0,2.41421356,1.41421356,2.41421356,1.41421356", 2.0 * PI),
        ("c: 106,2,3,0,0,0,2,0,0,0,3,0 form=63", 3.0),
        (
            "a: 104,1,0,0,0,-1,0,0,-1,1,1,1 form=3 \n b: 110,1,1,0,-1,1,0 \n c: 102,2,@a,@b",
            4.0 / 3.0,
        ),
        (
            "a: 104,1,0,-1,0,0,-1,0,1.25,-.75,1.25,.75 form=2
            b: 110,1.25,.75,0,1.25,-.75,0 \n c: 102,2,@a,@b",
            1.25 * 0.75 - 2_f64.ln(),
        ),
        (
            "a: 112,3,1,2,1,5,7,-1,1,0,0,1,-2,1,0,0,0,0,0 \n b: 110,1,1,0,-1,1,0 \n c: 102,2,@a,@b",
            4.0 / 3.0,
        ),
        (
            "a: 126,2,2,1,0,0,0,0,0,0,1,1,1,1,.70710678,1,1,0,0,1,1,0,0,1,0,0,1
            b: 110,0,1,0,1,0,0 \n c: 102,2,@a,@b",
            PI / 4.0 - 0.5,
        ),
    ] {
        let set = assert_area(&load(&format!("{curve} \n 108,0,0,1,0,@c form=1")), area);
        assert_eq!(set.curve_count(), 0);
    }
}

#[test]
fn a_plane_may_have_other_planes_as_holes() {
    let text = "a: 100,1,0,0,2,0,2,0 \n b: 100,1,0,0,1,0,1,0
        p: 108,0,0,2,2,@a form=1 \n q: 108,0,0,2,2,@b form=-1 \n 402,1,1,@p,@q form=9";
    assert_box(&assert_area(&load(text), 3.0 * PI), [-2.0, -2.0, 1.0], [2.0, 2.0, 1.0]);
}

#[test]
fn a_ruled_surface_may_reverse_its_second_rail() {
    let rails = "a: 110,0,0,0,2,0,0 \n b: 110,2,3,0,0,3,0 \n s: 118,@a,@b,1,0";
    assert_area(&load(rails), 6.0);
    let set = assert_area(&load(&window(rails, [0.0, 0.5], [0.5, 1.0])), 1.5);
    assert_box(&set, [0.0, 1.5, 0.0], [1.0, 3.0, 0.0]);
    assert_area(&load("a: 100,0,0,0,1,0,1,0 \n b: 100,2,0,0,1,0,1,0 \n 118,@a,@b,0,0"), 2.0 * TAU);
}

#[test]
fn a_revolved_surface_has_the_angle_second() {
    let tube = "c: 110,0,2,0,0,2,4 \n s: 120,@axis,@c,0,6.283185";
    let whole = load(&format!("{AXES} \n {tube}"));
    assert_area(&whole, 8.0 * TAU);
    assert!(outside(faces(&whole)[0], [0.0, 0.5]).abs_diff_eq(DVec3::NEG_Y, 1e-12));
    let set = assert_area(&load(&window(tube, [0.25, 0.5], [0.0, PI / 2.0])), PI);
    assert_box(&set, [-2.0, 0.0, 1.0], [0.0, 2.0, 2.0]);
}

#[test]
fn a_revolved_arc_or_composite_closes() {
    let ball = "axis: 110,0,0,0,1,0,0 \n c: 100,0,0,0,1,0,-1,0 \n 120,@axis,@c,0,6.2831853";
    assert_eq!(assert_area(&load(ball), 2.0 * TAU).open_edge_count(), 0);
    let cone = "axis: 110,0,0,0,0,0,1 \n a: 110,0,0,0,3,0,0 \n b: 110,3,0,0,0,0,4
        c: 102,2,@a,@b \n 120,@axis,@c,0,6.2831853";
    assert_eq!(assert_area(&load(cone), 24.0 * PI).open_edge_count(), 0);
}

#[test]
fn a_tabulated_cylinder_lies_over_the_unit_square() {
    let half = "c: 100,0,0,0,0,1,0,-1 \n s: 122,@c,0,1,4";
    assert_area(&load(half), 4.0 * PI);
    let set = assert_area(&load(&window(half, [0.0, 0.5], [0.0, 0.5])), PI);
    assert_box(&set, [-1.0, 0.0, 0.0], [0.0, 1.0, 2.0]);
}

#[test]
fn an_offset_follows_the_normal_of_the_file() {
    let offset = |indicator: &str| {
        let tube = "c: 110,2,0,0,2,0,1 \n s: 120,@axis,@c,0,3.14159265";
        load(&format!("{AXES} \n {tube} \n 140,{indicator},.5,@s"))
    };
    assert_area(&offset("0,0,0"), 1.5 * PI);
    assert_area(&offset("0,-1,0"), 1.5 * PI);
    assert_area(&offset("0,1,0"), 2.5 * PI);
}

#[test]
fn analytic_surfaces_count_in_degrees() {
    let quarter = [0.0, 90.0];
    for (surface, [u, v], area, min, max) in [
        ("190,@o,@z,@x", [[0.0, 2.0], [0.0, 3.0]], 6.0, [0.0; 3], [2.0, 3.0, 0.0]),
        ("192,@o,@z,2,@x", [quarter, [0.0, 3.0]], 3.0 * PI, [0.0; 3], [2.0, 2.0, 3.0]),
        (
            "194,@o,@z,1,45,@x",
            [quarter, [0.0, 1.0]],
            0.75 * PI * 2_f64.sqrt(),
            [0.0; 3],
            [2.0, 2.0, 1.0],
        ),
        ("196,@o,2,@z,@x", [quarter, quarter], TAU, [0.0; 3], [2.0; 3]),
        (
            "198,@o,@z,3,1,@x",
            [[0.0, 180.0], quarter],
            1.5 * PI * PI,
            [0.0, -4.0, 0.0],
            [4.0, 0.0, 1.0],
        ),
    ] {
        let loaded = load(&window(&format!("s: {surface} form=1"), u, v));
        assert_box(&assert_area(&loaded, area), min, max);
    }
}

#[test]
fn a_hole_comes_from_whichever_description_can_be_trusted() {
    for (from, to, in_domain) in [
        ("@uv,@xyz", "@uv,@xyz", true),
        ("@uv,@xyz", "@uv,0", true),
        ("@uv,@xyz", "0,@xyz", false),
        (".75,.5,.75,.5", ".6,.5,.6,.5", false),
        (".75,.5,.75,.5", "oops", false),
    ] {
        let loaded = load(&WASHER.replace(from, to));
        assert_area(&loaded, 4.0 - PI / 4.0);
        let [face] = faces(&loaded)[..] else { panic!("not one face") };
        assert_eq!((matches!(face.loops[1], Loop::Domain(_)), face.number), (in_domain, 9));
    }
}

#[test]
fn a_boundary_is_put_in_order_and_direction() {
    let sides = "s: SQUARE
        a: 110,0,0,0,2,0,0 \n b: 110,2,1,0,2,0,0 \n c: 110,2,1,0,0,2,0 \n d: 110,0,2,0,0,0,0";
    for boundary in ["@a,1,0,@b,2,0,@c,1,0,@d,1,0", "@a,1,0,@c,2,0,@b,1,0,@d,1,0"] {
        let text = format!("{sides} \n e: 141,0,1,@s,4,{boundary} \n 143,0,@s,1,@e");
        assert_area(&load(&text), 3.0);
    }
}

#[test]
fn rings_round_a_cylinder_need_no_seam() {
    let text = "o: 116,0,0,0 \n z: 123,0,0,1 \n x: 123,1,0,0 \n s: 192,@o,@z,1,@x form=1
        a: 110,0,0,0,360,0,0 \n b: 110,360,2,0,0,2,0
        low: 142,0,@s,@a,0,1 \n high: 142,0,@s,@b,0,1 \n 144,@s,1,1,@low,@high";
    assert_area(&load(text), 2.0 * TAU);
}
