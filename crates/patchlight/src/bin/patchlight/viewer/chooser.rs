//! The desktop's own file dialog, which is awaited on a thread so that the window stays alive.

use std::path::{self, Path, PathBuf};
use std::pin::Pin;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};
use std::{env, thread};

use rfd::{AsyncFileDialog, FileHandle};
use winit::window::Window;

use super::intent::{Purpose, Reply};
use crate::document::short_name;

/// rfd reports a dialog that could not open as one that was cancelled. Nobody cancels this fast.
const REACTION: Duration = Duration::from_millis(500);

type Chosen = Pin<Box<dyn Future<Output = Vec<FileHandle>> + Send>>;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Choice {
    Made(Reply),
    /// A name to write to, with no ending or a wrong one.
    Unsuitable(PathBuf),
    /// No dialog opened.
    Unavailable,
}

#[derive(Debug)]
pub(super) struct Chooser {
    pub(super) purpose: Purpose,
    pub(super) stem: PathBuf,
    choice: Receiver<Choice>,
}

impl Chooser {
    /// Starts in the folder of `stem`, and offers its name for a new file. It is `None` with no
    /// session bus, where a portal would be. Calls `wake` when there is a choice.
    pub(super) fn open(
        purpose: Purpose,
        stem: &Path,
        window: &Window,
        wake: impl FnOnce() + Send + 'static,
    ) -> Option<Self> {
        if !cfg!(any(windows, target_os = "macos"))
            && env::var_os("DBUS_SESSION_BUS_ADDRESS").is_none()
        {
            log::debug!("there is no session bus, and so no portal for file dialogs");
            return None;
        }
        let (chosen, (sender, choice)) = (ask(purpose, stem, window), mpsc::channel());
        thread::spawn(move || {
            let began = Instant::now();
            let paths = pollster::block_on(chosen).into_iter().map(PathBuf::from).collect();
            // The user may have stopped waiting.
            sender.send(judge(purpose, paths, began.elapsed())).ok();
            wake();
        });
        Some(Self { purpose, stem: stem.to_owned(), choice })
    }

    pub(super) fn poll(&self) -> Option<Choice> {
        match self.choice.try_recv() {
            Ok(choice) => Some(choice),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Choice::Unavailable),
        }
    }
}

/// macOS wants its dialogs made on the main thread.
fn ask(purpose: Purpose, stem: &Path, window: &Window) -> Chosen {
    let ([title, ..], endings) = (purpose.words(), purpose.extensions());
    let folder = path::absolute(stem).unwrap_or_default();
    let dialog = AsyncFileDialog::new().set_title(title).set_parent(window);
    let dialog = dialog.set_directory(folder.parent().unwrap_or(Path::new(".")));
    if purpose.reads() {
        // A portal matches case, and CAD systems often write capitals.
        let both: Vec<_> =
            endings.iter().flat_map(|end| [end.to_lowercase(), end.to_uppercase()]).collect();
        let files = dialog.add_filter("Models", &both).add_filter("All files", &["*"]).pick_files();
        return Box::pin(async { files.await.unwrap_or_default() });
    }
    let dialog = dialog.add_filter(endings.join(", ").to_uppercase(), endings);
    let file = dialog.set_file_name(format!("{}.{}", short_name(stem), endings[0])).save_file();
    Box::pin(async { file.await.into_iter().collect() })
}

fn judge(purpose: Purpose, mut paths: Vec<PathBuf>, took: Duration) -> Choice {
    if purpose.reads() && !paths.is_empty() {
        return Choice::Made(Reply::Open(paths));
    }
    match paths.pop() {
        // The dialog has asked about replacing this name, and no other.
        Some(path) if purpose.suits(&path) => Choice::Made(Reply::Write(purpose, path)),
        Some(path) => Choice::Unsuitable(path),
        None if took < REACTION => {
            log::info!("the desktop opened no file dialog");
            Choice::Unavailable
        }
        None => Choice::Made(Reply::Cancel),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_suitable_name_is_written_and_an_instant_refusal_is_no_answer() {
        let named = |name: &str| judge(Purpose::Scene, vec![name.into()], Duration::ZERO);
        assert_eq!(named("a.toml"), Choice::Made(Reply::Write(Purpose::Scene, "a.toml".into())));
        assert_eq!(named("a.step"), Choice::Unsuitable("a.step".into()));
        let refused = [Duration::ZERO, REACTION].map(|took| judge(Purpose::Open, vec![], took));
        assert_eq!(refused, [Choice::Unavailable, Choice::Made(Reply::Cancel)]);
    }
}
