//! Draws surfaces with what plain shading leaves out: analysis, clipping, shadows, glass and ground.

use std::mem::offset_of;

use glam::UVec2;
use wgpu::{BindGroup, BindingResource, Buffer, BufferUsages, RenderPass, TextureView};

use super::canvas::Canvas;
use super::effects::{self, Features};
use super::glass::Glass;
use super::inputs::Inputs;
use super::lights::Lights;
use super::pipelines::{Kind, Layer, Look, Pipelines};
use super::shadows::{self, Shadows};
use super::triangles::draw_triangles;
use crate::gpu::{Gpu, begin_kept};
use crate::layout::{Commands, Effects};
use crate::tessellate::buffers::Buffers;
use crate::tessellate::origins::Origins;
use crate::{Model, Style};

/// Each part is made when it is first needed.
#[derive(Debug)]
pub(super) struct Inspector {
    gpu: Gpu,
    uniform: Buffer,
    shadow_sampler: wgpu::Sampler,
    /// Bound in place of the origins and the shadow maps while there are none.
    blanks: (Buffer, TextureView),
    /// The arguments that draw all triangles twice.
    section_draw: Buffer,
    origins: Option<Origins>,
    glass: Option<Glass>,
}

/// A frame whose earlier passes are encoded.
pub(super) struct Prepared<'a> {
    inspector: &'a Inspector,
    buffers: &'a Buffers,
    bindings: BindGroup,
    look: Look,
    has_ground: bool,
}

impl Inspector {
    pub(super) fn new(gpu: &Gpu) -> Self {
        let writable = |label, size, usage| gpu.buffer(label, size, usage | BufferUsages::COPY_DST);
        let section_draw = writable("section's draw", 16, BufferUsages::INDIRECT);
        gpu.queue.write_buffer(&section_draw, 0, bytemuck::bytes_of(&[0_u32, 2, 0, 0]));
        Self {
            gpu: gpu.clone(),
            uniform: writable("effects", size_of::<Effects>() as u64, BufferUsages::UNIFORM),
            shadow_sampler: gpu.sampler(Some(wgpu::CompareFunction::GreaterEqual)),
            blanks: (gpu.buffer("no origins", 16, BufferUsages::STORAGE), shadows::maps(gpu, 1, 1)),
            section_draw,
            origins: None,
            glass: None,
        }
    }

    /// Encodes the passes that come before the picture's own.
    pub(super) fn prepare<'a>(
        &'a mut self,
        encoder: &mut wgpu::CommandEncoder,
        pipelines: &mut Pipelines,
        shadows: Option<&mut Shadows>,
        inputs: &Inputs<'a>,
    ) -> Prepared<'a> {
        let &Inputs { model, tessellator, canvas: &Canvas { view, style, .. }, .. } = inputs;
        let (gpu, buffers, features) =
            (&self.gpu, &tessellator.buffers, Features::of(model, style));
        let mut uniform = effects::uniform(model, view, style);
        let mut maps = self.blanks.1.clone();
        if let Some(shadows) = shadows.filter(|_| features.shadow_maps > 0) {
            maps = shadows.maps.clone();
            let means = (&mut *pipelines, inputs.materials);
            shadows.encode(encoder, means, (model, view, style), &mut uniform);
        }
        gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&uniform));
        if features.need_origins() {
            let origins = self.origins.get_or_insert_with(|| Origins::new(gpu));
            origins.encode(encoder, tessellator, model);
        }
        if features.clips {
            let count_at = offset_of!(Commands, pulled) as u64;
            encoder.copy_buffer_to_buffer(&buffers.commands, count_at, &self.section_draw, 0, 4);
        }
        let size_px = view.size_px.max(UVec2::ONE);
        self.glass.take_if(|glass| !features.glass || glass.size_px != size_px);
        if features.glass && self.glass.is_none() {
            self.glass = Some(Glass::new(gpu, &pipelines.glass, size_px, pipelines.format));
        }

        let Style { mode, wireframe, .. } = *style;
        let prepared = Prepared {
            inspector: self,
            buffers,
            bindings: self.bind(pipelines, model, &maps),
            look: Look { mode, lights: Lights::of(model.scene()), wireframe, features },
            has_ground: uniform.ground_radius > 0.0,
        };
        prepared.draw_behind_glass(encoder, pipelines, inputs);
        prepared
    }

    fn bind(&self, pipelines: &Pipelines, model: &Model, maps: &TextureView) -> BindGroup {
        let origins = self.origins.as_ref().map_or(&self.blanks.0, |origins| &origins.buffer);
        let all = [
            self.uniform.as_entire_binding(),
            BindingResource::TextureView(&model.heap.texels.view),
            origins.as_entire_binding(),
            BindingResource::TextureView(maps),
            BindingResource::Sampler(&self.shadow_sampler),
        ];
        self.gpu.bind(&pipelines.effects, all)
    }
}

impl Prepared<'_> {
    pub(super) fn draw_surfaces(
        &self,
        pass: &mut RenderPass,
        pipelines: &mut Pipelines,
        samples: u32,
    ) {
        let Some(glass) = &self.inspector.glass else {
            return self.draw_layer(pass, pipelines, Layer::All, samples);
        };
        self.draw_layer(pass, pipelines, Layer::Opaque, samples);
        pass.set_bind_group(2, &glass.bindings, &[]);
        self.draw_layer(pass, pipelines, Layer::Glass, samples);
    }

    pub(super) fn draw_ground(
        &self,
        pass: &mut RenderPass,
        pipelines: &mut Pipelines,
        samples: u32,
    ) {
        if self.has_ground {
            let Look { lights, features, .. } = self.look;
            let kind = Kind::Ground { lights, shadow_maps: features.shadow_maps };
            pass.set_pipeline(pipelines.get(&self.inspector.gpu, kind, samples));
            pass.set_bind_group(1, &self.bindings, &[]);
            pass.draw(0..6, 0..1);
        }
    }

    pub(super) fn draw_section(
        &self,
        pass: &mut RenderPass,
        pipelines: &mut Pipelines,
        samples: u32,
    ) {
        if self.look.features.clips {
            pass.set_pipeline(pipelines.get(&self.inspector.gpu, Kind::Section, samples));
            pass.draw_indirect(&self.inspector.section_draw, 0);
        }
    }

    fn draw_layer(
        &self,
        pass: &mut RenderPass,
        pipelines: &mut Pipelines,
        layer: Layer,
        samples: u32,
    ) {
        pass.set_pipeline(pipelines.get(
            &self.inspector.gpu,
            Kind::Inspect(self.look, layer),
            samples,
        ));
        pass.set_bind_group(1, &self.bindings, &[]);
        draw_triangles(pass, self.buffers, self.look.wireframe);
    }

    fn draw_behind_glass(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        pipelines: &mut Pipelines,
        inputs: &Inputs,
    ) {
        let Some(Glass { backdrop, exits, .. }) = &self.inspector.glass else { return };
        let style = inputs.canvas.style;
        let background = Style { transparent: false, ..*style }.clear_color(pipelines.format);
        let mut pass = begin_kept(encoder, Some((&backdrop[0], background)), &backdrop[1]);
        pass.set_bind_group(0, inputs.shared, &[]);
        self.draw_layer(&mut pass, pipelines, Layer::Opaque, 1);
        self.draw_ground(&mut pass, pipelines, 1);
        inputs.draw_lines(&mut pass, &self.inspector.gpu, pipelines, 1, false);
        drop(pass);

        let nothing = wgpu::Color::TRANSPARENT;
        let mut pass = begin_kept(encoder, Some((&exits[0], nothing)), &exits[1]);
        pass.set_bind_group(0, inputs.shared, &[]);
        self.draw_layer(&mut pass, pipelines, Layer::Exits, 1);
    }
}
