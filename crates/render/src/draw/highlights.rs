//! Faces and edges that are lit up. The host places them for each frame, as it does marks.

use bytemuck::{Pod, Zeroable};

use super::marks::{Tracer, draw_strokes, vertex_buffer};
use crate::gpu::Gpu;
use crate::{Model, Style, View};

const FILL_ALPHA: u8 = 110;
const HALF_WIDTH_PX: f32 = 1.25;
/// The most corners and the most strokes, which stay within the default size of a buffer.
const MOST: usize = 3 << 20;

/// What `fill_vertex` takes.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Corner {
    clip: [f32; 4],
    beyond_planes: [f32; 3],
    color: [u8; 4],
}

pub(super) const CORNERS: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: size_of::<Corner>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x3, 2 => Unorm8x4],
};

pub(super) struct Highlights {
    corners: Option<wgpu::Buffer>,
    strokes: Option<wgpu::Buffer>,
}

impl Highlights {
    pub(super) fn new(gpu: &Gpu, model: &Model, view: &View, style: &Style) -> Self {
        let tracer = Tracer::new(model, view, style);
        let (mut corners, mut strokes) = (Vec::new(), Vec::new());
        for &(ref sketch, [r, g, b]) in &model.highlights {
            let points = sketch.triangles.iter().flatten().take(MOST - corners.len());
            corners.extend(points.map(|&point| Corner {
                clip: tracer.to_clip(point).as_vec4().into(),
                beyond_planes: tracer.beyond_planes(point).as_vec3().into(),
                color: [r, g, b, FILL_ALPHA],
            }));
            for &line in sketch.lines.iter().take(MOST - strokes.len()) {
                tracer.add_stroke(line, ([r, g, b], HALF_WIDTH_PX), &mut strokes);
            }
        }
        Self { corners: vertex_buffer(gpu, &corners), strokes: vertex_buffer(gpu, &strokes) }
    }

    pub(super) fn draw_fills(&self, pass: &mut wgpu::RenderPass) {
        if let Some(corners) = &self.corners {
            pass.set_vertex_buffer(0, corners.slice(..));
            pass.draw(0..(corners.size() / CORNERS.array_stride) as u32, 0..1);
        }
    }

    pub(super) fn draw_lines(&self, pass: &mut wgpu::RenderPass) {
        self.strokes.iter().for_each(|strokes| draw_strokes(pass, strokes));
    }
}
