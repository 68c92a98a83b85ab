//! An application with textures of its own, which draws flat quadrilaterals into them.

use glam::{DVec4, UVec2};
use patchlight_render::Target;
use wgpu::{
    CompareFunction, LoadOp, Operations, StoreOp, Texture, TextureFormat, TextureUsages,
    TextureView,
};

use crate::support::{FORMAT, GPU};

/// A row is a multiple of 256 bytes.
pub(crate) const SIZE_PX: UVec2 = UVec2::new(192, 160);
/// What it clears to. No unit normal is drawn in this colour.
pub(crate) const PAPER: [u8; 3] = [255; 3];

pub(crate) struct Host {
    pub(crate) color: TextureView,
    pub(crate) depth: Texture,
}

pub(crate) fn texture(format: TextureFormat, sample_count: u32, also: TextureUsages) -> Texture {
    GPU.0.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: SIZE_PX.x, height: SIZE_PX.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | also,
        view_formats: &[],
    })
}

impl Host {
    /// With its depths cleared to `far`.
    pub(crate) fn new(samples: u32, depth_format: TextureFormat, far: f32) -> Self {
        let readable = if samples == 1 { TextureUsages::COPY_SRC } else { TextureUsages::empty() };
        let host = Self {
            color: texture(FORMAT, samples, readable).create_view(&Default::default()),
            depth: texture(depth_format, samples, TextureUsages::TEXTURE_BINDING),
        };
        host.pass(Some(far), None, |_| {});
        host
    }

    pub(crate) fn target(&self) -> Target<'_> {
        Target::new(&self.color).with_depth(&self.depth)
    }

    /// The corners are in clip space, as a strip.
    pub(crate) fn draw(&self, corners: [DVec4; 4], [r, g, b]: [u8; 3], compare: CompareFunction) {
        let corners = corners
            .map(|p| format!("vec4f({:e}, {:e}, {:e}, {:e})", p.x, p.y, p.z, p.w))
            .join(", ");
        let source = format!(
            "@vertex fn vertex(@builtin(vertex_index) k: u32) -> @builtin(position) vec4f {{
                var corners = array({corners});
                return corners[k];
            }}
            @fragment fn fragment() -> @location(0) vec4f {{ return vec4f({r}, {g}, {b}, 255) / 255; }}"
        );
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let module =
            &GPU.0.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let pipeline = GPU.0.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            primitive: wgpu::PrimitiveState {
                topology: wgpu::PrimitiveTopology::TriangleStrip,
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: self.depth.format(),
                depth_write_enabled: Some(true),
                depth_compare: Some(compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState {
                count: self.depth.sample_count(),
                ..Default::default()
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(FORMAT.into())],
            }),
            multiview_mask: None,
            cache: None,
        });
        self.pass(None, None, |pass| {
            pass.set_pipeline(&pipeline);
            pass.draw(0..4, 0..1);
        });
    }

    /// Row by row from the top, with the samples resolved.
    pub(crate) fn pixels(&self) -> Vec<[u8; 3]> {
        let mut picture = self.color.texture().clone();
        if picture.sample_count() > 1 {
            picture = texture(FORMAT, 1, TextureUsages::COPY_SRC);
            self.pass(None, Some(&picture.create_view(&Default::default())), |_| {});
        }
        let buffer = GPU.0.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 4 * u64::from(SIZE_PX.element_product()),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(4 * SIZE_PX.x),
            ..Default::default()
        };
        let mut encoder = GPU.0.create_command_encoder(&Default::default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(picture.as_image_copy(), destination, picture.size());
        GPU.1.submit([encoder.finish()]);
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| _ = sender.send(outcome));
        GPU.0.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        mapped.recv().unwrap().unwrap();
        buffer
            .get_mapped_range(..)
            .unwrap()
            .as_chunks()
            .0
            .iter()
            .map(|&[r, g, b, _]| [r, g, b])
            .collect()
    }

    fn pass(
        &self,
        clear: Option<f32>,
        resolve_target: Option<&TextureView>,
        draw: impl FnOnce(&mut wgpu::RenderPass),
    ) {
        let store = StoreOp::Store;
        let load = clear.map_or(LoadOp::Load, |_| LoadOp::Clear(wgpu::Color::WHITE));
        let mut encoder = GPU.0.create_command_encoder(&Default::default());
        draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.color,
                depth_slice: None,
                resolve_target,
                ops: Operations { load, store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth.create_view(&Default::default()),
                depth_ops: Some(Operations {
                    load: clear.map_or(LoadOp::Load, LoadOp::Clear),
                    store,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        }));
        GPU.1.submit([encoder.finish()]);
    }
}
