//! Edits of several points, of rows, knots and degrees, and of a cage's edges.
#![allow(clippy::unwrap_used)]

use glam::{DAffine3, DVec3, DVec4, dvec3};
use patchlight_scene::edit::{
    ControlGrid, Grab, KnotStrip, PointId, control_points, curve_around, delete_points,
    set_sharpness, sharp_cage,
};
use patchlight_scene::{BezierPatch, Geometry, MAX_DEGREE, Mesh, Object, Shape, Smoothing};
use patchlight_spline::Direction::{self, U, V};
use patchlight_spline::{BSpline, BSplineSurface, Knots, project, weighted};

fn shape(geometries: impl IntoIterator<Item = Geometry>) -> Shape {
    Shape::new("", geometries.into_iter().map(|geometry| Object::new("", geometry)).collect())
}

fn wavy(count: usize) -> Vec<DVec3> {
    let point =
        |k: f64| dvec3((0.9 * k).cos() * (3.0 + k % 2.0), (0.9 * k).sin() * 3.0, k * k % 3.0);
    (0..count).map(|k| point(k as f64)).collect()
}

fn curve(count: usize, closed: bool) -> Shape {
    shape([Geometry::Curve(curve_around(&wavy(count), closed).unwrap())])
}

/// Two rational sheets that share the curve at u = 1 of the first. The second runs the other way
/// along it, in its u, and over another domain.
fn sheets(along: &BSpline<DVec4>) -> Shape {
    let sheet = |heights: [f64; 2]| {
        let lifted = |z: f64| along.points().iter().map(move |&p| p + DVec4::Z * z * p.w);
        let knots = [Knots::clamped(1, 2).unwrap(), along.knots().clone()];
        BSplineSurface::new(knots, heights.into_iter().flat_map(lifted).collect()).unwrap()
    };
    let other = sheet([0.0, 5.0]).reversed(V).transposed();
    let [u, v] = other.knots().clone();
    let other = BSplineSurface::new([u.rescaled([2.0, 5.0]).unwrap(), v], other.points().to_vec());
    shape([sheet([-5.0, 0.0]), other.unwrap()].map(Geometry::Surface))
}

fn rational(degree: usize, closed: bool) -> BSpline<DVec4> {
    let points =
        wavy(7).into_iter().enumerate().map(|(k, p)| weighted(p, 1.0 + (k % 3) as f64 / 4.0));
    match closed {
        true => BSpline::closed(degree, points.collect()).unwrap(),
        false => BSpline::new(Knots::clamped(degree, 7).unwrap(), points.collect()).unwrap(),
    }
}

fn grid(shape: &Shape, object: usize) -> ControlGrid {
    ControlGrid::of(shape, PointId { object, index: 0 }).unwrap()
}

fn strip(shape: &Shape, direction: Direction) -> KnotStrip {
    KnotStrip::new(shape, &grid(shape, 0), direction)
}

fn points(shape: &Shape, object: usize) -> Vec<DVec3> {
    control_points(&shape.objects[object].geometry).map(project).collect()
}

fn shares() -> impl Iterator<Item = f64> {
    (0..=200).map(|step| f64::from(step) / 200.0)
}

/// How far apart the first objects are, at equal parameters.
fn gap(a: &Shape, b: &Shape) -> f64 {
    let [a, b] = [a, b].map(|shape| grid(shape, 0));
    let at = |v| project(a.spline().eval(0.5, v)).distance(project(b.spline().eval(0.5, v)));
    shares().map(at).fold(0.0, f64::max)
}

/// Checks the seam of [`sheets`], and that a loop still repeats its first points.
#[track_caller]
fn assert_joined(shape: &Shape, closed: bool) {
    let [a, b] = [0, 1].map(|object| grid(shape, object).spline().clone());
    assert_eq!(a.counts()[1], b.counts()[0]);
    for v in shares() {
        assert!(project(a.eval(1.0, v)).distance(project(b.eval(5.0 - 3.0 * v, 0.0))) < 1e-12);
    }
    let lane = &a.points()[..a.counts()[1]];
    assert_eq!(lane.starts_with(&lane[lane.len() - a.knots()[1].degree()..]), closed);
}

#[test]
fn several_points_turn_about_their_centre_with_those_that_lie_on_them() {
    let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [0.0, 2.0]].map(|[x, y]| dvec3(x, y, 0.1));
    let mut shape =
        shape([true, false].map(|closed| Geometry::Curve(curve_around(&corners, closed).unwrap())));
    let grab = Grab::control_points(&shape, 0, &[0, 1, 4]).unwrap();
    assert_eq!((grab.position(), grab.place_count()), (dvec3(2.0, 0.0, 0.1), 2));
    let centre = DAffine3::from_translation(grab.position());
    let turn = centre * DAffine3::from_rotation_z(90_f64.to_radians()) * centre.inverse();
    grab.transform(&mut shape, turn).unwrap();
    let expected = [dvec3(2.0, -2.0, 0.1), dvec3(2.0, 2.0, 0.1), corners[2], corners[3]];
    assert_eq!(points(&shape, 1), expected);
    assert_eq!(points(&shape, 0), [&expected[..], &expected[..3]].concat());
    assert!(grab.transform(&mut shape, DAffine3::from_scale(DVec3::INFINITY)).is_err());
    assert!(
        Grab::control_points(&shape, 0, &[]).is_err()
            && Grab::control_points(&shape, 0, &[7]).is_err()
    );
}

#[test]
fn a_raised_degree_keeps_the_form_and_the_seam() {
    for (degree, closed) in [(1, false), (3, false), (1, true), (2, true), (3, true)] {
        let start = sheets(&rational(degree, closed));
        let mut shape = start.clone();
        for step in 1..=3 {
            strip(&shape, V).raise_degree(&mut shape).unwrap();
            assert_eq!(grid(&shape, 1).spline().knots()[0].degree(), degree + step);
            assert!(gap(&start, &shape) < 1e-12, "{degree} {closed} {step}");
            assert_joined(&shape, closed);
        }
    }
}

#[test]
fn a_bezier_patch_stays_one_up_to_the_highest_degree() {
    let net = wavy(4).into_iter().map(|point| point.extend(1.0)).collect::<Vec<_>>();
    let patch = patchlight_spline::TensorPatch::new([1, 1], net).unwrap();
    let mut shape = shape([Geometry::Patches(vec![BezierPatch::Tensor(patch)])]);
    (1..MAX_DEGREE).for_each(|_| strip(&shape, U).raise_degree(&mut shape).unwrap());
    assert!(strip(&shape, U).raise_degree(&mut shape).is_err());
    assert!(
        matches!(&shape.objects[0].geometry, Geometry::Patches(all) if all[0].points().len() == 32)
    );
}

#[test]
fn a_knot_that_was_inserted_is_removed_without_a_trace() {
    for (degree, closed) in [(1, false), (2, true), (3, false), (3, true), (5, false), (5, true)] {
        for (t, times) in [(0.03, 1), (0.4, degree), (0.97, 1)] {
            let start = sheets(&rational(degree, closed));
            let mut shape = start.clone();
            (0..times).for_each(|_| strip(&shape, V).insert_knot(&mut shape, t).unwrap());
            for _ in 0..times {
                assert!(strip(&shape, V).remove_knot(&mut shape, t).unwrap() < 1e-11);
            }
            assert_eq!(points(&shape, 1).len(), points(&start, 1).len());
            assert!(gap(&start, &shape) < 1e-11, "{degree} {closed} {t}");
            assert_joined(&shape, closed);
        }
    }
}

#[test]
fn removing_a_needed_knot_tells_how_far_the_form_moved() {
    for closed in [false, true] {
        let start = sheets(&rational(3, closed));
        for [t, _] in grid(&start, 0).spline().knots()[1].spans().skip(1) {
            let mut shape = start.clone();
            let moved = strip(&start, V).remove_knot(&mut shape, t).unwrap();
            assert!(moved > 0.01 && (moved / gap(&start, &shape) - 1.0).abs() < 0.02, "{t}");
            assert_joined(&shape, closed);
        }
        for t in [0.0, 0.123, 1.0, f64::NAN] {
            assert!(strip(&start, V).remove_knot(&mut start.clone(), t).is_err());
        }
    }
}

#[test]
fn a_curve_loses_points_and_then_degrees_down_to_the_fewest() {
    for (closed, fewest) in [(false, 2), (true, 3)] {
        for first in 0..7 {
            let (mut shape, mut left) = (curve(7, closed), wavy(7));
            while left.len() > fewest {
                let index = first % points(&shape, 0).len();
                let gone = points(&shape, 0)[index];
                left.retain(|&point| point != gone);
                delete_points(&mut shape, 0, &[index], U).unwrap();
                let (now, degree) = (points(&shape, 0), (left.len() - 1).min(3));
                assert_eq!(now.len(), left.len() + usize::from(closed) * degree);
                let start = left.iter().position(|&point| point == now[0]).unwrap();
                assert!(now.iter().eq(left.iter().cycle().skip(start).take(now.len())));
            }
            assert!(delete_points(&mut shape, 0, &[0], V).is_err());
        }
    }
}

#[test]
fn rows_go_from_both_sides_of_a_seam_but_the_seam_itself_stays() {
    for (degree, closed) in [(2, false), (3, false), (2, true), (3, true)] {
        for doomed in [&[0][..], &[3], &[6], &[1, 2, 5]] {
            let start = sheets(&rational(degree, closed));
            let mut shape = start.clone();
            delete_points(&mut shape, 0, doomed, V).unwrap();
            assert_eq!(points(&shape, 1).len(), points(&start, 1).len() - 2 * doomed.len());
            assert!(doomed.iter().all(|&k| !points(&shape, 0).contains(&points(&start, 0)[k])));
            assert_joined(&shape, closed);
        }
    }
    let mut shape = sheets(&rational(3, false));
    strip(&shape, U).raise_degree(&mut shape).unwrap();
    let refusal = delete_points(&mut shape, 0, &[17], U).unwrap_err();
    assert_eq!(refusal.to_string(), "that would open a seam or a pole");
    delete_points(&mut shape, 0, &[3], U).unwrap();
    assert_eq!(grid(&shape, 0).spline().counts(), [2, 7]);
}

#[test]
fn sharpness_is_set_on_both_sides_of_a_seam_and_taken_away() {
    let square = |x: f64, smoothing| {
        let corners =
            [[x, 0.0], [x + 1.0, 0.0], [x + 1.0, 1.0], [x, 1.0]].map(|[x, y]| dvec3(x, y, 0.0));
        Geometry::Mesh(
            Mesh::new(corners.to_vec(), vec![4], vec![0, 1, 2, 3])
                .unwrap()
                .with_smoothing(smoothing),
        )
    };
    let creases = |shape: &Shape, k: usize| {
        sharp_cage(&shape.objects[k].geometry).unwrap().creases().to_vec()
    };
    let mut pair = shape([0.0, 1.0].map(|x| square(x, Smoothing::CatmullClark)));
    set_sharpness(&mut pair, 0, &[0, 1, 2], 2.5).unwrap();
    assert_eq!(creases(&pair, 0), [([0, 1], 2.5), ([1, 2], 2.5)]);
    assert_eq!(creases(&pair, 1), [([0, 3], 2.5)]);
    set_sharpness(&mut pair, 1, &[3, 0], 0.0).unwrap();
    assert_eq!((creases(&pair, 0), creases(&pair, 1)), (vec![([0, 1], 2.5)], vec![]));

    assert!(set_sharpness(&mut pair, 0, &[0, 2], 1.0).is_err());
    assert!(set_sharpness(&mut pair, 0, &[0, 1], -1.0).is_err());
    assert!(set_sharpness(&mut shape([square(0.0, Smoothing::Pn)]), 0, &[0, 1], 1.0).is_err());
}
