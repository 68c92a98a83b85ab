//! The egui layer over the picture. Each part is a function of the state that returns actions.

mod controls;
mod figures;
mod notices;
mod theme;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use egui::ViewportId;
use patchlight_render::FrameStats;
use winit::event::WindowEvent;
use winit::window::Window;

use super::loader::Progress;
use super::state::{Action, State};
use crate::gpu::Gpu;

const ANNOUNCEMENT: Duration = Duration::from_secs(4);
/// In a window smaller than this, in points, the overlay would hide the model.
const SMALLEST_WINDOW: egui::Vec2 = egui::vec2(460.0, 300.0);

/// What the overlay shows besides the [`State`].
#[derive(Debug)]
pub(super) struct Status<'a> {
    pub(super) adapter: &'a str,
    pub(super) stats: Option<&'a FrameStats>,
    pub(super) frame_ms: &'a VecDeque<f64>,
    pub(super) loading: Option<Progress>,
}

/// One frame of the overlay, ready to paint.
pub(super) struct Layout {
    primitives: Vec<egui::ClippedPrimitive>,
    pixels_per_point: f32,
    pub(super) repaint_after: Duration,
}

pub(super) struct Overlay {
    context: egui::Context,
    events: egui_winit::State,
    painter: egui_wgpu::Renderer,
    /// Changes to egui's textures that are not on the GPU yet.
    textures: egui::TexturesDelta,
    /// A passing message, and when it goes.
    announcement: Option<(String, Instant)>,
}

impl Overlay {
    pub(super) fn new(window: &Window, gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let context = egui::Context::default();
        theme::install(&context);
        let events = egui_winit::State::new(
            context.clone(),
            ViewportId::ROOT,
            window,
            Some(window.scale_factor() as f32),
            None,
            Some(gpu.max_side_px() as usize),
        );
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let painter = egui_wgpu::Renderer::new(&gpu.device, format, options);
        Self { context, events, painter, textures: Default::default(), announcement: None }
    }

    pub(super) fn handle(
        &mut self,
        window: &Window,
        event: &WindowEvent,
    ) -> egui_winit::EventResponse {
        let mut response = self.events.on_window_event(window, event);
        if matches!(event, WindowEvent::KeyboardInput { .. }) {
            // egui claims every key while a button has the focus; only typing should.
            response.consumed = self.context.text_edit_focused();
        }
        response
    }

    pub(super) fn announce(&mut self, text: String) {
        self.announcement = Some((text, Instant::now() + ANNOUNCEMENT));
    }

    pub(super) fn lay_out(
        &mut self,
        window: &Window,
        state: &State,
        status: &Status<'_>,
    ) -> (Layout, Vec<Action>) {
        let now = Instant::now();
        self.announcement.take_if(|(_, until)| *until <= now);
        let mut actions = Vec::new();
        let mut output = self.context.run_ui(self.events.take_egui_input(window), |ui| {
            let context = ui.ctx();
            if let Some(progress) = &status.loading {
                notices::loading(context, progress);
            }
            if let Some((text, until)) = &self.announcement {
                notices::announcement(context, text);
                context.request_repaint_after(*until - now);
            }
            let roomy = (context.content_rect().size() - SMALLEST_WINDOW).min_elem() >= 0.0;
            if let Some(document) = state.document.as_ref().filter(|_| roomy) {
                figures::show(context, document, status);
                notices::warnings(context, document, status.stats);
                actions.extend(controls::toolbar(context, state));
                if state.help {
                    controls::help(context);
                }
            }
        });
        self.events.handle_platform_output(window, output.platform_output);
        self.textures.append(std::mem::take(&mut output.textures_delta));
        let viewport = output.viewport_output.get(&ViewportId::ROOT);
        let layout = Layout {
            primitives: self.context.tessellate(output.shapes, output.pixels_per_point),
            pixels_per_point: output.pixels_per_point,
            repaint_after: viewport.map_or(Duration::MAX, |viewport| viewport.repaint_delay),
        };
        (layout, actions)
    }

    /// Paints over `target` after whatever is in `encoder`, and submits it all.
    pub(super) fn paint(
        &mut self,
        gpu: &Gpu,
        mut encoder: wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        layout: Layout,
    ) {
        let Gpu { device, queue, .. } = gpu;
        let Layout { primitives, pixels_per_point, .. } = layout;
        let size_in_pixels = [target.texture().width(), target.texture().height()];
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point };
        for (id, deltas) in self.textures.set.drain() {
            deltas.iter().for_each(|delta| self.painter.update_texture(device, queue, id, delta));
        }
        let uploads =
            self.painter.update_buffers(device, queue, &mut encoder, &primitives, &screen);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("overlay"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: target,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), &primitives, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.textures.free.drain().for_each(|id| self.painter.free_texture(&id));
    }
}

impl Drop for Overlay {
    /// egui asserts that no change to a texture is dropped unseen.
    fn drop(&mut self) {
        self.textures.clear();
    }
}
