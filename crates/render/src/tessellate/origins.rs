//! Notes the patch and the parameters of each vertex, for pixels that need the true surface.

use patchlight_shaders::Pass;
use wgpu::{Buffer, BufferUsages, ComputePipeline, ShaderStages};

use super::Tessellator;
use super::passes;
use crate::Model;
use crate::gpu::{Gpu, HEAP, Layout, STORAGE, UNIFORM};

#[derive(Debug)]
pub(crate) struct Origins {
    layouts: [Layout; 2],
    pipeline: ComputePipeline,
    /// As large as the vertex buffer.
    pub(crate) buffer: Buffer,
}

impl Origins {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        // The other passes use all the storage bindings that a stage may have, so some are left out.
        let mut shared = [(ShaderStages::COMPUTE, STORAGE); 12];
        (shared[0].1, shared[2].1, shared[10].1, shared[11].1) = (UNIFORM, HEAP, HEAP, HEAP);
        for unused in [1, 6, 7, 9, 10, 11] {
            shared[unused].0 = ShaderStages::NONE;
        }
        let shared = gpu.layout(&shared);
        let own = [UNIFORM, STORAGE].map(|binding| (ShaderStages::COMPUTE, binding));
        let own = gpu.layout_after(&[&shared], &own);
        Self {
            pipeline: gpu.compute_pipeline(&own, Pass::Origins, None, &[]),
            layouts: [shared, own],
            buffer: gpu.buffer("origins", 16, BufferUsages::STORAGE),
        }
    }

    pub(crate) fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        tessellator: &Tessellator,
        model: &Model,
    ) {
        let Tessellator { gpu, buffers, plan, occlusion, .. } = tessellator;
        if self.buffer.size() != buffers.vertices.size() {
            self.buffer = gpu.buffer("origins", buffers.vertices.size(), BufferUsages::STORAGE);
        }
        let own = [&buffers.commands, &self.buffer].map(Buffer::as_entire_binding);
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_bind_group(
            0,
            &gpu.bind(&self.layouts[0], passes::resources(buffers, occlusion.with_tiles(model))),
            &[],
        );
        pass.set_bind_group(1, &gpu.bind(&self.layouts[1], own), &[]);
        passes::for_each_job(&mut pass, &self.pipeline, plan.job_count.max(plan.fetched.count()));
    }
}
