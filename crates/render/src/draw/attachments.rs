//! The depth buffer and the multisampled target, and the render pass on them.

use glam::UVec2;
use wgpu::{LoadOp, Operations, StoreOp, TextureFormat, TextureUsages, TextureView};

use super::canvas::Canvas;
use super::kinds::{has_ambient_occlusion, sample_count};
use crate::gpu::{DEPTH_FORMAT, Gpu};

#[derive(Debug)]
pub(super) struct Attachments {
    pub(super) depth: TextureView,
    /// Resolved into the target. An application's own samples are drawn to directly.
    multisampled: Option<TextureView>,
    format: TextureFormat,
}

/// Which part of the picture a pass draws. It is split where other passes need its depths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    Whole,
    First,
    Last,
}

fn depth_usage(canvas: &Canvas) -> TextureUsages {
    let is_read = canvas.target.depth.is_some() || has_ambient_occlusion(canvas.style);
    let read = if is_read { TextureUsages::TEXTURE_BINDING } else { TextureUsages::empty() };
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

    /// What the picture's passes draw to.
    pub(super) fn color<'a>(&'a self, canvas: &Canvas<'a>) -> &'a TextureView {
        self.multisampled.as_ref().unwrap_or(canvas.target.color)
    }

    /// Unless it `clears_depth`, the pass must wipe those depths that it reads. With an application's
    /// depth buffer, that must have been imported.
    pub(super) fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        canvas: &Canvas,
        clears_depth: bool,
        stage: Stage,
    ) -> wgpu::RenderPass<'a> {
        let (begins, ends) = (stage != Stage::Last, stage != Stage::First);
        let color = if canvas.clears && begins {
            LoadOp::Clear(canvas.style.clear_color(self.format))
        } else {
            LoadOp::Load
        };
        let resolves = self.multisampled.is_some() && ends;
        let store = if resolves { StoreOp::Discard } else { StoreOp::Store };
        let timestamp_writes = canvas
            .timestamps
            .clone()
            .map(|mut writes| {
                writes.beginning_of_pass_write_index.take_if(|_| !begins);
                writes.end_of_pass_write_index.take_if(|_| !ends);
                writes
            })
            .filter(|writes| {
                writes.beginning_of_pass_write_index.or(writes.end_of_pass_write_index).is_some()
            });
        let depth_ops = if begins && clears_depth && canvas.target.depth.is_none() {
            let far = canvas.view.far_depth().max(0.0) as f32;
            Operations {
                load: LoadOp::Clear(far),
                store: if ends { StoreOp::Discard } else { StoreOp::Store },
            }
        } else {
            // wgpu would clear what was discarded.
            Operations { load: LoadOp::Load, store: StoreOp::Store }
        };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("draw"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.color(canvas),
                depth_slice: None,
                resolve_target: resolves.then_some(canvas.target.color),
                ops: Operations { load: color, store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(depth_ops),
                stencil_ops: None,
            }),
            timestamp_writes,
            ..Default::default()
        })
    }
}
