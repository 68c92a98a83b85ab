use std::f64::consts::PI;

use glam::{DAffine3, DVec3};
use patchlight_patches::PatchSet;
use patchlight_scene::Scene;
use patchlight_spline::Direction;
use patchlight_testkit::{
    Ball, Random, catalogue, cube, quad, scene_of, sphere, torus, transformed,
};

use crate::guarantees::{check, check_oriented, volume};

fn check_solid(scene: &Scene, gap: f64, name: &str) {
    let set = PatchSet::new(scene);
    let shape = &set.shapes()[0];
    assert_eq!(set.open_edge_count(), 0, "{name}");
    assert!(shape.patches.iter().all(|patch| patch.closed), "{name}: not closed");
    check(shape, gap, name);
    check_oriented(shape, name);
    assert!(volume(shape) > 0.0, "{name}: inside out");
}

#[test]
fn awkward_shapes_have_the_right_open_edges() {
    for specimen in catalogue() {
        let (set, name) = (PatchSet::new(&specimen.scene), specimen.name);
        assert_eq!(set.warnings(), [], "{name}");
        assert_eq!(set.open_edge_count(), specimen.open_edges, "{name}");
        let shape = &set.shapes()[0];
        assert_eq!(shape.patches.iter().all(|patch| patch.closed), specimen.closed, "{name}");
        check(shape, 1e-5, name);
        if specimen.closed {
            check_solid(&specimen.scene, 1e-5, name);
        }
    }
}

#[test]
fn random_balls_close_at_any_degree_size_and_place() {
    for seed in 0..90 {
        let mut random = Random::new(seed);
        let degree = 1 + seed as usize % 15;
        let warped = if seed % 4 == 3 { 0.3 } else { 0.0 };
        let ball = Ball { rational: seed % 2 == 1, warped, ..Ball::mixed(degree) };
        let size = 10_f64.powf(random.between(-9.0, 9.0));
        let place = random.direction() * size * 10_f64.powf(random.between(-1.0, 7.0));
        let transform =
            DAffine3::from_translation(place) * DAffine3::from_scale(DVec3::splat(size));
        check_solid(
            &transformed(ball.scene(seed), transform),
            1e-5 * size,
            &format!("seed {seed}"),
        );
    }
}

#[test]
fn sides_in_step_have_no_stretch_and_no_extra_cuts() {
    for degree in 1..=15 {
        let ball = Ball { rational: true, raised: 0.5, ..Ball::plain(degree) };
        let set = PatchSet::new(&ball.scene(degree as u64));
        assert_eq!((set.shapes()[0].edges.len(), set.shapes()[0].corners.len()), (48, 26));
        let set = PatchSet::new(&Ball { rational: true, ..Ball::mixed(degree) }.scene(7));
        assert!(set.shapes()[0].uses.iter().all(|edge_use| edge_use.stretch == 1.0));
    }
}

#[test]
fn sides_out_of_step_are_cut_until_the_stretch_is_small() {
    let set = PatchSet::new(&Ball { warped: 0.5, ..Ball::plain(3) }.scene(1));
    let worst = set.shapes()[0].uses.iter().map(|edge_use| edge_use.stretch).fold(0.0, f32::max);
    assert!(1.0 < worst && worst <= 1.25, "{worst}");
}

#[test]
fn conics_face_outward_even_when_mirrored() {
    for (scene, exact) in [(sphere(), 4.0 / 3.0 * PI), (torus(), 2.0 * PI * PI * 0.8 * 0.09)] {
        for mirror in [1.0, -1.0] {
            let scene =
                transformed(scene.clone(), DAffine3::from_scale(DVec3::new(mirror, 1.0, 1.0)));
            let found = volume(&PatchSet::new(&scene).shapes()[0]);
            assert!((found / exact - 1.0).abs() < 0.01, "{found} for {exact}");
        }
    }
}

#[test]
fn each_shell_is_closed_or_open_by_itself() {
    let set =
        PatchSet::new(&scene_of(cube().into_iter().chain([quad(DVec3::ONE, DVec3::X, DVec3::Y)])));
    let closed: Vec<_> = set.shapes()[0].patches.iter().map(|patch| patch.closed).collect();
    assert_eq!(closed, [true, true, true, true, true, true, false]);
}

#[test]
fn an_open_shell_faces_the_way_of_most_patches() {
    let [a, b, c] = [0.0, 1.0, 2.0].map(|x| quad(DVec3::X * x, DVec3::X, DVec3::Y));
    let set = PatchSet::new(&scene_of([a.reversed(Direction::V), b, c]));
    let flipped: Vec<_> = set.shapes()[0].patches.iter().map(|patch| patch.flipped).collect();
    assert_eq!(flipped, [true, false, false]);
}

#[test]
fn a_brick_wall_is_open_only_at_its_border() {
    let (rows, columns) = (30, 20);
    let brick = |index: usize| {
        let (row, column) = ((index / columns) as f64, (index % columns) as f64);
        quad(DVec3::new(column + row % 2.0 * 0.37, row, 0.0), DVec3::X, DVec3::Y)
    };
    let turn = DAffine3::from_axis_angle(DVec3::ONE.normalize(), 1.0);
    let set = PatchSet::new(&transformed(scene_of((0..rows * columns).map(brick)), turn));
    // The top and bottom, the ends of the rows, and a ledge at each end between rows.
    assert_eq!(set.open_edge_count(), 2 * columns + 2 * rows + 2 * (rows - 1));
    check(&set.shapes()[0], 1e-9, "wall");
}

#[test]
fn a_side_takes_any_number_of_t_junctions() {
    use patchlight_scene::{Geometry, Mesh, Object, Scene};

    // One long quadrilateral, and a row of small ones along it.
    const COUNT: u32 = 9000;
    let at = |x: u32, y: f64| DVec3::new(x.into(), y, 0.0);
    let quad =
        |[from, to]: [u32; 2], y: f64| [at(from, y), at(to, y), at(to, y + 1.0), at(from, y + 1.0)];
    let quads = (0..COUNT).map(|k| quad([k, k + 1], 0.0)).chain([quad([0, COUNT], -1.0)]);
    let corners = 4 * (COUNT + 1);
    let mesh =
        Mesh::new(quads.flatten().collect(), vec![4; corners as usize / 4], (0..corners).collect());
    let set =
        PatchSet::new(&Scene::from_objects(vec![Object::new("", Geometry::Mesh(mesh.unwrap()))]));
    let shape = &set.shapes()[0];
    let open = shape.edges.iter().filter(|edge| edge.use_count == 1);
    let middles = open.map(|edge| edge.corners.map(|k| shape.corners[k as usize].y));
    assert_eq!(middles.filter(|&ys| ys == [0.0; 2]).count(), 0);
    check(shape, 1e-6, "the strip");
}
