//! The texture that holds everything the passes only read.
//!
//! ```text
//! | headers of all patches | their bodies | edits | this frame's placements, pieces, batches, fetches |
//!                                                 ^ tail
//! header     centre, flags | half size, address of the points | cone, least depth, use count |
//!            three texels of `Bend`, with the address of the shading normals or 0
//! body       corner n-1 | use n-1 | ... | corner 0 | use 0 | control points, v fastest | normals |
//!            texture coordinates, two to a texel, whose degrees lie above the cone
//! placement  three columns, with flags, first slot and inverse scale | translation, size | local eye
//! batch      first job, address of its header, address of the placement
//! fetch      address in the pool, address of the placement, counts, flags
//! ```

use super::texels::{Texel, Texels, WIDTH};
use crate::Error;
use crate::gpu::Gpu;

const FIRST_TAIL_ROWS: u32 = 16;

#[derive(Debug)]
pub(crate) struct Heap {
    pub(crate) texels: Texels,
    /// The address after the last patch.
    pub(crate) end: u32,
    /// The address where each frame's own data starts.
    pub(crate) tail: u32,
    /// Counts the tails that have been written.
    pub(crate) tail_version: u64,
}

impl Heap {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        Self { texels: Texels::new(gpu, "heap"), end: 0, tail: 0, tail_version: 0 }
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
        if rows >= self.texels.rows() || start == 0 {
            let spare = rows / 128 + start / WIDTH / 4;
            let all = (rows + spare).min(most_rows) + FIRST_TAIL_ROWS;
            self.texels.resize(gpu, all, self.tail / WIDTH);
        }
        (self.end, self.tail) = (texels as u32, rows * WIDTH);
        Ok(start)
    }

    /// The most texels that the tail can grow to.
    pub(crate) fn max_tail(&self, gpu: &Gpu) -> usize {
        (gpu.device.limits().max_texture_dimension_2d * WIDTH - self.tail) as usize
    }

    /// Replaces the tail, with at most [`Self::max_tail`] texels. The view changes if it grows.
    pub(crate) fn write_tail(&mut self, gpu: &Gpu, texels: &[Texel]) {
        let fixed_rows = self.tail / WIDTH;
        let tail_rows = (texels.len() as u32).div_ceil(WIDTH);
        if fixed_rows + tail_rows > self.texels.rows() {
            let rows =
                (fixed_rows + 2 * tail_rows).min(gpu.device.limits().max_texture_dimension_2d);
            self.texels.resize(gpu, rows, fixed_rows);
        }
        self.texels.write(gpu, self.tail, texels);
        self.tail_version += 1;
    }
}
