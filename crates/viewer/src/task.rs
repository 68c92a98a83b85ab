//! Work that may take too long for a frame.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use egui::Context;

/// Work that is done this soon shows in the frame that asked for it.
const PATIENCE: Duration = Duration::from_millis(15);

/// The answer to the latest of a series of questions. One thread at most works on them, so the
/// questions that come and go in the meantime cost nothing.
#[derive(Debug)]
pub(crate) struct Task<K, T> {
    running: Option<(K, Receiver<T>)>,
    /// There is no answer if the thread has failed.
    done: Option<(K, Option<T>)>,
}

impl<K, T> Default for Task<K, T> {
    fn default() -> Self {
        Self { running: None, done: None }
    }
}

impl<K: PartialEq, T: Send + 'static> Task<K, T> {
    /// The answer to `question`, once the work that `prepare` gives has found it.
    pub(crate) fn answer<W: FnOnce() -> T + Send + 'static>(
        &mut self,
        question: K,
        context: &Context,
        prepare: impl FnOnce() -> W,
    ) -> Option<&T> {
        self.collect(Duration::ZERO);
        if self.done.as_ref().is_none_or(|(done, _)| *done != question) {
            self.done = None;
            if cfg!(target_family = "wasm") {
                // A browser's worker has no threads.
                self.done = Some((question, Some(prepare()())));
            } else if self.running.is_none() {
                let ((sender, receiver), work, context) =
                    (mpsc::channel(), prepare(), context.clone());
                thread::spawn(move || {
                    // The viewer may have gone on to another model.
                    sender.send(work()).ok();
                    context.request_repaint();
                });
                self.running = Some((question, receiver));
                self.collect(PATIENCE);
            }
        }
        self.done.as_ref()?.1.as_ref()
    }

    fn collect(&mut self, patience: Duration) {
        let Some((question, receiver)) = self.running.take() else { return };
        match receiver.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => self.running = Some((question, receiver)),
            answer => self.done = Some((question, answer.ok())),
        }
    }
}
