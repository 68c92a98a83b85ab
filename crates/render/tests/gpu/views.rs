//! No crack and no error above the limit, on seeded closed shapes from seeded cameras.

use glam::{DAffine3, DVec3};
use patchlight_render::{Accuracy, View};
use patchlight_scene::{Instance, Scene};
use patchlight_testkit::{Ball, Random, Reference, sphere, torus, transformed};

use crate::accuracy::probes;
use crate::support::{triangles, view};

/// The size of a pixel at a point, if the point is in view.
fn pixel_size(view: &View, point: DVec3) -> Option<f64> {
    let (camera, size) = (view.camera, view.size_px.as_dvec2());
    let [x, y, depth] = camera.axes().map(|axis| axis.dot(point - camera.eye));
    let distance = if camera.orthographic { camera.distance() } else { depth };
    let pixel = 2.0 * distance * (camera.fov_deg.to_radians() / 2.0).tan() / size.y;
    (depth > 0.0 && 2.0 * x.abs() <= size.x * pixel && 2.0 * y.abs() <= size.y * pixel)
        .then_some(pixel)
}

/// What is wrong with the triangles of a closed scene in a view, if anything.
fn fault(scene: &Scene, view: View) -> Option<String> {
    let (mesh, reference) = (triangles(scene, Accuracy::View(view)), Reference::new(scene));
    let points =
        mesh.0.iter().flat_map(|triangle| probes(triangle).into_iter().chain([triangle[0]]));
    let visible: Vec<_> = points.filter_map(|p| Some((p, pixel_size(&view, p)?))).collect();
    let error = |&(point, pixel): &(DVec3, f64)| {
        reference.nearest(point, view.error_px * pixel).distance / pixel
    };
    let chosen = (0..visible.len().min(3000)).map(|i| &visible[i * 7919 % visible.len()]);
    let error_px = chosen.map(error).fold(0.0, f64::max);
    let (open, volume, seen) = (mesh.unbalanced_edge_count(), mesh.volume(), visible.len());
    (open > 0 || volume <= 0.0 || seen == 0 || error_px > view.error_px).then(|| {
        format!("{open} open edges, {error_px:.3} px over {seen} points, volume {volume:.2e}")
    })
}

/// Runs `stage`, which places a closed shape of unit size and a camera, on a range of shapes.
fn check(first_seed: u64, stage: impl Fn(Scene, &mut Random) -> (Scene, View)) {
    let rational = |ball| Ball { rational: true, ..ball };
    let warped = Ball { warped: 0.4, ..Ball::mixed(3) };
    let balls = [Ball::mixed(1), Ball::plain(3), rational(Ball::mixed(2)), Ball::mixed(4), warped];
    let balls = balls.into_iter().chain([rational(Ball::mixed(5 + first_seed as usize % 11))]);
    let scenes = (first_seed..).zip(balls).map(|(seed, ball)| ball.scene(seed));
    let faults: Vec<_> = (first_seed..)
        .zip(scenes.chain([sphere(), torus()]))
        .filter_map(|(seed, scene)| {
            let (scene, view) = stage(scene, &mut Random::new(seed));
            Some(format!("seed {seed}: {}", fault(&scene, view)?))
        })
        .collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

/// A view of a point on the surface from `distance`, somewhat askew.
fn close_up(scene: &Scene, random: &mut Random, distance: f64) -> View {
    let outside = random.direction() * 3.0;
    let target = Reference::new(scene).nearest(outside, 0.0).point;
    view(target + ((outside - target).normalize() + random.direction() * 0.6) * distance, target)
}

#[test]
fn from_an_ordinary_distance() {
    check(100, |scene, random| {
        let mut view = view(random.direction() * 3.5, random.point() * 0.3);
        view.error_px = [0.1, 0.5, 2.0][random.below(3)];
        (scene, view)
    });
}

#[test]
fn from_far_away() {
    check(200, |scene, random| {
        (scene, view(random.direction() * random.between(20.0, 500.0), DVec3::ZERO))
    });
}

#[test]
fn from_nearby() {
    check(300, |scene, random| {
        let view = close_up(&scene, random, 0.1);
        (scene, view)
    });
}

#[test]
fn under_deep_zoom() {
    check(400, |scene, random| {
        let distance = 10_f64.powf(random.between(-5.0, -2.0));
        let view = close_up(&scene, random, distance);
        (scene, view)
    });
}

#[test]
fn from_inside_with_a_wide_lens() {
    check(500, |scene, random| {
        let mut view = view(random.point() * 0.25, random.direction());
        view.camera.fov_deg = 110.0;
        (scene, view)
    });
}

#[test]
fn in_parallel_projection() {
    check(600, |scene, random| {
        let distance = random.between(0.3, 4.0);
        let mut view = close_up(&scene, random, distance);
        view.camera.orthographic = true;
        (scene, view)
    });
}

#[test]
fn with_mirrored_and_stretched_instances() {
    check(700, |mut scene, random| {
        let turn = DAffine3::from_axis_angle(random.direction(), 1.0);
        let mirror = DAffine3::from_scale(DVec3::new(-2.0, 1.0, 0.5));
        let shift = DAffine3::from_translation(random.direction() * 4.0);
        scene.instances.push(Instance::new(0, shift * turn * mirror));
        scene.instances[0].transform = mirror * turn;
        (scene, view(random.direction() * 7.0, shift.translation / 2.0))
    });
}

#[test]
fn when_tiny_vast_or_far_from_the_origin() {
    check(800, |scene, random| {
        let size = [1e-7, 1.0, 1e7][random.below(3)];
        let place = random.direction() * size * [0.0, 1e7][random.below(2)];
        let transform =
            DAffine3::from_translation(place) * DAffine3::from_scale(DVec3::splat(size));
        (transformed(scene, transform), view(place + random.direction() * 3.0 * size, place))
    });
}
