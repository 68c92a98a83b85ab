//! Published answers, exact shapes, and seeded properties of rational splines.

use std::f64::consts::{FRAC_PI_2, TAU};

use patchlight_spline::Direction::{U, V};
use patchlight_spline::glam::{DVec3, DVec4, dvec2, dvec3};
use patchlight_spline::*;
use proptest::collection::vec;
use proptest::prelude::*;

#[track_caller]
fn near<P: Point>(found: P, expected: P, tolerance: f64) {
    assert!((found - expected).length() <= tolerance, "found {found:?}, expected {expected:?}");
}

fn cubic(knots: &[u8]) -> Result<BSpline<f64>, Error> {
    let knots = Knots::new(3, knots.iter().map(|&k| f64::from(k)).collect())?;
    let points = (0..knots.point_count()).map(|i| (i * i) as f64).collect();
    BSpline::new(knots, points)
}

#[test]
fn bartels_insertion() -> Result<(), Error> {
    let x = [0.4568, 0.4568, 0.4122, 1.3482, 1.41, 3.2199, 2.8746, 1.9387, 1.9387];
    let y = [1.3369, 1.3369, 0.2562, 0.3788, 1.5153, 1.493, 0.3565, 0.6685, 0.6685];
    let points = (0..9).map(|i| dvec2(x[i], y[i])).collect();
    let finer =
        BSpline::new(Knots::new(3, (0..13).map(f64::from).collect())?, points)?.refined(&[4.5])?;
    for (i, (x, y)) in
        [(0.4196, 0.4363), (0.8802, 0.3175), (1.3585, 0.5682)].into_iter().enumerate()
    {
        near(finer.points()[i + 2], dvec2(x, y), 1e-4);
    }
    Ok(())
}

#[test]
fn oslo_weights() -> Result<(), Error> {
    let knots = cubic(&[0, 0, 0, 0, 1, 2, 3, 3, 3, 3])?.knots().clone();
    let rows = knots.oslo_weights(&knots.refined(&[1.3])?)?;
    let expected = [(0, 1.0), (1, 1.0), (1, 0.35), (2, 17.0 / 30.0), (3, 0.85), (4, 1.0), (5, 1.0)];
    assert_eq!(rows.len(), expected.len());
    for (row, (first, share)) in rows.iter().zip(expected) {
        for (i, weight) in row.iter() {
            near(
                weight,
                f64::from(i == first) * share + f64::from(i == first + 1) * (1.0 - share),
                1e-14,
            );
        }
    }
    Ok(())
}

#[test]
fn gonska_and_roeth_insertions() -> Result<(), Error> {
    let curve = cubic(&[0, 0, 0, 0, 1, 2, 3, 4, 4, 4, 4])?;
    assert_eq!(curve.inserted_on_leg(1, 0.5, MultipleKnot::Allow)?.1, 1.0);
    near((curve.inserted_on_leg(1, 0.5, MultipleKnot::Avoid)?.1 - 1.0).abs(), 0.01, 1e-12);
    assert_eq!(curve.inserted_on_leg(1, 0.4, MultipleKnot::Force)?.1, 1.0);
    let curve = cubic(&[0, 0, 0, 0, 1, 2, 2, 2, 3, 4, 4, 4, 4])?;
    let (leg, share) = curve.nearest_leg(0.35 + 0.65 * 4.0).expect("legs");
    near(curve.inserted_on_leg(leg, share, MultipleKnot::Allow)?.1, 1.3, 1e-14);
    Ok(())
}

#[test]
fn spheres_have_normals_at_their_poles() -> Result<(), Error> {
    let center = dvec3(3.0, -1.0, 0.7);
    let meridian = BSpline::arc(center, 2.0 * DVec3::X, 2.0 * DVec3::Z, [-FRAC_PI_2, FRAC_PI_2])?;
    let sphere = BSplineSurface::revolution(&meridian, center, DVec3::Z, TAU)?;
    let ts = [0.0, 0.1, 0.5, 0.77, 1.0];
    let mut samples = sphere.sample_grid(&ts, &ts);
    samples.extend(sphere.to_patches().iter().flat_map(|p| ts.map(|t| p.sample(0.3, t))));
    samples.extend(ts.map(|t| sphere.transposed().reversed(U).sample(t, 0.3)));
    samples.iter().for_each(|s| near(s.normal * 2.0, s.point - center, 1e-10));
    let bend = sphere.jet(0.3, 0.4).curvature().expect("regular");
    near(dvec2(bend.mean, bend.gaussian), dvec2(-0.5, 0.25), 1e-12);

    let circle = BSpline::ellipse(center, DVec3::X, DVec3::Y)?;
    let cylinder = BSplineSurface::extrusion(&circle, DVec3::Z)?.jet(0.1, 0.5);
    let sheared = SurfaceJet {
        dv: cylinder.dv + cylinder.du,
        duv: cylinder.duu,
        dvv: cylinder.duu,
        ..cylinder
    };
    let bend = sheared.curvature().expect("regular");
    near(bend.principal.into(), dvec2(-1.0, 0.0), 1e-12);
    near(bend.directions[1].abs(), DVec3::Z, 1e-12);
    let [a, b] = circle.split(0.25)?;
    assert!(a.joins_g2(&b, 1e-9) && a.joins_c(&b, 1, 1e-9) && !a.joins_c(&b, 2, 1e-9));
    let joined = a.joined(&b.map(|p| p * 3.0), 1e-12)?;
    near(joined.jet(0.3).point, circle.jet(0.3).point, 1e-12);
    Ok(())
}

#[test]
fn a_loop_whose_ends_differ_in_weight_can_be_opened() -> Result<(), Error> {
    let points = [(DVec3::X, 1.0), (DVec3::Y, 2.0), (DVec3::Z, 0.5), (DVec3::X, 3.0)];
    let ring = BSpline::new(Knots::clamped(3, 4)?, points.map(|(p, w)| weighted(p, w)).to_vec())?;
    let opened = ring.opened_at(0.25)?;
    for t in [0.25, 0.6, 1.0, 1.1, 1.25] {
        near(project(opened.eval(t)), project(ring.eval(t % 1.0)), 1e-14);
    }
    Ok(())
}

#[test]
fn bad_input_is_refused() -> Result<(), Error> {
    let curve = cubic(&[0, 0, 0, 0, 1, 2, 2, 2, 2])?;
    assert!(BetaShape::new(0.0, 0.0).is_err() && BetaShape::new(1.0, -4.0).is_err());
    assert!(BSpline::<f64>::cardinal(&[], 0.0, true).is_err());
    assert!(BSpline::natural_cubic_at(&[0.0, 0.0], &[1.0, 2.0]).is_err());
    assert!(BSpline::conic(DVec3::X, DVec3::ONE, DVec3::Y, -1.0).is_err());
    assert!(curve.dragged(f64::NAN, 0.0).is_err() && curve.with_point(5, 0.0).is_err());
    assert!(curve.lane_riesenfeld().is_err() && curve.opened_at(1.0).is_err());
    assert!(curve.refined_to(&Knots::clamped(3, 6)?.rescaled([0.0, 2.0])?).is_err());
    assert!(curve.joined(&curve, 1e-9).is_err());
    Ok(())
}

fn points(count: usize) -> impl Strategy<Value = Vec<DVec4>> {
    let point = ([-1.0..1.0, -1.0..1.0, -1.0..1.0], 0.5..2.0);
    vec(point.prop_map(|(p, w)| weighted(p.into(), w)), count)
}

/// Knots over 0 to 1 for 7 points: floating or clamped, and some repeated.
fn knots() -> impl Strategy<Value = Knots> {
    let steps = vec(prop_oneof![1 => Just(0.0), 3 => 0.5..2.0], 13);
    (1..6_usize, steps).prop_filter_map("a domain", |(degree, steps)| {
        let values = (0..8 + degree).map(|i| steps[..i].iter().sum()).collect();
        Knots::new(degree, values).ok()?.rescaled([0.0, 1.0]).ok()
    })
}

#[track_caller]
fn is_slope(found: DVec3, f: impl Fn(f64) -> DVec3) {
    near(found, (f(1e-7) - f(-1e-7)) / 2e-7, 1e-5 * (1.0 + found.length()));
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn curves(knots in knots(), other in knots(), p in points(7), [s, t] in [0.01..0.99, 0.01..0.99]) {
        let curve = BSpline::new(knots.clone(), p.clone())?;
        let finer = knots.refined(&[s, 0.0, s, 1.0])?;
        let second = BSpline::new(other, p.clone())?;
        let forms = [curve.refined(&[s, 0.0, s, 1.0])?, curve.refined_to(&finer)?, curve.halved(), curve.raised()];
        for form in forms {
            near(form.eval(t), curve.eval(t), 1e-12);
        }
        near(curve.reversed().eval(1.0 - t), curve.eval(t), 1e-12);
        near(BSplineSurface::ruled(&curve, &second)?.eval(t, s), curve.eval(t).mix(second.eval(t), s), 1e-12);
        for row in knots.oslo_weights(&knots.refined(&[s, t])?)?.into_iter().chain([knots.basis(t)]) {
            near(row.values().iter().sum(), 1.0, 1e-12);
        }
        let clamped = curve.clamped().knots().clone();
        for row in clamped.oslo_weights(&clamped.refined(&[s, t])?)?.into_iter().chain([knots.basis(t)]) {
            assert!(row.values().iter().all(|&w| w >= 0.0));
        }
        let mut arguments = [s, t, 0.2, 0.9, 0.5][..knots.degree()].to_vec();
        let blossom = curve.blossom(t, &arguments)?;
        arguments.rotate_left(1);
        near(curve.blossom(t, &arguments)?, blossom, 1e-10);
        is_slope(curve.jet(t).first, |h| project(curve.eval(t + h)));
        is_slope(curve.jet(t).second, |h| curve.jet(t + h).first);
        is_slope(curve.derivatives(t).nth(3).expect("endless"), |h| curve.jet(t + h).second);
        near(curve.dragged(t, DVec3::ONE)?.jet(t).point, DVec3::ONE, 1e-12);

        let bezier = Bezier::new(p.clone())?;
        near(Bezier::from_power(&bezier.to_power())?.eval(t), bezier.eval(t), 1e-11);
        near(bezier.forward_differences(10).nth(7).expect("11 points"), bezier.eval(0.7), 1e-11);
        let (more, _) = BSpline::from(&bezier).inserted_on_leg(2, s, MultipleKnot::Allow)?;
        near(project(more.points()[3]), project(p[2]).lerp(project(p[3]), s), 1e-12);

        let ring = BSpline::closed(knots.degree(), p)?;
        near(ring.lane_riesenfeld()?.eval(t), ring.eval(t), 1e-12);
        near(ring.opened_at(s)?.eval(s + t), ring.eval((s + t) % 1.0), 1e-12);
        let dragged = ring.dragged(t, DVec3::ONE)?;
        near(dragged.eval(0.0), dragged.eval(1.0), 1e-12);
        near(dragged.jet(t).point, DVec3::ONE, 1e-12);
    }

    #[test]
    fn surfaces(knots in [knots(), knots()], p in points(49), [u, v] in [0.01..0.99, 0.01..0.99]) {
        let finer = [knots[0].refined(&[v])?, knots[1].refined(&[0.3, 0.6])?];
        let surface = BSplineSurface::new(knots, p.clone())?;
        for form in [surface.halved(), surface.raised(U), surface.raised(V), surface.refined_to(&finer)?] {
            near(form.eval(u, v), surface.eval(u, v), 1e-12);
        }
        near(surface.curve_at(U, u).eval(v), surface.eval(u, v), 1e-12);
        let jet = surface.jet(u, v);
        is_slope(jet.du, |h| project(surface.eval(u + h, v)));
        is_slope(jet.dv, |h| project(surface.eval(u, v + h)));
        is_slope(jet.duu, |h| surface.jet(u + h, v).du);
        is_slope(jet.duv, |h| surface.jet(u, v + h).du);
        is_slope(jet.dvv, |h| surface.jet(u, v + h).dv);
        near(surface.dragged(u, v, DVec3::ONE)?.sample(u, v).point, DVec3::ONE, 1e-12);

        let patch = TensorPatch::new([3, 2], &p[..12])?;
        let jet = patch.jet(u, v);
        near(patch.sample(u, v).normal, jet.du.cross(jet.dv).normalize(), 1e-9);
        near(patch.raised(V).eval(u, v), patch.blossom(&[u; 3], &[v; 2])?, 1e-12);
        near(patch.dragged(u, v, DVec3::ONE)?.jet(u, v).point, DVec3::ONE, 1e-12);
        let (more, _) = BSplineSurface::from(&patch).inserted_on_leg(U, [1, 2], u, MultipleKnot::Allow)?;
        near(project(more.points()[8]), project(p[5]).lerp(project(p[8]), u), 1e-12);
    }

    #[test]
    fn triangles(p in points(20), [a, b] in [0.0..0.5, 0.0..0.5]) {
        let (patch, c) = (TrianglePatch::new(3, &p[..10])?, 1.0 - a - b);
        let (place, point) = ([a, b, c], patch.eval([a, b, c]));
        near(patch.raised().eval(place), point, 1e-12);
        near(patch.rotated().eval([b, c, a]), point, 1e-12);
        near(patch.blossom(&[place, [b, c, a], [c, a, b]])?, patch.blossom(&[[b, c, a], place, [c, a, b]])?, 1e-12);
        near(patch.split_in_two(0.5)[0].eval(place), patch.eval([a + b / 2.0, b / 2.0, c]), 1e-12);
        near(patch.split_in_three(place)[1].points()[9], point, 1e-12);
        near(patch.split_in_four()[3].eval(place), patch.eval(place.map(|x| (1.0 - x) / 2.0)), 1e-12);
        is_slope(patch.jet(place).du, |h| project(patch.eval([a - h, b + h, c])));
        is_slope(patch.jet(place).duv, |h| patch.jet([a - h, b, c + h]).du);
        near(project(patch.dragged(place, DVec3::ONE)?.eval(place)), DVec3::ONE, 1e-12);
        let (other, apex) = (TrianglePatch::new(3, &p[10..])?, [1.0, 1.0, -1.0]);
        assert!(!patch.joins_c1(&other, apex, 1e-9)?);
        let joined = patch.joined_c1(&other, apex)?;
        near(joined.jet([a, 1.0 - a, 0.0]).dv, -patch.jet([1.0 - a, a, 0.0]).dv, 1e-10);
    }

    #[test]
    fn interpolants(p in points(6), steps in vec(0.5..2.0, 6)) {
        let ts: Vec<f64> = (0..6).map(|i| steps[..i].iter().sum()).collect();
        let natural = BSpline::natural_cubic_at(&ts, &p)?;
        let hermite = BSpline::hermite_at(&ts, &p, &p)?;
        for (i, &t) in ts.iter().enumerate() {
            for curve in [&natural, &hermite, &BSpline::lagrange_at(&ts, &p)?] {
                near(curve.eval(t), p[i], 1e-10);
            }
            near(hermite.derivative().eval(t), p[i], 1e-12);
            near(BSpline::cardinal(&p, 0.3, true)?.eval(i as f64), p[i], 1e-12);
        }
        for t in [0.0, ts[5]] {
            near(natural.derivative().derivative().eval(t), DVec4::ZERO, 1e-10);
        }
        let ring = BSpline::wrapped(Knots::periodic(3, &ts)?, p[..5].iter().map(|&p| project(p)).collect())?;
        assert!(ring.joins_c(&ring, 2, 1e-10));
    }

    #[test]
    fn beta_splines(p in points(6), shapes in vec((0.3..3.0, -0.3..9.0), 6), t in 0.0..1.0) {
        let p: Vec<_> = p.into_iter().map(project).collect();
        let shapes = shapes.into_iter().map(|(b, t)| BetaShape::new(b, t)).collect::<Result<Vec<_>, _>>()?;
        for degree in [2, 3] {
            let neutral = BetaBasis::uniform(degree, false, 6, BetaShape::NEUTRAL)?;
            let plain = BSpline::new(Knots::uniform(degree, 6)?, p.clone())?;
            near(BetaSpline::new(neutral.clone(), p.clone())?.to_bspline().eval(t), plain.eval(t), 1e-12);
            let curve = BetaSpline::new(BetaBasis::new(degree, true, shapes.clone())?, p.clone())?;
            let pieces = curve.to_beziers();
            for i in 0..6 {
                let (before, after, shape) = (&pieces[i], &pieces[(i + 1) % 6], shapes[(i + degree - 1) % 6]);
                let (end, start) = (before.jet(1.0), after.jet(0.0));
                near(start.first, end.first * shape.bias(), 1e-11);
                assert!(before.joins_g1(after, 1e-9));
                if degree == 3 {
                    near(start.second, end.second * shape.bias().powi(2) + end.first * shape.tension(), 1e-10);
                    assert!(before.joins_g2(after, 1e-6));
                }
            }
            let net = p.iter().flat_map(|&a| p.iter().map(move |&b| a + b)).collect();
            let surface = BetaSurface::new([curve.basis().clone(), neutral], net)?.to_bspline();
            near(surface.eval(t, 0.3), curve.to_bspline().eval(t) + plain.eval(0.3), 1e-12);
        }
    }
}
