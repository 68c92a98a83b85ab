//! Edits of scenes, checked on the joined patches that they give.

use std::sync::Arc;

use glam::{DVec3, dvec3};
use patchlight_patches::PatchSet;
use patchlight_scene::edit::{ControlGrid, Grab, History, KnotStrip, PointId, control_points};
use patchlight_scene::{Geometry, Scene};
use patchlight_spline::{Direction, project};

use crate::clean;

const BALL: &str = "version = 1
    [curve.half]
    kind = 'arc'
    axes = ['z', 'x']
    angles = [0, 180]
    [surface.ball]
    kind = 'revolve'
    profile = 'half'";
const OCTANTS: &str = "version = 1
    [surface.ball]
    kind = 'bezier'
    symmetry = { mirror = ['x', 'y', 'z'] }
    points = [[[1,0,0], [1,0,1], [0,0,1]], [[1,1,0], [1,1,1], [0,0,1]], [[0,1,0], [0,1,1], [0,0,1]]]";
const TRIANGLES: &str = "version = 1
    [surface.ball]
    kind = 'triangle'
    symmetry = { mirror = ['x', 'y', 'z'] }
    points = [[[1,0,0], [1,1,0], [0,1,0]], [[1,0,1], [0,1,1]], [[0,0,1]]]";
/// Two halves, each closed smoothly around z.
const LENS: &str = "version = 1
    [surface.lens]
    kind = 'bspline'
    symmetry = { mirror = 'z' }
    degree = [2, 3]
    knots = ['clamped', 'periodic']
    points = [[[2,0,0], [0,2,0,2], [-2,0,0], [0,-2,0]], [[1,0,1], [0,1,1], [-1,0,1], [0,-1,1]],
              [[0,0,1], [0,0,1], [0,0,1], [0,0,1]]]";
const BETA: &str = "version = 1
    [curve.loop]
    kind = 'beta'
    closed = true
    bias = 2
    tension = 3
    points = [[1,0,0], [0,1,0], [-1,0,0], [0,-1,1]]";

fn scene(text: &str) -> Scene {
    clean("scene.toml", text).scene
}

fn point(index: usize) -> PointId {
    PointId { object: 0, index }
}

fn open_edges(scene: &Scene) -> usize {
    PatchSet::new(scene).open_edge_count()
}

fn distance(scene: &Scene, place: DVec3) -> f64 {
    let shape = &scene.shapes[0];
    let to = |object| Grab::nearest(shape, object, place).unwrap().position().distance(place);
    (0..shape.objects.len()).map(to).fold(f64::INFINITY, f64::min)
}

#[test]
fn a_closed_model_stays_closed_whichever_point_moves() {
    for text in [BALL, OCTANTS, TRIANGLES, LENS] {
        let start = scene(text);
        for index in 0..start.shapes[0].objects[0].geometry.point_count().min(15) {
            let (mut scene, target) = (start.clone(), dvec3(0.3, 1.7, 0.9));
            let grab = Grab::control_point(&start.shapes[0], point(index)).unwrap();
            grab.move_to(&mut scene.shapes[0], target).unwrap();
            let moved = control_points(&scene.shapes[0].objects[0].geometry).nth(index).unwrap();
            assert!(project(moved).distance(target) < 1e-14);
            assert_eq!(open_edges(&scene), 0, "point {index} of {text}");
            grab.scale_weights(&mut scene.shapes[0], 3.0).unwrap();
            assert_eq!(open_edges(&scene), 0, "weight {index} of {text}");
            assert!(grab.scale_weights(&mut scene.shapes[0], 0.0).is_err());
        }
    }
}

#[test]
fn the_grabbed_point_of_a_surface_reaches_its_target_and_tears_nothing() {
    for text in [BALL, OCTANTS, TRIANGLES, LENS, BETA] {
        let mut scene = scene(text);
        let grab = Grab::nearest(&scene.shapes[0], 0, dvec3(0.8, 0.1, 0.7)).unwrap();
        let target = grab.position() + dvec3(0.2, 0.1, 0.3);
        assert!(distance(&scene, target) > 0.1);
        grab.move_to(&mut scene.shapes[0], target).unwrap();
        assert!(distance(&scene, target) < 1e-5, "{text}");
        assert_eq!(open_edges(&scene), 0, "{text}");
    }
}

#[test]
fn a_new_row_lies_where_the_leg_was_picked_and_runs_through_the_neighbours() {
    for (text, leg) in [(BALL, [1, 2]), (OCTANTS, [1, 4]), (LENS, [0, 1]), (LENS, [5, 6])] {
        let (start, mut scene) = (scene(text), scene(text));
        let points = start.shapes[0].objects[0].net().points;
        let sheet = ControlGrid::of(&start.shapes[0], point(leg[0])).unwrap();
        let (direction, knot) = sheet.knot_on_leg(leg, 0.3).unwrap();
        let band = KnotStrip::new(&start.shapes[0], &sheet, direction);
        band.insert_knot(&mut scene.shapes[0], knot).unwrap();

        let finer = scene.shapes[0].objects[0].net().points;
        let picked = points[leg[0]].lerp(points[leg[1]], 0.3);
        assert!(finer.len() > points.len() && finer.iter().any(|p| p.distance(picked) < 1e-12));
        for patch in &PatchSet::new(&start).shapes()[0].patches {
            assert!(distance(&scene, project(patch.net.eval(0.3, 0.6))) < 1e-5);
        }
        for index in 0..12 {
            let grab = Grab::control_point(&scene.shapes[0], point(index)).unwrap();
            grab.move_to(&mut scene.shapes[0], grab.position() * 1.1).unwrap();
            assert_eq!(open_edges(&scene), 0, "point {index} of {text}");
        }
    }
}

#[test]
fn a_knot_moves_on_both_sides_of_a_seam_and_stops_at_the_next() {
    let mut scene = scene(LENS);
    let sheet = ControlGrid::of(&scene.shapes[0], point(0)).unwrap();
    assert_eq!(sheet.blossom_arguments(9), Some([&[0.0, 1.0][..], &[0.0, 0.25, 0.5]]));
    let band = KnotStrip::new(&scene.shapes[0], &sheet, Direction::V);
    band.move_knot(&mut scene.shapes[0], 0.25, 0.9).unwrap();
    for object in &scene.shapes[0].objects {
        let Geometry::Surface(surface) = &object.geometry else { panic!("not a surface") };
        assert_eq!(surface.knots()[1].values()[3..], [0.0, 0.5, 0.5, 0.75, 1.0, 1.5, 1.5, 1.75]);
    }
    assert_eq!(open_edges(&scene), 0);
    assert!(band.move_knot(&mut scene.shapes[0], 0.0, 0.1).is_err());
}

#[test]
fn a_drag_is_one_step_and_undoing_it_returns_to_the_saved_state() {
    let states = [(); 4].map(|()| Arc::new(Scene::new()));
    let mut history = History::new(states[0].clone());
    history.change(states[1].clone());
    history.change(states[2].clone());
    history.commit();
    history.change(states[3].clone());
    history.cancel();
    assert!(history.is_modified());
    history.undo();
    assert!(!history.is_modified() && !history.can_undo());
    history.redo();
    assert!(Arc::ptr_eq(history.scene(), &states[2]) && !history.can_redo());
}

#[test]
fn a_subdivision_surface_follows_the_pull() {
    for scheme in ["catmull-clark", "loop", "doo-sabin"] {
        let mut scene = scene(&format!(
            "version = 1
            [surface.cage]
            kind = 'mesh'
            smooth = '{scheme}'
            points = [[1,0,0], [0,1,0], [-1,0,0], [0,-1,0], [0,0,1], [0,0,-1]]
            faces = [[0,1,4], [1,2,4], [2,3,4], [3,0,4], [1,0,5], [2,1,5], [3,2,5], [0,3,5]]"
        ));
        let gap = |scene: &Scene, place: DVec3| {
            PatchSet::new(scene).pick(place * 9.0, -place).unwrap().point.distance(place)
        };
        let grab = Grab::nearest(&scene.shapes[0], 0, dvec3(0.4, 0.2, 0.3)).unwrap();
        let target = grab.position() * 2.0;
        assert!(gap(&scene, target) > 0.3);
        grab.move_to(&mut scene.shapes[0], target).unwrap();
        assert!(gap(&scene, target) < 0.03, "{scheme}: {}", gap(&scene, target));
    }
}
