//! The texture that holds the kept triangles, and which parts of it are free.

use std::ops::Range;

use super::texels::{Texel, Texels, WIDTH};
use crate::gpu::Gpu;

const ROW_BYTES: u64 = WIDTH as u64 * size_of::<Texel>() as u64;

#[derive(Debug)]
pub(crate) struct Pool {
    pub(crate) texels: Texels,
    /// Ascending, and apart.
    free: Vec<Range<u32>>,
}

impl Pool {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        Self { texels: Texels::new(gpu, "pool"), free: Vec::from_iter(Some(0..WIDTH)) }
    }

    pub(crate) fn bytes(&self) -> u64 {
        u64::from(self.texels.rows()) * ROW_BYTES
    }

    /// Uploads to the first gap that is large enough, if the pool has one or can grow to have one.
    pub(crate) fn add(&mut self, gpu: &Gpu, texels: &[Texel], budget: u64) -> Option<Range<u32>> {
        let count = u32::try_from(texels.len()).ok()?;
        let find = |pool: &Self| pool.free.iter().position(|gap| gap.len() >= texels.len());
        let gap = find(self).or_else(|| {
            self.grow(gpu, count, budget)?;
            find(self)
        })?;
        let start = self.free[gap].start;
        self.free[gap].start += count;
        self.free.retain(|gap| !gap.is_empty());
        self.texels.write(gpu, start, texels);
        Some(start..start + count)
    }

    pub(crate) fn remove(&mut self, range: Range<u32>) {
        let place = self.free.partition_point(|gap| gap.start < range.start);
        self.free.insert(place, range);
        self.free.dedup_by(|next, gap| {
            let touches = gap.end == next.start;
            gap.end = if touches { next.end } else { gap.end };
            touches
        });
    }

    /// Gives up the rows at the end that are free.
    pub(crate) fn shrink(&mut self, gpu: &Gpu) {
        let rows = self.texels.rows();
        let Some(last) = self.free.last_mut().filter(|gap| gap.end == rows * WIDTH) else { return };
        let fewer = last.start / WIDTH + 1;
        if fewer < rows {
            last.end = fewer * WIDTH;
            self.texels.resize(gpu, fewer, fewer);
        }
    }

    fn grow(&mut self, gpu: &Gpu, count: u32, budget: u64) -> Option<()> {
        let rows = self.texels.rows();
        let at_end = self.free.last().filter(|gap| gap.end == rows * WIDTH).map_or(0, Range::len);
        let least = rows + (count - at_end as u32).div_ceil(WIDTH);
        let most = (budget / ROW_BYTES).min(gpu.device.limits().max_texture_dimension_2d.into());
        let larger = (least + rows / 2).min(most as u32);
        (larger >= least).then(|| {
            self.texels.resize(gpu, larger, rows);
            self.remove(rows * WIDTH..larger * WIDTH);
        })
    }
}
