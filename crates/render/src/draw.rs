//! Draws what the tessellator has made.

mod ambient;
mod attachments;
mod canvas;
mod depths;
mod effects;
mod glass;
mod highlights;
mod inputs;
mod inspector;
mod kinds;
mod lights;
mod marks;
mod pipelines;
mod shadows;
mod splat;
mod sums;
mod tags;
mod triangles;
mod uniform;

use glam::UVec2;
use patchlight_patches::Change;
use patchlight_scene::Scene;
use wgpu::{BufferUsages, TextureFormat};

use self::ambient::Ambient;
use self::attachments::{Attachments, Stage};
pub(crate) use self::canvas::Canvas;
use self::depths::{DepthExchange, Direction};
use self::effects::Features;
use self::highlights::Highlights;
use self::inputs::Inputs;
use self::inspector::Inspector;
use self::kinds::{has_ambient_occlusion, has_borders, line_kinds, sample_count};
use self::lights::Lights;
use self::marks::Marks;
use self::pipelines::{Kind, Pipelines};
use self::shadows::Shadows;
use self::splat::{Kernel, Splatter};
use self::triangles::{draw_list, draw_triangles, repeated_draw};
use crate::gpu::Gpu;
use crate::keep::Keeper;
use crate::layout;
use crate::model::{Model, palette};
use crate::nets::Nets;
use crate::plan::{Goal, Needs};
use crate::tessellate::Tessellator;
use crate::{Style, View};

#[derive(Debug)]
pub(crate) struct Painter {
    gpu: Gpu,
    pub(crate) format: TextureFormat,
    pipelines: Pipelines,
    view: wgpu::Buffer,
    materials: wgpu::Buffer,
    only_material: Option<u32>,
    /// With the generation of the buffers that it binds.
    bindings: Option<(wgpu::BindGroup, u64)>,
    /// For one sample and for four, because a viewer may switch between them.
    attachments: [Option<Attachments>; 2],
    exchange: Option<DepthExchange>,
    /// Uploaded when they are first shown.
    nets: Option<Nets>,
    splatter: Option<Splatter>,
    /// Whether the last frame of kept triangles alone suited the splatter.
    splatted: Option<bool>,
    inspector: Option<Inspector>,
    shadows: Option<Shadows>,
    ambient: Option<Ambient>,
    marks: Marks,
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
            only_material: None,
            bindings: None,
            attachments: [None, None],
            exchange: None,
            nets: None,
            splatter: None,
            splatted: None,
            inspector: None,
            shadows: None,
            ambient: None,
            marks: Marks::default(),
        }
    }

    pub(crate) fn reset(&mut self, model: &Model) {
        self.nets = None;
        self.shadows.iter_mut().for_each(Shadows::reset);
        self.refresh(model);
    }

    /// Carries on with an edited model.
    pub(crate) fn follow(&mut self, before: &Scene, model: &Model, changes: &[Change]) {
        let nets = self.nets.take().filter(|_| before.instances == model.scene().instances);
        self.nets = nets.and_then(|nets| nets.follow(&self.gpu, before, model, changes));
        self.shadows.iter_mut().for_each(|shadows| shadows.follow(changes));
        self.refresh(model);
    }

    /// Whether the shadows of the frames that have finished were complete.
    pub(crate) fn poll_shadows(&mut self) -> bool {
        self.shadows.as_mut().is_none_or(Shadows::poll)
    }

    fn refresh(&mut self, model: &Model) {
        self.only_material = model.only_material();
        self.pipelines.has_facets = model.facet_count > 0;
        self.marks = Marks::default();
        self.gpu.queue.write_buffer(
            &self.materials,
            0,
            bytemuck::cast_slice(&model.palette.entries),
        );
    }

    /// Whether the pipelines for a style are built. If not, a thread builds them.
    pub(crate) fn is_ready(&mut self, model: &Model, style: &Style) -> bool {
        let kinds = kinds::of_style(&self.gpu, model, style);
        self.pipelines.build_ahead(&self.gpu, kinds)
    }

    /// Does what must come before a frame's tessellation, and says what that is to make.
    pub(crate) fn prepare(
        &mut self,
        model: &mut Model,
        (frames, keeper): (&Tessellator, &mut Keeper),
        (view, style): (&View, &Style),
        keeps: bool,
    ) -> Goal {
        let features = Features::of(model, style);
        if features.shadow_maps > 0 {
            let shadows = self.shadows.get_or_insert_with(|| Shadows::new(&self.gpu, frames));
            shadows.make_casters(model, keeper, keeps);
        }
        let needs = Needs {
            interior: features.clips || features.glass || features.see_through,
            borders: has_borders(model, style),
            facets: true,
            is_multisampled: style.samples > 1,
            takes_kept: keeps && !features.need_patches(),
        };
        Goal::Frame(*view, needs)
    }

    pub(crate) fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        model: Option<&Model>,
        tessellator: &Tessellator,
        canvas: Canvas,
    ) {
        let (view, style) = (canvas.view, canvas.style);
        let samples = sample_count(style);
        let size_px = view.size_px.max(UVec2::ONE);
        let attachments = &mut self.attachments[usize::from(samples > 1)];
        attachments.take_if(|attachments| !attachments.suit(&canvas));
        let attachments =
            attachments.get_or_insert_with(|| Attachments::new(&self.gpu, &canvas, self.format));
        let Some(model) = model else {
            return drop(attachments.begin(encoder, &canvas, true, Stage::Whole));
        };

        let buffers = &tessellator.buffers;
        self.bindings.take_if(|(_, generation)| *generation != buffers.generation);
        let (bindings, _) = self.bindings.get_or_insert_with(|| {
            (
                self.pipelines.bind(&self.gpu, &self.view, &self.materials, buffers),
                buffers.generation,
            )
        });
        let Style { mode, wireframe, .. } = *style;
        let (lights, culls_backs) = (Lights::of(model.scene()), tessellator.plan.culls_backs);
        let inputs = Inputs {
            model,
            tessellator,
            canvas: &canvas,
            materials: &self.materials,
            shared: bindings,
        };
        let features = Features::of(model, style);
        let (is_plain, is_occluded) =
            (features == Features::default(), has_ambient_occlusion(style));
        let inspected = (!is_plain || style.grid).then(|| {
            let inspector = self.inspector.get_or_insert_with(|| Inspector::new(&self.gpu));
            inspector.prepare(encoder, &mut self.pipelines, self.shadows.as_mut(), &inputs)
        });
        // While frames depend on earlier ones anyway, a view at the break-even keeps its path.
        let bias = match self.splatted.filter(|_| tessellator.takes_kept()) {
            Some(true) => 1.3,
            Some(false) => 0.7,
            None => 1.0,
        };
        let suits =
            Splatter::suits(&self.gpu, size_px, bias * tessellator.plan.triangle_estimate());
        self.splatted = Some(suits).filter(|_| tessellator.plan.job_count == 0).or(self.splatted);
        // Splats know neither a far plane nor the depths that are there already.
        let is_own = canvas.clears && view.projection.is_none();
        let splats = is_plain && samples == 1 && !wireframe && !is_occluded && is_own && suits;
        let inks = splats && has_borders(model, style);
        let splatter = splats.then(|| {
            let splatter = self
                .splatter
                .get_or_insert_with(|| Splatter::new(&self.gpu, &self.pipelines.layout));
            splatter.prepare(&self.pipelines.resolve, buffers, size_px);
            splatter.encode(
                encoder,
                buffers,
                bindings,
                Kernel { culls_backs, has_facets: self.pipelines.has_facets },
                inks,
            );
            splatter
        });
        self.marks.place(&self.gpu, model, view, style);
        let highlights =
            (!model.highlights.is_empty()).then(|| Highlights::new(&self.gpu, model, view, style));
        let silhouettes = style.silhouettes.then(|| repeated_draw(&self.gpu, encoder, buffers, 2));
        // Otherwise only large triangles read the depth buffer, and often there are none.
        let needs_depth = !splats
            || inspected.is_some()
            || line_kinds(&self.gpu, model, style, samples, inks).next().is_some()
            || self.marks.strokes.is_some()
            || highlights.is_some()
            || style.silhouettes
            || style.nets;
        let uniform = layout::View {
            pixel_stamp: splatter.as_deref().map_or(0, Splatter::stamp),
            needs_depth: needs_depth.into(),
            ..uniform::view_uniform(model, view, style)
        };
        self.gpu.queue.write_buffer(&self.view, 0, bytemuck::bytes_of(&uniform));

        let mut exchange = |encoder: &mut wgpu::CommandEncoder, direction| {
            if let Some(theirs) = canvas.target.depth {
                let exchange = self.exchange.get_or_insert_with(|| DepthExchange::new(&self.gpu));
                exchange.encode(encoder, view, direction, [attachments.depth.texture(), theirs]);
            }
        };
        exchange(encoder, Direction::Import);
        let stage = if is_occluded || features.see_through { Stage::First } else { Stage::Whole };
        let mut pass = attachments.begin(encoder, &canvas, needs_depth, stage);
        pass.set_bind_group(0, &*bindings, &[]);
        pass.set_vertex_buffer(0, buffers.vertices.slice(..));
        let mut bind = |pass: &mut wgpu::RenderPass, kind| {
            pass.set_pipeline(self.pipelines.get(&self.gpu, kind, samples));
        };
        let surface = |culls_backs| Kind::Surface { mode, lights, wireframe, culls_backs };
        if let Some(splatter) = splatter {
            let only_material = self.only_material;
            let resolve =
                |writes_depth| Kind::Resolve { mode, lights, only_material, inks, writes_depth };
            if !needs_depth {
                bind(&mut pass, Kind::Wipe);
                splatter.wipe(&mut pass);
                bind(&mut pass, resolve(false));
                splatter.draw_small(&mut pass);
            }
            bind(&mut pass, resolve(true));
            splatter.draw_small(&mut pass);
            bind(&mut pass, surface(false));
            splatter.draw_large(&mut pass);
        } else if let Some(inspected) = inspected.as_ref().filter(|_| !is_plain) {
            inspected.draw_surfaces(&mut pass, &mut self.pipelines, samples);
        } else if wireframe {
            bind(&mut pass, surface(false));
            draw_triangles(&mut pass, buffers, true);
        } else {
            for (list, culls_backs) in [(0, culls_backs), (1, false)] {
                bind(&mut pass, surface(culls_backs));
                draw_list(&mut pass, buffers, list);
            }
        }
        if let Some(inspected) = &inspected {
            inspected.draw_ground(&mut pass, &mut self.pipelines, samples);
        }
        inputs.draw_lines(&mut pass, &self.gpu, &mut self.pipelines, samples, inks);
        if let Some(arguments) = &silhouettes {
            let kind = Kind::Silhouettes { clips: features.clips };
            pass.set_pipeline(self.pipelines.get(&self.gpu, kind, samples));
            pass.draw_indirect(arguments, 0);
        }
        // After the lines, whose depth bias would bring them through.
        if let Some(inspected) = &inspected {
            inspected.draw_caps(&mut pass, &mut self.pipelines, samples);
        }
        if stage == Stage::First {
            drop(pass);
            if is_occluded {
                self.ambient.take_if(|ambient| ambient.size_px != size_px);
                let ambient = self.ambient.get_or_insert_with(|| Ambient::new(&self.gpu, size_px));
                ambient.encode(&self.gpu, encoder, &mut self.pipelines, attachments, &inputs);
            }
            if let Some(inspected) = &inspected {
                inspected.sum_layers(encoder, &mut self.pipelines, &attachments.depth, &inputs);
            }
            pass = attachments.begin(encoder, &canvas, needs_depth, Stage::Last);
            pass.set_bind_group(0, &*bindings, &[]);
        }
        if let Some(inspected) = &inspected {
            inspected.blend_layers(&mut pass, &mut self.pipelines, samples);
            inspected.draw_section(&mut pass, &mut self.pipelines, samples);
        }
        if let Some(highlights) = &highlights {
            pass.set_pipeline(self.pipelines.get(&self.gpu, Kind::Fills, samples));
            highlights.draw_fills(&mut pass);
            pass.set_pipeline(self.pipelines.get(&self.gpu, Kind::Marks, samples));
            highlights.draw_lines(&mut pass);
        }
        if self.marks.strokes.is_some() {
            pass.set_pipeline(self.pipelines.get(&self.gpu, Kind::Marks, samples));
            self.marks.draw(&mut pass);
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
        drop(pass);
        exchange(encoder, Direction::Export);
    }
}
