//! Draws what the tessellator has made.

mod pipelines;
mod uniform;

use std::mem::offset_of;

use glam::UVec2;
use wgpu::{BufferUsages, TextureFormat, TextureView};

use self::pipelines::{Kind, Pipelines};
use crate::gpu::Gpu;
use crate::layout::{self, Commands};
use crate::model::{Model, palette};
use crate::nets::Nets;
use crate::tessellate::Tessellator;
use crate::{Style, View};

const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
const SLATE: [u8; 3] = [0x23, 0x27, 0x2e];

/// Whether shaders must encode sRGB themselves for a target. Floating-point targets stay linear.
fn encodes_srgb(format: TextureFormat) -> bool {
    use TextureFormat::*;
    !format.is_srgb() && !matches!(format, Rgba16Float | Rgba32Float | Rg11b10Ufloat)
}

#[derive(Debug)]
pub(crate) struct Painter {
    gpu: Gpu,
    pub(crate) format: TextureFormat,
    pipelines: Pipelines,
    view: wgpu::Buffer,
    materials: wgpu::Buffer,
    /// With the generation of the buffers that it binds.
    bindings: Option<(wgpu::BindGroup, u64)>,
    /// For one sample and for four, because a viewer may switch between them.
    attachments: [Option<Attachments>; 2],
    /// Uploaded when they are first shown.
    nets: Option<Nets>,
}

#[derive(Debug)]
struct Attachments {
    size_px: UVec2,
    depth: TextureView,
    multisampled: Option<TextureView>,
}

/// What one frame shows, and where.
pub(crate) struct Canvas<'a> {
    pub(crate) view: &'a View,
    pub(crate) style: &'a Style,
    pub(crate) target: &'a TextureView,
    pub(crate) timestamps: Option<wgpu::RenderPassTimestampWrites<'a>>,
}

impl Painter {
    pub(crate) fn new(gpu: &Gpu, format: TextureFormat) -> Self {
        let uniform = |label, size: usize| {
            gpu.buffer(label, size as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST)
        };
        Self {
            gpu: gpu.clone(),
            format,
            pipelines: Pipelines::new(gpu, format),
            view: uniform("view", size_of::<layout::View>()),
            materials: uniform("materials", palette::SIZE * size_of::<layout::Material>()),
            bindings: None,
            attachments: [None, None],
            nets: None,
        }
    }

    pub(crate) fn reset(&mut self, model: &Model) {
        self.nets = None;
        self.gpu.queue.write_buffer(
            &self.materials,
            0,
            bytemuck::cast_slice(&model.palette.entries),
        );
    }

    pub(crate) fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        model: Option<&Model>,
        tessellator: &Tessellator,
        canvas: Canvas,
    ) {
        let (view, style) = (canvas.view, canvas.style);
        let samples = if style.samples > 1 { 4 } else { 1 };
        let mut pass = self.begin(encoder, canvas, samples);
        let Some(model) = model else { return };
        let uniform = uniform::view_uniform(model, view, style);
        self.gpu.queue.write_buffer(&self.view, 0, bytemuck::bytes_of(&uniform));

        let buffers = &tessellator.buffers;
        self.bindings.take_if(|(_, generation)| *generation != buffers.generation);
        let (bindings, _) = self.bindings.get_or_insert_with(|| {
            let all = [
                &self.view,
                &buffers.commands,
                &self.materials,
                &buffers.vertices,
                &buffers.indices,
                &buffers.segments,
            ];
            (
                self.gpu.bind(&self.pipelines.layout, all.map(wgpu::Buffer::as_entire_binding)),
                buffers.generation,
            )
        });
        pass.set_bind_group(0, &*bindings, &[]);
        pass.set_vertex_buffer(0, buffers.vertices.slice(..));
        pass.set_index_buffer(buffers.indices.slice(..), wgpu::IndexFormat::Uint32);
        for (list, culls_backs) in [tessellator.plan.culls_backs, false].into_iter().enumerate() {
            let Style { mode, wireframe, .. } = *style;
            let kind =
                Kind::Surface { mode, lights: uniform::light_count(model), wireframe, culls_backs };
            pass.set_pipeline(self.pipelines.get(&self.gpu, kind, samples));
            if wireframe {
                pass.draw_indirect(
                    &buffers.commands,
                    (offset_of!(Commands, pulled) + 16 * list) as u64,
                );
            } else {
                pass.draw_indexed_indirect(
                    &buffers.commands,
                    (offset_of!(Commands, indexed) + 32 * list) as u64,
                );
            }
        }
        if model.shapes.iter().any(|shape| shape.has_curves) {
            pass.set_pipeline(self.pipelines.get(&self.gpu, Kind::Lines, samples));
            pass.draw_indirect(&buffers.commands, offset_of!(Commands, lines) as u64);
        }
        if style.nets {
            let layout = &self.pipelines.strokes;
            let nets = self.nets.get_or_insert_with(|| Nets::new(&self.gpu, layout, model));
            nets.place(&self.gpu, model, view);
            for hidden in [true, false] {
                pass.set_pipeline(self.pipelines.get(&self.gpu, Kind::Nets { hidden }, samples));
                nets.draw(&mut pass);
            }
        }
    }

    fn begin<'a>(
        &mut self,
        encoder: &'a mut wgpu::CommandEncoder,
        canvas: Canvas,
        samples: u32,
    ) -> wgpu::RenderPass<'a> {
        let size_px = canvas.view.size_px.max(UVec2::ONE);
        let attachments = &mut self.attachments[usize::from(samples > 1)];
        attachments.take_if(|attachments| attachments.size_px != size_px);
        let Attachments { depth, multisampled, .. } = attachments.get_or_insert_with(|| {
            let attachment = |label, format| {
                let usage = wgpu::TextureUsages::RENDER_ATTACHMENT;
                self.gpu
                    .texture(label, size_px.into(), format, samples, usage)
                    .create_view(&Default::default())
            };
            let multisampled = (samples > 1).then(|| attachment("samples", self.format));
            Attachments { size_px, depth: attachment("depth", DEPTH_FORMAT), multisampled }
        });
        let [r, g, b] =
            canvas.style.background.unwrap_or(SLATE).map(|byte| match f64::from(byte) / 255.0 {
                encoded if encodes_srgb(self.format) => encoded,
                encoded if encoded < 0.04045 => encoded / 12.92,
                encoded => ((encoded + 0.055) / 1.055).powf(2.4),
            });
        let store =
            if multisampled.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("draw"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: multisampled.as_ref().unwrap_or(canvas.target),
                depth_slice: None,
                resolve_target: multisampled.as_ref().map(|_| canvas.target),
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 }),
                    store,
                },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: depth,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(0.0),
                    store: wgpu::StoreOp::Discard,
                }),
                stencil_ops: None,
            }),
            timestamp_writes: canvas.timestamps,
            ..Default::default()
        })
    }
}
