//! Times frames on a thread of its own, so that the viewer never waits for the GPU.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::Instant;

/// A frame that the GPU is working on.
#[derive(Debug)]
pub(crate) struct InFlight {
    /// Set for a frame that was tessellated, and so says something about speed.
    pub(crate) started: Option<Instant>,
    pub(crate) submission: wgpu::SubmissionIndex,
}

#[derive(Debug)]
pub(crate) struct Stopwatch {
    frames: Option<Sender<InFlight>>,
    times: Receiver<Option<f64>>,
    thread: Option<JoinHandle<()>>,
    /// The frames that have yet to be reported.
    pub(crate) in_flight: usize,
}

impl Stopwatch {
    /// It calls `wake` whenever a frame is done.
    pub(crate) fn new(device: wgpu::Device, wake: impl Fn() + Send + 'static) -> Self {
        let ((frames, submitted), (report, times)) = (mpsc::channel(), mpsc::channel());
        let thread = thread::spawn(move || {
            let mut done = Instant::now();
            for InFlight { started, submission } in submitted {
                // The host itself finds out if the device has failed.
                let submission_index = Some(submission);
                device.poll(wgpu::PollType::Wait { submission_index, timeout: None }).ok();
                // A frame's time does not count while it waits for the one before.
                let before = std::mem::replace(&mut done, Instant::now());
                let ms = started.map(|started| (done - started.max(before)).as_secs_f64() * 1e3);
                report.send(ms).ok();
                wake();
            }
        });
        Self { frames: Some(frames), times, thread: Some(thread), in_flight: 0 }
    }

    pub(crate) fn watch(&mut self, frame: InFlight) {
        let is_watched = self.frames.as_ref().is_some_and(|frames| frames.send(frame).is_ok());
        self.in_flight += usize::from(is_watched);
    }

    /// The next frame that has finished, with its milliseconds if it is typical.
    pub(crate) fn finished(&mut self) -> Option<Option<f64>> {
        let outcome = self.times.try_recv();
        match outcome {
            Ok(_) => self.in_flight -= 1,
            Err(mpsc::TryRecvError::Disconnected) => self.in_flight = 0,
            Err(mpsc::TryRecvError::Empty) => {}
        }
        outcome.ok()
    }
}

impl Drop for Stopwatch {
    /// A driver may crash if the process ends while a thread is inside it.
    fn drop(&mut self) {
        self.frames = None;
        drop(self.thread.take().map(JoinHandle::join));
    }
}
