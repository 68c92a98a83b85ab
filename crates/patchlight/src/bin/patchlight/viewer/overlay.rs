//! egui in the window: its input from winit, and its painting over the picture.

use std::time::Duration;

use egui::{Ui, ViewportId};
use patchlight_viewer::theme;
use winit::event::WindowEvent;
use winit::window::Window;

use crate::gpu::Gpu;

/// One frame of the overlay, ready to paint.
pub(super) struct Layout {
    shapes: Vec<egui::epaint::ClippedShape>,
    pixels_per_point: f32,
    pub(super) repaint_after: Duration,
}

pub(super) struct Overlay {
    context: egui::Context,
    events: egui_winit::State,
    painter: egui_wgpu::Renderer,
    /// Changes to egui's textures that are not on the GPU yet.
    textures: egui::TexturesDelta,
}

impl Overlay {
    pub(super) fn new(window: &Window, gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let context = egui::Context::default();
        theme::install(&context);
        // A typed number takes effect before the press that ends the typing can change its subject.
        context.options_mut(|options| {
            options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses;
        });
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
        Self { context, events, painter, textures: Default::default() }
    }

    /// Keeps `event` for the next pass. Returns whether it calls for a frame.
    pub(super) fn handle(&mut self, window: &Window, event: &WindowEvent) -> bool {
        self.events.on_window_event(window, event).repaint
    }

    pub(super) fn lay_out(&mut self, window: &Window, contents: impl FnMut(&mut Ui)) -> Layout {
        let mut output = self.context.run_ui(self.events.take_egui_input(window), contents);
        self.events.handle_platform_output(window, output.platform_output);
        self.textures.append(std::mem::take(&mut output.textures_delta));
        let viewport = output.viewport_output.get(&ViewportId::ROOT);
        Layout {
            shapes: output.shapes,
            pixels_per_point: output.pixels_per_point,
            repaint_after: viewport.map_or(Duration::MAX, |viewport| viewport.repaint_delay),
        }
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
        let Layout { shapes, pixels_per_point, .. } = layout;
        let primitives = self.context.tessellate(shapes, pixels_per_point);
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
