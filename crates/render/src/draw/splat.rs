//! Rasterises small triangles and borders in compute. `splat.wgsl` and `ink.wgsl` say why and how.

use std::mem::offset_of;

use glam::UVec2;
use patchlight_shaders::Pass;
use rustc_hash::FxHashMap;
use wgpu::{BindGroup, Buffer, BufferUsages, ComputePipeline, ShaderStages};

use crate::gpu::{Gpu, Layout, SPLAT_FEATURES, STORAGE};
use crate::layout::{BAND_PX, Commands, STAMP_SHIFT, TILE_PX};
use crate::tessellate::buffers::Buffers;

/// In a picture with more pixels than this for each triangle, most pixels are of large triangles, and
/// llvmpipe's rasteriser is faster alone. It is the break-even of CAD parts that fill the view.
const MOST_PIXELS_EACH: f64 = 135.0;

/// What the shader is specialised for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Kernel {
    pub(super) culls_backs: bool,
    pub(super) has_facets: bool,
}

#[derive(Debug)]
pub(super) struct Splatter {
    gpu: Gpu,
    layout: Layout,
    pipelines: FxHashMap<Kernel, ComputePipeline>,
    ink: Option<ComputePipeline>,
    /// The arguments of the large triangles' draw.
    large: Buffer,
    targets: Option<Targets>,
}

/// What depends on the sizes of the picture and of the index buffer.
#[derive(Debug)]
struct Targets {
    size_px: UVec2,
    /// That of the newest pixels, in its place in their words.
    stamp: u32,
    pixels: Buffer,
    tiles: Buffer,
    large_indices: Buffer,
    for_splat: BindGroup,
    for_resolve: BindGroup,
}

fn pixel_bytes(size_px: UVec2) -> u64 {
    8 * u64::from(size_px.x) * u64::from(size_px.y.next_multiple_of(BAND_PX))
}

fn tile_count(size_px: UVec2) -> u32 {
    size_px.map(|side| side.div_ceil(TILE_PX)).element_product()
}

impl Splatter {
    /// The gain is measured on software adapters only, so the others keep to their rasterisers.
    pub(super) fn suits(gpu: &Gpu, size_px: UVec2, triangles: f64) -> bool {
        gpu.is_software
            && triangles * MOST_PIXELS_EACH > size_px.as_dvec2().element_product()
            && gpu.device.features().contains(SPLAT_FEATURES)
            && pixel_bytes(size_px) <= gpu.max_binding()
    }

    pub(super) fn new(gpu: &Gpu, shared: &Layout) -> Self {
        let usage = BufferUsages::STORAGE | BufferUsages::INDIRECT | BufferUsages::COPY_DST;
        let large = gpu.buffer("large triangles' draw", 20, usage);
        gpu.queue.write_buffer(&large, 0, bytemuck::bytes_of(&[0_u32, 1, 0, 0, 0]));
        Self {
            gpu: gpu.clone(),
            layout: gpu.layout_after(&[shared], &[(ShaderStages::COMPUTE, STORAGE); 4]),
            pipelines: FxHashMap::default(),
            ink: None,
            large,
            targets: None,
        }
    }

    /// Makes room for a picture of this size and for all of the triangles.
    pub(super) fn prepare(&mut self, resolve: &Layout, buffers: &Buffers, size_px: UVec2) {
        let (gpu, index_bytes) = (&self.gpu, buffers.indices.size());
        self.targets.take_if(|t| (t.size_px, t.large_indices.size()) != (size_px, index_bytes));
        self.targets.get_or_insert_with(|| {
            let storage = |label, size, also| gpu.buffer(label, size, BufferUsages::STORAGE | also);
            let pixels = storage("pixels", pixel_bytes(size_px), BufferUsages::COPY_DST);
            let tiles =
                storage("tiles", 4 + 4 * u64::from(tile_count(size_px)), BufferUsages::COPY_DST);
            let large_indices = storage("large triangles", index_bytes, BufferUsages::INDEX);
            let all = [&pixels, &tiles, &self.large, &large_indices];
            let for_splat = gpu.bind(&self.layout, all.map(Buffer::as_entire_binding));
            let for_resolve = gpu.bind(resolve, [&pixels, &tiles].map(Buffer::as_entire_binding));
            Targets { size_px, stamp: 0, pixels, tiles, large_indices, for_splat, for_resolve }
        });
    }

    pub(super) fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        buffers: &Buffers,
        shared: &BindGroup,
        kernel: Kernel,
        inks: bool,
    ) {
        let Some(targets) = &mut self.targets else { return };
        let pipeline = self.pipelines.entry(kernel).or_insert_with(|| {
            let constants = [
                ("CULLS_BACKS", kernel.culls_backs.into()),
                ("HAS_FACETS", kernel.has_facets.into()),
            ];
            self.gpu.compute_pipeline(&self.layout, Pass::Splat, None, &constants)
        });
        targets.stamp = targets.stamp.checked_add(1 << STAMP_SHIFT).unwrap_or_else(|| {
            encoder.clear_buffer(&targets.pixels, 0, None);
            1 << STAMP_SHIFT
        });
        encoder.clear_buffer(&self.large, 0, Some(4));
        encoder.clear_buffer(&targets.tiles, 0, None);
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, shared, &[]);
        pass.set_bind_group(1, &targets.for_splat, &[]);
        pass.dispatch_workgroups_indirect(&buffers.commands, offset_of!(Commands, splat) as u64);
        if inks {
            let build = || self.gpu.compute_pipeline(&self.layout, Pass::Ink, None, &[]);
            pass.set_pipeline(self.ink.get_or_insert_with(build));
            pass.dispatch_workgroups_indirect(&buffers.commands, offset_of!(Commands, ink) as u64);
        }
    }

    /// What the view's uniform must hold for the frame last encoded.
    pub(super) fn stamp(&self) -> u32 {
        self.targets.as_ref().map_or(0, |targets| targets.stamp)
    }

    /// Draws with a resolving pipeline.
    pub(super) fn draw_small(&self, pass: &mut wgpu::RenderPass) {
        if let Some(targets) = &self.targets {
            pass.set_bind_group(1, &targets.for_resolve, &[]);
            pass.draw(0..6 * tile_count(targets.size_px), 0..1);
        }
    }

    /// Draws with the wiping pipeline.
    pub(super) fn wipe(&self, pass: &mut wgpu::RenderPass) {
        if let Some(targets) = &self.targets {
            pass.set_bind_group(1, &targets.for_resolve, &[]);
            pass.draw(0..6, 0..1);
        }
    }

    /// Draws with the surface pipeline.
    pub(super) fn draw_large(&self, pass: &mut wgpu::RenderPass) {
        if let Some(targets) = &self.targets {
            pass.set_index_buffer(targets.large_indices.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed_indirect(&self.large, 0);
        }
    }
}
