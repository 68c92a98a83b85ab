//! A texture that shaders read as 16-byte texels at linear addresses.

use wgpu::TextureUsages;

use crate::gpu::Gpu;
use crate::layout::HEAP_WIDTH_BITS;

pub(crate) type Texel = [u32; 4];

pub(crate) const WIDTH: u32 = 1 << HEAP_WIDTH_BITS;

pub(crate) fn texel(xyz: glam::Vec3, w: u32) -> Texel {
    [xyz.x.to_bits(), xyz.y.to_bits(), xyz.z.to_bits(), w]
}

#[derive(Debug)]
pub(crate) struct Texels {
    label: &'static str,
    pub(crate) view: wgpu::TextureView,
    /// All that has been uploaded to it.
    pub(crate) written_bytes: u64,
}

fn view(gpu: &Gpu, label: &str, rows: u32) -> wgpu::TextureView {
    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST | TextureUsages::COPY_SRC;
    let texture = gpu.texture(label, [WIDTH, rows], wgpu::TextureFormat::Rgba32Uint, 1, usage);
    texture.create_view(&Default::default())
}

impl Texels {
    /// It has one row at first.
    pub(crate) fn new(gpu: &Gpu, label: &'static str) -> Self {
        Self { label, view: view(gpu, label, 1), written_bytes: 0 }
    }

    pub(crate) fn rows(&self) -> u32 {
        self.view.texture().height()
    }

    /// Moves the first `kept_rows` to a new texture, and so changes the view.
    pub(crate) fn resize(&mut self, gpu: &Gpu, rows: u32, kept_rows: u32) {
        let old = std::mem::replace(&mut self.view, view(gpu, self.label, rows));
        if kept_rows > 0 {
            let mut encoder = gpu.encoder();
            encoder.copy_texture_to_texture(
                old.texture().as_image_copy(),
                self.view.texture().as_image_copy(),
                wgpu::Extent3d { height: kept_rows, ..old.texture().size() },
            );
            gpu.queue.submit([encoder.finish()]);
        }
    }

    /// Writes as up to three rectangles: the end of a row, whole rows, and the start of one.
    pub(crate) fn write(&mut self, gpu: &Gpu, mut at: u32, mut texels: &[Texel]) {
        self.written_bytes += size_of_val(texels) as u64;
        while !texels.is_empty() {
            let origin = wgpu::Origin3d { x: at % WIDTH, y: at / WIDTH, z: 0 };
            let width = (WIDTH - origin.x).min(texels.len() as u32);
            let height = if width == WIDTH { texels.len() as u32 / WIDTH } else { 1 };
            let (now, later) = texels.split_at((width * height) as usize);
            gpu.queue.write_texture(
                wgpu::TexelCopyTextureInfo { origin, ..self.view.texture().as_image_copy() },
                bytemuck::cast_slice(now),
                wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(width * size_of::<Texel>() as u32),
                    ..Default::default()
                },
                wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            );
            (at, texels) = (at + width * height, later);
        }
    }
}
