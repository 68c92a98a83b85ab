//! What outlasts a device: the widget, its files, and the questions that keep work from being lost.

use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::Result;
use patchlight_render::Renderer;
use patchlight_viewer::{FirstView, Request, Viewer};
use winit::event_loop::EventLoopProxy;
use winit::window::Window;

use super::args::Args;
use super::browser::Browser;
use super::chooser::Chooser;
use super::dialog::Dialog;
use super::export::{Export, Outcome};
use super::files::{self, Files};
use super::intent::{Departure, Purpose, Reply};
use super::loader::Loader;
use super::preferences::Preferences;
use super::watcher::Watcher;
use crate::document::{Document, short_name};
use crate::flags::{ViewFlags, aspect};
use crate::gpu::Gpu;
use crate::terminal::{self, plain};

/// A load that is quicker than this does not flash its progress over the model.
const QUICK: Duration = Duration::from_millis(300);

#[derive(Debug)]
struct Loading {
    loader: Loader,
    departure: Departure,
    began: SystemTime,
    /// Whether the user has given up the unsaved edits for it.
    discards: bool,
}

pub(super) struct Session {
    pub(super) viewer: Viewer,
    pub(super) args: Args,
    pub(super) window: Arc<Window>,
    pub(super) dialog: Option<Dialog>,
    pub(super) dropped: Vec<PathBuf>,
    /// Whether the user has ended the program, and given up any unsaved edits.
    pub(super) has_quit: bool,
    waker: EventLoopProxy<()>,
    files: Files,
    preferences: Preferences,
    /// What `--explode` asks of the first model.
    explosion: f64,
    /// What is to go into the mesh whose file is being chosen.
    export: Option<Export>,
    /// The load that [`Self::tend`] is to start, and whether edits were given up for it.
    next: Option<(Departure, bool)>,
    loading: Option<Loading>,
    watcher: Option<Watcher>,
    /// What is to happen once the dialog that is open has saved the edits.
    after_saving: Option<Departure>,
}

impl Session {
    pub(super) fn new(mut args: Args, window: Arc<Window>, waker: EventLoopProxy<()>) -> Self {
        let mut viewer = Viewer::new();
        let preferences = Preferences::load();
        viewer.set_settings(preferences.settings);
        // Flags add to the settings, for this run alone.
        let (kept, style) = (*viewer.style(), viewer.style_mut());
        *style = args.style.style(4, false);
        (style.grid, style.axes) = (style.grid || kept.grid, style.axes || kept.axes);
        (style.shadows, style.background) =
            (style.shadows || kept.shadows, style.background.or(kept.background));
        // The viewer explodes only what it draws, so that the parts are saved where they belong.
        let explosion = mem::take(&mut args.load.explode);
        viewer.set_error_px(args.view.error_px());
        viewer.set_drafts(args.style.msaa.is_none());
        let next = Some((Departure::Open(args.files.clone()), false));
        Self {
            viewer,
            args,
            window,
            dialog: None,
            dropped: Vec::new(),
            has_quit: false,
            waker,
            files: Files::default(),
            preferences,
            explosion,
            export: None,
            next,
            loading: None,
            watcher: None,
            after_saving: None,
        }
    }

    /// What another thread calls to get a frame.
    pub(super) fn wake(&self) -> impl Fn() + Send + use<> {
        let waker = self.waker.clone();
        // The event loop is gone only when there is nobody left to tell.
        move || waker.send_event(()).unwrap_or_default()
    }

    pub(super) fn title(&self) -> Option<String> {
        let mark = if self.viewer.is_modified() { "*" } else { "" };
        Some(format!("{mark}{} - patchlight", self.viewer.document()?.name))
    }

    pub(super) fn is_loading(&self) -> bool {
        self.loading.is_some() || self.next.is_some()
    }

    /// Lets go of a device that has failed. A load that was meant for it will start again.
    pub(super) fn detach(&mut self) {
        if let Some(Loading { loader, departure, discards, .. }) = self.loading.take() {
            drop(loader.finish());
            self.next.get_or_insert((departure, discards));
        }
        self.viewer.detach();
    }

    pub(super) fn carry_out(&mut self, request: Request, gpu: &Gpu) {
        match request {
            Request::Open => self.choose(Purpose::Open, None),
            Request::Add => self.choose(Purpose::Add, None),
            Request::OpenRecent(index) => {
                let file = self.preferences.recent.get(index).cloned();
                file.into_iter().for_each(|file| self.leave(Departure::Open(vec![file])));
            }
            Request::Save => self.save(None, gpu),
            Request::SaveAs => self.choose(Purpose::Scene, None),
            Request::ExportMesh => self.dialog = Export::new(&self.viewer).map(Dialog::Export),
            Request::ExportPicture => self.choose(Purpose::Picture, None),
            Request::Screenshot => self.screenshot(gpu),
            Request::Quit => self.leave(Departure::Quit),
            _ => log::error!("the window cannot carry out {request:?}"),
        }
    }

    pub(super) fn answer(&mut self, reply: Reply, gpu: &Gpu) {
        let then = self.after_saving.take();
        match (self.dialog.take(), reply) {
            (Some(Dialog::Unsaved(departure)), Reply::Discard) => self.depart(departure),
            (Some(Dialog::Unsaved(departure)), Reply::Save) => self.save(Some(departure), gpu),
            (Some(Dialog::Export(export)), Reply::Save) => {
                self.export = Some(export);
                self.choose(Purpose::Mesh, None);
            }
            (Some(Dialog::Replace(files)), Reply::Discard) => {
                self.conclude(files.write(), &files.export.path, then);
            }
            (Some(Dialog::Browse(browser)), Reply::Open(files))
                if browser.purpose == Purpose::Add =>
            {
                self.leave(Departure::Add(files));
            }
            (_, Reply::Open(files)) => self.leave(Departure::Open(files)),
            (_, Reply::Write(purpose, path)) => self.write(purpose, &path, then, gpu),
            _ => {}
        }
    }

    /// Stores the settings, if the user has changed them.
    pub(super) fn remember(&mut self) {
        let settings = self.viewer.settings();
        if settings != self.preferences.settings {
            self.preferences.change(|all| all.settings = settings);
        }
    }

    /// Takes the step, after asking if that would lose edits.
    fn leave(&mut self, departure: Departure) {
        if self.viewer.is_modified() {
            self.dialog = Some(Dialog::Unsaved(departure));
        } else {
            self.depart(departure);
        }
    }

    fn depart(&mut self, departure: Departure) {
        match departure {
            Departure::Quit => self.has_quit = true,
            _ => self.next = Some((departure, self.viewer.is_modified())),
        }
    }

    /// Takes over a model that has loaded, and starts on files that were chosen, dropped or changed.
    pub(super) fn tend(&mut self, gpu: &Gpu, format: wgpu::TextureFormat) -> Result<()> {
        if let Some(loading) = self.loading.take_if(|loading| loading.loader.is_finished()) {
            self.finish(loading)?;
        }
        if !self.is_loading() && self.dialog.is_none() {
            if !self.dropped.is_empty() {
                let files = mem::take(&mut self.dropped);
                self.leave(Departure::Open(files));
            } else if self.watcher.as_ref().is_some_and(Watcher::take_change) {
                self.leave(Departure::Reload);
            }
        }
        if let Some((departure, discards)) = self.next.take() {
            let began = SystemTime::now();
            let loader = Loader::start(
                self.files_of(&departure),
                self.args.load.clone(),
                gpu.clone(),
                format,
            );
            self.loading = Some(Loading { loader, departure, began, discards });
        }
        let is_slow = |loading: &&Loading| {
            !loading.began.elapsed().is_ok_and(|time| time < QUICK)
                || self.viewer.document().is_none()
        };
        let progress =
            self.loading.as_ref().filter(is_slow).map(|loading| loading.loader.progress());
        self.viewer.set_progress(progress);
        Ok(())
    }

    fn files_of(&self, departure: &Departure) -> Vec<PathBuf> {
        match departure {
            Departure::Open(files) => files.clone(),
            Departure::Add(files) => [&self.files.opened[..], files].concat(),
            _ => self.files.opened.clone(),
        }
    }

    fn finish(&mut self, Loading { loader, departure, began, discards }: Loading) -> Result<()> {
        match loader.finish() {
            Ok(_) if self.viewer.is_modified() && !discards => self.leave(departure),
            Ok((document, renderer)) => {
                self.adopt(document, renderer, &departure)?;
                self.watch(began);
            }
            Err(error) if self.viewer.document().is_none() => return Err(error),
            Err(error) => {
                if departure == Departure::Reload {
                    // The fault may lie in a file that the last good scene did not refer to.
                    if let Some(patchlight::Error::File(diagnostic)) = error.downcast_ref() {
                        self.files.refer_to(diagnostic.file().to_owned());
                    }
                    self.watch(began);
                }
                self.report(&error);
            }
        }
        Ok(())
    }

    fn adopt(
        &mut self,
        document: Document,
        renderer: Renderer,
        departure: &Departure,
    ) -> Result<()> {
        let Document { name, scene, patches, files, is_cad, warnings, notes, .. } = document;
        self.files = Files::new(self.files_of(departure), files);
        let mut shown = patchlight_viewer::Document::new(&name, scene, patches);
        // The panel has no room for folders.
        let short = |note: &String| {
            let rest = |file: &PathBuf| Some(short_name(file) + note.strip_prefix(file.to_str()?)?);
            self.files.opened.iter().find_map(rest).unwrap_or_else(|| note.clone())
        };
        (shown.warnings, shown.notes) = (warnings, notes.iter().map(short).collect());
        if *departure == Departure::Reload {
            self.viewer.reload(shown);
            self.viewer.announce(format!("Reloaded {name}"));
        } else {
            // The camera's flags were meant for the files beside them only.
            let flags: ViewFlags = mem::take(&mut self.args.view);
            let aspect = aspect(<[u32; 2]>::from(self.window.inner_size()).into());
            let camera = flags.camera(&shown.scene, &shown.patches, aspect)?;
            let first = if flags.is_aimed() { FirstView::Exactly } else { FirstView::Near };
            self.viewer.style_mut().edges = self.args.style.edges(is_cad);
            let saved = flags.saved(&shown.scene).cloned();
            self.viewer.open(shown, first(camera));
            self.viewer.set_explosion(mem::take(&mut self.explosion));
            saved.iter().for_each(|view| self.viewer.annotate_as(view));
            self.preferences.note_opened(&self.files.opened);
            self.viewer.set_recent(&self.preferences.recent_names());
        }
        self.viewer.set_renderer(renderer);
        Ok(())
    }

    fn watch(&mut self, read_at: SystemTime) {
        self.watcher =
            Some(Watcher::start(self.files.all().cloned().collect(), read_at, self.wake()));
    }

    /// Asks for a file, and takes the step `then` once that is written.
    fn choose(&mut self, purpose: Purpose, then: Option<Departure>) {
        let stem = self.files.stem();
        let native = Chooser::open(purpose, &stem, &self.window, self.wake());
        self.dialog = Some(
            native.map_or_else(|| Dialog::Browse(Browser::new(purpose, &stem)), Dialog::Choose),
        );
        self.after_saving = then;
    }

    /// Saves to the scene's own file, or asks for one, and takes the step `then` if that works.
    fn save(&mut self, then: Option<Departure>, gpu: &Gpu) {
        match self.files.own_file() {
            Some(path) => self.write(Purpose::Scene, &path, then, gpu),
            None => self.choose(Purpose::Scene, then),
        }
    }

    /// Saves the picture under the first free name in the current folder.
    fn screenshot(&mut self, gpu: &Gpu) {
        let mut names = (1..u32::MAX).map(|n| PathBuf::from(format!("patchlight-{n:03}.png")));
        if let Some(path) = names.find(|path| !path.exists()) {
            self.write(Purpose::Picture, &path, None, gpu);
        }
    }

    fn write(&mut self, purpose: Purpose, path: &Path, then: Option<Departure>, gpu: &Gpu) {
        let written = match purpose {
            Purpose::Open | Purpose::Add => return,
            // The file then says how its meshes are smoothed.
            Purpose::Scene => self
                .files
                .write_scene(&mut self.viewer, path)
                .inspect(|_| self.args.load.smooth = None),
            Purpose::Mesh => {
                let Some(export) = self.export.take() else { return };
                match export.write(&self.viewer, path) {
                    Ok(Outcome::InTheWay(files)) => {
                        self.dialog = Some(Dialog::Replace(files));
                        return;
                    }
                    Ok(Outcome::Written(notes)) => Ok(notes),
                    Err(error) => Err(error),
                }
            }
            Purpose::Picture => files::write_picture(&mut self.viewer, gpu, path),
        };
        self.conclude(written, path, then);
    }

    /// Tells how writing went, and takes the step `then` if it worked.
    fn conclude(&mut self, written: Result<Vec<String>>, path: &Path, then: Option<Departure>) {
        let notes: Vec<_> = match written {
            Ok(notes) => notes.iter().map(|note| plain(note)).collect(),
            Err(error) => return self.report(&error),
        };
        // What the program wrote itself is no reason to reload.
        if self.files.all().any(|file| file.canonicalize().ok() == path.canonicalize().ok()) {
            self.watch(SystemTime::now());
        }
        notes.iter().for_each(|note| terminal::message(&format!("warning: {note}")));
        let lines = [vec![format!("Saved {}", short_name(path))], notes];
        self.viewer.announce(lines.concat().join("\n"));
        then.into_iter().for_each(|departure| self.depart(departure));
    }

    /// Shows an error that the window can outlive.
    fn report(&mut self, error: &anyhow::Error) {
        terminal::error(error);
        self.viewer.report(&terminal::summary(error));
    }
}

impl Drop for Session {
    /// Edits need rescuing if the window ends on an error or a panic, or is destroyed.
    fn drop(&mut self) {
        if !self.has_quit {
            self.files.rescue(&mut self.viewer);
        }
    }
}
