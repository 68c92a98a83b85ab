//! Ambient occlusion. `ambient.wgsl` says how.

use glam::UVec2;
use wgpu::{BindingResource, LoadOp, Operations, StoreOp, TextureUsages, TextureView};

use super::attachments::Attachments;
use super::inputs::Inputs;
use super::kinds::sample_count;
use super::pipelines::{AmbientStep, Kind, OCCLUSION_FORMAT, Pipelines};
use crate::gpu::Gpu;

/// The estimates and their smoothed copy, at half the picture's size.
#[derive(Debug)]
pub(super) struct Ambient {
    pub(super) size_px: UVec2,
    textures: [TextureView; 2],
}

impl Ambient {
    pub(super) fn new(gpu: &Gpu, size_px: UVec2) -> Self {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        let half = size_px.map(|side| side.div_ceil(2)).into();
        let textures = ["occlusion", "smooth occlusion"].map(|label| {
            gpu.texture(label, half, OCCLUSION_FORMAT, 1, usage).create_view(&Default::default())
        });
        Self { size_px, textures }
    }

    /// Darkens what is drawn so far.
    pub(super) fn encode(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        pipelines: &mut Pipelines,
        attachments: &Attachments,
        inputs: &Inputs,
    ) {
        let depth_samples = sample_count(inputs.canvas.style);
        let [rough, smooth] = &self.textures;
        for (step, source, target, samples) in [
            (AmbientStep::Estimate, smooth, rough, 1),
            (AmbientStep::Smooth, rough, smooth, 1),
            (AmbientStep::Darken, smooth, attachments.color(inputs.canvas), depth_samples),
        ] {
            let kind = Kind::Ambient { step, depth_samples };
            let sources = [&attachments.depth, source].map(BindingResource::TextureView);
            let bindings = gpu.bind(pipelines.layout_of(kind), sources);
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some("ambient occlusion"),
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: target,
                    depth_slice: None,
                    resolve_target: None,
                    ops: Operations { load: LoadOp::Load, store: StoreOp::Store },
                })],
                ..Default::default()
            });
            pass.set_pipeline(pipelines.get(gpu, kind, samples));
            pass.set_bind_group(0, inputs.shared, &[]);
            pass.set_bind_group(1, &bindings, &[]);
            pass.draw(0..3, 0..1);
        }
    }
}
