//! The mesher and the bounds under it, against de Casteljau's algorithm.
#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic as tests do")]

use glam::{DAffine3, DVec3, DVec4};
use patchlight_patches::PatchSet;
use patchlight_scene::{BezierPatch, Geometry, MAX_DEGREE, Object, Scene};
use patchlight_spline::{TensorPatch, project, weighted};
use patchlight_tessellate::{MeshingError, triangulate};
use patchlight_testkit::{Random, Reference, Triangles, catalogue, net, sphere};
use rayon::prelude::*;

fn meshed(scene: &Scene, tolerance: f64) -> Triangles {
    Triangles::of(&triangulate(scene, &PatchSet::new(scene), tolerance).unwrap().into_scene())
}

fn scene_of(nets: impl IntoIterator<Item = TensorPatch<DVec4>>) -> Scene {
    let patches = nets.into_iter().map(BezierPatch::Tensor).collect();
    Scene::from_objects(vec![Object::new("", Geometry::Patches(patches))])
}

/// The middle of a triangle and of its sides, where it strays furthest from a surface.
fn probes(&[a, b, c]: &[DVec3; 3]) -> [DVec3; 4] {
    [a + (b - a + (c - a)) / 3.0, a.midpoint(b), b.midpoint(c), c.midpoint(a)]
}

/// How far triangles stray from a scene, over the tolerance. Below `floor` it is not measured.
fn stray(scene: &Scene, mesh: &Triangles, tolerance: f64, floor: f64) -> f64 {
    let reference = Reference::new(scene);
    let chosen = mesh.0.iter().step_by((mesh.0.len() / 400) | 1).flat_map(probes);
    chosen.fold(floor, |worst, point| {
        worst.max(reference.nearest(point, worst * tolerance).distance / tolerance)
    })
}

#[test]
fn awkward_solids_are_closed_outward_accurate_and_the_same_every_time() {
    for specimen in catalogue().into_iter().filter(|specimen| specimen.closed) {
        let (scene, name) = (&specimen.scene, &specimen.name);
        for tolerance in [0.3, 2e-3, 5e-5] {
            let mesh = meshed(scene, tolerance);
            assert!(
                mesh.unbalanced_edge_count() == 0 && mesh.volume() > 0.0,
                "{name} at {tolerance}"
            );
            if !matches!(scene.shapes[0].objects[0].geometry, Geometry::Mesh(_)) {
                assert!(stray(scene, &mesh, tolerance, 1.0) <= 1.0, "{name} at {tolerance}");
            }
        }
        assert!(meshed(scene, 1e-3).0 == meshed(scene, 1e-3).0, "{name}");
    }
}

#[test]
fn vertices_of_every_degree_are_exact() {
    for degree in 1..=MAX_DEGREE {
        let random = &mut Random::new(degree as u64);
        let point = &mut |x, y| {
            weighted(DVec3::new(x, y, random.between(-0.4, 0.4)), random.between(0.5, 2.0))
        };
        let scene = scene_of([net([degree, MAX_DEGREE + 1 - degree], point)]);
        let (mesh, reference) = (meshed(&scene, 2e-3), Reference::new(&scene));
        assert!(stray(&scene, &mesh, 2e-3, 1.0) <= 1.0, "degree {degree}");
        for &point in mesh.0.as_flattened().iter().step_by(mesh.0.len() / 20 + 1) {
            assert!(reference.nearest(point, 1e-11).distance <= 1e-11, "degree {degree}");
        }
        let covered: f64 = mesh.0.iter().map(|&[a, b, c]| (b - a).cross(c - a).z / 2.0).sum();
        assert!((covered - 1.0).abs() < 1e-9, "degree {degree}: {covered}");
    }
}

#[test]
fn normals_point_out_of_a_ball() {
    let scene = sphere();
    let meshes = triangulate(&scene, &PatchSet::new(&scene), 1e-4).unwrap().into_scene();
    let Geometry::Mesh(mesh) = &meshes.shapes[0].objects[0].geometry else { panic!() };
    for (corner, &vertex) in mesh.faces().flatten().enumerate() {
        let point = mesh.positions()[vertex as usize];
        assert!(mesh.corner_normal(corner).unwrap().distance(point) < 5e-3, "at {point}");
    }
}

#[test]
fn small_shapes_far_apart_keep_the_tolerance() {
    for apart in [1e4, 1e6, 1e8] {
        let (mut scene, offset) = (sphere(), DVec3::new(0.3, -0.5, 0.8) * apart);
        let Geometry::Surface(ball) = &scene.shapes[0].objects[0].geometry else { panic!() };
        let far = Geometry::Surface(ball.map(|point| point + offset.extend(0.0) * point.w));
        scene.shapes[0].objects.push(Object::new("far", far));
        let mesh = meshed(&scene, 1e-3);
        let radius = |point: DVec3| point.length().min(point.distance(offset));
        assert!(mesh.0.iter().flat_map(probes).all(|point| (radius(point) - 1.0).abs() <= 1e-3));
        assert_eq!(
            (mesh.open_edge_count(), (mesh.area() / std::f64::consts::TAU).round()),
            (0, 4.0)
        );
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let refusal = |scene: &Scene, tolerance| {
        triangulate(scene, &PatchSet::new(scene), tolerance).unwrap_err()
    };
    assert_eq!(refusal(&sphere(), f64::NAN), MeshingError::Tolerance);
    assert_eq!(refusal(&sphere(), 1e-10), MeshingError::TooManyTriangles);
    let mut large = sphere();
    large.instances[0].transform = DAffine3::from_scale(DVec3::splat(1e9));
    assert_eq!(refusal(&large, 0.1), MeshingError::TooManyTriangles);
}

/// The worst that a search finds for patches of some degrees, with weights up to `heaviest`. It takes
/// small random steps in the points, the weights and the tolerance, and keeps those that do harm.
fn climb(degrees: [usize; 2], heaviest: f64, seed: u64) -> (f64, TensorPatch<DVec4>, f64) {
    let random = &mut Random::new(seed);
    let length = random.between(0.3, 4.0);
    let point = &mut |x: f64, y: f64| {
        let point = DVec3::new(x, y * length, 0.0) + random.point() * DVec3::new(0.15, 0.15, 0.5);
        weighted(point, heaviest.powf(random.between(0.0, 1.0)))
    };
    let mut best = (0.0, net(degrees, point), 0.0);
    best.2 = 10_f64.powf(random.between(-2.0, -0.7));
    for _ in 0..150 {
        let size = 10_f64.powf(random.between(-2.0, -0.7));
        let net = best.1.map(|point| {
            let weight =
                (point.w * heaviest.powf(size * random.between(-1.0, 1.0))).clamp(1.0, heaviest);
            weighted(project(point) + random.point() * size, weight)
        });
        let tolerance = (best.2 * (1.0 + size * random.between(-2.0, 2.0))).max(0.01);
        let scene = scene_of([net.clone()]);
        let stray = stray(&scene, &meshed(&scene, tolerance), tolerance, best.0);
        if stray > best.0 {
            best = (stray, net, tolerance);
        }
    }
    best
}

#[test]
fn no_search_for_the_worst_patch_gets_past_the_tolerance() {
    let degrees = [[1, 1], [1, 2], [3, 1], [2, 2], [2, 3], [3, 3]];
    let kinds = degrees.into_iter().flat_map(|degrees| [1.0, 2.0, 4.0, 30.0].map(|w| (degrees, w)));
    let searches: Vec<_> = kinds.flat_map(|kind| (0..4).map(move |seed| (kind, seed))).collect();
    let found = searches.into_par_iter().map(|((degrees, heaviest), seed)| {
        let (stray, net, tolerance) = climb(degrees, heaviest, seed);
        (
            stray,
            format!(
                "{stray:.3} for {degrees:?} {heaviest} {seed} at {tolerance}: {:?}",
                net.points()
            ),
        )
    });
    let found: Vec<_> = found.collect();
    let faults: Vec<_> = found.iter().filter(|one| one.0 > 1.0).map(|one| &one.1).collect();
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(found.iter().any(|one| one.0 > 0.95), "the search does not come near the bound");
}
