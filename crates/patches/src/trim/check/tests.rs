//! The net catches faults by itself: each test switches off the step that would have prevented one.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, DVec4};
use patchlight_scene::brep::{Brep, Curve, Face, Loop, Segment, Surface};
use patchlight_spline::{BSplineSurface, Knots};

use super::*;
use crate::trim::ring::{self, Ring};
use crate::trim::{divide, island, outline};

fn circle(center: DVec2, radius: f64) -> Loop {
    let axes = [DVec3::X * radius, DVec3::Y * radius];
    Loop::Domain(vec![Segment::new(
        Curve::Ellipse { center: center.extend(0.0), axes },
        [0.0, TAU],
    )])
}

fn plate(loops: Vec<Loop>) -> Face {
    Face::new(Surface::Plane(DAffine3::IDENTITY), loops)
}

/// The verdict on a face whose rings were spoilt before it was cut.
fn verdict(
    face: Face,
    patience: usize,
    spoil: impl Fn(&mut Vec<Ring>, &mut Vec<DVec2>),
) -> Option<Fault> {
    let mut brep = Brep::default();
    brep.faces.push(face);
    let (mut borders, mut faces) = Borders::new([(0, &brep)].into_iter());
    island::set_tolerances(&mut borders, &mut faces, 0.0);
    let chart = Chart::new(&brep.faces[0].surface, [].into_iter(), faces[0].tolerances).unwrap();
    let mut partition = Partition::new(&borders, faces[0].tolerances);
    let Outline { region, mut seams } =
        outline::of(&mut partition, &chart, &borders, &faces[0], false).unwrap();
    let mut rings = region.rings;
    spoil(&mut rings, &mut seams);
    divide::into_cells(&mut partition, &chart, rings.clone(), patience).unwrap();
    faults(&partition, &chart, &borders, &Outline { region: Region::new(rings), seams })
}

#[test]
fn a_hole_that_is_taken_for_an_outline() {
    let face = plate(vec![circle(DVec2::ZERO, 100.0), circle(DVec2::new(74.84, 62.8), 2.0)]);
    assert_eq!(verdict(face.clone(), 1, |_, _| {}), None);
    let found = verdict(face, 1, |rings, _| ring::reverse(&mut rings[1]));
    assert!(
        matches!(found, Some(Fault::Cover(area)) if (area.get() - 4.0 * TAU).abs() < 4.0),
        "{found:?}"
    );
}

#[test]
fn the_wrong_side_of_a_loop() {
    let window =
        Face::new(Surface::torus(DAffine3::IDENTITY, 10.0, 3.0), vec![circle(DVec2::ONE, 0.2)]);
    let found = verdict(window, 1, |_, seams| seams.extend([DVec2::X, DVec2::Y * 3.0]));
    assert!(matches!(found, Some(Fault::Side(_))), "{found:?}");
}

#[test]
fn cells_that_are_forced_when_cuts_run_out() {
    let holes = [-10.005, 10.005].map(|at| circle(DVec2::new(0.6, 0.8) * at, 10.0));
    let face = plate([&[circle(DVec2::ZERO, 100.0)][..], &holes].concat());
    assert_eq!(verdict(face.clone(), 1, |_, _| {}), None);
    assert!(matches!(verdict(face, 0, |_, _| {}), Some(Fault::Cover(_) | Fault::Overhang(_))));
}

#[test]
fn knots_that_are_left_clustered() {
    let inner = (0..5).map(|k| 0.5 + 1e-9 * f64::from(k));
    let u = Knots::new(3, [0.0; 4].into_iter().chain(inner).chain([1.0; 4]).collect()).unwrap();
    let point = |k: u32| {
        DVec4::new(f64::from(k / 2) / 8.0, (k % 2).into(), 0.1 * f64::from(k * k).sin(), 1.0)
    };
    let surface =
        BSplineSurface::new([u, Knots::clamped(1, 2).unwrap()], (0..18).map(point).collect());
    let loops = vec![Loop::rectangle([0.0, 1.0], [0.0, 1.0]), circle(DVec2::splat(0.5), 0.2)];
    let found = verdict(Face::new(Surface::Spline(surface.unwrap()), loops), 1, |_, _| {});
    assert!(matches!(found, Some(Fault::Lift(_) | Fault::Gap(_))), "{found:?}");
}
