//! With 64-bit atomics, a software adapter rasterises small triangles in a compute pass. The
//! pictures must be those of a device without them.

use glam::{DAffine3, DVec3, Vec3};
use patchlight_render::{Mode, Renderer, Style, View};
use patchlight_scene::{Material, Scene};
use patchlight_testkit::{Ball, quad, scene_of, sphere};

use crate::support::*;

/// Draws the views in order, on one renderer of each kind.
fn compare(scene: &Scene, style: &Style, views: impl IntoIterator<Item = View>) {
    let plain_gpu = open(wgpu::Features::empty());
    let mut plain = Renderer::new(&plain_gpu.0, &plain_gpu.1, FORMAT);
    plain.set_model(model_on(&plain_gpu, scene));
    let mut full = renderer(scene);
    for (frame, mut view) in views.into_iter().enumerate() {
        view.size_px = (317, 235).into();
        let [a, b] = [&mut plain, &mut full].map(|r| r.picture(&view, style).expect("a picture"));
        let differs = |(a, b): &([u8; 3], [u8; 3])| (0..3).any(|k| a[k].abs_diff(b[k]) > 3);
        let different = colors(&a).zip(colors(&b)).filter(differs).count();
        assert!(background_count(&a) + 100 < colors(&a).count(), "too little is drawn");
        assert!(different < 40, "{different} pixels differ in frame {frame}");
    }
}

#[test]
fn normals_agree_from_far_and_near() {
    let views = [(4.0, false), (4.0, true), (30.0, false), (0.2, false)].map(|(far, parallel)| {
        let mut view = view(DVec3::new(0.6, -0.64, 0.48) * far, DVec3::ZERO);
        view.camera.orthographic = parallel;
        view
    });
    compare(&Ball::mixed(4).scene(7), &normals_style(), views);
}

/// The camera backs away, so that any pixel or depth left from an earlier frame would win.
#[test]
fn nothing_is_left_of_earlier_frames() {
    let mut scene = sphere();
    scene.append(scene_of([quad(DVec3::new(-0.5, -1.5, 0.2), DVec3::X * 3.0, DVec3::Y * 3.0)]));
    let views = (0..36).map(|frame| {
        let (sin, cos) = f64::from(frame).sin_cos();
        view(DVec3::new(cos, sin, 0.7) * 1.5 * 1.07_f64.powi(frame), DVec3::ZERO)
    });
    compare(&scene, &normals_style(), views);
}

#[test]
fn one_material_and_several_are_shaded_alike() {
    let mut style = normals_style();
    style.mode = Mode::Shaded;
    for second in [1, 0] {
        let mut scene = sphere();
        scene.materials = [Vec3::X, Vec3::Y].map(|color| Material::new("", color)).into();
        scene.materials[1].metallic = 1.0;
        scene.shapes[0].objects.iter_mut().for_each(|object| object.material = Some(1));
        let mut other = scene.instances[0].clone();
        (other.transform, other.material) = (DAffine3::from_translation(DVec3::X), Some(second));
        scene.instances.push(other);
        compare(&scene, &style, [view(DVec3::new(0.5, -6.0, 1.0), DVec3::ZERO)]);
    }
}
