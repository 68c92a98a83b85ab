//! The texture that holds everything the passes only read.
//!
//! ```text
//! | headers of all patches | their bodies | edits | this frame's placements, pieces and batches |
//!                                                 ^ tail
//! header     centre, flags | half size, address of the points | cone, least depth, use count |
//!            three texels of `Bend`, with the address of the shading normals or 0
//! body       corner n-1 | use n-1 | ... | corner 0 | use 0 | control points, v fastest | normals
//! placement  three columns, with flags, first slot and inverse scale | translation | local eye
//! batch      first job, address of its header, address of the placement
//! ```

use wgpu::TextureUsages;

use crate::Error;
use crate::gpu::Gpu;
use crate::layout::HEAP_WIDTH_BITS;

pub(crate) type Texel = [u32; 4];

const WIDTH: u32 = 1 << HEAP_WIDTH_BITS;
const FIRST_TAIL_ROWS: u32 = 16;

pub(crate) fn texel(xyz: glam::Vec3, w: u32) -> Texel {
    [xyz.x.to_bits(), xyz.y.to_bits(), xyz.z.to_bits(), w]
}

#[derive(Debug)]
pub(crate) struct Heap {
    texture: wgpu::Texture,
    pub(crate) view: wgpu::TextureView,
    /// The address after the last patch.
    pub(crate) end: u32,
    /// The address where each frame's own data starts.
    pub(crate) tail: u32,
}

impl Heap {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        Self::with_rows(gpu, 1, 0)
    }

    /// Makes room for more texels before the tail, and gives their address. The view may change.
    pub(crate) fn allocate(&mut self, gpu: &Gpu, count: u64) -> Result<u32, Error> {
        let (start, texels) = (self.end, u64::from(self.end) + count);
        let rows = texels.div_ceil(WIDTH.into());
        let most_rows = gpu.device.limits().max_texture_dimension_2d - FIRST_TAIL_ROWS;
        let megabytes =
            |rows: u64| (rows * u64::from(WIDTH) * size_of::<Texel>() as u64).div_ceil(1 << 20);
        Error::check_count("MiB of control points", megabytes(rows), megabytes(most_rows.into()))?;
        // Growing holds two copies for a moment, so a large heap starts with a large tail.
        let rows = rows as u32;
        if rows >= self.texture.height() || start == 0 {
            let spare = rows / 128 + start / WIDTH / 4;
            self.grow(gpu, (rows + spare).min(most_rows) + FIRST_TAIL_ROWS);
        }
        (self.end, self.tail) = (texels as u32, rows * WIDTH);
        Ok(start)
    }

    /// Moves all but the tail to a texture with more rows.
    fn grow(&mut self, gpu: &Gpu, rows: u32) {
        let larger = Self::with_rows(gpu, rows, self.end);
        if self.tail > 0 {
            let mut encoder = gpu.encoder();
            let size = wgpu::Extent3d { height: self.tail / WIDTH, ..self.texture.size() };
            encoder.copy_texture_to_texture(
                self.texture.as_image_copy(),
                larger.texture.as_image_copy(),
                size,
            );
            gpu.queue.submit([encoder.finish()]);
        }
        *self = larger;
    }

    fn with_rows(gpu: &Gpu, rows: u32, end: u32) -> Self {
        let usage =
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST | TextureUsages::COPY_SRC;
        let texture = gpu.texture("heap", [WIDTH, rows], wgpu::TextureFormat::Rgba32Uint, 1, usage);
        Self {
            view: texture.create_view(&Default::default()),
            texture,
            end,
            tail: end.next_multiple_of(WIDTH),
        }
    }

    /// The most texels that the tail can grow to.
    pub(crate) fn max_tail(&self, gpu: &Gpu) -> usize {
        (gpu.device.limits().max_texture_dimension_2d * WIDTH - self.tail) as usize
    }

    /// Replaces the tail, with at most [`Self::max_tail`] texels. The view changes if it grows.
    pub(crate) fn write_tail(&mut self, gpu: &Gpu, texels: &[Texel]) {
        let fixed_rows = self.tail / WIDTH;
        let tail_rows = (texels.len() as u32).div_ceil(WIDTH);
        if fixed_rows + tail_rows > self.texture.height() {
            let rows =
                (fixed_rows + 2 * tail_rows).min(gpu.device.limits().max_texture_dimension_2d);
            self.grow(gpu, rows);
        }
        self.write(gpu, self.tail, texels);
    }

    /// Writes as up to three rectangles: the end of a row, whole rows, and the start of one.
    pub(crate) fn write(&self, gpu: &Gpu, mut at: u32, mut texels: &[Texel]) {
        while !texels.is_empty() {
            let origin = wgpu::Origin3d { x: at % WIDTH, y: at / WIDTH, z: 0 };
            let width = (WIDTH - origin.x).min(texels.len() as u32);
            let height = if width == WIDTH { texels.len() as u32 / WIDTH } else { 1 };
            let (now, later) = texels.split_at((width * height) as usize);
            gpu.queue.write_texture(
                wgpu::TexelCopyTextureInfo { origin, ..self.texture.as_image_copy() },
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
