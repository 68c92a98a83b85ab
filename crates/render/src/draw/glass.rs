//! The pictures that transparent surfaces look into. `inspect/glass.wgsl` says how.

use glam::UVec2;
use wgpu::{BindingResource, TextureFormat, TextureUsages, TextureView};

use crate::gpu::{DEPTH_FORMAT, Gpu, Layout};

pub(super) const EXIT_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

#[derive(Debug)]
pub(super) struct Glass {
    pub(super) size_px: UVec2,
    /// The colours and depths of everything opaque.
    pub(super) backdrop: [TextureView; 2],
    /// The normals and depths of the far sides.
    pub(super) exits: [TextureView; 2],
    pub(super) bindings: wgpu::BindGroup,
}

impl Glass {
    pub(super) fn new(gpu: &Gpu, layout: &Layout, size_px: UVec2, format: TextureFormat) -> Self {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        let with_depth = |label, format| {
            [format, DEPTH_FORMAT].map(|format| {
                gpu.texture(label, size_px.into(), format, 1, usage)
                    .create_view(&Default::default())
            })
        };
        let (backdrop, exits) = (with_depth("backdrop", format), with_depth("exits", EXIT_FORMAT));
        let [a, b] = backdrop.each_ref().map(BindingResource::TextureView);
        let [c, d] = exits.each_ref().map(BindingResource::TextureView);
        let bindings = gpu.bind(layout, [a, b, c, d, BindingResource::Sampler(&gpu.sampler(None))]);
        Self { size_px, backdrop, exits, bindings }
    }
}
