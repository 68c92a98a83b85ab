//! Pictures of normals, checked pixel by pixel.

use glam::{DAffine3, DVec2, DVec3};
use patchlight_patches::PatchSet;
use patchlight_render::View;
use patchlight_scene::{Geometry, Mesh, Object, Scene, Smoothing};
use patchlight_spline::query::closest_on_surface;
use patchlight_testkit::{Ball, Random, cube, scene_of, sphere};

use crate::support::*;

/// Each pixel's ray, and the normal drawn there unless it shows the background.
fn normals(scene: &Scene, view: View) -> Vec<((DVec3, DVec3), Option<DVec3>)> {
    let picture = renderer(scene).picture(&view, &normals_style()).expect("a picture");
    let (width, size) = (view.size_px.x, view.size_px.as_dvec2());
    let pixel = |(index, color): (u32, [u8; 3])| {
        let center = DVec2::new((index % width).into(), (index / width).into()) + 0.5;
        let ray =
            view.camera.ray((center / size * 2.0 - 1.0) * DVec2::new(1.0, -1.0), size.x / size.y);
        let normal = DVec3::from_array(color.map(f64::from)) / 127.5 - 1.0;
        (ray, (color != BACKGROUND).then_some(normal))
    };
    (0..).zip(colors(&picture)).map(pixel).collect()
}

#[test]
fn no_pinholes_from_inside() {
    let mut faults = Vec::new();
    for seed in 0..10 {
        let random = &mut Random::new(seed);
        let warped = if seed % 3 == 0 { 0.3 } else { 0.0 };
        let ball = Ball { rational: seed % 2 == 1, warped, ..Ball::mixed(1 + seed as usize) };
        let mut renderer = renderer(&ball.scene(seed));
        for error_px in [0.1, 0.5, 0.5, 8.0] {
            let mut view = view(random.point() * 0.3, random.direction());
            (view.error_px, view.camera.fov_deg) = (error_px, random.between(20.0, 130.0));
            let holes = background_count(&renderer.picture(&view, &normals_style()).unwrap());
            if holes > 0 {
                faults.push(format!("seed {seed} at {error_px} px: {holes} pinholes"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_sphere_has_its_outline_and_normals_even_at_the_poles() {
    let mut mirrored = sphere();
    mirrored.instances[0].transform = DAffine3::from_scale(DVec3::new(1.0, -1.0, 1.0));
    let views = [
        view(DVec3::new(0.0, 0.1, 3.5), DVec3::Z),
        view(DVec3::new(0.3, 0.0, -1.5), DVec3::NEG_Z),
        view(DVec3::new(0.001, 0.001, 1.002), DVec3::Z),
        view(DVec3::new(0.2, 0.1, 0.0), DVec3::Z),
        view(DVec3::new(3.0, 0.0, 0.0), DVec3::ZERO),
    ];
    for (scene, view) in [&sphere(), &mirrored].into_iter().flat_map(|s| views.map(|v| (s, v))) {
        let eye = view.camera.eye;
        for ((origin, direction), drawn) in normals(scene, view) {
            let direction = direction.normalize();
            let closest = origin.reject_from(direction);
            // A pixel at the outline is about 0.01 wide, and may go either way.
            if closest.length() > 1.0 {
                assert!(
                    drawn.is_none() || closest.length() < 1.01,
                    "from {eye}: outside the outline"
                );
            } else if closest.length() < 0.99 || (eye.length() < 1.01 && closest.length() < 0.999) {
                let half_chord = direction * (1.0 - closest.length_squared()).sqrt();
                let facing =
                    if eye.length() > 1.0 { closest - half_chord } else { -closest - half_chord };
                let error = drawn.map_or(f64::INFINITY, |normal| normal.distance(facing));
                assert!(error < 0.05, "from {eye}: drew {drawn:?} for {facing}");
            }
        }
    }
}

#[test]
fn creases_stay_sharp() {
    let mut counts = [0; 3];
    let pixels = normals(&scene_of(cube()), view(DVec3::new(2.5, 2.2, 2.0), DVec3::splat(0.5)));
    for normal in pixels.into_iter().filter_map(|(_, normal)| normal) {
        assert!(normal.distance(DVec3::AXES[normal.max_position()]) < 0.01, "{normal}");
        counts[normal.max_position()] += 1;
    }
    assert!(counts.iter().all(|&count| count > 2000), "{counts:?}");
}

/// The normal at each vertex of a regular octahedron is that vertex itself.
#[test]
fn pn_triangles_are_shaded_by_their_vertex_normals() {
    let corners = [DVec3::AXES, DVec3::AXES.map(|axis| -axis)].concat();
    let outward = [0, 1, 2, 1, 3, 2, 3, 4, 2, 4, 0, 2, 1, 0, 5, 3, 1, 5, 4, 3, 5, 0, 4, 5];
    let inward: Vec<_> = outward.into_iter().rev().collect();
    let mesh = |indices: &[u32]| Mesh::from_triangles(corners.clone(), indices.to_vec()).unwrap();
    let given = mesh(&inward).with_normals(corners.clone(), inward.clone()).unwrap();
    for (mesh, mirror) in [(mesh(&outward), 1.0), (mesh(&inward), -1.0), (given, 1.0)] {
        let mirror = DVec3::new(mirror, 1.0, 1.0);
        let cage = Geometry::Mesh(mesh.with_smoothing(Smoothing::Pn));
        let mut scene = Scene::from_objects(vec![Object::new("", cage)]);
        scene.instances[0].transform = DAffine3::from_scale(mirror);
        let set = PatchSet::new(&scene);
        // The closer view splits the patches.
        for distance in [3.0, 1.3] {
            let view = view(DVec3::new(0.6, 0.64, 0.48) * distance, DVec3::ZERO);
            let mut checked = 0;
            for ((origin, direction), drawn) in normals(&scene, view).into_iter().step_by(53) {
                let (Some(drawn), Some(hit)) = (drawn, set.pick(origin, direction)) else {
                    continue;
                };
                let patch = &set.shapes()[0].patches[hit.patch];
                let DVec2 { x: u, y: v } =
                    closest_on_surface(&patch.net, hit.point * mirror, 1e-6).unwrap().uv;
                let [a, b, _, c] = patch.corners.map(|k| set.shapes()[0].corners[k as usize]);
                let expected = a.lerp(c, v).lerp(b, u).normalize() * mirror;
                if expected.dot(direction) < -0.5 {
                    assert!(drawn.distance(expected) < 0.04, "drew {drawn} for {expected}");
                    checked += 1;
                }
            }
            assert!(checked > 100);
        }
    }
}
