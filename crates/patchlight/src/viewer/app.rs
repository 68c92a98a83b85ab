//! The open window: its events, and what goes into one frame.

use std::mem;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::Args;
use super::canvas::Canvas;
use super::input::Input;
use super::loader::Loader;
use super::overlay::{Overlay, Status};
use super::screen::Screen;
use super::state::{Action, State};
use crate::flags::{ViewFlags, aspect};
use crate::gpu::Gpu;
use crate::{picture, terminal};

/// How often to look at the loader, and to ask again for a surface that was not ready.
const RETRY: Duration = Duration::from_millis(30);
/// A glide takes no more than this from one frame, so that a stall does not swallow it.
const LONGEST_STEP: Duration = Duration::from_millis(80);

pub(super) struct App {
    args: Args,
    state: State,
    input: Input,
    loader: Option<Loader>,
    dropped_files: Vec<PathBuf>,
    /// Whether the files being loaded are those already shown, so that the camera stays.
    is_reloading: bool,
    canvas: Canvas,
    overlay: Overlay,
    screen: Screen,
    gpu: Gpu,
    adapter_name: String,
    /// When the last frame began, if it was part of a glide.
    glided_at: Option<Instant>,
    redraw_at: Option<Instant>,
    occluded: bool,
    quit: bool,
}

impl App {
    pub(super) fn open(event_loop: &ActiveEventLoop, args: Args) -> Result<Self> {
        let size = args.view.size_px();
        // X11 holds a window's sides in 16 bits.
        let [width, height] = size.to_array().map(|side| side.min(8192));
        let attributes = Window::default_attributes()
            .with_title("patchlight")
            .with_inner_size(LogicalSize::new(width, height));
        let window = event_loop.create_window(attributes).context("cannot open a window")?;
        let (screen, gpu) = Screen::open(window, &args.gpu)?;
        let loader = Loader::start(args.files.clone(), args.load, gpu.clone());
        let drafts = gpu.is_software() && args.style.msaa.is_none();
        Ok(Self {
            state: State::new(args.style.style(4, false), args.view.error_px(), size),
            args,
            input: Input::default(),
            loader: Some(loader),
            dropped_files: Vec::new(),
            is_reloading: false,
            canvas: Canvas::new(&gpu, screen.format(), drafts),
            overlay: Overlay::new(&screen.window, &gpu, screen.format()),
            screen,
            adapter_name: gpu.name(),
            gpu,
            glided_at: None,
            redraw_at: Some(Instant::now()),
            occluded: false,
            quit: false,
        })
    }

    pub(super) fn has_quit(&self) -> bool {
        self.quit
    }

    pub(super) fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        match event {
            WindowEvent::RedrawRequested => return self.redraw(),
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.quit = true,
            WindowEvent::Occluded(occluded) => self.occluded = *occluded,
            WindowEvent::DroppedFile(path) => self.dropped_files.push(path.clone()),
            _ => {}
        }
        if self.quit {
            return Ok(());
        }
        let response = self.overlay.handle(&self.screen.window, event);
        let action = self.input.handle(event, response.consumed, &mut self.state);
        action.into_iter().for_each(|action| self.perform(action));
        if response.repaint {
            self.redraw_by(Instant::now());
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

    fn redraw_by(&mut self, time: Instant) {
        self.redraw_at = Some(self.redraw_at.map_or(time, |due| due.min(time)));
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::Quit => self.quit = true,
            Action::Screenshot => match self.screenshot() {
                Ok(path) => self.overlay.announce(format!("Saved {}", path.display())),
                Err(error) => self.report(&error),
            },
            Action::Smooth(kind) if self.loader.is_none() => {
                (self.args.load.smooth, self.is_reloading) = (Some(kind), true);
                self.loader =
                    Some(Loader::start(self.args.files.clone(), self.args.load, self.gpu.clone()));
            }
            _ => self.state.apply(action),
        }
        self.redraw_by(Instant::now());
    }

    /// Shows an error that the window can outlive.
    fn report(&mut self, error: &anyhow::Error) {
        terminal::error(error);
        self.overlay.announce(terminal::plain(&format!("{error:#}")));
    }

    fn screenshot(&mut self) -> Result<PathBuf> {
        let picture = self.canvas.screenshot(&self.state.view(), &self.state.style)?;
        let mut names = (1..u32::MAX).map(|n| PathBuf::from(format!("patchlight-{n:03}.png")));
        let path = names.find(|path| !path.exists()).context("no free name for a screenshot")?;
        picture::save(&picture, &path)?;
        terminal::result(&path.to_string_lossy())?;
        Ok(path)
    }

    /// Takes over a model that has loaded, and starts on files that were dropped on the window.
    fn tend_loader(&mut self) -> Result<()> {
        match self.loader.take_if(|loader| loader.is_finished()).map(Loader::finish) {
            Some(Ok((document, model))) if self.is_reloading => {
                self.canvas.set_model(model);
                self.state.document = Some(document);
            }
            Some(Ok((document, model))) => {
                // The camera's flags were meant for the files beside them only.
                let flags: ViewFlags = mem::take(&mut self.args.view);
                let aspect = aspect(self.state.size_px);
                let camera = flags.camera(&document.scene, &document.patches, aspect)?;
                self.screen.window.set_title(&format!("{} - patchlight", document.name));
                self.canvas.set_model(model);
                self.state.style.edges = self.args.style.edges(document.is_cad);
                self.state.open(document, camera);
            }
            Some(Err(error)) if self.state.document.is_none() => return Err(error),
            Some(Err(error)) => self.report(&error),
            None => {}
        }
        if self.loader.is_none() && !self.dropped_files.is_empty() {
            let files = mem::take(&mut self.dropped_files);
            (self.args.files, self.is_reloading) = (files.clone(), false);
            self.loader = Some(Loader::start(files, self.args.load, self.gpu.clone()));
        }
        if self.loader.is_some() {
            self.redraw_by(Instant::now() + RETRY);
        }
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        if self.quit {
            return Ok(());
        }
        self.redraw_at = None;
        let size_px = self.screen.size_px(&self.gpu).filter(|_| !self.occluded);
        size_px.into_iter().for_each(|size_px| self.state.resize(size_px));
        self.tend_loader()?;
        let Some(size_px) = size_px else { return Ok(()) };
        match self.screen.acquire(&self.gpu, size_px)? {
            Some(image) => self.draw(image)?,
            None => self.redraw_by(Instant::now() + RETRY),
        }
        self.gpu.check()
    }

    fn draw(&mut self, image: wgpu::SurfaceTexture) -> Result<()> {
        let now = Instant::now();
        self.state.advance(self.glided_at.map_or(Duration::ZERO, |at| LONGEST_STEP.min(now - at)));
        self.glided_at = self.state.is_gliding().then_some(now);
        self.state.style.line_scale = self.screen.window.scale_factor() as f32;

        let status = Status {
            adapter: &self.adapter_name,
            stats: self.canvas.stats.as_ref(),
            frame_ms: &self.canvas.frame_ms,
            loading: self.loader.as_ref().map(Loader::progress),
        };
        let (layout, actions) = self.overlay.lay_out(&self.screen.window, &self.state, &status);
        actions.into_iter().for_each(|action| self.perform(action));
        let overlay_due = now.checked_add(layout.repaint_after);

        let gpu = &self.gpu;
        let (picture, frame) = self.canvas.update(gpu, self.state.view(), self.state.style)?;
        let target = image.texture.create_view(&Default::default());
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.screen.fill(gpu, &mut encoder, &picture, &target);
        self.overlay.paint(gpu, encoder, &target, layout);
        // A new picture brings new figures, which take one more frame to reach the overlay.
        let again = frame.is_some() || self.state.is_gliding();
        if let Some(frame) = frame {
            self.canvas.finish(gpu, frame)?;
        }
        self.screen.window.pre_present_notify();
        gpu.queue.present(image);

        let due = [again.then_some(now), overlay_due, self.canvas.wake_at()];
        due.into_iter().flatten().for_each(|time| self.redraw_by(time));
        Ok(())
    }
}
