//! Appearances, highlights, a clear background, silhouettes and ambient occlusion.

use std::sync::Arc;

use glam::{DVec3, DVec4, Vec3};
use patchlight_patches::Sketch;
use patchlight_render::{Appearance, Part, Style};
use patchlight_scene::Material;
use patchlight_testkit::sphere;

use crate::support::*;

fn appearance(color: Option<Vec3>, opacity: f32, selected: bool) -> Appearance {
    let mut appearance = Appearance::default();
    (appearance.color, appearance.opacity, appearance.selected) = (color, opacity, selected);
    appearance
}

#[test]
fn appearances_change_only_their_parts_and_outlast_edits() {
    let mut scene =
        blocks(&[-1.5, -0.4, 0.7].map(|x| ([x, -0.4, -1.0], [0.8; 3], Vec3::splat(0.5))));
    let mut renderer = renderer(&scene);
    let plain = renderer.picture(&from_above(), &Style::default()).unwrap();
    renderer.set_appearances(&[
        (Part::whole(0), appearance(Some(Vec3::X), 1.0, false)),
        (Part::object(2, 0), appearance(None, 1.0, true)),
        (Part::whole(99), appearance(Some(Vec3::NAN), f32::NAN, true)),
    ]);
    for _ in 0..2 {
        let picture = renderer.picture(&from_above(), &Style::default()).unwrap();
        assert!(leads(at(&picture, -1.1, 0.0), 0) && leads(at(&picture, 1.1, 0.0), 2));
        assert!(difference(at(&picture, 0.0, 0.0), at(&plain, 0.0, 0.0)) <= 1);
        scene.materials.push(Material::new("unused", Vec3::ONE));
        renderer.update(Arc::new(scene.clone())).unwrap();
    }
}

#[test]
fn every_see_through_layer_in_front_takes_its_share() {
    // Three green slabs, with a red block between the upper two and the lowest.
    let slab = |z| ([-1.0, -0.5, z], [2.0, 1.0, 0.1], Vec3::Y);
    let scene =
        blocks(&[slab(0.4), slab(0.2), slab(-0.4), ([0.0, -0.5, -0.2], [1.0, 1.0, 0.2], Vec3::X)]);
    for samples in [1, 4] {
        let (mut renderer, mut style) = (renderer(&scene), Style::default());
        (style.transparent, style.samples) = (true, samples);
        renderer
            .set_appearances(&[0, 1, 2].map(|k| (Part::whole(k), appearance(None, 0.2, false))));
        let picture = renderer.picture(&from_above(), &style).unwrap();
        let alpha = f64::from(picture.rgba[4 * (320 * 120 + 110) + 3]) / 255.0;
        assert!((alpha - (1.0 - 0.8_f64.powi(6))).abs() < 0.01, "{alpha}");
        let [slabs, block] = [-0.5, 0.5].map(|x| at(&picture, x, 0.0));
        let passed = f64::from(slabs[1] - block[1]) / f64::from(slabs[1] - slabs[0]);
        assert!((passed - 0.8_f64.powi(4)).abs() < 0.04, "{passed}: {slabs:?}, {block:?}");
    }
}

#[test]
fn a_clear_background_leaves_no_fringe() {
    let [plain, clear] = [false, true].map(|on| {
        draw(&blocks(&[([-0.505; 3], [1.01; 3], Vec3::ONE)]), from_above(), |s| {
            (s.transparent, s.grid, s.samples) = (on, on, 4);
        })
    });
    let (inside, pixels) = (at(&plain, 0.0, 0.0), clear.rgba.as_chunks::<4>().0);
    let drawn: Vec<_> = pixels.iter().filter(|pixel| pixel[3] > 0).collect();
    assert_eq!(drawn.len(), 102 * 102);
    assert!(drawn.iter().filter(|pixel| pixel[3] < 255).count() >= 400);
    assert!(drawn.iter().all(|&&[r, g, b, _]| difference([r, g, b], inside) < 12));
}

#[test]
fn highlights_are_hidden_and_cut_as_surfaces_are() {
    let scene = blocks(&[
        ([-1.0, -0.5, -1.0], [2.0, 1.0, 1.0], Vec3::splat(0.3)),
        ([-0.2, -0.5, 0.1], [0.4, 1.0, 0.2], Vec3::splat(0.3)),
    ]);
    let (mut renderer, mut style, mut sketch) =
        (fresh_renderer(&scene), Style::default(), Sketch::default());
    style.clip_plane = Some(DVec4::new(1.0, 0.0, 0.0, -0.7));
    let plain = renderer.picture(&from_above(), &style).unwrap();
    // A pixel below the face.
    let point = |x, y| DVec3::new(x, y, -0.01);
    sketch.triangles = vec![[point(-1.0, -0.2), point(3.0, -0.2), point(-1.0, 0.2)]];
    sketch.lines = vec![[point(-1.0, 0.305), point(1.0, 0.305)]];
    renderer.set_highlights(&[(sketch, [255, 0, 0])]);
    let picture = renderer.picture(&from_above(), &style).unwrap();
    assert_eq!(at(&picture, -0.5, 0.3), [255, 0, 0]);
    assert!(leads(at(&picture, -0.5, -0.1), 0) && at(&picture, -0.5, -0.1)[1] > 40);
    for (x, y) in [(0.0, 0.3), (0.0, -0.1), (0.8, 0.3), (0.8, -0.1)] {
        assert_eq!(at(&picture, x, y), at(&plain, x, y), "at {x}, {y}");
    }

    let target = target(&GPU.0, &from_above(), wgpu::TextureUsages::RENDER_ATTACHMENT);
    renderer.set_highlights(&[]);
    renderer.draw(&from_above(), &style, &target);
    assert!(!renderer.is_pending(), "it tessellated again");
}

#[test]
fn silhouettes_contrast_with_the_paint() {
    for (color, is_light) in [(Vec3::ONE, false), (Vec3::ZERO, true)] {
        let mut scene = sphere();
        (scene.materials, scene.instances[0].material) =
            (vec![Material::new("paint", color)], Some(0));
        let [plain, lined] = [false, true].map(|on| {
            draw(&scene, from_above(), |s| (s.silhouettes, s.background) = (on, Some([100; 3])))
        });
        let pairs = colors(&plain).zip(colors(&lined)).zip(0..);
        let changed: Vec<_> = pairs.filter(|&((a, b), _)| difference(a, b) > 20).collect();
        assert!(changed.len() > 400, "{}", changed.len());
        for ((before, after), k) in changed {
            let radius = (f64::from(k % 320) - 159.5).hypot(f64::from(k / 320) - 119.5);
            assert!((radius - 100.0).abs() < 2.0 && (after[1] > before[1]) == is_light, "{radius}");
        }
    }
}

#[test]
fn black_paint_stands_out_from_the_default_background() {
    let picture =
        draw(&blocks(&[([-0.5; 3], [1.0; 3], Vec3::ZERO)]), from_above(), |s| s.background = None);
    assert!(at(&picture, 0.0, 0.0)[1] > at(&picture, 1.0, 0.0)[1] + 20);
}

#[test]
fn ambient_occlusion_darkens_a_crease_smoothly_and_nothing_else() {
    let scene = blocks(&[
        ([-9.0, -9.0, -1.0], [18.0, 18.0, 1.0], Vec3::ONE),
        ([-9.0, 0.0, 0.0], [18.0, 1.0, 9.0], Vec3::ONE),
    ]);
    for (samples, orthographic) in [(1, false), (4, true)] {
        let mut view = view(DVec3::new(0.0, -2.0, 2.0), DVec3::ZERO);
        view.camera.orthographic = orthographic;
        let [plain, occluded] = [false, true]
            .map(|on| draw(&scene, view, |s| (s.ambient_occlusion, s.samples) = (on, samples)));
        let loss = |x, y| difference(at(&plain, x, y), at(&occluded, x, y));
        let along: Vec<_> = (0..40).map(|k| loss(0.01 * f64::from(k), -0.03)).collect();
        let (least, most) = (along.iter().min().unwrap(), along.iter().max().unwrap());
        assert!(*least > 12 && most - least <= 3, "{along:?}");
        assert_eq!([loss(0.0, -0.5), loss(1.0, 0.5), loss(-1.6, -1.19)], [0; 3]);
    }
}
