//! Joints and inspected points, on shapes whose answers are known.

use glam::{DAffine3, DVec2, DVec3, DVec4};
use patchlight_patches::{Continuity, PatchSet};
use patchlight_scene::brep::{Brep, Face, Loop, Surface};
use patchlight_scene::{BezierPatch, Geometry, Instance, Mesh, Object, Scene, Smoothing};
use patchlight_spline::{Direction, TrianglePatch, project};
use patchlight_testkit::{cube, net, quad, scene_of, sphere, torus};

fn joints(scene: &Scene) -> Vec<Continuity> {
    PatchSet::new(scene).shapes()[0].joints().into_iter().flatten().collect()
}

#[test]
fn a_ramp_meets_a_plane_as_smoothly_as_its_first_rows_are_flat() {
    for (flat_rows, expected) in [(1, Continuity::G0), (2, Continuity::G1), (3, Continuity::G2)] {
        let height = |u: f64| if u * 3.0 < f64::from(flat_rows) - 0.5 { 0.0 } else { 0.3 };
        for way in [|v| v, |v: f64| 1.0 - v] {
            let ramp = net([3, 1], |u, v| DVec4::new(u + 0.2 * u * way(v), way(v), height(u), 1.0));
            let plane = quad(DVec3::ZERO, -DVec3::X, DVec3::Y);
            assert_eq!(joints(&scene_of([plane.clone(), ramp.clone()])), [expected]);
            let [low, high] = ramp.split(Direction::V, 0.3);
            let mut found = joints(&scene_of([plane, low, high]));
            found.sort();
            assert_eq!(found, [expected, expected, Continuity::G2]);
        }
    }
}

#[test]
fn round_solids_are_g2_and_a_cube_is_g0() {
    assert_eq!(joints(&sphere()), [Continuity::G2; 12]);
    assert_eq!(joints(&torus()), [Continuity::G2; 32]);
    assert_eq!(joints(&scene_of(cube())), [Continuity::G0; 12]);
}

#[test]
fn a_scaled_and_mirrored_ball_has_its_radius_and_its_own_parameters() {
    let whole = sphere();
    let Geometry::Surface(spline) = whole.shapes[0].objects[0].geometry.clone() else { panic!() };
    let mut brep = Brep::default();
    let loops = vec![Loop::rectangle([0.0, 4.0], [0.0, 2.0])];
    brep.faces.push(Face::new(Surface::Spline(spline.clone()), loops));
    for mut scene in
        [whole, Scene::from_objects(vec![Object::new("specimen", Geometry::Brep(brep))])]
    {
        let transform = DAffine3::from_scale(DVec3::new(-2.0, 2.0, 2.0));
        scene.instances = vec![Instance::new(0, transform)];
        let set = PatchSet::new(&scene);
        for outward in [DVec3::new(0.6, -0.64, 0.48), DVec3::Z] {
            let found = set.inspect(&scene, &set.pick(outward * 5.0, -outward).unwrap());
            assert_eq!((found.object, found.degrees), (0, [2, 2]));
            assert!(found.normal.distance(outward) < 1e-5, "{found:?}");
            let own = project(spline.eval(found.parameters.x, found.parameters.y));
            assert!(transform.transform_point3(own).distance(outward * 2.0) < 1e-5, "{found:?}");
            let curvature = found.curvature.unwrap();
            assert!(
                (curvature.mean - 0.5).abs().max((curvature.gaussian - 0.25).abs()) < 1e-3,
                "{found:?}"
            );
        }
    }
}

#[test]
fn a_triangle_behind_a_skipped_object_gives_barycentric_parameters() {
    let corners = [DVec3::ZERO, DVec3::X, DVec3::Y].map(|point| point.extend(1.0));
    let triangle = BezierPatch::Triangle(TrianglePatch::new(1, corners).unwrap());
    let mut scene = scene_of([quad(DVec3::Z, DVec3::X, DVec3::Y)]);
    scene.shapes[0].objects.push(Object::new("", Geometry::Patches(vec![triangle])));
    let set = PatchSet::new(&scene);
    let hit = set.pick_where(DVec3::new(0.2, 0.3, 5.0), -DVec3::Z, |_, object| object == 1);
    let found = set.inspect(&scene, &hit.unwrap());
    assert!(found.is_triangle && found.parameters.distance(DVec2::new(0.2, 0.3)) < 1e-8);
}

#[test]
fn joints_within_caps_count_as_g2_only_if_they_measure_so() {
    // A lopsided pyramid, whose vertices are all extraordinary.
    let points = [[0., 0., 0.], [2., 0., 0.], [2., 1., 0.], [0., 1.5, 0.], [0.5, 0.5, 2.]];
    let corners = vec![3, 2, 1, 0, 0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4];
    let mesh = Mesh::new(points.map(DVec3::from).to_vec(), vec![4, 3, 3, 3, 3], corners).unwrap();
    for smoothing in [Smoothing::CatmullClark, Smoothing::Loop] {
        let cage = Geometry::Mesh(mesh.clone().with_smoothing(smoothing));
        let set = PatchSet::new(&Scene::from_objects(vec![Object::new("", cage)]));
        let [_, g1, g2] = set.joint_counts();
        assert!(0 < g1 && g1 < g2, "{smoothing:?}: {g1}, {g2}");
        let mut joints = set.shapes()[0].mismatches().into_iter().flatten();
        assert!(joints.all(|j| j.continuity < Continuity::G2 || j.angle.to_degrees() < 0.101));
    }
}
