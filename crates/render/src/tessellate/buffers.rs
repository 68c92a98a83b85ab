//! The buffers that the passes fill, and how they grow.

use wgpu::{Buffer, BufferUsages};

use crate::gpu::Gpu;
use crate::layout::{
    CLASS_COUNT, Commands, Counters, FRAME_LISTS_BORDERS, Frame, Job, Row, Segment, Slot, Vertex,
};
use crate::plan::Plan;

/// Numbers of things, either needed or provided for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sizes {
    pub(crate) vertices: u64,
    pub(crate) indices: u64,
    pub(crate) segments: u64,
    pub(crate) rows: [u64; CLASS_COUNT],
}

impl Sizes {
    pub(super) fn needed(counters: &Counters) -> Self {
        Self {
            vertices: counters.vertices.into(),
            indices: 3 * counters.triangles.map(u64::from).iter().sum::<u64>(),
            segments: counters.segments.map(u64::from).iter().sum(),
            rows: counters.rows.map(u64::from),
        }
    }

    /// Enough for most first frames of a model.
    pub(super) fn guess(plan: &Plan, classes: u32, frame_flags: u32) -> Self {
        let (jobs, fetched) = (u64::from(plan.job_count), &plan.fetched);
        let borders = if frame_flags & FRAME_LISTS_BORDERS == 0 { 0 } else { 2 * jobs };
        let thinning = if fetched.occluders.is_empty() { 1 } else { 2 };
        let rows = (1 << 14) + (8 * jobs).min(1 << 18) / u64::from(classes.count_ones().max(1));
        let vertices = (1 << 16) + 4 * jobs + (12 * jobs).min(1 << 19);
        Self {
            vertices: vertices + fetched.vertices / thinning,
            indices: 2 * vertices + (4 * vertices).min(1 << 21) + 3 * fetched.triangles / thinning,
            segments: (1 << 12) + borders + fetched.segments / thinning,
            rows: std::array::from_fn(|class| u64::from(classes >> class & 1) * rows),
        }
    }

    pub(super) fn zip(self, other: Self, f: impl Fn(u64, u64) -> u64) -> Self {
        Self {
            vertices: f(self.vertices, other.vertices),
            indices: f(self.indices, other.indices),
            segments: f(self.segments, other.segments),
            rows: std::array::from_fn(|class| f(self.rows[class], other.rows[class])),
        }
    }

    pub(super) fn scaled(self, factor: f64) -> Self {
        self.zip(self, |count, _| (count as f64 * factor) as u64)
    }

    /// By how much to provide for more than this: generously while that is cheap.
    pub(super) fn headroom(&self) -> f64 {
        const CHEAP_BYTES: f64 = (16 << 20) as f64;
        1.0 + (CHEAP_BYTES / self.bytes().iter().sum::<u64>() as f64).clamp(0.08, 0.6)
    }

    /// The bytes of the vertices, ring parameters, indices, segments and rows.
    fn bytes(&self) -> [u64; 5] {
        let rows: u64 = self.rows.iter().sum();
        let [vertex, segment, row] =
            [size_of::<Vertex>(), size_of::<Segment>(), size_of::<Row>()].map(|size| size as u64);
        let Self { vertices, indices, segments, .. } = *self;
        [vertex * vertices, 4 * vertices, 4 * indices, segment * segments, row * rows]
    }

    /// The part that it takes of the budget, or of the largest binding if that is more.
    pub(super) fn load(&self, budget: u64, max_binding: u64) -> f64 {
        let bytes = self.bytes();
        let of_binding = bytes.into_iter().max().unwrap_or(0) as f64 / max_binding as f64;
        of_binding.max(bytes.iter().sum::<u64>() as f64 / budget as f64)
    }
}

#[derive(Debug)]
pub(crate) struct Buffers {
    pub(crate) capacity: Sizes,
    /// Changes whenever a buffer is replaced, so that bind groups are made again.
    pub(crate) generation: u64,
    /// Half of the least that the device has had no memory for.
    pub(super) most_bytes: u64,
    pub(super) frame: Buffer,
    pub(super) counters: Buffer,
    pub(crate) commands: Buffer,
    pub(crate) jobs: Buffer,
    pub(super) slots: Buffer,
    pub(super) rows: Buffer,
    pub(crate) vertices: Buffer,
    pub(crate) indices: Buffer,
    pub(super) ring_parameters: Buffer,
    pub(crate) segments: Buffer,
}

const USAGE: BufferUsages =
    BufferUsages::STORAGE.union(BufferUsages::COPY_SRC).union(BufferUsages::COPY_DST);
/// A binding must hold at least one element.
const LEAST_SIZE: u64 = 64;

impl Buffers {
    pub(super) fn new(gpu: &Gpu) -> Self {
        let small = |label, usage| gpu.buffer(label, LEAST_SIZE, USAGE | usage);
        let plain = BufferUsages::empty();
        Self {
            capacity: Sizes::default(),
            generation: 0,
            most_bytes: u64::MAX,
            frame: gpu.buffer(
                "frame",
                size_of::<Frame>() as u64,
                BufferUsages::UNIFORM | BufferUsages::COPY_DST,
            ),
            counters: gpu.buffer("counters", size_of::<Counters>() as u64, USAGE),
            commands: gpu.buffer(
                "commands",
                size_of::<Commands>() as u64,
                USAGE | BufferUsages::INDIRECT | BufferUsages::UNIFORM,
            ),
            jobs: small("jobs", plain),
            slots: small("slots", plain),
            rows: small("rows", plain),
            vertices: small("vertices", BufferUsages::VERTEX),
            indices: small("indices", BufferUsages::INDEX),
            ring_parameters: small("ring parameters", plain),
            segments: small("segments", plain),
        }
    }

    /// Changes the capacity. The geometry is lost if it differs.
    ///
    /// If the device runs out of memory there is less, and frames coarsen until they fit that.
    pub(super) fn resize(&mut self, gpu: &Gpu, capacity: Sizes) {
        if capacity == self.capacity {
            return;
        }
        let buffers = [
            (&mut self.vertices, "vertices"),
            (&mut self.ring_parameters, "ring parameters"),
            (&mut self.indices, "indices"),
            (&mut self.segments, "segments"),
            (&mut self.rows, "rows"),
        ];
        let sizes = capacity.bytes().map(|size| size.max(LEAST_SIZE));
        // Bind groups would keep the old buffers alive beside the new, which could use their room.
        for ((buffer, _), size) in buffers.iter().zip(sizes) {
            if buffer.size() != size {
                buffer.destroy();
            }
        }
        let mut fits = true;
        for ((buffer, label), size) in buffers.into_iter().zip(sizes) {
            if buffer.size() != size {
                let made = fits.then(|| gpu.try_buffer(label, size, buffer.usage())).flatten();
                fits = made.is_some();
                *buffer = made.unwrap_or_else(|| gpu.buffer(label, LEAST_SIZE, buffer.usage()));
            }
        }
        self.capacity = capacity;
        self.generation += 1;
        if !fits && capacity != Sizes::default() {
            self.most_bytes = sizes.iter().sum::<u64>() / 2;
            return self.resize(gpu, capacity.scaled(0.45));
        }
        self.forget_geometry(gpu);
    }

    pub(super) fn forget_geometry(&self, gpu: &Gpu) {
        gpu.queue.write_buffer(&self.commands, 0, &[0; size_of::<Commands>()]);
    }

    /// Makes room for what the host can count, or says that no buffer is large enough.
    pub(super) fn reserve(&mut self, gpu: &Gpu, jobs: u32, slots: u32) -> bool {
        let buffers = [
            (&mut self.jobs, "jobs", jobs, size_of::<Job>()),
            (&mut self.slots, "slots", slots, size_of::<Slot>()),
        ];
        buffers.into_iter().all(|(buffer, label, count, item)| {
            let (count, item) = (u64::from(count), item as u64);
            if count * item > buffer.size() && count * item <= gpu.max_binding() {
                let roomy =
                    (count + (count / 2).clamp(1 << 12, 1 << 15)).min(gpu.max_binding() / item);
                if let Some(larger) = gpu.try_buffer(label, roomy * item, buffer.usage()) {
                    *buffer = larger;
                    self.generation += 1;
                }
            }
            count * item <= buffer.size()
        })
    }
}
