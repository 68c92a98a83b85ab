//! The compute pipelines, and the order that they run in.

use std::mem::offset_of;

use patchlight_shaders::Pass;
use wgpu::{BindGroup, ComputePass, ComputePipeline, ShaderStages};

use super::buffers::Buffers;
use super::reports::{Report, STAGES};
use crate::gpu::{Gpu, HEAP, Layout, STORAGE, UNIFORM};
use crate::layout::{CLASS_COUNT, Commands, Frame, GROUP_SIZE, GROUPS_PER_ROW};

/// The heap, the pool and the tiles of the occluders.
pub(super) type Textures<'a> = [&'a wgpu::TextureView; 3];

#[derive(Clone, Debug)]
pub(super) struct Passes {
    layout: Layout,
    launch_layout: Layout,
    levels: ComputePipeline,
    allocate: ComputePipeline,
    launch: ComputePipeline,
    /// Only the classes that a model has are built.
    rows: [Option<ComputePipeline>; CLASS_COUNT],
    strips: ComputePipeline,
    stitch: ComputePipeline,
    /// To reserve room for clusters and to gather them. Built once there may be any.
    for_clusters: Option<[ComputePipeline; 2]>,
}

#[derive(Debug)]
pub(super) struct Bindings {
    all: BindGroup,
    launch: BindGroup,
    generation: u64,
    textures: [wgpu::TextureView; 3],
}

impl Bindings {
    pub(super) fn are_for(&self, buffers: &Buffers, textures: Textures) -> bool {
        self.generation == buffers.generation && self.textures.each_ref() == textures
    }
}

impl Passes {
    pub(super) fn new(gpu: &Gpu) -> Self {
        let mut all = [(ShaderStages::COMPUTE, STORAGE); 12];
        all[0].1 = UNIFORM;
        let launch_layout = gpu.layout(&all[..3]);
        (all[2].1, all[10].1, all[11].1) = (HEAP, HEAP, HEAP);
        let layout = gpu.layout(&all);
        let [levels, allocate, strips, stitch] =
            [Pass::Levels, Pass::Allocate, Pass::Strips, Pass::Stitch]
                .map(|pass| gpu.compute_pipeline(&layout, pass, None, &[]));
        let launch = gpu.compute_pipeline(&launch_layout, Pass::Launch, None, &[]);
        Self {
            layout,
            launch_layout,
            levels,
            allocate,
            launch,
            rows: Default::default(),
            strips,
            stitch,
            for_clusters: None,
        }
    }

    /// Builds the row kernels of these classes, given as one bit each, and what `fetches` need.
    pub(super) fn prepare(&mut self, gpu: &Gpu, classes: u32, fetches: bool) {
        if fetches && self.for_clusters.is_none() {
            let build = |pass| gpu.compute_pipeline(&self.layout, pass, None, &[]);
            self.for_clusters = Some([Pass::Reserve, Pass::Gather].map(build));
        }
        for class in (0..CLASS_COUNT).filter(|class| classes >> class & 1 != 0) {
            self.rows[class].get_or_insert_with(|| {
                gpu.compute_pipeline(&self.layout, Pass::Rows(class), None, &[])
            });
        }
    }

    pub(super) fn bind(&self, gpu: &Gpu, b: &Buffers, textures: Textures) -> Bindings {
        let launch = [&b.frame, &b.counters, &b.commands].map(wgpu::Buffer::as_entire_binding);
        Bindings {
            all: gpu.bind(&self.layout, resources(b, textures)),
            launch: gpu.bind(&self.launch_layout, launch),
            generation: b.generation,
            textures: textures.map(Clone::clone),
        }
    }

    /// Each stage is a pass of its own if they are timed, and otherwise all share one. Gives the
    /// number of dispatches.
    pub(super) fn encode(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        work: &Work,
        report: &Report,
    ) -> u32 {
        let mut dispatches = 0;
        let stages_per_pass = if report.timer().is_some() { 1 } else { STAGES.len() };
        for first in (0..STAGES.len()).step_by(stages_per_pass) {
            let timestamp_writes =
                report.timer().map(|query_set| wgpu::ComputePassTimestampWrites {
                    query_set,
                    beginning_of_pass_write_index: Some(2 * first as u32),
                    end_of_pass_write_index: Some(2 * first as u32 + 1),
                });
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: Some(STAGES[first]),
                timestamp_writes,
            });
            pass.set_bind_group(0, &work.bindings.all, &[]);
            for stage in first..first + stages_per_pass {
                dispatches += self.encode_stage(&mut pass, stage, work);
            }
        }
        dispatches
    }

    fn encode_stage(&self, pass: &mut ComputePass, stage: usize, work: &Work) -> u32 {
        let indirect = |pass: &mut ComputePass, pipeline, offset: usize| {
            pass.set_pipeline(pipeline);
            pass.dispatch_workgroups_indirect(work.commands, offset as u64);
            1
        };
        let Frame { job_count, fetch_count, .. } = *work.frame;
        let for_clusters = self.for_clusters.as_ref().filter(|_| fetch_count > 0);
        match STAGES[stage] {
            "allocate" => {
                let reserved =
                    for_clusters.map_or(0, |[reserve, _]| for_each_job(pass, reserve, fetch_count));
                let allocated = for_each_job(pass, &self.allocate, job_count);
                pass.set_pipeline(&self.launch);
                pass.set_bind_group(0, &work.bindings.launch, &[]);
                pass.dispatch_workgroups(1, 1, 1);
                pass.set_bind_group(0, &work.bindings.all, &[]);
                reserved + allocated + 1
            }
            "gather" => for_clusters
                .map_or(0, |[_, gather]| indirect(pass, gather, offset_of!(Commands, gather))),
            _ if job_count == 0 => 0,
            "levels" => for_each_job(pass, &self.levels, job_count),
            "rows" => (0..CLASS_COUNT)
                .filter(|class| work.classes >> class & 1 != 0)
                .filter_map(|class| {
                    let offset = offset_of!(Commands, rows) + class * size_of::<[u32; 4]>();
                    Some(indirect(pass, self.rows[class].as_ref()?, offset))
                })
                .sum(),
            "strips" => indirect(pass, &self.strips, offset_of!(Commands, strips)),
            _ => indirect(pass, &self.stitch, offset_of!(Commands, stitch)),
        }
    }
}

/// The contents of the bind group that the passes share.
pub(super) fn resources<'a>(
    b: &'a Buffers,
    textures: Textures<'a>,
) -> [wgpu::BindingResource<'a>; 12] {
    let [heap, pool, tiles] = textures.map(wgpu::BindingResource::TextureView);
    [
        b.frame.as_entire_binding(),
        b.counters.as_entire_binding(),
        heap,
        b.jobs.as_entire_binding(),
        b.slots.as_entire_binding(),
        b.rows.as_entire_binding(),
        b.vertices.as_entire_binding(),
        b.indices.as_entire_binding(),
        b.ring_parameters.as_entire_binding(),
        b.segments.as_entire_binding(),
        pool,
        tiles,
    ]
}

/// Gives the number of dispatches.
pub(super) fn for_each_job(pass: &mut ComputePass, pipeline: &ComputePipeline, count: u32) -> u32 {
    let groups = count.div_ceil(GROUP_SIZE);
    if groups > 0 {
        pass.set_pipeline(pipeline);
        pass.dispatch_workgroups(groups.min(GROUPS_PER_ROW), groups.div_ceil(GROUPS_PER_ROW), 1);
    }
    u32::from(groups > 0)
}

/// One frame's inputs to the passes.
pub(super) struct Work<'a> {
    pub(super) bindings: &'a Bindings,
    pub(super) commands: &'a wgpu::Buffer,
    pub(super) frame: &'a Frame,
    pub(super) classes: u32,
}
