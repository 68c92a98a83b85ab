//! The indirect draws of a tessellation's triangles.

use std::mem::offset_of;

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
