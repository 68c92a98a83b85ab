//! Brings each frame's counters and timestamps back to the host, without waiting for them.

use std::collections::VecDeque;
use std::mem::offset_of;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::Duration;

use bytemuck::{Pod, Zeroable};
use web_time::Instant;
use wgpu::{Buffer, BufferUsages};

use super::buffers::Buffers;
use crate::Error;
use crate::gpu::{CAN_BLOCK, Gpu};
use crate::layout::{Commands, Counters};

/// The stages that are timed, in order.
pub(super) const STAGES: [&str; 6] = ["levels", "allocate", "rows", "strips", "stitch", "gather"];
/// The start and end of each stage, and then of the draw.
const TIMESTAMPS: usize = 2 * (STAGES.len() + 1);
/// With this many frames unread, the oldest is given up.
const MOST_UNREAD: usize = 8;
/// Far longer than a busy thread holds a callback. Only a broken device takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

const WAITING: u8 = 0;
const MAPPED: u8 = 1;
const FAILED: u8 = 2;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Contents {
    timestamps: [u64; TIMESTAMPS],
    counters: Counters,
    fits: u32,
}

/// What the host knows of a frame as it submits it. [`crate::FrameStats`] describes most.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) coarsening: f64,
    /// The part that the frame has of the most pieces allowed.
    pub(super) piece_load: f64,
    pub(super) job_count: u32,
    pub(super) kept_bytes: u64,
    pub(super) omitted: u64,
    pub(super) rounding_px: f64,
    pub(super) dispatches: u32,
    pub(super) uploaded_bytes: u64,
}

/// What is known of a finished frame.
#[derive(Debug)]
pub(super) struct Outcome {
    pub(super) counters: Counters,
    pub(super) fits: bool,
    pub(super) tally: Tally,
    pub(super) pass_ms: Vec<(&'static str, f64)>,
}

/// The means to read one frame.
#[derive(Debug)]
pub(crate) struct Report {
    staging: Buffer,
    state: Arc<AtomicU8>,
    timer: Option<(wgpu::QuerySet, Buffer)>,
    /// Whether the timestamps have yet to be asked for.
    lacks_times: bool,
    pub(super) tally: Tally,
}

impl Report {
    fn map_after(&self, encoder: &mut wgpu::CommandEncoder) {
        let state = self.state.clone();
        state.store(WAITING, Ordering::Release);
        encoder.map_buffer_on_submit(&self.staging, wgpu::MapMode::Read, .., move |result| {
            state.store(if result.is_ok() { MAPPED } else { FAILED }, Ordering::Release);
        });
    }

    pub(super) fn timer(&self) -> Option<&wgpu::QuerySet> {
        self.timer.as_ref().map(|(query_set, _)| query_set)
    }

    pub(crate) fn draw_timestamps(&self) -> Option<wgpu::RenderPassTimestampWrites<'_>> {
        self.timer().map(|query_set| wgpu::RenderPassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(TIMESTAMPS as u32 - 2),
            end_of_pass_write_index: Some(TIMESTAMPS as u32 - 1),
        })
    }
}

#[derive(Debug, Default)]
pub(super) struct Reports {
    unread: VecDeque<Report>,
    spare: Vec<Report>,
}

impl Reports {
    pub(super) fn are_pending(&self) -> bool {
        !self.unread.is_empty()
    }

    /// After a wait for the device. Another thread that polls it may still hold our callbacks.
    /// Those of a frame that the device rejected are dropped, and no longer share their `state`.
    pub(super) async fn await_callbacks(&self, gpu: &Gpu) -> Result<(), Error> {
        let is_waiting = |report: &Report| {
            report.state.load(Ordering::Acquire) == WAITING && Arc::strong_count(&report.state) > 1
        };
        let start = Instant::now();
        while self.unread.iter().any(is_waiting) && start.elapsed() < PATIENCE {
            match CAN_BLOCK {
                true => std::thread::sleep(Duration::from_millis(1)),
                false => gpu.finished().await?,
            }
        }
        Ok(())
    }

    pub(super) fn discard_unread(&mut self) {
        self.unread.clear();
    }

    pub(super) fn begin(&mut self, gpu: &Gpu, timed: bool) -> Report {
        let mut report = self.spare.pop().unwrap_or_else(|| Report {
            staging: gpu.buffer(
                "report",
                size_of::<Contents>() as u64,
                BufferUsages::MAP_READ | BufferUsages::COPY_DST,
            ),
            state: Arc::default(),
            timer: None,
            lacks_times: false,
            tally: Tally::default(),
        });
        let make_timer = || {
            let descriptor = wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count: TIMESTAMPS as u32,
            };
            let resolved = gpu.buffer(
                "timestamps",
                8 * TIMESTAMPS as u64,
                BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC,
            );
            (gpu.device.create_query_set(&descriptor), resolved)
        };
        let timed = timed && gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        report.timer = timed.then(|| report.timer.take().unwrap_or_else(make_timer));
        report.lacks_times = timed;
        report
    }

    /// Encodes the copies, after everything else of the frame.
    pub(super) fn end(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        buffers: &Buffers,
        report: Report,
    ) {
        encoder.copy_buffer_to_buffer(
            &buffers.counters,
            0,
            &report.staging,
            offset_of!(Contents, counters) as u64,
            None,
        );
        let [from, to] =
            [offset_of!(Commands, fits), offset_of!(Contents, fits)].map(|offset| offset as u64);
        encoder.copy_buffer_to_buffer(&buffers.commands, from, &report.staging, to, 4);
        report.map_after(encoder);
        if self.unread.len() == MOST_UNREAD {
            self.unread.pop_front();
        }
        self.unread.push_back(report);
    }

    /// Asks for the timestamps of the frames that have finished, and says whether there were any.
    ///
    /// Metal may run a copy while the fragments of an earlier pass are still being shaded, so within
    /// the frame's own commands it would read the last timestamp before that is written.
    pub(super) fn resolve_times(&mut self, gpu: &Gpu) -> bool {
        let mut has_asked = false;
        for report in self.unread.iter_mut().filter(|report| report.lacks_times) {
            if let (Some((query_set, resolved)), MAPPED) =
                (&report.timer, report.state.load(Ordering::Acquire))
            {
                report.staging.unmap();
                let mut encoder = gpu.encoder();
                encoder.resolve_query_set(query_set, 0..TIMESTAMPS as u32, resolved, 0);
                encoder.copy_buffer_to_buffer(resolved, 0, &report.staging, 0, None);
                report.map_after(&mut encoder);
                gpu.queue.submit([encoder.finish()]);
                (report.lacks_times, has_asked) = (false, true);
            }
        }
        has_asked
    }

    /// The newest frame that has finished since the last call.
    pub(super) fn newest(&mut self, gpu: &Gpu) -> Option<Outcome> {
        self.resolve_times(gpu);
        let is_done = |report: &mut Report| match report.state.load(Ordering::Acquire) {
            MAPPED => !report.lacks_times,
            state => state == FAILED,
        };
        let mut newest = None;
        while let Some(report) = self.unread.pop_front_if(is_done) {
            let Ok(bytes) = report.staging.get_mapped_range(..) else { continue };
            let contents: Contents = bytemuck::pod_read_unaligned(&bytes);
            drop(bytes);
            report.staging.unmap();
            let tick_ms = f64::from(gpu.queue.get_timestamp_period()) * 1e-6;
            // Some drivers stamp a pass's start late, so each is timed from the end of the one before.
            let mut before = contents.timestamps[0];
            let times = contents.timestamps.chunks(2).map(|pair| {
                pair[1].saturating_sub(std::mem::replace(&mut before, pair[1])) as f64 * tick_ms
            });
            newest = Some(Outcome {
                counters: contents.counters,
                fits: contents.fits != 0,
                tally: report.tally,
                pass_ms: STAGES
                    .into_iter()
                    .chain(["draw"])
                    .zip(times)
                    .filter(|_| report.timer.is_some())
                    .collect(),
            });
            self.spare.push(report);
        }
        newest
    }
}
