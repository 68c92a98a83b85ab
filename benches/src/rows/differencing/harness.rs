//! Runs and times kernels on the bindings of the row pass.

use std::sync::mpsc;
use std::time::Instant;

use anyhow::Result;
use bytemuck::{Pod, Zeroable, cast_slice};
use wgpu::util::DeviceExt;
use wgpu::{BindingType, BufferBindingType, BufferUsages};

use super::rivals;
use super::workload::{HEAP_WIDTH, Workload};
use crate::gpu::Gpu;
use crate::table::median;

const GROUP_SIZE: u32 = 64;
const GROUPS_PER_ROW: u32 = 4096;
const SAMPLES: usize = 7;
/// A sample repeats its dispatch for about this long, so that submitting it hardly counts.
const SAMPLE_MS: f64 = 30.0;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Vertex {
    pub(super) position: [f32; 3],
    pub(super) surface: u32,
}

#[derive(Debug)]
pub(super) struct Kernel {
    pipeline: wgpu::ComputePipeline,
    groups: u32,
}

#[derive(Debug)]
pub(super) struct Harness {
    module: wgpu::ShaderModule,
    layout: wgpu::PipelineLayout,
    bindings: wgpu::BindGroup,
    vertices: wgpu::Buffer,
    row_count: u32,
    vertex_count: u32,
}

impl Harness {
    pub(super) fn new(gpu: &Gpu, work: &Workload) -> Self {
        let device = &gpu.device;
        let buffer = |contents: &[u8], usage| {
            let descriptor = wgpu::util::BufferInitDescriptor { label: None, contents, usage };
            device.create_buffer_init(&descriptor)
        };
        let row_count = work.rows.len() as u32;
        // With one class, every range of rows may start at 0 and every counter may be its length.
        let frame = buffer(&[0; 1024], BufferUsages::UNIFORM);
        let counters = buffer(cast_slice(&[row_count; 64]), BufferUsages::STORAGE);
        let heap = heap(gpu, &work.heap);
        let rows = buffer(cast_slice(&work.rows), BufferUsages::STORAGE);
        let vertices = buffer(
            cast_slice(&vec![Vertex::zeroed(); work.vertex_count as usize]),
            BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST,
        );

        let of = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let storage = of(BufferBindingType::Storage { read_only: false });
        let texture = BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let all = [
            (0, of(BufferBindingType::Uniform), frame.as_entire_binding()),
            (1, storage, counters.as_entire_binding()),
            (2, texture, wgpu::BindingResource::TextureView(&heap)),
            (5, storage, rows.as_entire_binding()),
            (6, storage, vertices.as_entire_binding()),
        ];
        let visibility = wgpu::ShaderStages::COMPUTE;
        let group = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &all.each_ref().map(|&(binding, ty, _)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty,
                count: None,
            }),
        });
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &group,
            entries: &all.map(|(binding, _, resource)| wgpu::BindGroupEntry { binding, resource }),
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&group)],
            ..Default::default()
        });
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some(work.kind.name),
            source: wgpu::ShaderSource::Wgsl(rivals::source(work).into()),
        });
        Self { module, layout, bindings, vertices, row_count, vertex_count: work.vertex_count }
    }

    pub(super) fn for_each_row(&self, gpu: &Gpu, entry_point: &str) -> Kernel {
        self.kernel(gpu, entry_point, self.row_count)
    }

    pub(super) fn for_each_vertex(&self, gpu: &Gpu, entry_point: &str) -> Kernel {
        self.kernel(gpu, entry_point, self.vertex_count)
    }

    fn kernel(&self, gpu: &Gpu, entry_point: &str, invocations: u32) -> Kernel {
        let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(entry_point),
            layout: Some(&self.layout),
            module: &self.module,
            entry_point: Some(entry_point),
            compilation_options: Default::default(),
            cache: None,
        });
        Kernel { pipeline, groups: invocations.div_ceil(GROUP_SIZE) }
    }

    /// What a kernel writes into a cleared buffer.
    pub(super) fn output(&self, gpu: &Gpu, kernel: &Kernel) -> Result<Vec<Vertex>> {
        let staging = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: self.vertices.size(),
            usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.clear_buffer(&self.vertices, 0, None);
        self.encode(&mut encoder, kernel, 1);
        encoder.copy_buffer_to_buffer(&self.vertices, 0, &staging, 0, None);
        let (sender, mapped) = mpsc::channel();
        encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |outcome| {
            _ = sender.send(outcome);
        });
        gpu.finish(encoder)?;
        mapped.recv()??;
        let bytes = staging.get_mapped_range(..)?;
        Ok(bytes.chunks_exact(size_of::<Vertex>()).map(bytemuck::pod_read_unaligned).collect())
    }

    /// The median milliseconds of each kernel's dispatch. They take turns, and so share any noise.
    pub(super) fn race<const N: usize>(
        &self,
        gpu: &Gpu,
        kernels: [&Kernel; N],
    ) -> Result<[f64; N]> {
        let mut repeats = [1; N];
        let mut samples = [const { Vec::new() }; N];
        // The first two rounds compile the kernels and settle the repeats.
        for round in 0..2 + SAMPLES {
            for (k, kernel) in kernels.iter().enumerate() {
                let mut encoder = gpu.device.create_command_encoder(&Default::default());
                self.encode(&mut encoder, kernel, repeats[k]);
                let start = Instant::now();
                gpu.finish(encoder)?;
                let ms = start.elapsed().as_secs_f64() * 1e3 / f64::from(repeats[k]);
                if round < 2 {
                    repeats[k] = (SAMPLE_MS / ms).clamp(1.0, 1000.0) as u32;
                } else {
                    samples[k].push(ms);
                }
            }
        }
        Ok(samples.map(median))
    }

    fn encode(&self, encoder: &mut wgpu::CommandEncoder, kernel: &Kernel, repeats: u32) {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&kernel.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
        let groups = kernel.groups;
        for _ in 0..repeats {
            pass.dispatch_workgroups(
                groups.min(GROUPS_PER_ROW),
                groups.div_ceil(GROUPS_PER_ROW),
                1,
            );
        }
    }
}

fn heap(gpu: &Gpu, texels: &[[u32; 4]]) -> wgpu::TextureView {
    let height = texels.len() as u32 / HEAP_WIDTH;
    let descriptor = wgpu::TextureDescriptor {
        label: Some("heap"),
        size: wgpu::Extent3d { width: HEAP_WIDTH, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba32Uint,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let data = cast_slice(texels);
    let texture =
        gpu.device.create_texture_with_data(&gpu.queue, &descriptor, Default::default(), data);
    texture.create_view(&Default::default())
}
