//! The triangles that are kept between frames: for each shape, some levels of detail.
//!
//! A level is all of a shape, within one tolerance. The error that a view allows depends on distance
//! and not on direction, so a level serves every instance that is far enough, from any side.

use std::ops::Range;

use patchlight_tessellate::{Cluster, Clusters, Contents};

use super::pool::Pool;
use crate::gpu::Gpu;

/// Tolerances go in steps of √2. Finer steps would save few triangles, and take more levels.
pub(crate) const STEPS_PER_OCTAVE: i32 = 2;

/// A level of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key {
    pub(crate) shape: usize,
    pub(crate) step: i32,
}

impl Key {
    /// The coarsest that is within a tolerance.
    pub(crate) fn within(shape: usize, tolerance: f64) -> Self {
        Self { shape, step: (tolerance.log2() * f64::from(STEPS_PER_OCTAVE)).floor() as i32 }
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

#[derive(Debug)]
pub(crate) struct Kept {
    pub(crate) pool: Pool,
    /// Those of each shape, from fine to coarse.
    levels: Vec<Vec<Level>>,
    /// The number of the frame, by which the level that was wanted longest ago is found.
    now: u64,
}

impl Kept {
    pub(crate) fn new(gpu: &Gpu, shape_count: usize) -> Self {
        let levels = std::iter::repeat_with(Vec::new).take(shape_count).collect();
        Self { pool: Pool::new(gpu), levels, now: 0 }
    }

    /// The coarsest level that is at least as fine as `key`.
    pub(crate) fn serving(&self, key: Key) -> Option<&Level> {
        self.levels[key.shape].iter().rfind(|level| level.key <= key)
    }

    pub(crate) fn begin_frame(&mut self) {
        self.now += 1;
    }

    /// Saves the level that serves `key` from being dropped in this frame, and says which it is.
    pub(crate) fn want(&mut self, key: Key) -> Option<Key> {
        let level = self.levels[key.shape].iter_mut().rfind(|level| level.key <= key)?;
        level.last_wanted = self.now;
        Some(level.key)
    }

    /// Adds a level, and drops old ones to stay within `budget`. Says whether there was room.
    pub(crate) fn add(&mut self, gpu: &Gpu, key: Key, made: Clusters, budget: u64) -> bool {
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
            unit: key.tolerance(),
            texels,
            triangle_count: triangles.sum(),
            clusters: made.clusters,
            last_wanted: self.now,
        };
        let levels = &mut self.levels[key.shape];
        levels.insert(levels.partition_point(|other| other.key < key), level);
        true
    }

    /// Drops all levels of a shape.
    pub(crate) fn forget(&mut self, shape: usize) {
        self.levels[shape].drain(..).for_each(|level| self.pool.remove(level.texels));
    }

    /// Drops the levels that were wanted longest ago, unless that was in this frame.
    fn drop_oldest(&mut self) -> bool {
        let times = self.levels.iter().flatten().map(|level| level.last_wanted);
        let Some(oldest) = times.min().filter(|&time| time < self.now) else { return false };
        for levels in &mut self.levels {
            let dropped = levels.extract_if(.., |level| level.last_wanted == oldest);
            dropped.for_each(|level| self.pool.remove(level.texels));
        }
        true
    }
}
