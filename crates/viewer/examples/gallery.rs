//! The viewer inside an application of its own, on winit and egui-wgpu.
//!
//! `cargo run --release -p patchlight-viewer --example gallery`

use std::error::Error;
use std::num::NonZeroU32;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use egui::{Ui, ViewportId};
use egui_wgpu::RenderState;
use egui_wgpu::winit::Painter;
use patchlight_patches::PatchSet;
use patchlight_scenes::Sample;
use patchlight_viewer::{Document, FirstView, Request, Viewer, theme};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The application: a list of samples beside the viewer. This is all that concerns Patchlight.
#[derive(Default)]
struct Gallery {
    viewer: Viewer,
}

impl Gallery {
    fn open(&mut self, sample: &Sample) -> Result<()> {
        let loaded = patchlight_formats::parse(Path::new(sample.name), sample.text.as_bytes())?;
        let patches = Arc::new(PatchSet::new(&loaded.scene));
        let mut document = Document::new(sample.name, Arc::new(loaded.scene), patches);
        document.warnings = loaded.warnings.iter().map(ToString::to_string).collect();
        self.viewer.open(document, FirstView::Automatic);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, gpu: &RenderState) {
        egui::Panel::left("samples").default_size(190.0).show(ui, |ui| self.samples(ui));
        egui::Panel::bottom("status").show(ui, |ui| {
            ui.label(match self.viewer.selected() {
                Some(part) => format!("Instance {} is selected.", part.instance),
                None => "Click the model to select a part.".into(),
            });
        });
        for request in self.viewer.show(ui, gpu) {
            if request == Request::Screenshot
                && let Ok(picture) = self.viewer.screenshot()
            {
                let size = picture.size_px.to_array().map(|side| side as usize);
                ui.ctx().copy_image(egui::ColorImage::from_rgba_unmultiplied(size, &picture.rgba));
                self.viewer.announce("The picture is on the clipboard");
            }
        }
    }

    fn samples(&mut self, ui: &mut Ui) {
        ui.add_space(8.0);
        ui.heading("Gallery");
        ui.checkbox(&mut self.viewer.style_mut().wireframe, "Show the triangles");
        ui.separator();
        for sample in patchlight_scenes::ALL {
            let is_open = self.viewer.document().is_some_and(|shown| shown.name == sample.name);
            if ui.selectable_label(is_open, sample.name).clicked()
                && let Err(error) = self.open(sample)
            {
                self.viewer.report(&error.to_string());
            }
        }
    }
}

/// The window and egui's painter, which eframe would provide.
struct Shell {
    window: Arc<Window>,
    events: egui_winit::State,
    painter: Painter,
}

impl Shell {
    fn open(event_loop: &ActiveEventLoop, context: &egui::Context) -> Result<Self> {
        let attributes = Window::default_attributes()
            .with_title("Gallery")
            .with_inner_size(LogicalSize::new(1280, 720));
        let window = Arc::new(event_loop.create_window(attributes)?);
        let painter = Painter::new(context.clone(), Default::default(), false, Default::default());
        let mut painter = pollster::block_on(painter);
        pollster::block_on(painter.set_window(ViewportId::ROOT, Some(window.clone())))?;
        let side = painter.max_texture_side();
        let events =
            egui_winit::State::new(context.clone(), ViewportId::ROOT, &window, None, None, side);
        Ok(Self { window, events, painter })
    }

    fn draw(&mut self, gallery: &mut Gallery) {
        let Some(gpu) = self.painter.render_state() else { return };
        let context = self.events.egui_ctx().clone();
        let input = self.events.take_egui_input(&self.window);
        let mut output = context.run_ui(input, |ui| gallery.ui(ui, &gpu));
        self.events.handle_platform_output(&self.window, output.platform_output);
        let shapes = context.tessellate(output.shapes, output.pixels_per_point);
        self.painter.paint_and_update_textures(
            ViewportId::ROOT,
            output.pixels_per_point,
            [0.0, 0.0, 0.0, 1.0],
            &shapes,
            &mut output.textures_delta,
            Vec::new(),
            &self.window,
        );
    }
}

struct Host {
    gallery: Gallery,
    shell: Option<Shell>,
    context: egui::Context,
    outcome: Result<()>,
}

/// An event of our own is the time at which egui wants a frame.
impl ApplicationHandler<Instant> for Host {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.outcome = Shell::open(event_loop, &self.context).map(|shell| self.shell = Some(shell));
        if self.outcome.is_err() {
            event_loop.exit();
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, due: Instant) {
        if !matches!(event_loop.control_flow(), ControlFlow::WaitUntil(sooner) if sooner < due) {
            event_loop.set_control_flow(ControlFlow::WaitUntil(due));
        }
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some(shell)) = (cause, &self.shell) {
            event_loop.set_control_flow(ControlFlow::Wait);
            shell.window.request_redraw();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(shell) = &mut self.shell else { return };
        match event {
            WindowEvent::RedrawRequested => return shell.draw(&mut self.gallery),
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::Resized(size) => {
                if let [Some(width), Some(height)] = [size.width, size.height].map(NonZeroU32::new)
                {
                    shell.painter.on_window_resized(ViewportId::ROOT, width, height);
                }
            }
            _ => {}
        }
        if shell.events.on_window_event(&shell.window, &event).repaint {
            shell.window.request_redraw();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.gallery.viewer.detach();
        self.shell = None;
    }
}

fn main() -> Result<()> {
    let mut gallery = Gallery::default();
    gallery.viewer.offer(&[Request::Screenshot]);
    gallery.open(&patchlight_scenes::DEFAULT)?;

    let event_loop = EventLoop::with_user_event().build()?;
    let (context, proxy) = (egui::Context::default(), event_loop.create_proxy());
    context.set_fonts(theme::fonts());
    context.set_request_repaint_callback(move |request| {
        Instant::now().checked_add(request.delay).and_then(|due| proxy.send_event(due).ok());
    });
    let mut host = Host { gallery, shell: None, context, outcome: Ok(()) };
    event_loop.run_app(&mut host)?;
    host.outcome
}
