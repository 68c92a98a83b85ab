//! A set that follows edits, against one made afresh.

use glam::{DVec3, DVec4};
use patchlight_patches::{Change, PatchSet};
use patchlight_scene::{Geometry, Mesh, Object, Scene, Smoothing};
use patchlight_spline::{BSpline, BetaBasis, BetaShape, BetaSurface};
use patchlight_testkit::{Random, catalogue, cube, dragged, edited, net, scene_of, sphere, torus};

/// Updates `set`, checks it against a fresh one, and gives the changes.
fn follow(set: &mut PatchSet, before: &Scene, after: &Scene) -> Vec<Change> {
    let (changes, fresh) = (set.update(before, after), PatchSet::new(after));
    let counts = |set: &PatchSet| (set.patch_count(), set.curve_count(), set.open_edge_count());
    assert_eq!(counts(set), counts(&fresh));
    let (ours, theirs) = (set.bounds(), fresh.bounds());
    let slack = 1e-3 * theirs.diagonal();
    assert!(ours.min.distance(theirs.min).max(ours.max.distance(theirs.max)) <= slack);
    for (ours, theirs) in set.shapes().iter().zip(fresh.shapes()) {
        assert_eq!((ours.bounds, ours.edges.len()), (theirs.bounds, theirs.edges.len()));
        for (a, b) in ours.patches.iter().zip(&theirs.patches) {
            assert_eq!((&a.net, a.use_counts), (&b.net, b.use_counts));
            assert_eq!((a.flipped, a.closed), (b.flipped, b.closed));
            for (a, b) in a.corners.into_iter().zip(b.corners) {
                assert!(
                    ours.corners[a as usize].distance(theirs.corners[b as usize]) <= 1e-3 * slack
                );
            }
        }
    }
    changes
}

fn tetrahedron() -> Scene {
    let corners = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
    let mesh = Mesh::from_triangles(corners, vec![0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3])
        .expect("a sound mesh");
    Scene::from_objects(vec![Object::new("", Geometry::Mesh(mesh))])
}

#[test]
fn every_kind_of_control_point_moves_in_place() {
    let single = |geometry| Scene::from_objects(vec![Object::new("", geometry)]);
    let basis = || BetaBasis::uniform(3, false, 6, BetaShape::new(2.0, 1.0).unwrap()).unwrap();
    let grid = net([5, 5], |u, v| DVec4::new(u, v, u * v, 1.0)).points().to_vec();
    let beta = single(Geometry::BetaSurface(BetaSurface::new([basis(), basis()], grid).unwrap()));
    let circle =
        single(Geometry::Curve(BSpline::ellipse(DVec3::ZERO, DVec3::X, DVec3::Y).unwrap()));
    let mut random = Random::new(1);
    for mut scene in [torus(), sphere(), scene_of(cube()), tetrahedron(), beta, circle] {
        let mut set = PatchSet::new(&scene);
        for _ in 0..12 {
            let after = dragged(&scene, &mut random, 0.05, 1.0);
            let changes = follow(&mut set, &scene, &after);
            assert!(
                matches!(&changes[..], [Change::Moved(moved)] if moved.len() <= 9),
                "{changes:?}"
            );
            scene = after;
        }
        assert_eq!(set.update(&scene, &scene), [Change::Kept]);
    }
}

#[test]
fn awkward_shapes_follow_edits_and_their_undoing() {
    let mut random = Random::new(2);
    for specimen in catalogue() {
        let (scene, mut set) = (&specimen.scene, PatchSet::new(&specimen.scene));
        println!("{}", specimen.name);
        for heavier in [1.0, 1.0, 1.5] {
            let after = dragged(scene, &mut random, 0.02 * set.bounds().diagonal(), heavier);
            follow(&mut set, scene, &after);
            follow(&mut set, &after, scene);
        }
    }
}

#[test]
fn a_seam_opens_and_closes_again() {
    let (whole, mut faces) = (scene_of(cube()), cube());
    faces[0] = faces[0].with_point(0, DVec4::new(-0.2, 0.0, 0.0, 1.0)).unwrap();
    let (torn, mut set) = (scene_of(faces), PatchSet::new(&whole));
    follow(&mut set, &whole, &torn);
    assert_eq!(set.open_edge_count(), 4);
    follow(&mut set, &torn, &whole);
    assert_eq!(set.open_edge_count(), 0);
}

#[test]
fn a_solid_pushed_through_itself_faces_outward() {
    let scene = tetrahedron();
    let after = edited(&scene, |point| point.with_z(-point.z));
    assert_eq!(follow(&mut PatchSet::new(&scene), &scene, &after), [Change::Rebuilt]);
}

#[test]
fn a_vertex_of_a_creased_cage_moves_only_the_patches_round_it() {
    let mut scene = tetrahedron();
    scene.set_smoothing(Smoothing::CatmullClark);
    let Geometry::Mesh(cage) = &mut scene.shapes[0].objects[0].geometry else { panic!("no cage") };
    *cage = cage
        .clone()
        .with_creases(vec![([0, 1], 4.5), ([1, 2], 4.5)], vec![])
        .unwrap()
        .refined(3)
        .unwrap();
    let (cage, mut set) = (cage.clone(), PatchSet::new(&scene));
    let mut in_place = 0;
    for vertex in (0..cage.positions().len()).step_by(5) {
        let (mut after, mut positions) = (scene.clone(), cage.positions().to_vec());
        positions[vertex] += DVec3::new(1.0, 2.0, -1.0) * 1e-4;
        after.shapes[0].objects[0].geometry =
            Geometry::Mesh(cage.with_positions(positions).unwrap());
        if let [Change::Moved(patches)] = &follow(&mut set, &scene, &after)[..] {
            assert!(patches.len() < set.patch_count() / 2);
            in_place += 1;
        }
        scene = after;
    }
    assert!(in_place > 30, "{in_place}");
}

#[test]
fn a_cage_rebuilds_only_its_own_shape() {
    let mut scene = tetrahedron();
    scene.set_smoothing(Smoothing::Pn);
    scene.append(torus());
    let after = dragged(&scene, &mut Random::new(3), 0.1, 1.0);
    assert_eq!(follow(&mut PatchSet::new(&scene), &scene, &after), [Change::Rebuilt, Change::Kept]);
}
