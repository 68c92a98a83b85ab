//! Lofts, and sweeps along rails.

#![cfg(test)]

use glam::{DVec3, DVec4, dvec3};
use patchlight_spline::query::closest_on_curve;
use patchlight_spline::{BSpline, BSplineSurface, Knots, project};

fn circle(center: DVec3, x: DVec3, y: DVec3) -> BSpline<DVec4> {
    BSpline::ellipse(center, x, y).unwrap()
}

fn through(points: &[DVec3], closed: bool) -> BSpline<DVec4> {
    let points: Vec<_> = points.iter().map(|point| point.extend(1.0)).collect();
    match closed {
        true => BSpline::closed(3, points).unwrap(),
        false => BSpline::new(Knots::clamped(3, points.len()).unwrap(), points).unwrap(),
    }
}

fn grid(surface: &BSplineSurface<DVec4>) -> impl Iterator<Item = DVec3> {
    let at = |k: usize, step: i32| {
        let [start, end] = surface.knots()[k].domain();
        start + (end - start) * f64::from(step) / 22.0
    };
    (0..23 * 23).map(move |k| project(surface.eval(at(0, k / 23), at(1, k % 23))))
}

#[test]
fn a_loft_of_circles_is_a_cylinder_wherever_they_start_and_whichever_way_they_run() {
    let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
    let rings =
        [circle(z, x, y), circle(2.0 * z, -y, x), circle(4.0 * z, y, x), circle(5.0 * z, -x, y)];
    let loft = BSplineSurface::loft(&rings).unwrap();
    assert!(grid(&loft).all(|point| (point.truncate().length() - 1.0).abs() < 1e-12));
}

#[test]
fn a_loft_passes_through_unlike_curves() {
    let square = [DVec3::Y, DVec3::NEG_X, DVec3::NEG_Y, DVec3::X].map(|p| 2.0 * p + DVec3::Z);
    let last = circle(DVec3::Z * 2.0, dvec3(0.6, 0.8, 0.0), dvec3(-0.8, 0.6, 0.0));
    let curves = [circle(DVec3::ZERO, DVec3::X, DVec3::Y), through(&square, true), last];
    let loft = BSplineSurface::loft(&curves).unwrap();
    for (curve, [v, _]) in curves.iter().zip(loft.knots()[1].spans().chain([[1.0; 2]])) {
        for u in [0.0, 0.1, 0.45, 0.8] {
            let point = project(loft.eval(u, v));
            assert!(closest_on_curve(curve, point, 1e-10).unwrap().distance < 1e-8);
        }
    }
    assert!(BSplineSurface::loft(&[curves[0].clone(), curves[0].clone()]).is_err());
}

#[test]
fn a_swept_circle_keeps_its_distance_from_the_rail_and_closes_with_it() {
    let knot = |k: i32| {
        let t = f64::from(k) * std::f64::consts::TAU / 9.0;
        dvec3(
            t.sin() + 2.0 * (2.0 * t).sin(),
            t.cos() - 2.0 * (2.0 * t).cos(),
            -(3.0 * t + 0.4).sin(),
        )
    };
    let points: Vec<_> = (0..9).map(knot).collect();
    let resting = [points[0], points[0], points[1], points[2], points[3]];
    for (rail, closed) in [(&points[..], true), (&points[..], false), (&resting[..], false)] {
        let rail = through(rail, closed);
        let from = rail.knots().domain()[0];
        let [start, next] = [from, from + 1e-5].map(|t| project(rail.eval(t)));
        let (x, y) = (next - start).try_normalize().unwrap().any_orthonormal_pair();
        let tube = BSplineSurface::sweep(&circle(start, 0.1 * x, 0.1 * y), &rail).unwrap();
        for point in grid(&tube) {
            let distance = closest_on_curve(&rail, point, 1e-9).unwrap().distance;
            assert!((distance - 0.1).abs() < 1e-5, "{distance}");
        }
        let [first, last] = tube.knots()[1].domain().map(|v| project(tube.eval(0.2, v)));
        assert_eq!(first.distance(last) < 1e-12, closed);
    }
}

#[test]
fn a_rail_with_a_corner_is_refused() {
    let corner = [DVec3::ZERO, DVec3::X, DVec3::ONE].map(|point| point.extend(1.0));
    let rail = BSpline::new(Knots::clamped(1, 3).unwrap(), corner.to_vec()).unwrap();
    let error = BSplineSurface::sweep(&circle(DVec3::ZERO, DVec3::Y, DVec3::Z), &rail).unwrap_err();
    assert_eq!(error.to_string(), "the rail has a corner");
}

#[test]
fn a_rail_that_jumps_or_doubles_back_is_refused() {
    let refusal = |knots: Knots, xs: &[f64]| {
        let rail = BSpline::new(knots, xs.iter().map(|x| (*x * DVec3::X).extend(1.0)).collect());
        let profile = circle(DVec3::ZERO, DVec3::Y, DVec3::Z);
        BSplineSurface::sweep(&profile, &rail.unwrap()).unwrap_err().to_string()
    };
    let broken = Knots::new(1, vec![0.0, 0.0, 1.0, 1.0, 2.0, 2.0]).unwrap();
    assert_eq!(refusal(broken, &[0.0, 1.0, 2.0, 3.0]), "the rail has a gap");
    assert!(refusal(Knots::clamped(2, 3).unwrap(), &[0.0, 3.0, 1.0]).contains("too sharply"));
}

#[test]
fn a_thin_wire_stays_round_and_is_divided_only_where_it_bends() {
    let straight = (0..5).map(|k| DVec3::X * f64::from(k) * 1e3);
    let points: Vec<_> = straight.chain([dvec3(5e3, 1e3, 0.0), dvec3(5e3, 2e3, 1e3)]).collect();
    let profile = circle(DVec3::ZERO, DVec3::Y * 1e-3, DVec3::Z * 1e-3);
    let wire = BSplineSurface::sweep(&profile, &through(&points, false)).unwrap();
    for v in (0..=70).map(|k| f64::from(k) / 70.0) {
        let width = project(wire.eval(0.0, v)).distance(project(wire.eval(0.5, v)));
        assert!((width / 2e-3 - 1.0).abs() < 2e-4, "{width}");
    }
    assert_eq!(wire.knots()[1].spans().next(), Some([0.0, 0.25]));
}

#[test]
fn neither_a_common_factor_of_weights_nor_a_curve_that_is_a_point_twists_a_loft() {
    let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
    let (first, tip) = (circle(-z, x, y), through(&[DVec3::ZERO; 4], false));
    let plain = BSplineSurface::loft(&[first.clone(), tip.clone(), circle(z, x, y)]).unwrap();
    let heavy = first.map(|point| point * 16.0);
    let other = BSplineSurface::loft(&[heavy, tip, circle(z, y, x)]).unwrap();
    assert!(grid(&plain).zip(grid(&other)).all(|(a, b)| a.distance(b) < 1e-9));
}
