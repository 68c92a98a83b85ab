//! Culls single triangles before a software rasteriser gets them. `sieve.wgsl` says how.

use std::mem::offset_of;

use patchlight_shaders::Pass;
use wgpu::{BindGroup, Buffer, BufferUsages, ComputePipeline, ShaderStages};

use crate::gpu::{Gpu, Layout, STORAGE};
use crate::layout::Commands;
use crate::tessellate::buffers::Buffers;

/// With fewer triangles, the extra passes cost more than they save.
pub(super) const LEAST_TRIANGLES: u64 = 20_000;
/// The bytes of an indexed draw's arguments.
const DRAW_SIZE: u64 = 20;

#[derive(Debug)]
pub(super) struct Sieve {
    lists_layout: Layout,
    depth_layout: Layout,
    /// Without and with closed shells.
    sift: [Option<ComputePipeline>; 2],
    rescue: Option<ComputePipeline>,
    draws: Buffer,
    /// The surviving indices, and the bind group that has them.
    lists: Option<(Buffer, BindGroup)>,
    depth: Option<(wgpu::TextureView, BindGroup)>,
}

/// What the sieve shares with the draws.
pub(super) struct Inputs<'a> {
    pub(super) gpu: &'a Gpu,
    pub(super) buffers: &'a Buffers,
    pub(super) bindings: &'a BindGroup,
}

impl Sieve {
    pub(super) fn new(gpu: &Gpu, shared: &Layout) -> Self {
        let depth = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Depth,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let lists_layout = gpu.layout_after(&[shared], &[(ShaderStages::COMPUTE, STORAGE); 3]);
        let depth_layout =
            gpu.layout_after(&[shared, &lists_layout], &[(ShaderStages::COMPUTE, depth)]);
        let usage = BufferUsages::STORAGE | BufferUsages::INDIRECT | BufferUsages::COPY_DST;
        let draws = gpu.buffer("sifted draws", 2 * DRAW_SIZE, usage);
        Self {
            lists_layout,
            depth_layout,
            sift: [None, None],
            rescue: None,
            draws,
            lists: None,
            depth: None,
        }
    }

    /// Fills the first draw.
    pub(super) fn sift(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        inputs: &Inputs,
        culls_backs: bool,
    ) {
        let (gpu, size) = (inputs.gpu, inputs.buffers.indices.size());
        self.lists.take_if(|(sifted, _)| sifted.size() != size);
        let (_, lists) = self.lists.get_or_insert_with(|| {
            let sifted = gpu.buffer("sifted", size, BufferUsages::STORAGE | BufferUsages::INDEX);
            let marks =
                gpu.buffer("facing away", 4 * size.div_ceil(32 * 12), BufferUsages::STORAGE);
            let lists = gpu.bind(
                &self.lists_layout,
                [&self.draws, &sifted, &marks].map(Buffer::as_entire_binding),
            );
            (sifted, lists)
        });
        gpu.queue.write_buffer(&self.draws, 0, bytemuck::bytes_of(&[[0_u32, 1, 0, 0, 0]; 2]));
        let pipeline = self.sift[usize::from(culls_backs)].get_or_insert_with(|| {
            gpu.compute_pipeline(
                &self.lists_layout,
                Pass::Sieve,
                Some("sift"),
                &[("CULLS_BACKS", culls_backs.into())],
            )
        });
        dispatch(encoder, inputs, pipeline, &[lists]);
    }

    /// Fills the second draw, given the depths that the first has left.
    pub(super) fn rescue(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        inputs: &Inputs,
        depth: &wgpu::TextureView,
    ) {
        let (gpu, Some((_, lists))) = (inputs.gpu, &self.lists) else { return };
        self.depth.take_if(|(view, _)| view != depth);
        let bind = || {
            (
                depth.clone(),
                gpu.bind(&self.depth_layout, [wgpu::BindingResource::TextureView(depth)]),
            )
        };
        let (_, depth) = self.depth.get_or_insert_with(bind);
        let pipeline = self.rescue.get_or_insert_with(|| {
            gpu.compute_pipeline(
                &self.depth_layout,
                Pass::Sieve,
                Some("rescue"),
                &[("CULLS_BACKS", 0.0)],
            )
        });
        dispatch(encoder, inputs, pipeline, &[lists, depth]);
    }

    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass, draw: u64) {
        if let Some((sifted, _)) = &self.lists {
            pass.set_index_buffer(sifted.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed_indirect(&self.draws, draw * DRAW_SIZE);
        }
    }
}

fn dispatch(
    encoder: &mut wgpu::CommandEncoder,
    inputs: &Inputs,
    pipeline: &ComputePipeline,
    groups: &[&BindGroup],
) {
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(pipeline);
    for (&group, index) in [&inputs.bindings].into_iter().chain(groups).zip(0..) {
        pass.set_bind_group(index, group, &[]);
    }
    pass.dispatch_workgroups_indirect(&inputs.buffers.commands, offset_of!(Commands, sieve) as u64);
}
