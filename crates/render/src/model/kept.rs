//! The triangles that are kept between frames: for each shape, some levels of detail.
//!
//! A level is all of a shape, within one tolerance. The error that a view allows depends on distance
//! and not on direction, so a level serves every instance that is far enough, from any side.

use std::ops::Range;

use patchlight_tessellate::{Cluster, Clusters, Contents};

use super::pool::Pool;
use super::texels::Texel;
use crate::gpu::Gpu;

/// Tolerances go in steps of √2. Finer steps would save few triangles, and take more levels.
pub(crate) const STEPS_PER_OCTAVE: i32 = 2;

/// A level of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key {
    pub(crate) shape: usize,
    pub(crate) primitive: Primitive,
    pub(crate) step: i32,
}

/// What a level is made from. A shape may have both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Primitive {
    Patches,
    Facets,
}

impl Key {
    /// The coarsest that is within a tolerance. Facets take long to merge, so they go by octaves.
    pub(crate) fn within(shape: usize, primitive: Primitive, tolerance: f64) -> Self {
        let octaves = if primitive == Primitive::Facets {
            tolerance.log2().floor()
        } else {
            tolerance.log2()
        };
        Self { shape, primitive, step: (octaves * f64::from(STEPS_PER_OCTAVE)).floor() as i32 }
    }

    /// The facets as they are. Nothing else on the GPU holds them, so this level is never dropped.
    pub(crate) fn exact(shape: usize) -> Self {
        Self { shape, primitive: Primitive::Facets, step: i32::MIN }
    }

    pub(crate) fn is_exact(self) -> bool {
        self.step == i32::MIN
    }

    fn serves(self, other: Self) -> bool {
        self.primitive == other.primitive && self.step <= other.step
    }

    /// In the shape's own units.
    pub(crate) fn tolerance(self) -> f64 {
        (f64::from(self.step) / f64::from(STEPS_PER_OCTAVE)).exp2()
    }
}

#[derive(Debug)]
pub(crate) struct Level {
    pub(crate) key: Key,
    /// The length that is 1 in its coordinates, which are relative to the shape's origin.
    pub(crate) unit: f64,
    /// Where it is in the pool.
    pub(crate) texels: Range<u32>,
    pub(crate) clusters: Vec<Cluster>,
    pub(crate) triangle_count: u64,
    last_wanted: u64,
}

impl Level {
    fn bytes(&self) -> u64 {
        (self.texels.len() * size_of::<Texel>()) as u64
    }
}

#[derive(Debug)]
pub(crate) struct Kept {
    pub(crate) pool: Pool,
    /// Those of each shape, from fine to coarse.
    levels: Vec<Vec<Level>>,
    /// The number of the frame, by which the level that was wanted longest ago is found.
    now: u64,
    /// What the exact levels take. They are the model itself, and so outside the budget.
    exact_bytes: u64,
}

impl Kept {
    pub(crate) fn new(gpu: &Gpu, shape_count: usize) -> Self {
        let levels = std::iter::repeat_with(Vec::new).take(shape_count).collect();
        Self { pool: Pool::new(gpu), levels, now: 0, exact_bytes: 0 }
    }

    /// The coarsest level that is at least as fine as `key`.
    pub(crate) fn serving(&self, key: Key) -> Option<&Level> {
        self.levels[key.shape].iter().rfind(|level| level.key.serves(key))
    }

    pub(crate) fn begin_frame(&mut self) {
        self.now += 1;
    }

    /// Saves the level that serves `key` from being dropped in this frame, and says which it is.
    pub(crate) fn want(&mut self, key: Key) -> Option<Key> {
        let level = self.levels[key.shape].iter_mut().rfind(|level| level.key.serves(key))?;
        level.last_wanted = self.now;
        Some(level.key)
    }

    /// Adds a level, and drops old ones to stay within `budget`. Says whether there was room.
    pub(crate) fn add(
        &mut self,
        gpu: &Gpu,
        (key, unit): (Key, f64),
        made: Clusters,
        budget: u64,
    ) -> bool {
        let budget = budget.saturating_add(self.exact_bytes);
        let texels = loop {
            if let Some(texels) = self.pool.add(gpu, &made.texels, budget) {
                break texels;
            }
            if !self.drop_oldest() {
                return false;
            }
        };
        let triangles = made.clusters.iter().filter_map(|cluster| {
            matches!(cluster.contents, Contents::Triangles { .. })
                .then_some(u64::from(cluster.count))
        });
        let level = Level {
            key,
            unit,
            texels,
            triangle_count: triangles.sum(),
            clusters: made.clusters,
            last_wanted: self.now,
        };
        self.exact_bytes += if key.is_exact() { level.bytes() } else { 0 };
        let levels = &mut self.levels[key.shape];
        levels.insert(levels.partition_point(|other| other.key < key), level);
        true
    }

    /// Drops all levels of a shape.
    pub(crate) fn forget(&mut self, shape: usize) {
        for level in self.levels[shape].drain(..) {
            self.exact_bytes -= if level.key.is_exact() { level.bytes() } else { 0 };
            self.pool.remove(level.texels);
        }
    }

    /// Drops all levels but the exact ones, and frees their memory.
    pub(crate) fn clear(&mut self, gpu: &Gpu) {
        self.drop_where(|_| true);
        self.pool.shrink(gpu);
    }

    /// The memory that the levels take, apart from the exact ones.
    pub(crate) fn bytes(&self) -> u64 {
        self.pool.bytes() - self.exact_bytes
    }

    /// Drops the levels that were wanted longest ago, unless that was in this frame.
    fn drop_oldest(&mut self) -> bool {
        let levels = self.levels.iter().flatten().filter(|level| !level.key.is_exact());
        let oldest = levels.map(|level| level.last_wanted).min().filter(|&time| time < self.now);
        oldest.map(|oldest| self.drop_where(|level| level.last_wanted == oldest)).is_some()
    }

    fn drop_where(&mut self, is_dropped: impl Fn(&Level) -> bool) {
        for levels in &mut self.levels {
            let dropped = levels.extract_if(.., |level| !level.key.is_exact() && is_dropped(level));
            dropped.for_each(|level| self.pool.remove(level.texels));
        }
    }
}
