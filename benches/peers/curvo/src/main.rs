//! Times `patchlight-spline` and `curvo` on the same rational cubics, once their answers agree.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use curvo::prelude::{NurbsCurve3D, NurbsSurface3D, UVDirection};
use nalgebra::Point4;
use patchlight_spline::glam::{DVec3, DVec4, dvec3};
use patchlight_spline::{BSpline, BSplineSurface, Direction, Knots, project, weighted};

const COUNT: usize = 32;
const STEPS: usize = 100;

fn seconds<T>(work: &impl Fn() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// Takes turns and keeps each side's best time, which other load on the machine disturbs least.
fn compare<A, B>(name: &str, ours: impl Fn() -> A, theirs: impl Fn() -> B) {
    let (mut a, mut b) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..100 {
        (a, b) = (a.min(seconds(&ours)), b.min(seconds(&theirs)));
    }
    println!("| {name} | {:.1} µs | {:.1} µs | {:.1}× |", a * 1e6, b * 1e6, b / a);
}

fn each<T>(parameters: &[f64], work: impl Fn(f64, f64) -> T) {
    for (&u, &v) in parameters.iter().zip(parameters.iter().rev()) {
        black_box(work(black_box(u), black_box(v)));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let point = |index: usize| {
        let (x, y) = ((index / COUNT) as f64, (index % COUNT) as f64);
        weighted(dvec3(x, y, (x + 0.7 * y).sin()), 1.0 + 0.3 * (x - y).cos())
    };
    let points: Vec<_> = (0..COUNT * COUNT).map(point).collect();
    let convert =
        |row: &[DVec4]| row.iter().map(|p| Point4::from(p.to_array())).collect::<Vec<_>>();
    let rows: Vec<_> = points.chunks(COUNT).map(convert).collect();
    let knots = Knots::clamped(3, COUNT)?;
    let values = knots.values().to_vec();
    let middles: Vec<_> = knots.spans().map(|[a, b]| a.midpoint(b)).collect();
    let curve = BSpline::new(knots.clone(), points[..COUNT].to_vec())?;
    let surface = BSplineSurface::new([knots.clone(), knots], points)?;
    let peer_curve = NurbsCurve3D::<f64>::try_new(3, rows[0].clone(), values.clone())?;
    let peer = NurbsSurface3D::<f64>::new(3, 3, values.clone(), values, rows);
    let ts: Vec<_> = (0..=STEPS).map(|i| i as f64 / STEPS as f64).collect();

    let peer_grid = || peer.regular_sample_rational_derivatives(STEPS, STEPS, 1);
    for (ours, theirs) in surface.sample_grid(&ts, &ts).iter().zip(peer_grid().iter().flatten()) {
        let normal = theirs[1][0].cross(&theirs[0][1]).normalize();
        assert!(ours.point.distance(DVec3::from_slice(theirs[0][0].as_slice())) < 1e-9);
        assert!(ours.normal.distance(DVec3::from_slice(normal.as_slice())) < 1e-9);
    }
    // The peer refines in place, so keeping the original, as we do, costs it a copy.
    let refine_curve = || {
        let mut finer = peer_curve.clone();
        finer.try_refine_knot(middles.clone()).map(|()| finer)
    };
    let refine = |direction| {
        let mut finer = peer.clone();
        finer.try_refine_knot(middles.clone(), direction).map(|()| finer)
    };
    for (ours, theirs) in
        curve.refined(&middles)?.points().iter().zip(refine_curve()?.control_points())
    {
        assert!(ours.distance(DVec4::from_slice(theirs.coords.as_slice())) < 1e-9);
    }

    println!("| Work | Patchlight | curvo | Speed-up |\n|---|---|---|---|");
    // The peer's normals alone, without its points, are the least that it could be charged.
    compare(
        "101 × 101 grid with normals",
        || surface.sample_grid(&ts, &ts),
        || peer.regular_sample_normals(STEPS, STEPS),
    );
    compare(
        "101 curve points",
        || each(&ts, |t, _| project(curve.eval(t))),
        || each(&ts, |t, _| peer_curve.point_at(t)),
    );
    compare(
        "101 surface points",
        || each(&ts, |u, v| project(surface.eval(u, v))),
        || each(&ts, |u, v| peer.point_at(u, v)),
    );
    compare(
        "101 surface normals",
        || each(&ts, |u, v| surface.sample(u, v)),
        || each(&ts, |u, v| peer.normal_at(u, v)),
    );
    compare(
        "101 second-order jets",
        || each(&ts, |u, v| surface.jet(u, v)),
        || each(&ts, |u, v| peer.rational_derivatives(u, v, 2)),
    );
    compare("29 knots into a curve", || curve.refined(&middles), refine_curve);
    compare(
        "29 knots into a surface, in u",
        || surface.refined(Direction::U, &middles),
        || refine(UVDirection::U),
    );
    compare(
        "29 knots into a surface, in v",
        || surface.refined(Direction::V, &middles),
        || refine(UVDirection::V),
    );
    Ok(())
}
