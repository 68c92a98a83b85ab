//! The open window: its events, and what goes into one frame.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use glam::UVec2;
use patchlight_viewer::Request;
use patchlight_viewer::host::Layout;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoopProxy};
use winit::window::Window;

use super::args::Args;
use super::overlay::Overlay;
use super::screen::Screen;
use super::session::Session;
use crate::gpu::Gpu;
use crate::terminal;

/// How often to look at the loader, and to ask again for a surface that was not ready.
const RETRY: Duration = Duration::from_millis(30);
/// A new device that fails sooner than this is not replaced again.
const PROBATION: Duration = Duration::from_secs(30);

pub(super) struct App {
    pub(super) session: Session,
    overlay: Overlay,
    screen: Screen,
    pub(super) gpu: Gpu,
    title: String,
    redraw_at: Option<Instant>,
    pub(super) recovered_at: Option<Instant>,
    occluded: bool,
    destroyed: bool,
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
        Self::with_new_device(Session::new(args, Arc::new(window), waker))
    }

    fn with_new_device(mut session: Session) -> Result<Self> {
        let (screen, gpu) = Screen::open(session.window.clone(), &session.args.gpu)?;
        log::info!("drawing in {:?} on {}", screen.format(), gpu.name());
        let wake = session.wake();
        session.viewer.attach(&gpu.adapter, &gpu.device, &gpu.queue, screen.format(), wake);
        Ok(Self {
            session,
            overlay: Overlay::new(&screen.window, &gpu, screen.format()),
            screen,
            gpu,
            title: String::new(),
            redraw_at: Some(Instant::now()),
            recovered_at: None,
            occluded: false,
            destroyed: false,
        })
    }

    pub(super) fn has_quit(&self) -> bool {
        self.session.has_quit || self.destroyed
    }

    pub(super) fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        match event {
            WindowEvent::RedrawRequested => return self.redraw(),
            WindowEvent::CloseRequested => self.session.carry_out(Request::Quit, &self.gpu),
            WindowEvent::Destroyed => self.destroyed = true,
            WindowEvent::Occluded(occluded) => self.occluded = *occluded,
            WindowEvent::DroppedFile(path) => self.session.dropped.push(path.clone()),
            _ => {}
        }
        if self.has_quit() {
            return Ok(());
        }
        // However slow the frames, a button or a key gets a pass of egui to itself. So a handle
        // sees a press where it happened, and keys take effect one by one, in order.
        let is_alone = match event {
            WindowEvent::KeyboardInput { event, .. } => event.state.is_pressed(),
            _ => matches!(event, WindowEvent::MouseInput { .. }),
        };
        if is_alone {
            self.lay_out();
        }
        if self.overlay.handle(&self.screen.window, event) {
            self.wake();
        }
        if is_alone {
            self.lay_out();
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

    /// Goes on with a new device if it was the old one that failed.
    pub(super) fn recover(self, error: anyhow::Error) -> Result<Self> {
        // A device that is lost may say so only when it is polled.
        self.gpu.device.poll(wgpu::PollType::Poll).ok();
        let Err(fault) = self.gpu.check() else { return Err(error) };
        if self.recovered_at.is_some_and(|at| at.elapsed() < PROBATION) {
            return Err(fault);
        }
        terminal::message(&format!("warning: {fault}; opening a new device"));
        // Direct3D 12 gives no new device while anything still holds the lost one.
        let Self { mut session, overlay, screen, gpu, .. } = self;
        session.detach();
        drop((overlay, screen, gpu));
        session.viewer.announce("The graphics device failed, and has been opened again");
        Ok(Self { recovered_at: Some(Instant::now()), ..Self::with_new_device(session)? })
    }

    fn redraw(&mut self) -> Result<()> {
        if self.has_quit() {
            return Ok(());
        }
        self.redraw_at = None;
        self.gpu.check()?;
        self.session.tend(&self.gpu, self.screen.format())?;
        if self.session.is_loading() {
            self.redraw_by(Instant::now() + RETRY);
        }
        let Some(size_px) = self.screen.size_px(&self.gpu).filter(|_| !self.occluded) else {
            return Ok(());
        };
        match self.screen.acquire(&self.gpu, size_px)? {
            Some(image) => self.draw(image, size_px)?,
            None => self.redraw_by(Instant::now() + RETRY),
        }
        self.gpu.check()
    }

    /// Runs a pass of egui, and does what was asked for in it.
    fn lay_out(&mut self) -> Layout {
        let (session, mut requests, mut reply) = (&mut self.session, Vec::new(), None);
        let layout = self.overlay.lay_out(&self.screen.window, |ui| {
            requests.extend(session.viewer.controls(ui));
            reply = reply.take().or_else(|| session.dialog.as_mut()?.show(ui.ctx()));
        });
        if !requests.is_empty() || reply.is_some() {
            self.wake();
        }
        self.session.remember();
        reply.into_iter().for_each(|reply| self.session.answer(reply, &self.gpu));
        requests.into_iter().for_each(|request| self.session.carry_out(request, &self.gpu));
        layout
    }

    fn draw(&mut self, image: wgpu::SurfaceTexture, size_px: UVec2) -> Result<()> {
        let now = Instant::now();
        let layout = self.lay_out();
        let overlay_due = now.checked_add(layout.repaint_after);
        if let Some(title) = self.session.title().filter(|title| *title != self.title) {
            self.screen.window.set_title(&title);
            self.title = title;
        }

        let gpu = &self.gpu;
        let frame = self.session.viewer.draw(size_px).context("the viewer has no device")?;
        let target = image.texture.create_view(&Default::default());
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.screen.fill(gpu, &mut encoder, &frame.picture, &target);
        // egui's painter panics on a device that is lost.
        gpu.check()?;
        self.overlay.egui.paint((&gpu.device, &gpu.queue), encoder, &target, layout);
        self.screen.window.pre_present_notify();
        gpu.queue.present(image);

        overlay_due.into_iter().chain(frame.due).for_each(|time| self.redraw_by(time));
        Ok(())
    }
}
