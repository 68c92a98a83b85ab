//! Shadow maps, drawn from a tessellation of the whole model that is made once and kept.

use bytemuck::Zeroable;
use glam::{DMat3, DMat4, DVec3, DVec4, UVec2};
use patchlight_scene::{Camera, Scene};
use wgpu::{BufferUsages, TextureUsages, TextureView};

use super::pipelines::{Kind, Pipelines};
use super::{DEPTH_FORMAT, attachments, draw_triangles, lights, uniform};
use crate::gpu::Gpu;
use crate::layout::{self, Effects};
use crate::plan::Goal;
use crate::tessellate::Tessellator;
use crate::{Model, Style, View};

const MAP_PX: u32 = 2048;
/// A map's side, in diagonals of the model. The margin stays empty, for points beyond the map.
const MAP_SIDE: f64 = 1.02;
const CASTER_BUDGET: u64 = 1 << 28;

/// One for each of the scene's lights, or one for the studio's key light.
pub(super) fn map_count(scene: &Scene) -> usize {
    scene.lights.len().clamp(1, lights::MOST)
}

/// An array of depth textures.
pub(super) fn maps(gpu: &Gpu, side_px: u32, count: usize) -> TextureView {
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("shadow maps"),
        // OpenGL would take a single layer for a plain texture.
        size: wgpu::Extent3d {
            width: side_px,
            height: side_px,
            depth_or_array_layers: count.max(2) as u32,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: DEPTH_FORMAT,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    });
    texture.create_view(&Default::default())
}

#[derive(Debug)]
pub(super) struct Shadows {
    gpu: Gpu,
    casters: Tessellator,
    pub(super) has_casters: bool,
    pub(super) maps: TextureView,
    /// What each map was drawn for: the direction of its light, and the clipping plane.
    drawn: [Option<(DVec3, Option<DVec4>)>; lights::MOST],
}

impl Shadows {
    pub(super) fn new(gpu: &Gpu) -> Self {
        let mut casters = Tessellator::new(gpu);
        casters.budget = CASTER_BUDGET;
        let maps = maps(gpu, 1, 1);
        Self { gpu: gpu.clone(), casters, has_casters: false, maps, drawn: Default::default() }
    }

    /// Tessellates all that is not hidden to a texel of the maps, and waits for it.
    pub(super) fn make_casters(&mut self, model: &mut Model) {
        let (gpu, count) = (&self.gpu, map_count(model.scene()));
        let texture = self.maps.texture();
        if texture.width() != MAP_PX || (texture.depth_or_array_layers() as usize) < count {
            self.maps = maps(gpu, MAP_PX, count);
        }
        // A parallel view has the same error everywhere, so its triangles suit every light.
        let center = model.patches().bounds().center();
        let mut camera = Camera::new(center + DVec3::X * model.unit, center, DVec3::Z);
        (camera.orthographic, camera.fov_deg) = (true, 2.0 * (0.5 * MAP_SIDE).atan().to_degrees());
        let goal = Goal::Everything(View { camera, size_px: UVec2::splat(MAP_PX), error_px: 1.0 });
        self.casters.reset(model);
        let made = self.casters.until_complete(|casters| {
            let mut encoder = gpu.encoder();
            let report = casters.encode(&mut encoder, model, goal, false);
            casters.finish(&mut encoder, report);
            gpu.queue.submit([encoder.finish()]);
            Ok(())
        });
        // A model that cannot be tessellated casts nothing. The frame itself reports the fault.
        if made.is_err() {
            self.casters.reset(model);
        }
        (self.has_casters, self.drawn) = (true, Default::default());
    }

    /// Draws the maps that are out of date, and says in `effects` how to read them.
    pub(super) fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        (pipelines, materials): (&mut Pipelines, &wgpu::Buffer),
        (model, view, style): (&Model, &View, &Style),
        effects: &mut Effects,
    ) {
        let (gpu, buffers) = (&self.gpu, &self.casters.buffers);
        let center = model.patches().bounds().center();
        let from_view = DMat4::from_translation((view.origin() - center) / model.unit);
        let texture_from_clip = DMat4::from_translation(DVec3::new(0.5, 0.5, 0.0))
            * DMat4::from_scale(DVec3::new(0.5, -0.5, 1.0));
        effects.shadow_texel = (MAP_SIDE / f64::from(MAP_PX)) as f32;
        let directions = lights::directions(model.scene(), view);
        for (k, towards) in directions.take(map_count(model.scene())).enumerate() {
            let (x, y) = towards.any_orthonormal_pair();
            let axes = DMat3::from_cols(2.0 * x, 2.0 * y, towards).transpose() * MAP_SIDE.recip();
            let clip_from_casters =
                DMat4::from_translation(0.5 * DVec3::Z) * DMat4::from_mat3(axes);
            effects.shadow_from_model[k] =
                (texture_from_clip * clip_from_casters * from_view).as_mat4().to_cols_array_2d();
            let wanted = Some((towards, style.unit_clip_plane()));
            if std::mem::replace(&mut self.drawn[k], wanted) == wanted {
                continue;
            }

            let light = layout::View {
                clip_from_model: clip_from_casters.as_mat4().to_cols_array_2d(),
                clip_plane: uniform::clip_plane(model, center, style),
                ..Zeroable::zeroed()
            };
            let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
            let uniform = gpu.buffer("light", size_of_val(&light) as u64, usage);
            gpu.queue.write_buffer(&uniform, 0, bytemuck::bytes_of(&light));
            let map = self.maps.texture().create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer: k as u32,
                array_layer_count: Some(1),
                ..Default::default()
            });
            let mut pass = attachments::begin_kept(encoder, None, &map);
            pass.set_bind_group(0, &pipelines.bind(gpu, &uniform, materials, buffers), &[]);
            pass.set_vertex_buffer(0, buffers.vertices.slice(..));
            let has_holes = style.clip_plane.is_some() || model.palette.has_glass;
            pass.set_pipeline(pipelines.get(gpu, Kind::Casters { has_holes }, 1));
            (0..2).for_each(|list| draw_triangles(&mut pass, buffers, list, false));
        }
    }
}
