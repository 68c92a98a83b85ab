//! A model that follows edits or hides objects, against one made afresh.

use std::sync::Arc;

use glam::{DAffine3, DVec3, DVec4};
use patchlight_render::{Part, Renderer, View};
use patchlight_scene::{BezierPatch, Geometry, Object, Scene};
use patchlight_testkit::{
    Random, Reference, Triangles, cube, dragged, quad, scene_of, sphere, torus, transformed,
};

use crate::accuracy::{all_probes, excess};
use crate::support::{colors, fresh_renderer, normals_style, renderer, triangles, view, within};

const TOLERANCE: f64 = 2e-3;

fn outside() -> View {
    view(DVec3::new(-2.0, -3.0, 1.5), DVec3::ZERO)
}

/// Checks a picture, nets and all, against that of a fresh model of `scene`.
fn assert_shows(live: &mut Renderer, scene: &Scene) {
    let mut style = normals_style();
    style.nets = true;
    let ours = live.picture(&outside(), &style).expect("a picture");
    let theirs = renderer(scene).picture(&outside(), &style).expect("a picture");
    let differs = |(a, b): &([u8; 3], [u8; 3])| (0..3).any(|k| a[k].abs_diff(b[k]) > 24);
    let count = colors(&ours).zip(colors(&theirs)).filter(differs).count();
    // The two place their vertices from different origins, so a few lines round to other pixels.
    assert!(count <= 20, "{count} pixels differ");
}

/// Updates `live`, checks it against a fresh model, and counts its open edges.
fn follow(live: &mut Renderer, scene: &Scene) -> usize {
    live.update(Arc::new(scene.clone())).expect("the model fits");
    let mesh = Triangles::of(&live.mesh(within(scene, TOLERANCE)).expect("a mesh"));
    let fresh = triangles(scene, within(scene, TOLERANCE));
    assert_eq!((mesh.0.len(), mesh.open_edge_count()), (fresh.0.len(), fresh.open_edge_count()));
    assert!((mesh.volume() - fresh.volume()).abs() < 1e-4);
    assert_eq!(excess(&Reference::new(scene), &all_probes(&mesh), TOLERANCE), None);
    assert_shows(live, scene);
    mesh.open_edge_count()
}

#[test]
fn random_edits_keep_solids_closed_and_accurate() {
    let mut random = Random::new(7);
    // The cube's patches are polynomial until a weight changes.
    for mut scene in [torus(), sphere(), scene_of(cube())] {
        let mut live = fresh_renderer(&scene);
        assert_shows(&mut live, &scene);
        for heavier in [1.0, 1.7, 1.0, 0.6] {
            scene = dragged(&scene, &mut random, 0.15, heavier);
            assert_eq!(follow(&mut live, &scene), 0);
        }
    }
}

#[test]
fn a_seam_opens_and_closes_beside_another_shape() {
    let beside = |mut scene: Scene| {
        scene.append(transformed(torus(), DAffine3::from_translation(-DVec3::Z)));
        scene
    };
    let (whole, mut faces) = (beside(scene_of(cube())), cube());
    faces[0] = faces[0].with_point(0, DVec4::new(-0.3, 0.0, 0.0, 1.0)).unwrap();
    let mut live = fresh_renderer(&whole);
    assert!(follow(&mut live, &beside(scene_of(faces))) > 0);
    assert_eq!(follow(&mut live, &whole), 0);
    assert_eq!(follow(&mut live, &sphere()), 0);
}

#[test]
fn a_shape_may_outgrow_the_heap() {
    let with_floor = |side: u32| {
        let step = 2.0 / f64::from(side);
        let corner =
            |k: u32| DVec3::new(f64::from(k / side), f64::from(k % side), 0.0) * step - 1.0;
        let mut scene = torus();
        scene.append(scene_of(
            (0..side * side).map(|k| quad(corner(k), DVec3::X * step, DVec3::Y * step)),
        ));
        scene
    };
    let mut live = fresh_renderer(&with_floor(1));
    for side in [100, 2] {
        let scene = dragged(&with_floor(side), &mut Random::new(side.into()), 0.1, 1.0);
        live.update(Arc::new(scene.clone())).unwrap();
        assert_shows(&mut live, &scene);
    }
}

#[test]
fn hidden_things_are_as_good_as_absent_and_stay_hidden_through_edits() {
    let object = |net| Object::new("", Geometry::Patches(vec![BezierPatch::Tensor(net)]));
    let mut scene = Scene::from_objects(cube().into_iter().map(object).collect());
    scene.append(torus());
    let mut live = fresh_renderer(&scene);
    live.set_hidden(&[Part::object(0, 0), Part::whole(1), Part::whole(9)]);
    for _ in 0..2 {
        assert_shows(&mut live, &Scene::from_objects(scene.shapes[0].objects[1..].to_vec()));
        scene = dragged(&scene, &mut Random::new(1), 0.2, 1.0);
        live.update(Arc::new(scene.clone())).unwrap();
    }
    live.set_hidden(&[]);
    assert_shows(&mut live, &scene);
}
