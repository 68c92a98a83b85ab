//! The pictures that layers are added up in, for caps and for see-through parts.

use glam::UVec2;
use wgpu::{
    BindingResource, LoadOp, Operations, StoreOp, TextureFormat, TextureUsages, TextureView,
};

use crate::gpu::{Gpu, Layout};

/// `inspect/caps.wgsl` says what it holds.
pub(super) const WINDING_FORMATS: [TextureFormat; 1] = [TextureFormat::Rgba16Float];
/// Likewise `inspect/see_through.wgsl`.
pub(super) const LAYER_FORMATS: [TextureFormat; 2] =
    [TextureFormat::Rgba16Float, TextureFormat::R16Float];

#[derive(Debug)]
pub(super) struct Sums<const N: usize> {
    size_px: UVec2,
    samples: u32,
    resolved: [TextureView; N],
    multisampled: Option<[TextureView; N]>,
    pub(super) bindings: wgpu::BindGroup,
}

impl<const N: usize> Sums<N> {
    pub(super) fn new(
        gpu: &Gpu,
        layout: &Layout,
        formats: [TextureFormat; N],
        size_px: UVec2,
        samples: u32,
    ) -> Self {
        let textures = |samples, usage| {
            formats.map(|format| {
                gpu.texture(
                    "sums",
                    size_px.into(),
                    format,
                    samples,
                    TextureUsages::RENDER_ATTACHMENT | usage,
                )
                .create_view(&Default::default())
            })
        };
        let resolved = textures(1, TextureUsages::TEXTURE_BINDING);
        let multisampled = (samples > 1).then(|| textures(samples, TextureUsages::empty()));
        let bindings = gpu.bind(layout, resolved.each_ref().map(BindingResource::TextureView));
        Self { size_px, samples, resolved, multisampled, bindings }
    }

    pub(super) fn suit(&self, size_px: UVec2, samples: u32) -> bool {
        (self.size_px, self.samples) == (size_px, samples)
    }

    /// Begins a pass that starts them at zero, and may test against the picture's depths.
    pub(super) fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        depth: Option<&TextureView>,
    ) -> wgpu::RenderPass<'a> {
        let colors: [_; N] = std::array::from_fn(|k| {
            let samples = self.multisampled.as_ref().map(|all| &all[k]);
            let store = if samples.is_some() { StoreOp::Discard } else { StoreOp::Store };
            Some(wgpu::RenderPassColorAttachment {
                view: samples.unwrap_or(&self.resolved[k]),
                depth_slice: None,
                resolve_target: samples.map(|_| &self.resolved[k]),
                ops: Operations { load: LoadOp::Clear(wgpu::Color::TRANSPARENT), store },
            })
        });
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("sums"),
            color_attachments: &colors,
            depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(Operations { load: LoadOp::Load, store: StoreOp::Store }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }
}
