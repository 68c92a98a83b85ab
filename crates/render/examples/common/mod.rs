//! What the examples share: a model, textures, and saving one as a PNG.

use std::error::Error;
use std::fs::File;
use std::sync::mpsc;

use glam::{DVec3, UVec2};
use patchlight_scene::{BezierPatch, Geometry, Object, Scene};
use patchlight_spline::TensorPatch;

/// A row of this many pixels is a multiple of 256 bytes, as a copy to a buffer requires.
pub(crate) const SIZE_PX: UVec2 = UVec2::new(768, 512);
pub(crate) const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// One that can be drawn into, and `also` used otherwise.
pub(crate) fn texture(
    device: &wgpu::Device,
    format: wgpu::TextureFormat,
    sample_count: u32,
    also: wgpu::TextureUsages,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some("the application's texture"),
        size: wgpu::Extent3d { width: SIZE_PX.x, height: SIZE_PX.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | also,
        view_formats: &[],
    })
}

/// One bicubic patch.
pub(crate) fn wave() -> Result<Scene, Box<dyn Error>> {
    let heights = [0.0, 1.0, -1.0, 0.0];
    let point = |k: usize| {
        let (i, j) = (k / 4, k % 4);
        DVec3::new(i as f64, j as f64, heights[i] + heights[j]).extend(1.0)
    };
    let patch = TensorPatch::new([3, 3], (0..16).map(point).collect::<Vec<_>>())?;
    let geometry = Geometry::Patches(vec![BezierPatch::Tensor(patch)]);
    Ok(Scene::from_objects(vec![Object::new("wave", geometry)]))
}

pub(crate) fn save(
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
