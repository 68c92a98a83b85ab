//! Draws a spline surface with a device and a texture of the application's own.
//!
//! `cargo run --release --example embed -- wave.png`

use std::error::Error;
use std::fs::File;
use std::sync::{Arc, mpsc};

use glam::{DVec3, UVec2};
use patchlight_patches::PatchSet;
use patchlight_render::{Model, Renderer, Style, View};
use patchlight_scene::{BezierPatch, Camera, Geometry, Object, Scene};
use patchlight_spline::TensorPatch;

/// A row of this many pixels is a multiple of 256 bytes, as a copy to a buffer requires.
const SIZE_PX: UVec2 = UVec2::new(768, 512);
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

pub(crate) fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or_else(|| "embed.png".to_owned());

    // The application's part. Any device with WebGPU's default limits will do.
    let instance = wgpu::Instance::default();
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("the application's texture"),
        size: wgpu::Extent3d { width: SIZE_PX.x, height: SIZE_PX.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
    });

    // Once for each model.
    let scene = Arc::new(wave()?);
    let patches = Arc::new(PatchSet::new(&scene));
    let aspect = f64::from(SIZE_PX.x) / f64::from(SIZE_PX.y);
    let camera = Camera::fitting(patches.bounds(), scene.up, aspect, 40.0);
    let mut renderer = Renderer::new(&device, &queue, FORMAT);
    renderer.set_model(Model::new(&device, &queue, scene, patches)?);

    // Once for each frame. A render loop calls `draw` and `poll` instead, which never wait.
    let mut style = Style::default();
    style.wireframe = true;
    let target = texture.create_view(&Default::default());
    let stats = renderer.draw_and_wait(&View::new(camera, SIZE_PX), &style, &target)?;

    save(&device, &queue, &texture, &path)?;
    println!("{path}: {} triangles on {}", stats.triangles, adapter.get_info().name);
    Ok(())
}

/// One bicubic patch.
fn wave() -> Result<Scene, Box<dyn Error>> {
    let heights = [0.0, 1.0, -1.0, 0.0];
    let point = |k: usize| {
        let (i, j) = (k / 4, k % 4);
        DVec3::new(i as f64, j as f64, heights[i] + heights[j]).extend(1.0)
    };
    let patch = TensorPatch::new([3, 3], (0..16).map(point).collect::<Vec<_>>())?;
    let geometry = Geometry::Patches(vec![BezierPatch::Tensor(patch)]);
    Ok(Scene::from_objects(vec![Object::new("wave", geometry)]))
}

fn save(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    texture: &wgpu::Texture,
    path: &str,
) -> Result<(), Box<dyn Error>> {
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: 4 * u64::from(SIZE_PX.element_product()),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE_PX.x), ..Default::default() };
    let mut encoder = device.create_command_encoder(&Default::default());
    let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    queue.submit([encoder.finish()]);

    let (sender, mapped) = mpsc::channel();
    buffer.map_async(wgpu::MapMode::Read, .., move |outcome| _ = sender.send(outcome));
    device.poll(wgpu::PollType::wait_indefinitely())?;
    mapped.recv()??;

    let mut encoder = png::Encoder::new(File::create(path)?, SIZE_PX.x, SIZE_PX.y);
    encoder.set_color(png::ColorType::Rgba);
    Ok(encoder.write_header()?.write_image_data(&buffer.get_mapped_range(..)?)?)
}
