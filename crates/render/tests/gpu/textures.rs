//! Images on surfaces, and the environment.

use std::sync::Arc;

use glam::{DVec3, UVec2, Vec2, Vec3};
use patchlight_render::Mode;
use patchlight_scene::{Environment, Image, Material, Panorama, Scene};
use patchlight_testkit::{net, quad, scene_of, sphere};

use crate::support::*;

fn image(side: u32, color: impl Fn(u32, u32) -> [u8; 3]) -> Option<Arc<Image>> {
    let pixels = (0..side * side).map(|k| color(k % side, k / side));
    Image::new(UVec2::splat(side), pixels.flat_map(|[r, g, b]| [r, g, b, 255]).collect())
        .map(Arc::new)
}

fn wearing(mut scene: Scene, change: impl FnOnce(&mut Material)) -> Scene {
    change(scene.materials.push_mut(Material::new("paint", Vec3::ONE)));
    scene.instances[0].material = Some(scene.materials.len() - 1);
    scene
}

fn square() -> Scene {
    scene_of([quad(DVec3::new(-1.0, -1.0, 0.0), 2.0 * DVec3::X, 2.0 * DVec3::Y)])
}

#[test]
fn coordinates_follow_the_true_parameters_however_coarse_the_triangles_are() {
    // Both are x = u², y = v, and the second is so bent that its rows run the other way.
    let [flat, bent] = [0.0, 1.0].map(|bulge| {
        let point = |u: f64, v: f64| DVec3::new((u == 1.0).into(), v, bulge * (v * (1.0 - v)));
        scene_of([net([2, 2], |u, v| point(u, v).extend(1.0))])
    });
    for (scene, error_px) in [(flat, 0.5), (bent.clone(), 0.1), (bent, 8.0)] {
        let ramp = image(256, |x, y| [x as u8, 255 - y as u8, 0]);
        let (scene, mut view) = (wearing(scene, |m| m.textures.color = ramp), from_above());
        view.error_px = error_px;
        let picture = draw(&scene, view, |style| style.mode = Mode::Albedo);
        for (x, y) in [(0.1_f64, 0.2), (0.25, 0.9), (0.8, 0.5)] {
            let [r, g] = [(x + 0.005).sqrt(), y + 0.005].map(|t| (256.0 * t) as u8);
            assert!(difference(at(&picture, x, y), [r, g, 0]) <= 3, "{:?}", at(&picture, x, y));
        }
    }
}

#[test]
fn a_pattern_finer_than_pixels_is_an_even_grey_of_the_same_light() {
    let scene = wearing(square(), |m| {
        m.textures.color = image(512, |x, y| [255 * ((x + y) % 2) as u8; 3]);
        m.textures.scale = Vec2::splat(3.3);
    });
    let picture = draw(&scene, from_above(), |style| style.mode = Mode::Albedo);
    assert!(around(&picture, 0.1, 0.1).into_iter().all(|color| difference(color, [188; 3]) <= 2));
}

#[test]
fn a_normal_map_leans_towards_the_right_and_the_top_of_its_image() {
    let brightness = |lean: [u8; 3], light: DVec3| {
        let mut scene = wearing(square(), |m| m.textures.normal = image(1, |_, _| lean));
        scene.lights.push(patchlight_scene::Light::new(light, Vec3::splat(0.6)));
        at(&draw(&scene, from_above(), |_| {}), 0.0, 0.0)[0]
    };
    let light = DVec3::new(1.0, 1.0, 0.2);
    assert!(brightness([210, 128, 225], light) > brightness([45, 128, 225], light) + 30);
    assert!(brightness([128, 210, 225], light) > brightness([128, 45, 225], light) + 30);
}

#[test]
fn a_metal_mirrors_the_panorama() {
    let mut scene = wearing(sphere(), |m| (m.metallic, m.roughness) = (1.0, 0.05));
    // The left half of a panorama is towards +y.
    let panorama = Panorama::new(UVec2::new(2, 1), vec![0.5 * Vec3::X, 0.5 * Vec3::Z]).unwrap();
    scene.environment = Some(Environment::Panorama(Arc::new(panorama)));
    let picture = draw(&scene, from_above(), |_| {});
    assert!(difference(at(&picture, 0.0, 0.3), [191, 0, 0]) <= 3, "{:?}", at(&picture, 0.0, 0.3));
    assert!(leads(at(&picture, 0.0, -0.3), 2));
}
