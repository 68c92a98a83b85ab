//! Holes where cutting a face is hardest: nearly touching, and across clustered knots.

use std::f64::consts::{PI, TAU};

use glam::DVec2;
use patchlight_patches::PatchSet;
use patchlight_scene::Scene;
use patchlight_testkit::{Random, Reference};

use crate::cases::meshed;
use crate::clean;

fn disc(holes: &[(DVec2, f64)]) -> Scene {
    let hole = |(at, radius): &(DVec2, f64)| format!("{{ center = {at:?}, radius = {radius:?} }}");
    let holes: Vec<_> =
        holes.iter().map(|one| hole(one).replace("DVec2(", "[").replace(')', "]")).collect();
    let outline = "kind = 'plane'\noutline = { radius = 100 }";
    clean(
        "a.toml",
        &format!("version = 1\n[surface.disc]\n{outline}\nholes = [{}]", holes.join(",")),
    )
    .scene
}

#[test]
fn holes_that_nearly_touch_stay_holes() {
    let random = &mut Random::new(1);
    for _ in 0..100 {
        let (gap, radius) = (10_f64.powf(random.between(-2.3, 0.0)), random.between(1.0, 30.0));
        let along = DVec2::from_angle(random.between(0.0, TAU));
        let ring = |k: u32| {
            along.rotate(DVec2::from_angle(f64::from(k) * TAU / 6.0)) * (2.0 * radius + gap)
        };
        for holes in [
            vec![(DVec2::ZERO, 100.0 - gap)],
            vec![(along * (100.0 - radius - gap), radius)],
            vec![(along * (50.0 - gap), 50.0)],
            (0..6).map(ring).chain([DVec2::ZERO]).map(|at| (at, radius)).collect(),
        ] {
            let mesh = meshed(&disc(&holes), 1e-5);
            let area = PI * (1e4 - holes.iter().map(|hole| hole.1 * hole.1).sum::<f64>());
            assert!((mesh.area() - area).abs() < 4.0, "{holes:?}: {} for {area}", mesh.area());
            for point in mesh.0.iter().map(|&[a, b, c]| ((a + b + c) / 3.0).truncate()) {
                assert!(holes.iter().all(|&(at, r)| point.distance(at) > r - 4e-3), "{holes:?}");
            }
        }
    }
}

#[test]
fn holes_that_overlap_are_told_of_with_their_size() {
    let set = PatchSet::new(&disc(&[(DVec2::X * 10.0, 20.0), (DVec2::NEG_X * 10.0, 20.0)]));
    let [warning] = set.warnings() else { panic!("{:?}", set.warnings()) };
    assert!(warning.to_string().contains("its loops cross"), "{warning}");
}

#[test]
fn a_face_keeps_to_its_surface_however_its_knots_cluster() {
    let random = &mut Random::new(2);
    for step in [1e-2, 1e-3, 1e-5, 1e-7, 1e-9, 1e-11] {
        let row = |i: u32| {
            let point =
                |j: u32| [f64::from(i) / 8.0, f64::from(j) / 3.0, random.between(-0.1, 0.1)];
            (0..4).map(point).collect::<Vec<_>>()
        };
        let points: Vec<_> = (0..9).map(row).collect();
        let inner = (0..5).map(|k| 0.47 + step * f64::from(k));
        let knots: Vec<_> = [0.0; 4].into_iter().chain(inner).chain([1.0; 4]).collect();
        let whole = format!(
            "version = 1\n[surface.p]\nkind = 'bspline'\npoints = {points:?}\n\
             knots = [{knots:?}, [0, 0, 0, 0, 1, 1, 1, 1]]\n"
        );
        let trimmed = format!("{whole}holes = [{{ center = [0.5, 0.5], radius = 0.2 }}]");
        let reference = Reference::new(&clean("a.toml", &whole).scene);
        let mesh = meshed(&clean("a.toml", &trimmed).scene, 1e-3);
        for &point in mesh.0.as_flattened().iter().step_by(7) {
            let distance = reference.nearest(point, 1e-5).distance;
            assert!(distance <= 1e-5, "{distance} off with a step of {step}");
        }
    }
}
