//! The depth buffer and the multisampled target, and the render pass on them.

use glam::UVec2;
use wgpu::{LoadOp, Operations, StoreOp, TextureFormat, TextureUsages, TextureView};

use super::{Canvas, encodes_srgb};
use crate::Style;
use crate::gpu::{DEPTH_FORMAT, Gpu};

const SLATE: [u8; 3] = [0x23, 0x27, 0x2e];

#[derive(Debug)]
pub(super) struct Attachments {
    pub(super) size_px: UVec2,
    depth: TextureView,
    multisampled: Option<TextureView>,
    format: TextureFormat,
}

impl Attachments {
    pub(super) fn new(gpu: &Gpu, size_px: UVec2, format: TextureFormat, samples: u32) -> Self {
        let usage = TextureUsages::RENDER_ATTACHMENT;
        let attachment = |label, format| {
            gpu.texture(label, size_px.into(), format, samples, usage)
                .create_view(&Default::default())
        };
        let multisampled = (samples > 1).then(|| attachment("samples", format));
        Self { size_px, depth: attachment("depth", DEPTH_FORMAT), multisampled, format }
    }

    /// Unless it `clears_depth`, the pass must wipe those depths that it reads.
    pub(super) fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        canvas: &Canvas,
        clears_depth: bool,
    ) -> wgpu::RenderPass<'a> {
        let color = LoadOp::Clear(canvas.style.clear_color(self.format));
        let store = if self.multisampled.is_none() { StoreOp::Store } else { StoreOp::Discard };
        let depth_ops = if clears_depth {
            Operations { load: LoadOp::Clear(0.0), store: StoreOp::Discard }
        } else {
            // wgpu would clear what was discarded.
            Operations { load: LoadOp::Load, store: StoreOp::Store }
        };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("draw"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.multisampled.as_ref().unwrap_or(canvas.target),
                depth_slice: None,
                resolve_target: self.multisampled.as_ref().map(|_| canvas.target),
                ops: Operations { load: color, store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(depth_ops),
                stencil_ops: None,
            }),
            timestamp_writes: canvas.timestamps.clone(),
            ..Default::default()
        })
    }
}

impl Style {
    /// What a target of this format is cleared to.
    pub fn clear_color(&self, format: TextureFormat) -> wgpu::Color {
        let [r, g, b] =
            self.background.unwrap_or(SLATE).map(|byte| match f64::from(byte) / 255.0 {
                encoded if encodes_srgb(format) => encoded,
                encoded if encoded < 0.04045 => encoded / 12.92,
                encoded => ((encoded + 0.055) / 1.055).powf(2.4),
            });
        wgpu::Color { r, g, b, a: 1.0 }
    }
}
