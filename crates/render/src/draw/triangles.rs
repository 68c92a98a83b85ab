//! The indirect draws of a tessellation's triangles.

use std::mem::offset_of;

use wgpu::BufferUsages;

use crate::gpu::Gpu;
use crate::layout::Commands;
use crate::tessellate::buffers::Buffers;

/// Draws both lists. If `pulled`, the vertex shader reads the indices itself.
pub(super) fn draw_triangles(pass: &mut wgpu::RenderPass, buffers: &Buffers, pulled: bool) {
    if pulled {
        pass.draw_indirect(&buffers.commands, offset_of!(Commands, pulled) as u64);
    } else {
        (0..2).for_each(|list| draw_list(pass, buffers, list));
    }
}

pub(super) fn draw_list(pass: &mut wgpu::RenderPass, buffers: &Buffers, list: u64) {
    pass.set_index_buffer(buffers.indices.slice(..), wgpu::IndexFormat::Uint32);
    pass.draw_indexed_indirect(&buffers.commands, offset_of!(Commands, indexed) as u64 + 32 * list);
}

/// The arguments that run a vertex shader over all triangles several times.
pub(super) fn repeated_draw(
    gpu: &Gpu,
    encoder: &mut wgpu::CommandEncoder,
    buffers: &Buffers,
    times: u32,
) -> wgpu::Buffer {
    let arguments =
        gpu.buffer("repeated draw", 16, BufferUsages::INDIRECT | BufferUsages::COPY_DST);
    gpu.queue.write_buffer(&arguments, 0, bytemuck::bytes_of(&[0, times, 0, 0]));
    encoder.copy_buffer_to_buffer(
        &buffers.commands,
        offset_of!(Commands, pulled) as u64,
        &arguments,
        0,
        4,
    );
    arguments
}
