//! Meshes that are large enough to be facets answer as patches would.

use glam::DVec3;
use patchlight_patches::{Change, PatchSet};
use patchlight_scene::{Geometry, Mesh, Object, Scene};
use patchlight_testkit::ring_mesh;

const SIDE: usize = 260;
const TRIANGLES: usize = 2 * SIDE * SIDE;

fn scene(mesh: Mesh) -> Scene {
    Scene::from_objects(vec![Object::new("mesh", Geometry::Mesh(mesh))])
}

/// The ring, after a change to its triangles' corners.
fn ring(change: impl FnOnce(&mut Vec<[DVec3; 3]>)) -> Scene {
    let mesh = ring_mesh(SIDE as u32);
    let corners = |face: &[u32]| [0, 1, 2].map(|k| mesh.positions()[face[k] as usize]);
    let mut triangles = mesh.faces().map(corners).collect();
    change(&mut triangles);
    let indices = (0..3 * triangles.len() as u32).collect();
    scene(Mesh::from_triangles(triangles.concat(), indices).unwrap())
}

/// The normal at the outer equator, and whether the shell there is closed.
fn outermost(scene: &Scene, set: &PatchSet) -> (DVec3, bool) {
    let hit = set.pick(DVec3::new(5.0, 1e-3, 1e-3), DVec3::NEG_X).unwrap();
    assert!((hit.point.x - 1.35).abs() < 1e-3);
    (set.inspect(scene, &hit).normal, set.shapes()[0].piece(hit.patch).closed)
}

#[test]
fn loose_triangles_are_joined_and_turned_outward() {
    let changes: [fn(&mut Vec<[DVec3; 3]>); 3] = [
        |_| {},
        |all| all.iter_mut().for_each(|triangle| triangle.reverse()),
        |all| all.iter_mut().step_by(3).for_each(|triangle| triangle.reverse()),
    ];
    for scene in changes.map(ring) {
        let set = PatchSet::new(&scene);
        assert!(set.shapes()[0].patches.is_empty());
        assert_eq!((set.patch_count(), set.open_edge_count()), (TRIANGLES, 0));
        let (normal, is_closed) = outermost(&scene, &set);
        assert!(normal.x > 0.99 && is_closed, "{normal}");
        assert_eq!(set.shapes()[0].facets.joints().len(), 3 * TRIANGLES / 2);
    }
}

#[test]
fn a_hole_opens_the_shell_and_a_point_is_dropped() {
    let scene = ring(|all| all[70_000] = [DVec3::ZERO; 3]);
    let set = PatchSet::new(&scene);
    assert_eq!((set.patch_count(), set.open_edge_count()), (TRIANGLES - 1, 3));
    assert!(!outermost(&scene, &set).1);
}

#[test]
fn flat_quadrilaterals_count_once_and_lines_stay_curves() {
    const COUNT: u32 = 370;
    let point = |k: u32| DVec3::new((k / (COUNT + 1)).into(), (k % (COUNT + 1)).into(), 0.0);
    let cell = |k: u32| [0, COUNT + 1, COUNT + 2, 1].map(|step| k + k / COUNT + step);
    let indices = (0..COUNT * COUNT).flat_map(cell).chain([0, 9]).collect();
    let sizes = std::iter::repeat_n(4, (COUNT * COUNT) as usize).chain([2]).collect();
    let mesh = Mesh::new((0..(COUNT + 1).pow(2)).map(point).collect(), sizes, indices).unwrap();
    let set = PatchSet::new(&scene(mesh));
    assert_eq!(
        (set.patch_count(), set.open_edge_count(), set.curve_count()),
        (370 * 370, 4 * 370, 1)
    );
    assert_eq!(set.shapes()[0].facets.joints().len(), 2 * 370 * 369);
    assert_eq!(set.bounds().max, DVec3::new(370.0, 370.0, 0.0));
    assert!(set.outline().any(|point| point.distance(set.bounds().max) < 5.0));
}

#[test]
fn sections_close_and_an_edit_is_followed() {
    let before = scene(ring_mesh(SIDE as u32));
    let mut set = PatchSet::new(&before);
    let loops = set.sections(DVec3::Z, &[0.101], 1e-3).unwrap().remove(0);
    assert!(loops.len() == 2 && loops.iter().all(|line| line.is_closed()), "{} loops", loops.len());
    assert_eq!(set.update(&before, &before.clone()), [Change::Kept]);
    let after = ring(|all| all.truncate(TRIANGLES - 1));
    assert_eq!((set.update(&before, &after), set.open_edge_count()), (vec![Change::Rebuilt], 3));
}
