//! Draws the depths of the largest kept triangles, so that the clusters behind them can be skipped.
//!
//! The occluders are among the frame's own triangles, and are drawn with its own samples. So the
//! picture is the same as without, and nothing is carried over from the frame before.

use glam::UVec2;
use patchlight_shaders::Pass;
use wgpu::{
    BindingResource, BindingType, BufferUsages, ShaderStages, TextureFormat, TextureUsages,
    TextureView,
};

use super::passes::{Textures, for_each_job};
use crate::Model;
use crate::gpu::{DEPTH_FORMAT, Gpu, HEAP, Layout, STORAGE, UNIFORM, begin_kept, depth_binding};
use crate::layout::{OCCLUDER_RUN, OCCLUSION_TILE_PX};

const TILE_FORMAT: TextureFormat = TextureFormat::R32Uint;
/// The side of a workgroup of `farthest.wgsl`.
const GROUP_TILES: u32 = 8;
const CORNER_BYTES: u64 = 16;

#[derive(Debug)]
pub(super) struct Occlusion {
    gpu: Gpu,
    /// The bits of the farthest depth in each tile.
    tiles: TextureView,
    /// Those of the occluders, in clip space.
    corners: wgpu::Buffer,
    /// For one sample and for four, each made when it is first needed.
    means: [Option<Means>; 2],
}

#[derive(Debug)]
struct Means {
    place_layout: Layout,
    place: wgpu::ComputePipeline,
    draw: wgpu::RenderPipeline,
    reduce_layout: Layout,
    reduce: wgpu::ComputePipeline,
    depths: Option<TextureView>,
}

fn tiles(gpu: &Gpu, counts: UVec2) -> TextureView {
    let usage = TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING;
    gpu.texture("tiles", counts.into(), TILE_FORMAT, 1, usage).create_view(&Default::default())
}

fn corners(gpu: &Gpu, bytes: u64) -> wgpu::Buffer {
    gpu.buffer("occluders", bytes, BufferUsages::STORAGE | BufferUsages::VERTEX)
}

fn size_of(view: &TextureView) -> UVec2 {
    UVec2::new(view.texture().width(), view.texture().height())
}

impl Occlusion {
    pub(super) fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            tiles: tiles(gpu, UVec2::ONE),
            corners: corners(gpu, CORNER_BYTES),
            means: [None, None],
        }
    }

    pub(super) fn with_tiles<'a>(&'a self, model: &'a Model) -> Textures<'a> {
        [&model.heap.texels.view, &model.kept.pool.texels.view, &self.tiles]
    }

    /// Fills the tiles. The frame's uniform says where in the heap the occluders are listed.
    pub(super) fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        (frame, model): (&wgpu::Buffer, &Model),
        (size_px, samples): (UVec2, u32),
        run_count: u32,
    ) {
        let (gpu, size_px) = (&self.gpu, size_px.max(UVec2::ONE));
        let counts = size_px.map(|side| side.div_ceil(OCCLUSION_TILE_PX));
        if size_of(&self.tiles) != counts {
            self.tiles = tiles(gpu, counts);
        }
        let [heap, pool, _] = self.with_tiles(model).map(TextureView::clone);
        let means =
            self.means[usize::from(samples > 1)].get_or_insert_with(|| Means::new(gpu, samples));
        means.depths.take_if(|depths| size_of(depths) != size_px);
        let depths = means.depths.get_or_insert_with(|| {
            let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
            let texture = gpu.texture("occluders", size_px.into(), DEPTH_FORMAT, samples, usage);
            texture.create_view(&Default::default())
        });

        let triangle_count = OCCLUDER_RUN * run_count;
        let bytes = 3 * u64::from(triangle_count) * CORNER_BYTES;
        if self.corners.size() < bytes {
            self.corners = corners(gpu, bytes + bytes / 4);
        }
        let [heap, pool] = [&heap, &pool].map(BindingResource::TextureView);
        let used =
            wgpu::BufferBinding { buffer: &self.corners, offset: 0, size: bytes.try_into().ok() };
        let all = [frame.as_entire_binding(), heap, pool, BindingResource::Buffer(used)];
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_bind_group(0, &gpu.bind(&means.place_layout, all), &[]);
        for_each_job(&mut pass, &means.place, triangle_count);
        drop(pass);

        let mut pass = begin_kept(encoder, None, depths);
        pass.set_pipeline(&means.draw);
        pass.set_vertex_buffer(0, self.corners.slice(..));
        pass.draw(0..3 * triangle_count, 0..1);
        drop(pass);

        let textures = [&*depths, &self.tiles].map(BindingResource::TextureView);
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&means.reduce);
        pass.set_bind_group(0, &gpu.bind(&means.reduce_layout, textures), &[]);
        pass.dispatch_workgroups(counts.x.div_ceil(GROUP_TILES), counts.y.div_ceil(GROUP_TILES), 1);
    }
}

impl Means {
    fn new(gpu: &Gpu, samples: u32) -> Self {
        let place_layout =
            gpu.layout(&[UNIFORM, HEAP, HEAP, STORAGE].map(|b| (ShaderStages::COMPUTE, b)));
        let place = gpu.compute_pipeline(&place_layout, Pass::Occluders, None, &[]);
        let draw = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("occluders"),
            layout: None,
            vertex: wgpu::VertexState {
                module: &gpu.shader(Pass::Occluders),
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(wgpu::VertexBufferLayout {
                    array_stride: CORNER_BYTES,
                    step_mode: wgpu::VertexStepMode::Vertex,
                    attributes: &wgpu::vertex_attr_array![0 => Float32x4],
                })],
            },
            primitive: wgpu::PrimitiveState {
                cull_mode: Some(wgpu::Face::Back),
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Greater),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
            fragment: None,
            multiview_mask: None,
            cache: gpu.cache.as_ref(),
        });
        let view_dimension = wgpu::TextureViewDimension::D2;
        let access = wgpu::StorageTextureAccess::WriteOnly;
        let tiles = BindingType::StorageTexture { access, format: TILE_FORMAT, view_dimension };
        let reduce_layout =
            gpu.layout(&[depth_binding(samples), tiles].map(|b| (ShaderStages::COMPUTE, b)));
        let reduce = gpu.compute_pipeline(&reduce_layout, Pass::Farthest(samples), None, &[]);
        Self { place_layout, place, draw, reduce_layout, reduce, depths: None }
    }
}
