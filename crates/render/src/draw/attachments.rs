//! The depth buffer and the multisampled target, and the render pass on them.

use glam::UVec2;
use wgpu::{LoadOp, Operations, StoreOp, TextureFormat, TextureUsages, TextureView};

use super::canvas::Canvas;
use super::kinds::sample_count;
use crate::gpu::{DEPTH_FORMAT, Gpu};

#[derive(Debug)]
pub(super) struct Attachments {
    pub(super) depth: TextureView,
    /// Resolved into the target. An application's own samples are drawn to directly.
    multisampled: Option<TextureView>,
    format: TextureFormat,
}

fn depth_usage(canvas: &Canvas) -> TextureUsages {
    let read =
        canvas.target.depth.map_or(TextureUsages::empty(), |_| TextureUsages::TEXTURE_BINDING);
    TextureUsages::RENDER_ATTACHMENT | read
}

fn resolves(canvas: &Canvas) -> bool {
    canvas.clears && sample_count(canvas.style) > 1
}

impl Attachments {
    pub(super) fn new(gpu: &Gpu, canvas: &Canvas, format: TextureFormat) -> Self {
        let size_px = canvas.view.size_px.max(UVec2::ONE);
        let attachment = |label, format, usage| {
            gpu.texture(label, size_px.into(), format, sample_count(canvas.style), usage)
                .create_view(&Default::default())
        };
        let multisampled = resolves(canvas)
            .then(|| attachment("samples", format, TextureUsages::RENDER_ATTACHMENT));
        Self { depth: attachment("depth", DEPTH_FORMAT, depth_usage(canvas)), multisampled, format }
    }

    /// Whether they will do for a canvas with as many samples.
    pub(super) fn suit(&self, canvas: &Canvas) -> bool {
        let depth = self.depth.texture();
        UVec2::new(depth.width(), depth.height()) == canvas.view.size_px.max(UVec2::ONE)
            && depth.usage().contains(depth_usage(canvas))
            && self.multisampled.is_some() == resolves(canvas)
    }

    /// Unless it `clears_depth`, the pass must wipe those depths that it reads. With an application's
    /// depth buffer, that must have been imported.
    pub(super) fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        canvas: &Canvas,
        clears_depth: bool,
    ) -> wgpu::RenderPass<'a> {
        let color = if canvas.clears {
            LoadOp::Clear(canvas.style.clear_color(self.format))
        } else {
            LoadOp::Load
        };
        let store = if self.multisampled.is_none() { StoreOp::Store } else { StoreOp::Discard };
        let depth_ops = if clears_depth && canvas.target.depth.is_none() {
            let far = canvas.view.far_depth().max(0.0) as f32;
            Operations { load: LoadOp::Clear(far), store: StoreOp::Discard }
        } else {
            // wgpu would clear what was discarded.
            Operations { load: LoadOp::Load, store: StoreOp::Store }
        };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("draw"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.multisampled.as_ref().unwrap_or(canvas.target.color),
                depth_slice: None,
                resolve_target: self.multisampled.as_ref().map(|_| canvas.target.color),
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
