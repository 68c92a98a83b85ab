//! Draws surfaces with what plain shading leaves out: analysis, caps, shadows, transparency and ground.

use glam::UVec2;
use wgpu::{BindGroup, BindingResource, Buffer, BufferUsages, RenderPass, TextureView};

use super::canvas::Canvas;
use super::effects::{self, Features};
use super::glass::Glass;
use super::inputs::Inputs;
use super::kinds::sample_count;
use super::lights::Lights;
use super::pipelines::{Kind, Layer, Look, Pipelines};
use super::shadows::{self, Shadows};
use super::sums::{LAYER_FORMATS, Sums, WINDING_FORMATS};
use super::tags::Tags;
use super::triangles::{draw_triangles, repeated_draw};
use crate::gpu::{Gpu, begin_kept};
use crate::layout::Effects;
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
    tags: Buffer,
    origins: Option<Origins>,
    glass: Option<Glass>,
    windings: Option<Sums<1>>,
    layers: Option<Sums<2>>,
}

/// A frame whose earlier passes are encoded.
pub(super) struct Prepared<'a> {
    inspector: &'a Inspector,
    buffers: &'a Buffers,
    bindings: BindGroup,
    look: Look,
    has_ground: bool,
    /// Whether a plane that faces the eye may cut a solid.
    has_caps: bool,
    /// The arguments that draw all triangles twice for each clipping plane.
    section_draw: Option<Buffer>,
}

impl Inspector {
    pub(super) fn new(gpu: &Gpu) -> Self {
        let writable = |label, size, usage| gpu.buffer(label, size, usage | BufferUsages::COPY_DST);
        Self {
            gpu: gpu.clone(),
            uniform: writable("effects", size_of::<Effects>() as u64, BufferUsages::UNIFORM),
            shadow_sampler: gpu.sampler(Some(wgpu::CompareFunction::GreaterEqual)),
            blanks: (gpu.buffer("no origins", 16, BufferUsages::STORAGE), shadows::maps(gpu, 1, 1)),
            tags: writable("tags", 16, BufferUsages::STORAGE),
            windings: None,
            layers: None,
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
        let mut has_caps = false;
        if features.need_tags() {
            let Tags { mut jobs, solids } = Tags::new(model, &tessellator.plan, style);
            has_caps = !solids.is_empty() && uniform.cap_from_screen != [[[0.0; 4]; 4]; 3];
            uniform.solids_at = jobs.len() as u32;
            uniform.contact_px = (view.error_px * tessellator.coarsening).ceil() as f32;
            jobs.extend(solids);
            let bytes: &[u8] = bytemuck::cast_slice(&jobs);
            if self.tags.size() < bytes.len() as u64 {
                self.tags =
                    gpu.buffer("tags", bytes.len().next_power_of_two() as u64, self.tags.usage());
            }
            gpu.queue.write_buffer(&self.tags, 0, bytes);
        }
        gpu.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&uniform));
        if features.need_patches() || features.need_tags() {
            let origins = self.origins.get_or_insert_with(|| Origins::new(gpu));
            origins.encode(encoder, tessellator, model);
        }
        let plane_count = style.unit_clip_planes().count() as u32;
        let section_draw =
            features.clips.then(|| repeated_draw(gpu, encoder, buffers, 2 * plane_count));
        let size_px = view.size_px.max(UVec2::ONE);
        self.glass.take_if(|glass| !features.glass || glass.size_px != size_px);
        if features.glass && self.glass.is_none() {
            self.glass = Some(Glass::new(gpu, &pipelines.glass, size_px, pipelines.format));
        }

        self.windings.take_if(|sums| !features.clips || !sums.suit(size_px, 1));
        if has_caps && self.windings.is_none() {
            self.windings = Some(Sums::new(gpu, &pipelines.windings, WINDING_FORMATS, size_px, 1));
        }
        let samples = sample_count(style);
        self.layers.take_if(|sums| !features.see_through || !sums.suit(size_px, samples));
        if features.see_through && self.layers.is_none() {
            self.layers = Some(Sums::new(gpu, &pipelines.layers, LAYER_FORMATS, size_px, samples));
        }

        let Style { mode, wireframe, .. } = *style;
        let prepared = Prepared {
            inspector: self,
            buffers,
            bindings: self.bind(pipelines, model, &maps),
            look: Look { mode, lights: Lights::of(model.scene()), wireframe, features },
            has_ground: uniform.ground_radius > 0.0,
            has_caps,
            section_draw,
        };
        prepared.draw_behind_glass(encoder, pipelines, inputs);
        prepared.count_windings(encoder, pipelines, inputs);
        prepared
    }

    fn bind(&self, pipelines: &Pipelines, model: &Model, maps: &TextureView) -> BindGroup {
        let origins = self.origins.as_ref().map_or(&self.blanks.0, |origins| &origins.buffer);
        let (images, surroundings) = (&model.images, &model.surroundings);
        let [a, b, c, d, e, f] = images.arrays.each_ref().map(BindingResource::TextureView);
        let all = [
            self.uniform.as_entire_binding(),
            BindingResource::TextureView(&model.heap.texels.view),
            origins.as_entire_binding(),
            BindingResource::TextureView(maps),
            BindingResource::Sampler(&self.shadow_sampler),
            self.tags.as_entire_binding(),
            images.mappings.as_entire_binding(),
            BindingResource::Sampler(&images.sampler),
            a,
            b,
            c,
            d,
            e,
            f,
            BindingResource::TextureView(&surroundings.view),
            BindingResource::Sampler(&surroundings.sampler),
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
        if let Some(arguments) = &self.section_draw {
            let kind = Kind::Section { mode: self.look.mode };
            pass.set_pipeline(pipelines.get(&self.inspector.gpu, kind, samples));
            pass.set_bind_group(1, &self.bindings, &[]);
            pass.draw_indirect(arguments, 0);
        }
    }

    fn windings(&self) -> Option<&Sums<1>> {
        self.inspector.windings.as_ref().filter(|_| self.has_caps)
    }

    fn count_windings(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        pipelines: &mut Pipelines,
        inputs: &Inputs,
    ) {
        let Some(windings) = self.windings() else { return };
        let mut pass = windings.begin(encoder, None);
        pass.set_pipeline(pipelines.get(&self.inspector.gpu, Kind::Windings, 1));
        pass.set_bind_group(0, inputs.shared, &[]);
        pass.set_bind_group(1, &self.bindings, &[]);
        draw_triangles(&mut pass, self.buffers, false);
    }

    pub(super) fn draw_caps(&self, pass: &mut RenderPass, pipelines: &mut Pipelines, samples: u32) {
        let Some(windings) = self.windings() else { return };
        let Look { mode, lights, .. } = self.look;
        pass.set_pipeline(pipelines.get(&self.inspector.gpu, Kind::Caps { mode, lights }, samples));
        pass.set_bind_group(1, &self.bindings, &[]);
        pass.set_bind_group(2, &windings.bindings, &[]);
        pass.draw(0..3, 0..3);
    }

    /// Adds up the see-through surfaces that are in front of the picture's depths.
    pub(super) fn sum_layers(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        pipelines: &mut Pipelines,
        depth: &TextureView,
        inputs: &Inputs,
    ) {
        let Some(layers) = &self.inspector.layers else { return };
        let mut pass = layers.begin(encoder, Some(depth));
        pass.set_bind_group(0, inputs.shared, &[]);
        self.draw_layer(&mut pass, pipelines, Layer::SeeThrough, sample_count(inputs.canvas.style));
    }

    pub(super) fn blend_layers(
        &self,
        pass: &mut RenderPass,
        pipelines: &mut Pipelines,
        samples: u32,
    ) {
        let Some(layers) = &self.inspector.layers else { return };
        pass.set_pipeline(pipelines.get(&self.inspector.gpu, Kind::Blend, samples));
        pass.set_bind_group(1, &self.bindings, &[]);
        pass.set_bind_group(2, &layers.bindings, &[]);
        pass.draw(0..3, 0..1);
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
