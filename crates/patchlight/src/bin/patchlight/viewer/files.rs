//! Opening, reloading, saving and exporting, and the questions that keep work from being lost.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, mem};

use anyhow::{Context, Result};
use patchlight_formats::Diagnostic;
use patchlight_render::Renderer;
use patchlight_tessellate::triangulate;

use super::app::App;
use super::edit::Editor;
use super::loader::{Loader, Progress};
use super::overlay::{Browser, Dialog, Reply};
use super::watcher::Watcher;
use crate::document::Document;
use crate::flags::{ViewFlags, aspect};
use crate::terminal::{self, plain};
use crate::{document, meshing, picture};

/// A load that is quicker than this does not flash its progress over the model.
const QUICK: Duration = Duration::from_millis(300);

/// A step that leaves the scene in memory behind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Departure {
    Quit,
    Open(Vec<PathBuf>),
    Reload,
}

/// What a file is chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Open,
    Scene,
    Mesh,
    Picture,
}

#[derive(Debug)]
struct Loading {
    loader: Loader,
    departure: Departure,
    began: SystemTime,
    /// Whether the user has given up the unsaved edits for it.
    discards: bool,
}

#[derive(Debug, Default)]
pub(super) struct Files {
    /// What the user opened.
    opened: Vec<PathBuf>,
    /// What those files refer to.
    referenced: Vec<PathBuf>,
    pub(super) dropped: Vec<PathBuf>,
    loading: Option<Loading>,
    watcher: Option<Watcher>,
    /// What is to happen once the dialog that is open has saved the edits.
    after_saving: Option<Departure>,
}

impl Files {
    pub(super) fn is_loading(&self) -> bool {
        self.loading.is_some()
    }

    pub(super) fn progress(&self, has_model: bool) -> Option<Progress> {
        let loading = self.loading.as_ref()?;
        let quick = loading.began.elapsed().is_ok_and(|time| time < QUICK);
        (!(quick && has_model)).then(|| loading.loader.progress())
    }

    /// Waits for a load that was meant for a device that is gone, and returns what it was for.
    pub(super) fn stop_loading(&mut self) -> Option<Departure> {
        let Loading { loader, departure, .. } = self.loading.take()?;
        drop(loader.finish());
        Some(departure)
    }

    /// Keeps unsaved edits in a new file beside the model, or failing that in the temporary folder.
    pub(super) fn rescue(&self, editor: &mut Option<Editor>) {
        let stem = self.stem();
        let Some(editor) = editor.as_mut().filter(|editor| editor.is_modified()) else {
            return;
        };
        for stem in [stem, env::temp_dir().join("patchlight")] {
            let mut names =
                (1..u32::MAX).map(|n| stem.with_added_extension(format!("rescue-{n}.toml")));
            let Some(path) = names.find(|path| !path.exists()) else { continue };
            match editor.save(&path).context("cannot keep the unsaved edits") {
                Ok(_) => {
                    let path = plain(&path.to_string_lossy());
                    return terminal::message(&format!("The unsaved edits are in {path}"));
                }
                Err(error) => terminal::error(&error),
            }
        }
    }

    /// The first file's path without its extension, which new files are named after.
    fn stem(&self) -> PathBuf {
        self.opened.first().map_or_else(|| "scene".into(), |file| file.with_extension(""))
    }
}

impl App {
    pub(super) fn is_modified(&self) -> bool {
        self.editor.as_ref().is_some_and(Editor::is_modified)
    }

    /// Takes the step, after asking if that would lose edits.
    pub(super) fn leave(&mut self, departure: Departure) {
        if self.is_modified() {
            self.dialog = Some(Dialog::Unsaved(departure));
        } else {
            self.depart(departure);
        }
    }

    fn depart(&mut self, departure: Departure) {
        let files = match &departure {
            Departure::Quit => return self.quit(),
            Departure::Open(files) => files.clone(),
            Departure::Reload => self.files.opened.clone(),
        };
        self.files.loading = Some(Loading {
            began: SystemTime::now(),
            loader: Loader::start(
                files,
                self.args.load.clone(),
                self.gpu.clone(),
                self.canvas.format,
            ),
            departure,
            discards: self.is_modified(),
        });
    }

    /// Takes over a model that has loaded, and starts on files that were dropped or have changed.
    pub(super) fn tend_files(&mut self) -> Result<()> {
        if let Some(loading) = self.files.loading.take_if(|loading| loading.loader.is_finished()) {
            let Loading { loader, departure, began, discards } = loading;
            match loader.finish() {
                Ok(_) if self.is_modified() && !discards => self.leave(departure),
                Ok((document, renderer)) => self.adopt(document, renderer, departure, began)?,
                Err(error) if self.state.document.is_none() => return Err(error),
                Err(error) => {
                    if departure == Departure::Reload {
                        // The fault may lie in a file that the last good scene did not refer to.
                        let file = error.downcast_ref::<Diagnostic>().map(|d| d.file().to_owned());
                        let file = file.filter(|file| !self.files.referenced.contains(file));
                        self.files.referenced.extend(file);
                        self.watch(began);
                    }
                    self.report(&error);
                }
            }
        }
        if !self.files.is_loading() && self.dialog.is_none() {
            if !self.files.dropped.is_empty() {
                let files = mem::take(&mut self.files.dropped);
                self.leave(Departure::Open(files));
            } else if self.files.watcher.as_ref().is_some_and(Watcher::take_change) {
                self.leave(Departure::Reload);
            }
        }
        Ok(())
    }

    fn adopt(
        &mut self,
        document: Document,
        renderer: Renderer,
        departure: Departure,
        began: SystemTime,
    ) -> Result<()> {
        self.canvas.set_renderer(renderer);
        self.overlay.dismiss_error();
        if let Departure::Open(files) = &departure {
            self.files.opened.clone_from(files);
        }
        self.files.referenced.clone_from(&document.files);
        self.files.referenced.retain(|file| !self.files.opened.contains(file));
        self.watch(began);
        self.editor = Some(Editor::new(document.scene.clone(), &self.files.opened));
        if departure == Departure::Reload {
            self.overlay.announce(format!("Reloaded {}", document.name));
            self.state.reload(document);
        } else {
            // The camera's flags were meant for the files beside them only.
            let flags: ViewFlags = mem::take(&mut self.args.view);
            let aspect = aspect(self.state.size_px);
            let camera = flags.camera(&document.scene, &document.patches, aspect)?;
            self.state.style.edges = self.args.style.edges(document.is_cad);
            self.state.open(document, camera, !flags.is_aimed());
        }
        self.canvas.set_hidden(&self.state.hidden.list());
        Ok(())
    }

    fn watch(&mut self, read_at: SystemTime) {
        let files = [&self.files.opened[..], &self.files.referenced].concat();
        let window = self.waker.clone();
        // The event loop is gone only when there is nobody left to tell.
        let wake = move || window.send_event(()).unwrap_or_default();
        self.files.watcher = Some(Watcher::start(files, read_at, wake));
    }

    pub(super) fn browse(&mut self, purpose: Purpose) {
        self.files.after_saving = None;
        self.dialog = Some(Dialog::Browse(Browser::new(purpose, &self.files.stem())));
    }

    /// Saves to the scene's own file, or asks for one, and takes the step `then` if that works.
    pub(super) fn save(&mut self, then: Option<Departure>) {
        match self.editor.as_ref().and_then(Editor::own_file).map(Path::to_owned) {
            Some(path) => self.write(Purpose::Scene, &path, then),
            None => {
                self.browse(Purpose::Scene);
                self.files.after_saving = then;
            }
        }
    }

    pub(super) fn answer(&mut self, reply: Reply) {
        let then = self.files.after_saving.take();
        match (self.dialog.take(), reply) {
            (Some(Dialog::Unsaved(departure)), Reply::Discard) => self.depart(departure),
            (Some(Dialog::Unsaved(departure)), Reply::Save) => self.save(Some(departure)),
            (_, Reply::Open(files)) => self.leave(Departure::Open(files)),
            (_, Reply::Write(purpose, path)) => self.write(purpose, &path, then),
            _ => {}
        }
    }

    /// Saves the picture under the first free name in the current folder.
    pub(super) fn screenshot(&mut self) {
        let mut names = (1..u32::MAX).map(|n| PathBuf::from(format!("patchlight-{n:03}.png")));
        if let Some(path) = names.find(|path| !path.exists()) {
            self.write(Purpose::Picture, &path, None);
        }
    }

    fn write(&mut self, purpose: Purpose, path: &Path, then: Option<Departure>) {
        let written = match purpose {
            Purpose::Open => return,
            Purpose::Scene => self.write_scene(path),
            Purpose::Mesh => self.write_mesh(path),
            Purpose::Picture => self.write_picture(path).map(|()| Vec::new()),
        };
        match written {
            Ok(notes) => {
                // What the program wrote itself is no reason to reload.
                let same = |file: &PathBuf| file.canonicalize().ok() == path.canonicalize().ok();
                if self.files.opened.iter().chain(&self.files.referenced).any(same) {
                    self.watch(SystemTime::now());
                }
                let notes: Vec<_> = notes.iter().map(|note| plain(note)).collect();
                notes.iter().for_each(|note| terminal::message(&format!("warning: {note}")));
                let lines = [vec![format!("Saved {}", document::short_name(path))], notes];
                self.overlay.dismiss_error();
                self.overlay.announce(lines.concat().join("\n"));
                then.into_iter().for_each(|departure| self.depart(departure));
            }
            Err(error) => self.report(&error),
        }
    }

    fn write_scene(&mut self, path: &Path) -> Result<Vec<String>> {
        let notes = self.editor.as_mut().context("there is no scene to save")?.save(path)?;
        self.files.opened = vec![path.to_owned()];
        // The file now says how its meshes are smoothed.
        self.args.load.smooth = None;
        if let Some(document) = &mut self.state.document {
            document.name = document::short_name(path);
        }
        Ok(notes)
    }

    fn write_mesh(&mut self, path: &Path) -> Result<Vec<String>> {
        let model = self.canvas.model().context("there is no model to export")?;
        let (scene, patches) = (model.scene(), model.patches());
        let loss = meshing::loss(patches)?.map(String::from);
        let tolerance = meshing::DEFAULT_TOLERANCE * patches.bounds().diagonal();
        patchlight_formats::save_mesh(triangulate(scene, patches, tolerance)?.scene(), path)?;
        Ok(loss.into_iter().chain(meshing::open_note(patches, path)).collect())
    }

    fn write_picture(&mut self, path: &Path) -> Result<()> {
        let picture = self.canvas.screenshot(&self.state.view_without_panel(), &self.state.style);
        self.gpu.check()?;
        picture::save(&picture?, path)?;
        terminal::result(&path.to_string_lossy())
    }
}
