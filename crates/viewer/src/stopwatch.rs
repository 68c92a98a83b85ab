//! Times frames without waiting for the GPU: on a thread of its own, or in a browser by its callbacks.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use web_time::Instant;

/// A frame that the GPU is working on.
#[derive(Debug)]
pub(crate) struct InFlight {
    /// Set for a frame that was tessellated, and so says something about speed.
    pub(crate) started: Option<Instant>,
    pub(crate) submission: wgpu::SubmissionIndex,
}

/// Told of each frame as it is done, with the time when it was started.
#[derive(Clone)]
struct Lap(Arc<Mutex<dyn FnMut(Option<Instant>) + Send>>);

impl Lap {
    fn end(&self, started: Option<Instant>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)(started);
    }
}

impl std::fmt::Debug for Lap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Lap")
    }
}

#[derive(Debug)]
pub(crate) struct Stopwatch {
    queue: wgpu::Queue,
    lap: Lap,
    frames: Option<Sender<InFlight>>,
    times: Receiver<Option<f64>>,
    thread: Option<JoinHandle<()>>,
    /// The frames that have yet to be reported.
    pub(crate) in_flight: usize,
}

impl Stopwatch {
    /// It calls `wake` whenever a frame is done.
    pub(crate) fn new(
        device: wgpu::Device,
        queue: wgpu::Queue,
        wake: impl Fn() + Send + 'static,
    ) -> Self {
        let ((frames, submitted), (report, times)) = (mpsc::channel(), mpsc::channel());
        let mut done = Instant::now();
        let lap = Lap(Arc::new(Mutex::new(move |started: Option<Instant>| {
            // A frame's time does not count while it waits for the one before.
            let before = std::mem::replace(&mut done, Instant::now());
            report
                .send(started.map(|started| (done - started.max(before)).as_secs_f64() * 1e3))
                .ok();
            wake();
        })));
        let own = lap.clone();
        let wait = move || {
            for InFlight { started, submission } in submitted {
                // The host itself finds out if the device has failed.
                let submission_index = Some(submission);
                device.poll(wgpu::PollType::Wait { submission_index, timeout: None }).ok();
                own.end(started);
            }
        };
        let thread = thread::Builder::new().name("frame times".into()).spawn(wait).ok();
        Self { queue, lap, frames: Some(frames), times, thread, in_flight: 0 }
    }

    pub(crate) fn watch(&mut self, frame: InFlight) {
        self.in_flight += 1;
        let (lap, started) = (self.lap.clone(), frame.started);
        if self.frames.as_ref().is_none_or(|frames| frames.send(frame).is_err()) {
            self.queue.on_submitted_work_done(move || lap.end(started));
        }
    }

    /// The next frame that has finished, with its milliseconds if it is typical.
    pub(crate) fn finished(&mut self) -> Option<Option<f64>> {
        self.times.try_recv().ok().inspect(|_| self.in_flight -= 1)
    }
}

impl Drop for Stopwatch {
    /// A driver may crash if the process ends while a thread is inside it.
    fn drop(&mut self) {
        self.frames = None;
        drop(self.thread.take().map(JoinHandle::join));
    }
}
