//! What the passes of one frame share, and the lines that several of them draw.

use std::mem::offset_of;

use wgpu::{BindGroup, Buffer};

use super::canvas::Canvas;
use super::kinds::line_kinds;
use super::pipelines::{Kind, Pipelines};
use crate::Model;
use crate::gpu::Gpu;
use crate::layout::Commands;
use crate::tessellate::Tessellator;

pub(super) struct Inputs<'a> {
    pub(super) model: &'a Model,
    pub(super) tessellator: &'a Tessellator,
    pub(super) canvas: &'a Canvas<'a>,
    pub(super) materials: &'a Buffer,
    /// The first bind group.
    pub(super) shared: &'a BindGroup,
}

impl Inputs<'_> {
    pub(super) fn draw_lines(
        &self,
        pass: &mut wgpu::RenderPass,
        gpu: &Gpu,
        pipelines: &mut Pipelines,
        samples: u32,
        inked: bool,
    ) {
        for kind in line_kinds(gpu, self.model, self.canvas.style, samples, inked) {
            let arguments = match kind {
                Kind::Hairlines { .. } => offset_of!(Commands, hairlines),
                Kind::Borders { .. } => offset_of!(Commands, borders),
                _ => offset_of!(Commands, curves),
            };
            pass.set_pipeline(pipelines.get(gpu, kind, samples));
            pass.draw_indirect(&self.tessellator.buffers.commands, arguments as u64);
        }
    }
}
