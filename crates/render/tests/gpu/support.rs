//! One device and one renderer for all tests, since compiling pipelines is slow in software.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use glam::{DAffine3, DVec3, UVec2, Vec3};
use patchlight_patches::PatchSet;
use patchlight_render::{Accuracy, Mode, Model, Picture, Renderer, Style, View, device_descriptor};
use patchlight_scene::{Camera, Instance, Material, Scene};
use patchlight_testkit::{Triangles, cube, scene_of};
use wgpu::{TextureUsages, TextureView};

pub(crate) const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// No unit normal is drawn in this colour.
pub(crate) const BACKGROUND: [u8; 3] = [0; 3];

pub(crate) static GPU: LazyLock<(wgpu::Device, wgpu::Queue)> =
    LazyLock::new(|| open(wgpu::Features::all()));

/// A device with the default limits, and only those of the renderer's optional features given.
pub(crate) fn open(features: wgpu::Features) -> (wgpu::Device, wgpu::Queue) {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter =
        pollster::block_on(instance.request_adapter(&wgpu::RequestAdapterOptions::default()))
            .expect("these tests need a graphics adapter; a software one such as lavapipe will do");
    let mut descriptor = device_descriptor(&adapter);
    descriptor.required_limits = wgpu::Limits::default();
    descriptor.required_features &= features;
    pollster::block_on(adapter.request_device(&descriptor)).expect("a device with default limits")
}

/// A renderer of its own, for a test that depends on its history or changes its settings.
pub(crate) fn fresh_renderer(scene: &Scene) -> Renderer {
    let mut renderer = Renderer::new(&GPU.0, &GPU.1, FORMAT);
    renderer.set_model(model(scene));
    renderer
}

/// The shared renderer, showing `scene`.
pub(crate) fn renderer(scene: &Scene) -> MutexGuard<'static, Renderer> {
    static SHARED: LazyLock<Mutex<Renderer>> =
        LazyLock::new(|| Mutex::new(Renderer::new(&GPU.0, &GPU.1, FORMAT)));
    let mut renderer = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    renderer.set_model(model(scene));
    renderer
}

fn model(scene: &Scene) -> Model {
    model_on(&GPU, scene)
}

pub(crate) fn model_on((device, queue): &(wgpu::Device, wgpu::Queue), scene: &Scene) -> Model {
    let patches = Arc::new(PatchSet::new(scene));
    Model::new(device, queue, Arc::new(scene.clone()), patches).expect("the model fits")
}

pub(crate) fn triangles(scene: &Scene, accuracy: Accuracy) -> Triangles {
    let triangles = Triangles::of(&renderer(scene).mesh(accuracy).expect("a mesh"));
    assert!(!triangles.0.is_empty() && triangles.0.iter().flatten().all(|p| p.is_finite()));
    triangles
}

/// A parallel view of all of a scene, in which the pixel error comes to `tolerance` everywhere.
pub(crate) fn within(scene: &Scene, tolerance: f64) -> Accuracy {
    let bounds = PatchSet::new(scene).bounds();
    let mut view = view(bounds.center() + 4.0 * bounds.diagonal() * DVec3::X, bounds.center());
    view.camera.orthographic = true;
    let height = 2.0 * view.camera.distance() * (0.5 * view.camera.fov_deg).to_radians().tan();
    view.error_px = tolerance * f64::from(view.size_px.y) / height;
    Accuracy::View(view)
}

pub(crate) fn view(eye: DVec3, target: DVec3) -> View {
    View::new(Camera::new(eye, target, DVec3::Z), UVec2::new(320, 240))
}

/// A texture of the view's size. To be drawn into, it needs `RENDER_ATTACHMENT`.
pub(crate) fn target(device: &wgpu::Device, view: &View, usage: TextureUsages) -> TextureView {
    let (width, height) = view.size_px.into();
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage,
        view_formats: &[],
    });
    texture.create_view(&Default::default())
}

/// One sample a pixel, holding the normal or [`BACKGROUND`].
pub(crate) fn normals_style() -> Style {
    let mut style = Style::default();
    (style.mode, style.background, style.samples) = (Mode::Normals, Some(BACKGROUND), 1);
    style
}

pub(crate) fn colors(picture: &Picture) -> impl Iterator<Item = [u8; 3]> {
    picture.rgba.as_chunks().0.iter().map(|&[r, g, b, _]| [r, g, b])
}

pub(crate) fn background_count(picture: &Picture) -> usize {
    colors(picture).filter(|&color| color == BACKGROUND).count()
}

/// How many pixels of a picture of normals are like none within a pixel of them in `truth`, which
/// may be a whole number of times as fine.
pub(crate) fn strays(picture: &Picture, truth: &Picture) -> usize {
    let normals = |picture: &Picture| -> Vec<_> {
        let normal = |color: [u8; 3]| DVec3::from(color.map(f64::from)) / 127.5 - 1.0;
        colors(picture).map(|color| (color != BACKGROUND).then(|| normal(color))).collect()
    };
    let [width, true_width] = [picture, truth].map(|picture| picture.size_px.x as i32);
    let (scale, truth) = (true_width / width, normals(truth));
    let is_stray = |&(own, k): &(Option<DVec3>, i32)| {
        let around = |at: i32| scale * (at - 1)..scale * (at + 2);
        let near =
            around(k / width).flat_map(|y| around(k % width).map(move |x| y * true_width + x));
        !near.filter_map(|k| truth.get(k as usize)).any(|other| match (own, other) {
            (Some(own), Some(other)) => own.distance(*other) < 0.45,
            (own, other) => own.is_none() && other.is_none(),
        })
    };
    normals(picture).into_iter().zip(0..).filter(is_stray).count()
}

/// Straight down the z axis, with x to the right and 100 pixels to a unit.
pub(crate) fn from_above() -> View {
    let mut view = view(DVec3::Z * 1.2, DVec3::ZERO);
    (view.camera.up, view.camera.fov_deg, view.camera.orthographic) = (DVec3::Y, 90.0, true);
    view
}

pub(crate) fn draw(scene: &Scene, view: View, change: impl FnOnce(&mut Style)) -> Picture {
    let mut style = Style::default();
    style.background = Some(BACKGROUND);
    change(&mut style);
    renderer(scene).picture(&view, &style).expect("a picture")
}

/// The colour just beyond `(x, y)` in a picture from above.
pub(crate) fn at(picture: &Picture, x: f64, y: f64) -> [u8; 3] {
    let [column, row] = [160.0 + 100.0 * x, 119.0 - 100.0 * y].map(|px| px.round() as usize);
    colors(picture).nth(320 * row + column).expect("a point in the picture")
}

pub(crate) fn difference(a: [u8; 3], b: [u8; 3]) -> u8 {
    (0..3).map(|k| a[k].abs_diff(b[k])).max().unwrap_or(0)
}

/// Instances of a cube, each with its least corner, its size and its colour.
pub(crate) fn blocks(blocks: &[([f64; 3], [f64; 3], Vec3)]) -> Scene {
    let mut scene = scene_of(cube());
    scene.instances.clear();
    for &(corner, size, color) in blocks {
        let place = DAffine3::from_translation(corner.into()) * DAffine3::from_scale(size.into());
        let mut instance = Instance::new(0, place);
        instance.material = Some(scene.materials.len());
        scene.instances.push(instance);
        scene.materials.push(Material::new("paint", color));
    }
    scene
}

/// The colours of a square of 20 pixels from `(x, y)` on, in a picture from above.
pub(crate) fn around(picture: &Picture, x: f64, y: f64) -> Vec<[u8; 3]> {
    (0..400)
        .map(|k| at(picture, x + 0.01 * f64::from(k % 20), y + 0.01 * f64::from(k / 20)))
        .collect()
}

/// Whether one channel is well above the others.
pub(crate) fn leads(color: [u8; 3], channel: usize) -> bool {
    (1..3).all(|k| color[channel] > color[(channel + k) % 3].saturating_add(15))
}
