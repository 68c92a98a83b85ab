//! Queries against answers in closed form.

#![expect(clippy::unwrap_used, reason = "the helpers of tests fail by panicking")]

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use patchlight_spline::glam::{DVec3, DVec4, dvec2, dvec3};
use patchlight_spline::query::{self, Polyline, QueryError};
use patchlight_spline::{BSpline, BSplineSurface, Bezier, Knots, TensorPatch, project, weighted};

/// The first `quarters` quarters of the unit circle.
fn arc(quarters: usize) -> BSpline<DVec4> {
    let ring = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
    let points =
        ring.iter().take(2 * quarters + 1).enumerate().map(|(i, &(x, y))| {
            weighted(dvec3(x.into(), y.into(), 0.0), [1.0, FRAC_1_SQRT_2][i % 2])
        });
    let inner = (0..=quarters).flat_map(|k| [k as f64; 2]);
    let knots = [0.0].into_iter().chain(inner).chain([quarters as f64]).collect();
    BSpline::new(Knots::new(2, knots).unwrap(), points.collect()).unwrap()
}

/// Turns the (height, radius) points of a profile about the z axis.
fn revolved(profile: &BSpline<DVec4>, shift: DVec3) -> BSplineSurface<DVec4> {
    let circle = arc(4);
    let points = circle.points().iter().flat_map(|&c| {
        let place = move |p: DVec3| (project(c) * p.y).with_z(p.x) + shift;
        profile.points().iter().map(move |&p| weighted(place(project(p)), c.w * p.w))
    });
    BSplineSurface::new([circle.knots().clone(), profile.knots().clone()], points.collect())
        .unwrap()
}

fn sphere(center: DVec3) -> BSplineSurface<DVec4> {
    revolved(&arc(2), center)
}

fn polygon<P: patchlight_spline::Point>(points: &[P]) -> BSpline<P> {
    BSpline::new(Knots::clamped(1, points.len()).unwrap(), points.to_vec()).unwrap()
}

fn square() -> TensorPatch<DVec3> {
    TensorPatch::new([1, 1], [DVec3::ZERO, DVec3::Y, DVec3::X, dvec3(1.0, 1.0, 0.0)]).unwrap()
}

#[track_caller]
fn assert_loops(curves: &[Polyline], lengths: &[f64], error: f64) {
    let mut found: Vec<_> = curves.iter().map(Polyline::length).collect();
    found.sort_by(f64::total_cmp);
    assert_eq!(found.len(), lengths.len(), "{found:?}");
    assert!(curves.iter().all(Polyline::is_closed), "{found:?}");
    assert!(found.iter().zip(lengths).all(|(a, b)| (a - b).abs() < error), "{found:?}");
}

#[test]
fn zeros_are_found_once_each() {
    let zeros = query::zeros(&arc(4), 1e-10).unwrap();
    assert_eq!(zeros.len(), 2);
    assert!((zeros[0][0] - 1.0).abs() < 1e-9 && (zeros[1][1] - 3.0).abs() < 1e-9);
    let double = query::zeros(&Bezier::new([1.0, -2.0, 4.0]).unwrap(), 1e-12).unwrap();
    assert!(double.len() == 1 && (double[0][0] - 1.0 / 3.0).abs() < 1e-6);
    let flat = query::zeros(&polygon(&[1.0, 0.0, 0.0, 0.0, 1.0]), 1e-12).unwrap();
    assert!(flat.len() == 1 && (flat[0][1] - flat[0][0] - 0.5).abs() < 1e-11);
}

#[test]
fn extrema_include_kinks_and_plateaus_but_no_inflections() {
    let turns = query::extrema(&polygon(&[0.0, 2.0, 1.0, 1.0, 3.0]), 1e-9).unwrap();
    let turns: Vec<_> = turns.iter().map(|e| (e.t, e.value, e.is_maximum)).collect();
    assert_eq!(turns, [(0.25, 2.0, true), (0.625, 1.0, false)]);
    assert_eq!(query::extrema(&Bezier::new([-1.0, 1.0, -1.0, 1.0]).unwrap(), 1e-9), Ok(vec![]));
    let tilted = arc(4).map(|p| p.with_x(0.6 * p.x + 0.8 * p.y));
    let turns = query::extrema(&tilted, 1e-9).unwrap();
    assert!(turns.len() == 2 && turns.iter().all(|e| (e.value.abs() - 1.0).abs() < 1e-12));
}

#[test]
fn curves_cross_touch_and_coincide() {
    let meet = |a, b| query::curve_curve(&arc(4), &polygon(&[a, b]), 1e-9).unwrap();
    let across = meet(dvec2(-2.0, 0.6), dvec2(2.0, 0.6));
    assert!(across.len() == 2 && across[0].point.distance(dvec3(0.8, 0.6, 0.0)) < 1e-8);
    assert_eq!(meet(dvec2(-2.0, 0.0), dvec2(2.0, 0.0)).len(), 2, "through the seam");
    assert_eq!(meet(dvec2(1.4, 0.2), dvec2(-0.2, 1.4)).len(), 1, "a tangent");
    assert_eq!(meet(dvec2(-2.0, 1.001), dvec2(2.0, 1.001)).len(), 0);
    let shared = query::curve_curve(&arc(4), &arc(2).refined(&[0.3]).unwrap(), 1e-6).unwrap();
    let longest = shared.iter().map(|c| c.ranges[0][1] - c.ranges[0][0]).fold(0.0, f64::max);
    assert!(shared.len() <= 2 && (longest - 2.0).abs() < 1e-5, "{shared:?}");
}

#[test]
fn rays_hit_graze_and_run_inside() {
    let ball = sphere(DVec3::ZERO);
    let cast = |y| query::ray_surface(&ball, dvec3(-3.0, y, 0.0), DVec3::X, 1e-9).unwrap();
    let hit = cast(0.6).unwrap();
    assert!((hit.distance - 2.2).abs() < 1e-8);
    assert!(project(ball.eval(hit.uv.x, hit.uv.y)).distance(hit.point) < 1e-8);
    assert!((cast(1.0).unwrap().distance - 3.0).abs() < 1e-3);
    assert_eq!(cast(1.000_001), None);
    let inside = query::ray_surface(&square(), dvec3(-0.6, -0.5, 0.0), dvec3(3.0, 4.0, 0.0), 1e-9);
    assert!((inside.unwrap().unwrap().distance - 1.0).abs() < 1e-8);
}

#[test]
fn closest_points_are_right_even_from_the_centre() {
    for point in [dvec3(2.0, -1.0, 0.7), dvec3(0.1, 0.2, -0.3), DVec3::Z * 2.0, DVec3::ZERO] {
        let found = query::closest_on_surface(&sphere(DVec3::ZERO), point, 1e-9).unwrap();
        assert!((found.distance - (point.length() - 1.0).abs()).abs() < 2e-9);
        let found = query::closest_on_curve(&arc(4), point, 1e-9).unwrap();
        assert!((found.distance - point.z.hypot(point.truncate().length() - 1.0)).abs() < 2e-9);
        assert!(project(arc(4).eval(found.t)).distance(found.point) < 1e-12);
    }
}

#[test]
fn sections_close_through_borders_and_poles() {
    let ball = sphere(DVec3::ZERO);
    for normal in [DVec3::X, DVec3::Z, dvec3(1.0, 1.0, 0.0), DVec3::ONE, dvec3(0.3, -0.2, 0.9)] {
        for offset in [0.0, -0.6, FRAC_1_SQRT_2, 0.99] {
            let curves = query::section(&ball, normal, offset, 1e-6).unwrap();
            assert_loops(&curves, &[TAU * (1.0 - offset * offset).sqrt()], 1e-5);
            let mut steps = curves[0].points().windows(2);
            assert!(steps.all(|s| (s[0].midpoint(s[1]).length() - 1.0).abs() < 1e-6));
        }
        let touch = query::section(&ball, normal, 1.0, 1e-6).unwrap();
        assert!(touch.iter().all(|curve| curve.is_closed() && curve.length() < 0.01));
    }
}

#[test]
fn flat_faces_give_their_outlines() {
    let profile = [(0, 0), (0, 2), (1, 2), (1, 1), (2, 1), (2, 0)];
    let profile = profile.map(|(z, r)| DVec4::new(z.into(), r.into(), 0.0, 1.0));
    let stepped = revolved(&polygon(&profile), DVec3::ZERO);
    let cut = |offset| query::section(&stepped, DVec3::Z, offset, 1e-5).unwrap();
    assert_loops(&cut(0.0), &[2.0 * TAU], 1e-4);
    assert_loops(&cut(1.0), &[TAU, 2.0 * TAU], 1e-4);
    assert_loops(&cut(2.0), &[TAU], 1e-4);
    let sheet = [square(), square().map(|p| p + DVec3::X)];
    assert_loops(&query::section(&sheet[..], DVec3::Z, 0.0, 1e-5).unwrap(), &[6.0], 1e-9);
}

#[test]
fn a_plane_may_touch_along_a_curve() {
    let torus = revolved(&arc(4).map(|p| p.with_y(p.y + 3.0 * p.w)), DVec3::ZERO);
    for offset in [-1.0, 1.0] {
        let curves = query::section(&torus, DVec3::Z, offset, 1e-3).unwrap();
        assert!(!curves.is_empty());
        assert_loops(&curves, &vec![3.0 * TAU; curves.len().min(2)], 0.02);
    }
}

#[test]
fn surfaces_cross_touch_and_coincide() {
    let meet = |center| query::surface_surface(&sphere(DVec3::ZERO), &sphere(center), 1e-4);
    for center in [dvec3(0.4, 0.8, 0.8), DVec3::X * 1.2, DVec3::Z * 1.2] {
        let curves = meet(center).unwrap();
        assert_loops(&curves, &[0.8 * TAU], 2e-3);
        let off = |p: DVec3| (p.length() - 1.0).abs();
        assert!(curves[0].points().iter().all(|&p| off(p).max(off(p - center)) < 1e-4));
    }
    assert!(meet(dvec3(1.2, 1.6, 0.0)).unwrap().iter().all(|curve| curve.length() < 0.1));
    assert_eq!(meet(DVec3::ZERO), Err(QueryError::Coincident));
}

#[test]
fn bad_arguments_are_errors() {
    let (line, patch, zero) = (arc(1), square(), DVec3::ZERO);
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let errors = [
            query::zeros(&line, bad).err(),
            query::extrema(&line, bad).err(),
            query::curve_curve(&line, &line, bad).err(),
            query::closest_on_curve(&line, zero, bad).err(),
            query::ray_surface(&patch, zero, DVec3::Z, bad).err(),
            query::section(&patch, DVec3::Z, 0.0, bad).err(),
            query::surface_surface(&patch, &patch, bad).err(),
        ];
        assert_eq!(errors, [Some(QueryError::Tolerance); 7]);
    }
    assert_eq!(query::section(&patch, zero, 0.0, 0.1), Err(QueryError::Argument));
    assert_eq!(query::ray_surface(&patch, zero, zero, 0.1), Err(QueryError::Argument));
    assert_eq!(query::closest_on_surface(&patch, DVec3::NAN, 0.1), Err(QueryError::Argument));
    assert_eq!(query::zeros(&line.map(|p| -p), 0.1), Err(QueryError::ControlPoint));
}
