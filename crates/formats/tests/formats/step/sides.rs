//! Which side of its loops a face is, and in what order they run, when a file's flags are wrong.

use std::f64::consts::TAU;

use super::*;

const Y: [f64; 3] = [0.0, 1.0, 0.0];

fn ball(radius: f64, center: [f64; 3]) -> String {
    format!("<SPHERICAL_SURFACE('',{},{radius:?})>", frame(center))
}

fn sheet(face: String) -> String {
    part(&[format!("<SHELL_BASED_SURFACE_MODEL('',(<OPEN_SHELL('',({face}))>))>")])
}

fn shape_warnings(text: &str) -> Vec<String> {
    PatchSet::new(&clean("a.step", text).scene).warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn a_seam_says_which_cap_of_a_ball_is_meant() {
    let edge_of_cap = rim(0.8, 0.6);
    for (pole, area) in [(1.0, 0.8 * PI), (-1.0, 3.2 * PI)] {
        let meridian = circle(&facing([0.0; 3], Y), 1.0);
        let seam = edge([[0.8, 0.0, 0.6], [0.0, 0.0, pole]], &meridian, pole < 0.0);
        for [forwards, same_sense] in [[true; 2], [true, false], [false, true], [false; 2]] {
            let outline = bound(&[(&edge_of_cap, forwards), (&seam, true), (&seam, false)]);
            assert_area(&sheet(face(&ball(1.0, [0.0; 3]), same_sense, &[outline])), area);
        }
    }
}

#[test]
fn a_hole_says_which_part_of_a_ball_is_meant() {
    let hole =
        edge([[0.8, 0.6, 0.0]; 2], &circle(&facing([0.8, 0.0, 0.0], [1.0, 0.0, 0.0]), 0.6), true);
    let other =
        edge([[-0.8, 0.6, 0.0]; 2], &circle(&facing([-0.8, 0.0, 0.0], [1.0, 0.0, 0.0]), 0.6), true);
    for flags in 0..4 {
        let [first, second] = [1, 2].map(|bit| flags & bit == 0);
        let bounds = [bound(&[(&rim(0.6, 0.8), first)]), bound(&[(&hole, second)])];
        assert_area(&sheet(face(&ball(1.0, [0.0; 3]), true, &bounds)), 3.2 * PI);
        // Two outlines are two patches, if that is what the flags say.
        let bounds = [bound(&[(&other, first)]), bound(&[(&hole, second)])];
        let area = if !first && second { 0.8 * PI } else { 3.2 * PI };
        assert_area(&sheet(face(&ball(1.0, [0.0; 3]), true, &bounds)), area);
    }
}

#[test]
fn neighbours_overrule_a_backward_loop_or_the_doubt_is_told() {
    let (top, bottom) = (rim(0.8, 0.6), rim(0.8, -2.0));
    let dome = face(&ball(1.0, [0.0; 3]), true, &[bound(&[(&top, false)])]);
    let wall = face(&cylinder(0.8), true, &[bound(&[(&bottom, true)]), bound(&[(&top, false)])]);
    let area = PI * (0.8 + 1.6 * 2.6 + 0.64);
    assert_closed(&part(&[solid(&[dome.clone(), wall, cap(&bottom, -2.0, false)])]), area);
    let warnings = shape_warnings(&part(&[solid(&[dome, cap(&top, 0.6, false)])]));
    assert!(warnings[0].ends_with("an area of about 10 is in doubt"), "{warnings:?}");
}

#[test]
fn edges_are_chained_by_their_vertices() {
    let (low, high, seam) = (rim(1.0, 0.0), rim(1.0, 2.0), line([1.0, 0.0, 0.0], [1.0, 0.0, 2.0]));
    for order in [[0, 1, 2, 1], [1, 0, 1, 2], [0, 2, 1, 1], [1, 1, 2, 0]] {
        let outline = bound(&order.map(|k| ([&low, &seam, &high][k], true)));
        let side = face(&cylinder(1.0), true, &[outline]);
        assert_closed(
            &part(&[solid(&[side, cap(&low, 0.0, false), cap(&high, 2.0, true)])]),
            CAN_AREA,
        );
    }
    let corners = [[0.0; 3], [4.0, 0.0, 0.0], [4.0, 3.0, 0.0], [2.0, 1.0, 0.0], [0.0, 3.0, 0.0]];
    let sides = [0, 1, 2, 3, 4].map(|k| line(corners[k], corners[(k + 1) % 5]));
    for flags in 0..32 {
        let uses = [0, 3, 1, 4, 2].map(|k| (&sides[(k + flags) % 5], flags >> k & 1 == 0));
        assert_area(&sheet(face(&plane(0.0), true, &[bound(&uses)])), 8.0);
    }
    let open = bound(&[(&sides[0], true), (&sides[1], true), (&sides[2], true)]);
    let warnings = shape_warnings(&sheet(face(&plane(0.0), true, &[open])));
    assert!(warnings[0].contains("has a gap of 2.2"), "{warnings:?}");
}

#[test]
fn an_arc_with_swapped_vertices_stays_short() {
    let [x, y, origin] = [[1.0, 0.0, 0.0], Y, [0.0; 3]];
    let arc = edge([y, x], &circle(&at(0.0), 1.0), true);
    let sector = bound(&[(&line(origin, x), true), (&arc, true), (&line(y, origin), true)]);
    let far = [1.0, 1.0, 0.0];
    let rest = bound(&[(&line(x, far), true), (&line(far, y), true), (&arc, false)]);
    let faces = [sector, rest].map(|outline| face(&plane(0.0), true, &[outline])).join(",");
    assert_area(&sheet(faces), 1.0);
}

#[test]
fn a_profile_that_crosses_its_axis_ends_there() {
    let axis = format!("<AXIS1_PLACEMENT('',{},$)>", point([0.0; 3]));
    let polyline = |corners: &[(f64, f64)]| {
        let points: Vec<_> = corners.iter().map(|&(x, z)| point([x, 0.0, z])).collect();
        format!("<POLYLINE('',({}))>", points.join(","))
    };
    for profile in [
        polyline(&[(-30.0, -40.0), (60.0, 80.0)]),
        polyline(&[(6.0, 8.0), (-90.0, -120.0)]),
        polyline(&[(-9.0, 1.0), (-3.0, -4.0), (6.0, 8.0), (-5.0, 20.0)]),
        polyline(&[(1.5, 2.0), (6.0, 8.0), (-8.0, 9.0), (-3.0, -4.0), (1.5, 2.0)]),
    ] {
        let surface = format!("<SURFACE_OF_REVOLUTION('',{profile},{axis})>");
        let (top, seam) = (rim(3.0, 4.0), line([0.0; 3], [3.0, 0.0, 4.0]));
        let cone = face(&surface, true, &[bound(&[(&seam, true), (&top, false), (&seam, false)])]);
        assert_closed(&part(&[solid(&[cone, cap(&top, 4.0, true)])]), 24.0 * PI);
    }
}

#[test]
fn small_solids_far_apart_each_keep_their_shape() {
    for apart in [1e3, 1e6, 1e9] {
        let far =
            solid(&[face(&ball(0.5, [apart, 0.0, 0.0]), true, &[vertex_bound([apart, 0.0, 0.5])])]);
        assert_closed(&part(&[can(), far]), CAN_AREA + 0.5 * TAU);
    }
}
