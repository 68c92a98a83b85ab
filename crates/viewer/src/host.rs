//! egui for a host that presents the picture itself: its passes, and its painting over that picture.

#![expect(missing_debug_implementations, reason = "the types of egui within have none")]

use std::time::Duration;

use egui::{Context, PlatformOutput, RawInput, Ui, ViewportId};

use crate::theme;

/// One pass, ready to paint.
pub struct Layout {
    /// The cursor, copied text and the like, for the host to take.
    pub platform: PlatformOutput,
    /// When the next pass is due, even with no input.
    pub repaint_after: Duration,
    shapes: Vec<egui::epaint::ClippedShape>,
    pixels_per_point: f32,
}

/// A context in the viewer's style, with its painter.
pub struct Overlay {
    context: Context,
    painter: egui_wgpu::Renderer,
    /// Changes to egui's textures that are not on the GPU yet.
    textures: egui::TexturesDelta,
}

impl Overlay {
    /// For targets of one format.
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let context = Context::default();
        theme::install(&context);
        // A typed number takes effect before the press that ends the typing can change its subject.
        context.options_mut(|options| {
            options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses;
        });
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let painter = egui_wgpu::Renderer::new(device, format, options);
        Self { context, painter, textures: Default::default() }
    }

    /// That of the passes.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Runs a pass. Its layout need not be painted.
    pub fn lay_out(&mut self, input: RawInput, contents: impl FnMut(&mut Ui)) -> Layout {
        let mut output = self.context.run_ui(input, contents);
        self.textures.append(std::mem::take(&mut output.textures_delta));
        let viewport = output.viewport_output.get(&ViewportId::ROOT);
        Layout {
            repaint_after: viewport.map_or(Duration::MAX, |viewport| viewport.repaint_delay),
            platform: output.platform_output,
            shapes: output.shapes,
            pixels_per_point: output.pixels_per_point,
        }
    }

    /// Paints over `target` after whatever is in `encoder`, and submits it all.
    pub fn paint(
        &mut self,
        (device, queue): (&wgpu::Device, &wgpu::Queue),
        mut encoder: wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        layout: Layout,
    ) {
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
