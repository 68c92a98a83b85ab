//! Draws what the tessellator has made.

mod attachments;
mod lights;
mod pipelines;
mod splat;
mod uniform;

use std::mem::offset_of;

use glam::UVec2;
use wgpu::{BufferUsages, TextureFormat, TextureView};

use self::attachments::Attachments;
use self::lights::Lights;
use self::pipelines::{Kind, Pipelines};
use self::splat::Splatter;
use crate::gpu::Gpu;
use crate::layout::{self, Commands};
use crate::model::{Model, palette};
use crate::nets::Nets;
use crate::tessellate::Tessellator;
use crate::{Style, View};

const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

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
    pub(crate) nets: Option<Nets>,
    splatter: Option<Splatter>,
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
            splatter: None,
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
        let size_px = view.size_px.max(UVec2::ONE);
        let attachments = &mut self.attachments[usize::from(samples > 1)];
        attachments.take_if(|attachments| attachments.size_px != size_px);
        let attachments = attachments
            .get_or_insert_with(|| Attachments::new(&self.gpu, size_px, self.format, samples));
        let Some(model) = model else {
            return drop(attachments.begin(encoder, &canvas));
        };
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
        let Style { mode, wireframe, .. } = *style;
        let (lights, culls_backs) = (Lights::of(model.scene()), tessellator.plan.culls_backs);
        let splats = samples == 1 && !wireframe && Splatter::suits(&self.gpu, size_px);
        let splatter = splats.then(|| {
            let splatter = self
                .splatter
                .get_or_insert_with(|| Splatter::new(&self.gpu, &self.pipelines.layout));
            splatter.prepare(&self.pipelines.resolve, buffers, size_px);
            splatter.encode(encoder, buffers, bindings, culls_backs);
            splatter
        });

        let mut pass = attachments.begin(encoder, &canvas);
        pass.set_bind_group(0, &*bindings, &[]);
        pass.set_vertex_buffer(0, buffers.vertices.slice(..));
        let mut bind = |pass: &mut wgpu::RenderPass, kind| {
            pass.set_pipeline(self.pipelines.get(&self.gpu, kind, samples));
        };
        let surface = |culls_backs| Kind::Surface { mode, lights, wireframe, culls_backs };
        if let Some(splatter) = splatter {
            bind(&mut pass, Kind::Resolve { mode, lights });
            splatter.draw_small(&mut pass);
            bind(&mut pass, surface(false));
            splatter.draw_large(&mut pass);
        } else {
            pass.set_index_buffer(buffers.indices.slice(..), wgpu::IndexFormat::Uint32);
            for (list, culls_backs) in [(0, culls_backs), (1, false)] {
                bind(&mut pass, surface(culls_backs));
                let commands = &buffers.commands;
                match wireframe {
                    true => pass
                        .draw_indirect(commands, offset_of!(Commands, pulled) as u64 + 16 * list),
                    false => pass.draw_indexed_indirect(
                        commands,
                        offset_of!(Commands, indexed) as u64 + 32 * list,
                    ),
                }
            }
        }
        let borders = style.edges && model.shapes.iter().any(|shape| shape.has_borders);
        let curves = model.shapes.iter().any(|shape| shape.has_curves);
        let lines = [borders.then_some(Kind::Borders), curves.then_some(Kind::Lines)];
        for kind in lines.into_iter().flatten() {
            pass.set_pipeline(self.pipelines.get(&self.gpu, kind, samples));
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
}
