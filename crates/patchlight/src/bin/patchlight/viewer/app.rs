//! The open window: its events, and what goes into one frame.

use std::mem;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use patchlight_patches::PatchSet;
use patchlight_render::Part;
use patchlight_scene::{Scene, Smoothing};
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoopProxy};
use winit::window::Window;

use super::Args;
use super::canvas::{self, Canvas};
use super::edit::Editor;
use super::files::{Departure, Files, Purpose};
use super::input::Input;
use super::overlay::{Dialog, Layout, Overlay, Status, Subject};
use super::parts;
use super::screen::Screen;
use super::state::{Action, State};
use crate::gpu::Gpu;
use crate::terminal;

/// How often to look at the loader, and to ask again for a surface that was not ready.
const RETRY: Duration = Duration::from_millis(30);
/// A glide takes no more than this from one frame, so that a stall does not swallow it.
const LONGEST_STEP: Duration = Duration::from_millis(80);
/// A new device that fails sooner than this is not replaced again.
const PROBATION: Duration = Duration::from_secs(30);

pub(super) struct App {
    pub(super) args: Args,
    pub(super) state: State,
    pub(super) editor: Option<Editor>,
    pub(super) files: Files,
    pub(super) dialog: Option<Dialog>,
    pub(super) waker: EventLoopProxy<()>,
    input: Input,
    pub(super) canvas: Canvas,
    pub(super) overlay: Overlay,
    screen: Screen,
    pub(super) gpu: Gpu,
    adapter_name: String,
    title: String,
    /// When the last frame began, if it was part of a glide.
    glided_at: Option<Instant>,
    redraw_at: Option<Instant>,
    pub(super) recovered_at: Option<Instant>,
    occluded: bool,
    quit: bool,
}

impl App {
    pub(super) fn open(
        event_loop: &ActiveEventLoop,
        args: Args,
        waker: EventLoopProxy<()>,
    ) -> Result<Self> {
        let size = args.view.size_px();
        // X11 holds a window's sides in 16 bits.
        let [width, height] = size.to_array().map(|side| side.min(8192));
        let attributes = Window::default_attributes()
            .with_title("patchlight")
            .with_inner_size(LogicalSize::new(width, height));
        let window = event_loop.create_window(attributes).context("cannot open a window")?;
        let mut app = Self::in_window(Arc::new(window), args, waker)?;
        // The first view needs to know how much the panel will cover.
        app.lay_out();
        app.leave(Departure::Open(app.args.files.clone()));
        Ok(app)
    }

    /// With a new device, and nothing to show.
    fn in_window(window: Arc<Window>, args: Args, waker: EventLoopProxy<()>) -> Result<Self> {
        let (screen, gpu) = Screen::open(window, &args.gpu)?;
        Ok(Self {
            state: empty_state(&args),
            editor: None,
            files: Files::default(),
            dialog: None,
            input: Input::default(),
            canvas: Canvas::new(&gpu, screen.format(), args.style.msaa.is_none(), waker.clone()),
            waker,
            overlay: Overlay::new(&screen.window, &gpu, screen.format()),
            args,
            screen,
            adapter_name: gpu.name(),
            title: String::new(),
            gpu,
            glided_at: None,
            redraw_at: Some(Instant::now()),
            recovered_at: None,
            occluded: false,
            quit: false,
        })
    }

    pub(super) fn has_quit(&self) -> bool {
        self.quit
    }

    /// Ends the program, and gives up any unsaved edits.
    pub(super) fn quit(&mut self) {
        (self.quit, self.editor) = (true, None);
    }

    pub(super) fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        match event {
            WindowEvent::RedrawRequested => return self.redraw(),
            WindowEvent::CloseRequested => self.perform(Action::Quit),
            WindowEvent::Destroyed => self.quit = true,
            WindowEvent::Occluded(occluded) => self.occluded = *occluded,
            WindowEvent::DroppedFile(path) => self.files.dropped.push(path.clone()),
            _ => {}
        }
        if self.quit {
            return Ok(());
        }
        // However slow the frames, a button or a key gets a pass of the overlay to itself. So a
        // handle sees a press where it happened, whether the camera may have it is known at once,
        // and keys take effect one by one, in order.
        let is_button = matches!(event, WindowEvent::MouseInput { .. });
        let is_key =
            matches!(event, WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed());
        if is_button || is_key {
            self.lay_out();
        }
        let response = self.overlay.handle(&self.screen.window, event);
        let mut claimed = self.dialog.is_some() || (response.consumed && !is_button);
        if is_button || is_key {
            claimed |= self.lay_out().holds_pointer && is_button;
        }
        let action = self.input.handle(event, claimed, &mut self.state);
        action.into_iter().for_each(|action| self.perform(action));
        if response.repaint {
            self.wake();
        }
        Ok(())
    }

    /// Asks for a frame if one is due. Otherwise returns when one will be, which at rest is never.
    pub(super) fn schedule(&mut self) -> Option<Instant> {
        if self.redraw_at.take_if(|time| *time <= Instant::now()).is_some() {
            self.screen.window.request_redraw();
        }
        self.redraw_at
    }

    pub(super) fn wake(&mut self) {
        self.redraw_by(Instant::now());
    }

    fn redraw_by(&mut self, time: Instant) {
        self.redraw_at = Some(self.redraw_at.map_or(time, |due| due.min(time)));
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::Quit => self.leave(Departure::Quit),
            Action::Browse(Purpose::Open) => self.browse(Purpose::Open),
            _ if self.state.document.is_none() => self.state.apply(action),
            Action::Browse(purpose) => self.browse(purpose),
            Action::Save => self.save(None),
            Action::Screenshot => self.screenshot(),
            Action::Smooth(kind) => self.smooth(kind),
            Action::Select(part) => self.select(part),
            Action::Probe => {
                self.state.apply(action);
                match (self.state.selected, &mut self.editor) {
                    (Some(part), _) => self.select(part),
                    (None, editor) => editor.iter_mut().for_each(Editor::deselect),
                }
            }
            _ => self.state.apply(action),
        }
        self.wake();
    }

    fn select(&mut self, part: Part) {
        self.state.selected = Some(part);
        if let (Some(document), Some(editor)) = (&self.state.document, &mut self.editor) {
            editor.select(parts::scene_instance(document, part.instance), part.object.unwrap_or(0));
        }
    }

    fn smooth(&mut self, kind: Smoothing) {
        if let Some(editor) = &mut self.editor {
            let mut scene = Scene::clone(editor.scene());
            scene.set_smoothing(kind);
            editor.replace(Arc::new(scene));
        }
    }

    /// Shows an error that the window can outlive.
    pub(super) fn report(&mut self, error: &anyhow::Error) {
        terminal::error(error);
        self.overlay.show_error(terminal::plain(&format!("{error:#}")));
    }

    /// Goes on with a new device if it was the old one that failed.
    pub(super) fn recover(mut self, error: anyhow::Error) -> Result<Self> {
        // A device that is lost may say so only when it is polled.
        self.gpu.device.poll(wgpu::PollType::Poll).ok();
        let Err(fault) = self.gpu.check() else { return Err(error) };
        if self.recovered_at.is_some_and(|at| at.elapsed() < PROBATION) {
            return Err(fault);
        }
        terminal::message(&format!("warning: {fault}; opening a new device"));
        let departure = self.files.stop_loading();
        let state = mem::replace(&mut self.state, empty_state(&self.args));
        let (mut editor, files, dialog) =
            (self.editor.take(), mem::take(&mut self.files), self.dialog.take());
        let (window, args, waker) =
            (self.screen.window.clone(), self.args.clone(), self.waker.clone());
        // Direct3D 12 gives no new device while anything still holds the lost one.
        drop(self);
        let mut app =
            Self::in_window(window, args, waker).inspect_err(|_| files.rescue(&mut editor))?;
        (app.state, app.editor, app.files, app.dialog) = (state, editor, files, dialog);
        app.recovered_at = Some(Instant::now());
        if let (Some(document), Some(editor)) = (&mut app.state.document, &app.editor) {
            // An edit that was on its way to the old device may have taken the patches with it.
            document.scene = editor.scene().clone();
            document.patches = Arc::new(PatchSet::new(&document.scene));
            let model = document.upload(&app.gpu, &|_, _| {})?;
            app.canvas.set_renderer(canvas::renderer(&app.gpu, app.screen.format(), model));
            app.canvas.set_hidden(&app.state.hidden.list());
        }
        departure.into_iter().for_each(|departure| app.leave(departure));
        app.overlay.announce("The graphics device failed, and has been opened again".into());
        Ok(app)
    }

    fn redraw(&mut self) -> Result<()> {
        if self.quit {
            return Ok(());
        }
        self.redraw_at = None;
        self.gpu.check()?;
        let size_px = self.screen.size_px(&self.gpu).filter(|_| !self.occluded);
        size_px.into_iter().for_each(|size_px| self.state.resize(size_px));
        self.tend_files()?;
        if self.files.is_loading() {
            self.redraw_by(Instant::now() + RETRY);
        }
        let Some(size_px) = size_px else { return Ok(()) };
        match self.screen.acquire(&self.gpu, size_px)? {
            Some(image) => self.draw(image)?,
            None => self.redraw_by(Instant::now() + RETRY),
        }
        self.gpu.check()
    }

    /// Runs a pass of the overlay, and does what was asked for in it.
    fn lay_out(&mut self) -> Layout {
        let status = Status {
            adapter: &self.adapter_name,
            curvature_range: self.canvas.curvature_range(self.state.style.mode),
            stats: self.canvas.stats.as_ref(),
            frame_ms: &self.canvas.frame_ms,
            loading: self.files.progress(self.state.document.is_some()),
        };
        let subject = Subject {
            state: &mut self.state,
            editor: self.editor.as_mut(),
            dialog: self.dialog.as_mut(),
        };
        let (layout, actions, reply) = self.overlay.lay_out(&self.screen.window, subject, &status);
        actions.into_iter().for_each(|action| self.perform(action));
        if let Some(reply) = reply {
            self.answer(reply);
            self.wake();
        }
        layout
    }

    /// Hands the renderer what was edited or hidden, and brings the title up to date.
    fn publish_changes(&mut self) {
        let change = self.editor.as_mut().and_then(Editor::take_change);
        let mark = if self.is_modified() { "*" } else { "" };
        let Some(document) = &mut self.state.document else { return };
        let title = format!("{mark}{} - patchlight", document.name);
        if title != self.title {
            self.screen.window.set_title(&title);
            self.title = title;
        }
        if let Some(scene) = change {
            // The renderer changes the patches in place only if nobody else holds them.
            document.patches = Arc::new(PatchSet::new(&Scene::new()));
            let updated = self.canvas.edit(scene);
            if let Some(model) = self.canvas.model() {
                (document.scene, document.patches) =
                    (model.scene().clone(), model.patches().clone());
            }
            self.state.forget_geometry();
            updated.unwrap_or_else(|error| self.report(&error));
            self.wake();
        }
        if self.state.hidden.take_change() {
            self.canvas.set_hidden(&self.state.hidden.list());
        }
    }

    fn draw(&mut self, image: wgpu::SurfaceTexture) -> Result<()> {
        let now = Instant::now();
        self.state.advance(self.glided_at.map_or(Duration::ZERO, |at| LONGEST_STEP.min(now - at)));
        self.glided_at = self.state.is_gliding().then_some(now);
        self.state.style.line_scale = self.screen.window.scale_factor() as f32;

        self.canvas.collect();
        let layout = self.lay_out();
        let overlay_due = now.checked_add(layout.repaint_after);
        self.publish_changes();

        let gpu = &self.gpu;
        let picture = self.canvas.update(gpu, self.state.view(), self.state.style)?;
        let target = image.texture.create_view(&Default::default());
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.screen.fill(gpu, &mut encoder, &picture, &target);
        // egui's painter panics on a device that is lost.
        gpu.check()?;
        self.overlay.paint(gpu, encoder, &target, layout);
        self.screen.window.pre_present_notify();
        gpu.queue.present(image);

        let due = [self.state.is_gliding().then_some(now), overlay_due, self.canvas.wake_at()];
        due.into_iter().flatten().for_each(|time| self.redraw_by(time));
        Ok(())
    }
}

fn empty_state(args: &Args) -> State {
    State::new(args.style.style(4, false), args.view.error_px(), args.view.size_px())
}

impl Drop for App {
    /// Edits are still here only if the window ends on an error or a panic, or is destroyed.
    fn drop(&mut self) {
        self.files.rescue(&mut self.editor);
    }
}
