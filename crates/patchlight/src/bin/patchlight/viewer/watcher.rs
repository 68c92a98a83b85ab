//! Notices when files change on disk.
//!
//! Polling a few modification times costs next to nothing, and unlike the systems' notifications
//! it also works on network drives and for editors that save by renaming.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, SystemTime};

const PERIOD: Duration = Duration::from_millis(250);

/// A file's time and length; `None` while it is missing.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((metadata.modified().ok()?, metadata.len()))
}

#[derive(Debug)]
struct Stamps {
    files: Vec<PathBuf>,
    /// What was last read or reported.
    known: Vec<Stamp>,
    /// What the last poll saw.
    seen: Vec<Stamp>,
}

impl Stamps {
    /// A file that was written since `read_at` counts as changed already.
    fn new(files: Vec<PathBuf>, read_at: SystemTime) -> Self {
        let seen: Vec<_> = files.iter().map(|file| stamp(file)).collect();
        let reading = read_at..SystemTime::now();
        let known = seen.iter().map(|stamp| stamp.filter(|(time, _)| !reading.contains(time)));
        Self { files, known: known.collect(), seen }
    }

    /// Whether the files have changed and then stayed still for one poll, so that a file is not
    /// read while it is being written.
    fn poll(&mut self) -> bool {
        let now: Vec<_> = self.files.iter().map(|file| stamp(file)).collect();
        let settled = now == self.seen && now != self.known;
        if settled {
            self.known.clone_from(&now);
        }
        self.seen = now;
        settled
    }
}

#[derive(Debug)]
pub(super) struct Watcher {
    changed: Arc<AtomicBool>,
    /// The thread ends when this is dropped.
    _alive: Sender<()>,
}

impl Watcher {
    /// Calls `wake` after each change to `files`, whose reading began at `read_at`.
    pub(super) fn start(
        files: Vec<PathBuf>,
        read_at: SystemTime,
        wake: impl Fn() + Send + 'static,
    ) -> Self {
        let (alive, ended) = mpsc::channel();
        let changed = Arc::new(AtomicBool::new(false));
        let (mut stamps, flag) = (Stamps::new(files, read_at), changed.clone());
        thread::spawn(move || {
            while !stamps.files.is_empty()
                && ended.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout)
            {
                if stamps.poll() {
                    flag.store(true, Ordering::Release);
                    wake();
                }
            }
        });
        Self { changed, _alive: alive }
    }

    pub(super) fn take_change(&self) -> bool {
        self.changed.swap(false, Ordering::Acquire)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_change_is_reported_once_and_only_when_it_has_settled() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a");
        fs::write(&file, "1").unwrap();
        let mut stamps = Stamps::new(vec![file.clone()], SystemTime::now());
        assert!(!stamps.poll());
        for text in ["12", "123"] {
            fs::write(&file, text).unwrap();
            assert!(!stamps.poll());
        }
        assert_eq!([stamps.poll(), stamps.poll()], [true, false]);

        let written_while_read = Stamps::new(vec![file], SystemTime::UNIX_EPOCH).poll();
        assert!(written_while_read);
    }
}
