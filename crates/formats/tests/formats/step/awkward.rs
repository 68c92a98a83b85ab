//! The cases that break other readers. Each must close, and have its exact area.

use std::f64::consts::{SQRT_2, TAU};

use super::*;

const Y: [f64; 3] = [0.0, 1.0, 0.0];
const POLES: [[f64; 3]; 2] = [[0.0, 0.0, -1.0], [0.0, 0.0, 1.0]];

#[track_caller]
fn assert_solid(faces: &[String], area: f64) {
    assert_closed(&part(&[solid(faces)]), area);
}

fn sphere() -> String {
    format!("<SPHERICAL_SURFACE('',{},1.)>", at(0.0))
}

fn torus() -> String {
    format!("<TOROIDAL_SURFACE('',{},3.,1.)>", at(0.0))
}

fn there_and_back(edge: &String) -> String {
    bound(&[(edge, true), (edge, false)])
}

#[test]
fn sphere_and_torus_in_vertex_loops() {
    assert_solid(&[face(&sphere(), true, &[vertex_bound(POLES[1])])], 4.0 * PI);
    assert_solid(&[face(&torus(), true, &[vertex_bound([4.0, 0.0, 0.0])])], 12.0 * PI * PI);
}

#[test]
fn sphere_and_torus_with_one_edge_used_both_ways() {
    let meridian = edge(POLES, &circle(&facing([0.0; 3], Y), 1.0), true);
    assert_solid(&[face(&sphere(), true, &[there_and_back(&meridian)])], 4.0 * PI);
    assert_solid(&[face(&torus(), true, &[there_and_back(&rim(4.0, 0.0))])], 12.0 * PI * PI);
}

#[test]
fn both_parts_of_a_degenerate_torus() {
    let lemon = 2.0 * TAU * (2.0 * 3_f64.sqrt() - TAU / 3.0);
    for (outer, area) in [(false, lemon), (true, lemon + 2.0 * TAU * TAU)] {
        let torus = format!("<DEGENERATE_TOROIDAL_SURFACE('',{},1.,2.,{})>", at(0.0), sense(outer));
        assert_solid(&[face(&torus, true, &[vertex_bound([0.0, 0.0, 3_f64.sqrt()])])], area);
    }
}

#[test]
fn cylinder_with_no_seam_edge() {
    assert_solid(&can_faces(2.0), CAN_AREA);
}

#[test]
fn loops_across_the_seam_and_through_the_poles() {
    for (normal, start) in [([1.0, 0.0, 0.0], Y), (Y, [1.0, 0.0, 0.0])] {
        let frame = facing([0.0; 3], normal);
        let equator = edge([start; 2], &circle(&frame, 1.0), true);
        let dome = face(&sphere(), true, &[bound(&[(&equator, true)])]);
        let base = face(&format!("<PLANE('',{frame})>"), false, &[bound(&[(&equator, false)])]);
        assert_solid(&[dome, base], 3.0 * PI);
    }
}

#[test]
fn apex_of_a_cone_in_degrees() {
    let (cone, top) = (format!("<CONICAL_SURFACE('',{},1.,45.)>", at(0.0)), rim(1.0, 0.0));
    let seam = line(POLES[0], [1.0, 0.0, 0.0]);
    for bounds in [
        vec![bound(&[(&top, false)])],
        vec![bound(&[(&top, false)]), vertex_bound(POLES[0])],
        vec![bound(&[(&seam, true), (&top, false), (&seam, false)])],
    ] {
        let body = solid(&[face(&cone, true, &bounds), cap(&top, 0.0, true)]);
        let units = [MILLIMETRE, &converted("PLANE_ANGLE", PI / 180.0, RADIAN)];
        assert_closed(&file(&[shape_in(units, "", &[body])]), PI * (1.0 + SQRT_2));
    }
}

#[test]
fn seam_just_under_a_full_turn() {
    let ends = [0.0, 2.0].map(|z| [1.0, -1e-9, z]);
    let [low, high] = ends.map(|end| edge([end; 2], &circle(&at(end[2]), 1.0), true));
    let seam = line(ends[0], ends[1]);
    let outline = bound(&[(&low, true), (&seam, true), (&high, false), (&seam, false)]);
    let side = face(&cylinder(1.0), true, &[outline]);
    assert_solid(&[side, cap(&low, 0.0, false), cap(&high, 2.0, true)], CAN_AREA);
}

/// A helix on the unit cylinder, given only in its domain, cuts the side into a long strip.
#[test]
fn helix_of_many_turns() {
    let slope = direction([20.0 * TAU, 2.0, 0.0]);
    let flat = format!("<LINE('',{},<VECTOR('',{slope},1.)>)>", point([0.0; 3]));
    let [start, end] = [[0.0; 3], [20.0 * TAU, 2.0, 0.0]].map(point);
    let flat = format!("<TRIMMED_CURVE('',{flat},({start}),({end}),.T.,.CARTESIAN.)>");
    let pcurve =
        format!("<PCURVE('',{},<DEFINITIONAL_REPRESENTATION('',({flat}),$)>)>", cylinder(1.0));
    let helix = edge([[1.0, 0.0, 0.0], [1.0, 0.0, 2.0]], &pcurve, true);
    let (low, high) = (rim(1.0, 0.0), rim(1.0, 2.0));
    let outline = bound(&[(&low, true), (&helix, true), (&high, false), (&helix, false)]);
    let side = face(&cylinder(1.0), true, &[outline]);
    assert_solid(&[side, cap(&low, 0.0, false), cap(&high, 2.0, true)], CAN_AREA);
}

#[test]
fn no_marked_outer_bound() {
    let ring = |z, up: bool| {
        face(&plane(z), up, &[bound(&[(&rim(1.0, z), !up)]), bound(&[(&rim(2.0, z), up)])])
    };
    let wall = |r, out: bool| {
        face(&cylinder(r), out, &[bound(&[(&rim(r, 0.0), out)]), bound(&[(&rim(r, 1.0), !out)])])
    };
    assert_solid(
        &[ring(0.0, false), ring(1.0, true), wall(1.0, false), wall(2.0, true)],
        12.0 * PI,
    );
}

/// On a sphere only the senses tell the small cap from the large one.
#[test]
fn reversed_faces_bounds_and_edges() {
    for flags in 0..8 {
        let [same_sense, forwards, kept] = [1, 2, 4].map(|bit| flags & bit == 0);
        let rim = edge([[0.8, 0.0, 0.6]; 2], &circle(&at(0.6), 0.8), same_sense);
        let outline = bound(&[(&rim, (same_sense == forwards) == kept)]);
        let outline = format!("{}{})>", outline.strip_suffix(".T.)>").unwrap(), sense(forwards));
        let dome = face(&sphere(), kept, &[outline]);
        let dome = format!("<ORIENTED_FACE('',*,{dome},{})>", sense(kept));
        let base = face(&plane(0.6), false, &[bound(&[(&rim, !same_sense)])]);
        assert_solid(&[dome, base], PI * (0.8 + 0.64));
    }
}

#[test]
fn omitted_reference_direction_along_x() {
    let frame = facing([0.0; 3], [-1.0, 0.0, 0.0]);
    let ball = format!("<SPHERICAL_SURFACE('',{frame},1.)>");
    let equator = edge([Y; 2], &circle(&frame, 1.0), true);
    let base = face(&format!("<PLANE('',{frame})>"), false, &[bound(&[(&equator, false)])]);
    assert_solid(&[face(&ball, true, &[bound(&[(&equator, true)])]), base], 3.0 * PI);
}

/// A closed quadratic on a square's corners is four parabolic arcs.
#[test]
fn unclamped_knots() {
    let curve = |z| {
        let corners = [(1., -1.), (1., 1.), (-1., 1.), (-1., -1.), (1., -1.), (1., 1.)];
        let points = corners.map(|(x, y)| point([x, y, z])).join(",");
        format!("<UNIFORM_CURVE('',2,({points}),.UNSPECIFIED.,.T.,.F.)>")
    };
    let [low, high] = [0.0, 1.0].map(|z| edge([[1.0, 0.0, z]; 2], &curve(z), true));
    let up = direction(POLES[1]);
    let wall = format!("<SURFACE_OF_LINEAR_EXTRUSION('',{},<VECTOR('',{up},1.)>)>", curve(0.0));
    let side = face(&wall, true, &[bound(&[(&low, true)]), bound(&[(&high, false)])]);
    let arc = 1.0 + 1_f64.asinh() / SQRT_2;
    assert_solid(&[side, cap(&low, 0.0, false), cap(&high, 1.0, true)], 4.0 * arc + 20.0 / 3.0);
}

#[test]
fn edges_further_from_their_surface_than_the_tolerance() {
    let (low, high) = (rim(1.0003, 0.0003), rim(0.9997, 2.0));
    let side = face(&cylinder(1.0), true, &[bound(&[(&low, true)]), bound(&[(&high, false)])]);
    assert_solid(&[side, cap(&low, 0.0, false), cap(&high, 2.0, true)], CAN_AREA);
}

#[test]
fn slivers() {
    assert_solid(&can_faces(1e-5), TAU);
    let corners = [[0.0; 3], [1.0, 0.0, 0.0], Y, [0.5, 1e-5, 1e-5]].map(point);
    let faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]].map(|triangle| {
        let points = triangle.map(|k: usize| corners[k].clone()).join(",");
        format!("<FACE('',(<FACE_BOUND('',<POLY_LOOP('',({points}))>,.T.)>))>")
    });
    assert_solid(&faces, 1.0);
}

#[test]
fn two_instances_of_one_sub_assembly() {
    let (pin, pair, top) = (shape("", &[can()]), shape("pair", &[]), shape("top", &[]));
    let text = file(&[
        product("pin", &pin),
        product("pair", &pair),
        product("top", &top),
        occurrence("near", ["pin", "pair"], [&pin, &pair], 3.0),
        // The relationship is the wrong way round.
        occurrence("", ["pin", "pair"], [&pair, &pin], -6.0),
        occurrence("a", ["pair", "top"], [&pair, &top], 10.0),
        occurrence("b", ["pair", "top"], [&pair, &top], 20.0),
    ]);
    let scene = assert_closed(&text, 4.0 * CAN_AREA).scene;
    let placed: Vec<_> =
        scene.instances.iter().map(|i| (i.name.as_str(), i.transform.translation.x)).collect();
    assert_eq!(placed, [("near", 13.0), ("pin", 16.0), ("near", 23.0), ("pin", 26.0)]);
    assert_eq!(scene.shapes.len(), 1);
}

#[test]
fn millimetre_and_inch_parts() {
    let inches = [&converted("LENGTH", 25.4, MILLIMETRE), RADIAN];
    let (small, large) = (shape("", &[can()]), shape_in(inches, "", &[can()]));
    let text = file(&[
        product("small", &small),
        product("large", &large),
        occurrence("", ["small", "large"], [&small, &large], 2.0),
    ]);
    let scene = assert_closed(&text, CAN_AREA * (1.0 + 25.4 * 25.4)).scene;
    assert_eq!(scene.instances[1].transform.translation.x, 50.8);
}

#[test]
fn decimal_commas_are_named() {
    for point in ["(1,0,0,0,2,5)", "(1,,0,,2,5)", "(1.,0.,2,5)"] {
        let text = part(&[format!("<POLYLINE('',(<CARTESIAN_POINT('',{point})>))>")]);
        let message = crate::error("a.step", &text);
        assert!(message.ends_with(&format!("has decimal commas in `{point}`")), "{message}");
    }
}
