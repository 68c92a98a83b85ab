//! Shadow maps, drawn from a tessellation of the whole model that is made once and kept.

use bytemuck::Zeroable;
use glam::{DMat3, DMat4, DVec3, DVec4, UVec2};
use patchlight_patches::Change;
use patchlight_scene::Camera;
use wgpu::{BufferUsages, TextureUsages, TextureView};

use super::pipelines::{Kind, Pipelines};
use super::triangles::draw_triangles;
use super::{lights, uniform};
use crate::gpu::{CAN_BLOCK, DEPTH_FORMAT, Gpu, begin_kept, block_on};
use crate::keep::Keeper;
use crate::layout::{self, Effects};
use crate::plan::{Goal, Needs};
use crate::tessellate::{Tessellator, until_complete};
use crate::{Model, Style, View};

const MAP_PX: u32 = 2048;
/// A map's side, in diagonals of the model. The margin stays empty, for points beyond the map.
const MAP_SIDE: f64 = 1.02;
const CASTER_BUDGET: u64 = 1 << 28;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Casters {
    /// It is not known how much room they take.
    Unknown,
    /// They take about the room that they had.
    Edited,
    Made,
}

#[derive(Debug)]
pub(super) struct Shadows {
    gpu: Gpu,
    casters: Tessellator,
    state: Casters,
    pub(super) maps: TextureView,
    /// What each map was drawn for: the direction of its light, and the clipping planes.
    drawn: [Option<(DVec3, [DVec4; 3])>; lights::MOST],
}

impl Shadows {
    pub(super) fn new(gpu: &Gpu, frames: &Tessellator) -> Self {
        Self {
            gpu: gpu.clone(),
            casters: frames.sibling(CASTER_BUDGET),
            state: Casters::Unknown,
            maps: maps(gpu, 1, 1),
            drawn: Default::default(),
        }
    }

    pub(super) fn reset(&mut self) {
        self.state = Casters::Unknown;
    }

    pub(super) fn follow(&mut self, changes: &[Change]) {
        if self.state != Casters::Unknown {
            self.casters.follow(changes);
            self.state = Casters::Edited;
        }
    }

    /// Whether the casters that have finished fitted their buffers. If not, they are made again.
    pub(super) fn poll(&mut self) -> bool {
        let is_complete = self.casters.poll().is_none_or(|stats| stats.complete);
        if !is_complete && self.state == Casters::Made {
            self.state = Casters::Edited;
        }
        is_complete
    }

    /// Tessellates all that is not hidden to a texel of the maps, unless that is up to date.
    /// It waits for a new model's where it can, but not for those of an edit.
    pub(super) fn make_casters(&mut self, model: &mut Model, keeper: &mut Keeper, keeps: bool) {
        if self.state == Casters::Made {
            return;
        }
        let (gpu, count) = (&self.gpu, lights::shadow_map_count(model.scene()));
        let texture = self.maps.texture();
        if texture.width() != MAP_PX || (texture.depth_or_array_layers() as usize) < count {
            self.maps = maps(gpu, MAP_PX, count);
        }
        // A parallel view has the same error everywhere, so its triangles suit every light.
        let center = model.patches().bounds().center();
        let mut camera = Camera::new(center + DVec3::X * model.unit, center, DVec3::Z);
        (camera.orthographic, camera.fov_deg) = (true, 2.0 * (0.5 * MAP_SIDE).atan().to_degrees());
        let view = View { error_px: 1.0, ..View::new(camera, UVec2::splat(MAP_PX)) };
        let goal =
            Goal::Everything(view, Needs { facets: true, takes_kept: keeps, ..Needs::default() });
        let mut submit = |casters: &mut Tessellator, model: &mut Model| {
            keeper.plan(casters, model, &goal);
            casters.submit(model);
        };
        if self.state == Casters::Unknown {
            self.casters.reset(model);
        }
        if self.state == Casters::Edited || !CAN_BLOCK {
            submit(&mut self.casters, model);
        } else {
            let made = block_on(until_complete(async || {
                submit(&mut self.casters, model);
                self.casters.wait().await
            }));
            // A model that cannot be tessellated casts nothing. The frame itself reports the fault.
            if made.is_err() {
                self.casters.reset(model);
            }
        }
        (self.state, self.drawn) = (Casters::Made, Default::default());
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
        for (k, towards) in directions.take(lights::shadow_map_count(model.scene())).enumerate() {
            let (x, y) = towards.any_orthonormal_pair();
            let axes = DMat3::from_cols(2.0 * x, 2.0 * y, towards).transpose() * MAP_SIDE.recip();
            let clip_from_casters =
                DMat4::from_translation(0.5 * DVec3::Z) * DMat4::from_mat3(axes);
            effects.shadow_from_model[k] =
                (texture_from_clip * clip_from_casters * from_view).as_mat4().to_cols_array_2d();
            let planes = uniform::clip_planes(model, center, style);
            let wanted = Some((towards, planes));
            if std::mem::replace(&mut self.drawn[k], wanted) == wanted {
                continue;
            }

            let light = layout::View {
                clip_from_model: clip_from_casters.as_mat4().to_cols_array_2d(),
                clip_planes: planes.map(|plane| plane.as_vec4().into()),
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
            let mut pass = begin_kept(encoder, None, &map);
            pass.set_bind_group(0, &pipelines.bind(gpu, &uniform, materials, buffers), &[]);
            pass.set_vertex_buffer(0, buffers.vertices.slice(..));
            let has_holes = style.clips() || model.palette.has_glass;
            pass.set_pipeline(pipelines.get(gpu, Kind::Casters { has_holes }, 1));
            draw_triangles(&mut pass, buffers, false);
        }
    }
}
