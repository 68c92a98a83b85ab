//! Every operation against the textbook definitions: Bernstein polynomials and Cox–de Boor.

use patchlight_spline::{
    BSpline, BSplineSurface, Bezier, Direction, Error, Knots, TensorPatch, TrianglePatch,
};
use proptest::collection::vec;
use proptest::prelude::*;

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

fn bernstein(n: usize, i: usize, t: f64) -> f64 {
    factorial(n) / factorial(i) / factorial(n - i)
        * t.powi(i as i32)
        * (1.0 - t).powi((n - i) as i32)
}

fn cox_de_boor(knots: &[f64], degree: usize, i: usize, t: f64) -> f64 {
    if degree == 0 {
        return f64::from(knots[i] <= t && t < knots[i + 1]);
    }
    let ramp = |i: usize| {
        let width = knots[i + degree] - knots[i];
        if width > 0.0 { (t - knots[i]) / width } else { 0.0 }
    };
    ramp(i) * cox_de_boor(knots, degree - 1, i, t)
        + (1.0 - ramp(i + 1)) * cox_de_boor(knots, degree - 1, i + 1, t)
}

fn basis(knots: &Knots, i: usize, t: f64) -> f64 {
    cox_de_boor(knots.values(), knots.degree(), i, t)
}

fn within([start, end]: [f64; 2], share: f64) -> f64 {
    start + (end - start) * share
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-11, "found {found}, expected {expected}");
}

/// Floating, clamped and repeated knots, with spans of very different lengths.
fn knots() -> impl Strategy<Value = Knots> {
    let step = prop_oneof![3 => Just(0.0), 4 => 0.1..2.0, 1 => Just(1e-3)];
    (0..7_usize, vec(step, 2..22)).prop_filter_map("a valid knot vector", |(degree, steps)| {
        let values = (1..=steps.len()).map(|count| steps[..count].iter().sum::<f64>() - 3.0);
        Knots::new(degree, values.collect()).ok()
    })
}

fn curves() -> impl Strategy<Value = BSpline<f64>> {
    knots().prop_flat_map(|knots| {
        vec(-1.0..1.0, knots.point_count())
            .prop_map(move |p| BSpline::new(knots.clone(), p).expect("counted"))
    })
}

fn surfaces() -> impl Strategy<Value = BSplineSurface<f64>> {
    [knots(), knots()].prop_flat_map(|knots| {
        vec(-1.0..1.0, knots[0].point_count() * knots[1].point_count())
            .prop_map(move |points| BSplineSurface::new(knots.clone(), points).expect("counted"))
    })
}

fn patches() -> impl Strategy<Value = TensorPatch<f64>> {
    [0..18_usize, 0..18].prop_flat_map(|[m, n]| {
        vec(-1.0..1.0, (m + 1) * (n + 1))
            .prop_map(move |p| TensorPatch::new([m, n], p).expect("counted"))
    })
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn bezier_operations_keep_the_curve(
        points in vec(-1.0..1.0, 1..24), t in 0.0..1.0, range in [0.0..1.0, 0.0..1.0],
    ) {
        let curve = Bezier::new(points.clone())?;
        let sum = points.iter().enumerate().map(|(i, p)| p * bernstein(curve.degree(), i, t));
        assert_near(curve.eval(t), sum.sum());
        assert_near(curve.raised().eval(t), curve.eval(t));
        assert_near(curve.reversed().eval(1.0 - t), curve.eval(t));
        assert_near(curve.segment(range).eval(t), curve.eval(within(range, t)));
        let [before, after] = curve.split(t);
        assert_eq!([before.eval(0.0), before.eval(1.0)], [points[0], after.eval(0.0)]);
        let difference = (curve.eval(t + 1e-6) - curve.eval(t - 1e-6)) / 2e-6;
        assert!((curve.derivative().eval(t) - difference).abs() < 1e-6);
    }

    #[test]
    fn tensor_operations_keep_the_surface(
        patch in patches(), [u, v, a, b] in [0.0..1.0, 0.0..1.0, 0.0..1.0, 0.0..1.0],
    ) {
        let ([m, n], point) = (patch.degrees(), patch.eval(u, v));
        let term = |(i, p)| p * bernstein(m, i / (n + 1), u) * bernstein(n, i % (n + 1), v);
        assert_near(point, patch.points().iter().enumerate().map(term).sum());
        assert_near(patch.transposed().eval(v, u), point);
        assert_near(patch.reversed(Direction::U).eval(1.0 - u, v), point);
        assert_near(patch.reversed(Direction::V).eval(u, 1.0 - v), point);
        assert_near(patch.split(Direction::U, a)[0].eval(u, v), patch.eval(u * a, v));
        assert_near(patch.split(Direction::V, b)[1].eval(u, v), patch.eval(u, within([b, 1.0], v)));
        let inside = patch.eval(within([a, b], u), within([b, 0.5], v));
        assert_near(patch.segment([a, b], [b, 0.5]).eval(u, v), inside);
        for (direction, along, across) in [(Direction::U, u, v), (Direction::V, v, u)] {
            let curve = patch.curve_at(direction.other(), across);
            assert_near(curve.eval(along), point);
            assert_near(patch.derivative(direction).eval(u, v), curve.derivative().eval(along));
        }
    }

    #[test]
    fn triangles_become_tensor_patches(
        degree in 0..18_usize, points in vec(-1.0..1.0, 171), [u, v] in [0.0..1.0, 0.0..1.0],
    ) {
        let patch = TrianglePatch::new(degree, &points[..(degree + 1) * (degree + 2) / 2])?;
        let place: [f64; 3] = [(1.0 - u) * (1.0 - v), (1.0 - u) * v, u];
        let powers = (0..=degree).flat_map(|k| (0..=degree - k).map(move |j| [degree - j - k, j, k]));
        let sum = powers.zip(patch.points()).map(|(powers, point)| {
            let factors = powers.iter().zip(place).map(|(&n, x)| x.powi(n as i32) / factorial(n));
            point * factorial(degree) * factors.product::<f64>()
        });
        assert_near(patch.eval(place), sum.sum());
        assert_near(patch.to_tensor().eval(u, v), patch.eval(place));
    }

    #[test]
    fn bspline_operations_keep_the_curve(
        curve in curves(), share in 0.001..0.999, more in vec(0.0..1.0, 0..6),
        part in [0.0..0.45, 0.55..1.0],
    ) {
        let (knots, domain) = (curve.knots(), curve.knots().domain());
        let t = within(domain, share);
        let sum = curve.points().iter().enumerate().map(|(i, p)| p * basis(knots, i, t));
        assert_near(curve.eval(t), sum.sum());

        let old = knots.spans().flatten().step_by(3);
        let inserted: Vec<_> = more.iter().map(|&s| within(domain, s)).chain(old).collect();
        let refined = curve.refined(&inserted)?;
        assert_eq!(refined.points().len(), curve.points().len() + inserted.len());
        assert_near(refined.eval(t), curve.eval(t));

        for range in [domain, part.map(|s| within(domain, s))] {
            let (restricted, t) = (curve.restricted(range)?, within(range, share));
            assert_eq!(restricted.knots().domain(), range);
            assert_near(restricted.eval(t), curve.eval(t));
            assert_near(restricted.points()[0], curve.eval(range[0]));
        }

        let beziers = curve.to_beziers();
        assert_eq!(beziers.len(), knots.spans().count());
        assert_near(beziers[beziers.len() - 1].eval(1.0), curve.eval(domain[1]));
        for (bezier, span) in beziers.iter().zip(knots.spans()) {
            assert_near(bezier.eval(share), curve.eval(within(span, share)));
        }
    }

    #[test]
    fn surface_operations_keep_the_surface(
        surface in surfaces(), [s, t] in [0.001..0.999, 0.001..0.999],
    ) {
        let [along_u, along_v] = surface.knots();
        let (u, v) = (within(along_u.domain(), s), within(along_v.domain(), t));
        let (point, count) = (surface.eval(u, v), along_v.point_count());
        let term = |(i, p)| p * basis(along_u, i / count, u) * basis(along_v, i % count, v);
        assert_near(point, surface.points().iter().enumerate().map(term).sum());
        assert_near(surface.refined(Direction::U, &[u, u])?.eval(u, v), point);
        assert_near(surface.refined(Direction::V, &[v])?.eval(u, v), point);
        let part = surface.restricted([u, along_u.domain()[1]], [v, along_v.domain()[1]])?;
        assert_near(part.points()[0], point);

        let spans: Vec<_> = along_u.spans().flat_map(|a| along_v.spans().map(move |b| (a, b))).collect();
        let patches = surface.to_patches();
        assert_eq!(patches.len(), spans.len());
        for (patch, (a, b)) in patches.iter().zip(spans) {
            assert_near(patch.eval(s, t), surface.eval(within(a, s), within(b, t)));
        }
    }
}

#[test]
fn standard_knots_cover_the_unit_interval() -> Result<(), Error> {
    assert_eq!(Knots::clamped(2, 4)?.values(), [0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0]);
    assert_eq!(Knots::uniform(2, 4)?.values(), [-1.0, -0.5, 0.0, 0.5, 1.0, 1.5, 2.0]);
    Ok(())
}

#[test]
fn faults_are_named() -> Result<(), Error> {
    let line = BSpline::new(Knots::clamped(1, 2)?, vec![0.0, 1.0])?;
    let cases = [
        (Knots::new(1, vec![0.0, 2.0, 1.0, 3.0]).err(), "knot 3 is less than knot 2"),
        (Knots::new(1, vec![0.0, f64::NAN, 1.0, 3.0]).err(), "knot 2 is not a finite number"),
        (Knots::new(1, vec![0.0, 1.0, 1.0, 3.0]).err(), "the parameter range from 1 to 1 is empty"),
        (Knots::new(2, vec![0.0; 5]).err(), "degree 2 needs at least 6 knots, found 5"),
        (Knots::clamped(3, 3).err(), "degree 3 needs at least 4 control points, found 3"),
        (TensorPatch::new([1, 2], [0.0; 5]).err(), "expected 6 control points, found 5"),
        (TrianglePatch::new(2, [0.0; 5]).err(), "expected 6 control points, found 5"),
        (line.refined(&[2.0]).err(), "parameter 2 is outside the knots' range, 0 to 1"),
        (line.restricted([0.5, 0.25]).err(), "the parameter range from 0.5 to 0.25 is empty"),
    ];
    for (error, message) in cases {
        assert_eq!(error.map(|error| error.to_string()).as_deref(), Some(message));
    }
    assert!(TensorPatch::new([usize::MAX; 2], [0.0]).is_err());
    Ok(())
}
