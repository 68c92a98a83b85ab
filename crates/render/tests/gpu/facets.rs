//! A mesh that is large enough to be facets, against the same triangles as patches.

use glam::{DAffine3, DVec3, DVec4};
use patchlight_render::{Accuracy, Part};
use patchlight_scene::{Geometry, Instance, Mesh, Object, Scene, Shape};
use patchlight_testkit::{Triangles, ring_mesh};

use crate::support::*;

const AWAY: DVec3 = DVec3::new(0.48, -0.64, 0.6);

/// The same two halves of a ring, as objects of one shape and as shapes of their own.
fn scenes(place: DAffine3) -> [Scene; 2] {
    let ring = ring_mesh(258);
    let corners: Vec<u32> = ring.faces().flatten().copied().collect();
    let halves = corners.chunks(corners.len() / 2).map(|half| {
        let mesh = Mesh::from_triangles(ring.positions().to_vec(), half.to_vec()).unwrap();
        Object::new("half", Geometry::Mesh(mesh))
    });
    let mut facets = Scene::from_objects(halves.clone().collect());
    facets.instances[0].transform = place;
    let mut patches = Scene::default();
    patches.shapes.extend(halves.map(|half| Shape::new("", vec![half])));
    patches.instances.extend([0, 1].map(|shape| Instance::new(shape, place)));
    [facets, patches]
}

#[test]
fn facets_look_as_patches_do() {
    let mirrored = DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.3));
    let [mut facets, mut patches] = scenes(mirrored).map(|scene| fresh_renderer(&scene));
    facets.set_reuse(true);
    let mut style = normals_style();
    for (distance, samples, variant) in
        [(4.0, 1, 0), (4.0, 4, 1), (0.3, 1, 2), (0.3, 4, 0), (4.0, 1, 3), (4.0, 1, 4), (40.0, 1, 0)]
    {
        let target = if distance < 1.0 { DVec3::new(0.0, -1.0, 0.45) } else { DVec3::ZERO };
        let mut view = view(target + AWAY * distance, target);
        (view.camera.orthographic, style.samples) = (variant == 1, samples);
        style.contour_spacing = (variant == 2).then_some(1e3);
        style.clip_plane = (variant == 3).then_some(DVec4::new(0.0, 0.0, 1.0, -1e3));
        facets.set_hidden(&[Part::object(0, 1)][..usize::from(variant == 4)]);
        patches.set_hidden(&[Part::whole(1)][..usize::from(variant == 4)]);
        facets.picture(&view, &style).unwrap();
        facets.settle();
        let [ours, theirs] = [&mut facets, &mut patches].map(|r| r.picture(&view, &style).unwrap());
        assert_eq!((ours.stats.patches_touched, ours.stats.rounding_px), (0, 0.0));
        assert!(distance < 10.0 || ours.stats.triangles < 20_000, "{:?}", ours.stats);
        let strays = strays(&ours, &theirs);
        // A rasteriser with four bits of subpixel turns some slivers over along an outline, where
        // the patches then show their backs in single samples.
        assert!(strays < if samples == 4 { 200 } else { 12 }, "{strays} in variant {variant}");
    }
}

#[test]
fn facets_are_exported_whole_and_outward() {
    let [scene, _] = scenes(DAffine3::from_scale(DVec3::new(-2.0, 2.0, 2.0)));
    let volume = 8.0 * Triangles::of(&scenes(DAffine3::IDENTITY)[0]).volume();
    for accuracy in [Accuracy::Tolerance(0.1), Accuracy::View(view(AWAY * 9.0, DVec3::ZERO))] {
        let mesh = triangles(&scene, accuracy);
        assert_eq!((mesh.0.len(), mesh.open_edge_count()), (2 * 258 * 258, 0));
        assert!((mesh.volume() / volume - 1.0).abs() < 1e-9, "{} for {volume}", mesh.volume());
    }
}

#[test]
fn a_view_too_close_for_single_precision_says_so() {
    let mut renderer = renderer(&scenes(DAffine3::IDENTITY)[0]);
    let vertex = DVec3::X * 1.35;
    let [near, nearer] = [1e-3, 1e-6].map(|distance| {
        renderer.picture(&view(vertex + DVec3::X * distance, vertex), &normals_style()).unwrap()
    });
    assert_eq!((background_count(&near), near.stats.rounding_px), (0, 0.0));
    assert!(nearer.stats.rounding_px > 0.5);
}
