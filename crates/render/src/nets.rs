//! The scene's control points and polygons on the GPU, stored once for each shape.

mod group;
mod strokes;

use std::ops::Range;

use glam::{DAffine3, DMat4, DVec3};
use patchlight_patches::Change;
use patchlight_scene::Scene;
use rayon::prelude::*;
use wgpu::BufferUsages;

use self::group::Group;
use self::strokes::{CHUNK_STROKES, Stroke, in_chunks, strokes_of};
use crate::View;
use crate::gpu::{Gpu, Layout};
use crate::model::{Model, Placed};

/// The rows of a transform from a shape's strokes to the space of the tessellation passes.
type Placement = [[f32; 4]; 3];

pub(crate) const PLACEMENTS: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: size_of::<Placement>() as u64,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4],
};

#[derive(Debug)]
pub(crate) struct Nets {
    chunks: Vec<(wgpu::Buffer, wgpu::BindGroup)>,
    groups: Vec<Group>,
    draws: Vec<Draw>,
    /// One for each instance, with those of one shape in a row.
    world_from_strokes: Vec<DAffine3>,
    /// What `placements` holds, kept so that a frame allocates nothing.
    placed: Vec<Placement>,
    placements: wgpu::Buffer,
}

#[derive(Debug)]
struct Draw {
    chunk: usize,
    vertices: Range<u32>,
    instances: Range<u32>,
}

impl Nets {
    /// `layout` has one binding, for the strokes.
    pub(crate) fn new(gpu: &Gpu, layout: &Layout, model: &Model) -> Self {
        let mask = |placed: &Placed| model.hidden.of(placed.source);
        let key = |placed: &Placed| (placed.shape, &mask(placed).objects);
        let mut instances: Vec<_> =
            model.instances.iter().filter(|placed| !mask(placed).is_whole).collect();
        instances.sort_by_key(|placed| key(placed));
        let groups: Vec<_> = instances.chunk_by(|a, b| key(a) == key(b)).collect();
        let shapes = &model.scene().shapes;
        let nets: Vec<_> = groups
            .par_iter()
            .map(|group| shapes.get(group[0].shape).map(|shape| strokes_of(shape, mask(group[0]))))
            .collect();

        let (mut strokes, mut draws, mut world_from_strokes) = (Vec::new(), Vec::new(), Vec::new());
        let mut kept = Vec::new();
        for (group, net) in groups.into_iter().zip(nets) {
            let Some((own, frame)) = net else { continue };
            let Placed { shape, source: instance, .. } = *group[0];
            kept.push(Group { shape, instance, frame, first_stroke: strokes.len(), index: None });
            let first = world_from_strokes.len() as u32;
            let instances = first..first + group.len() as u32;
            world_from_strokes
                .extend(group.iter().map(|i| i.world_from_shape * frame.shape_from_strokes()));
            for (chunk, part) in in_chunks(strokes.len()..strokes.len() + own.len()) {
                let vertices = 6 * part.start as u32..6 * part.end as u32;
                draws.push(Draw { chunk, vertices, instances: instances.clone() });
            }
            strokes.extend(own);
        }

        let upload = |chunk: &[Stroke]| {
            let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST;
            let buffer = gpu.buffer("net strokes", size_of_val(chunk) as u64, usage);
            gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(chunk));
            let bindings = gpu.bind(layout, [buffer.as_entire_binding()]);
            (buffer, bindings)
        };
        let size = (world_from_strokes.len() * size_of::<Placement>()) as u64;
        let usage = BufferUsages::VERTEX | BufferUsages::COPY_DST;
        Self {
            chunks: strokes.chunks(CHUNK_STROKES).map(upload).collect(),
            groups: kept,
            draws,
            world_from_strokes,
            placed: Vec::new(),
            placements: gpu.buffer("net placements", size, usage),
        }
    }

    /// The nets of `model`, which showed `before`. `None` if they have to be made anew.
    pub(crate) fn follow(
        mut self,
        gpu: &Gpu,
        before: &Scene,
        model: &Model,
        changes: &[Change],
    ) -> Option<Self> {
        let is_drawn = |shape: usize| self.groups.iter().any(|group| group.shape == shape);
        if (0..changes.len()).any(|shape| changes[shape] == Change::Rebuilt && !is_drawn(shape)) {
            return None;
        }
        for group in &mut self.groups {
            let (old, new) = (&before.shapes[group.shape], &model.scene().shapes[group.shape]);
            let moved = group.follow(old, new, model.hidden.of(group.instance))?;
            for run in moved.chunk_by(|a, b| a.0 + 1 == b.0) {
                let strokes: Vec<_> = run.iter().map(|&(_, stroke)| stroke).collect();
                for (chunk, part) in in_chunks(run[0].0..run[0].0 + run.len()) {
                    let own =
                        &strokes[chunk * CHUNK_STROKES + part.start - run[0].0..][..part.len()];
                    let at = (part.start * size_of::<Stroke>()) as u64;
                    gpu.queue.write_buffer(&self.chunks[chunk].0, at, bytemuck::cast_slice(own));
                }
            }
        }
        Some(self)
    }

    /// Moves the instances into `view`'s space. The origin is subtracted in f64.
    pub(crate) fn place(&mut self, gpu: &Gpu, model: &Model, view: &View) {
        let model_from_world = DAffine3::from_scale(DVec3::splat(model.unit.recip()));
        let placement = |world_from_strokes: &DAffine3| -> Placement {
            let mut moved = *world_from_strokes;
            moved.translation -= view.origin();
            let matrix = DMat4::from(model_from_world * moved).as_mat4();
            [0, 1, 2].map(|row| matrix.row(row).into())
        };
        self.placed.clear();
        self.placed.extend(self.world_from_strokes.iter().map(placement));
        gpu.queue.write_buffer(&self.placements, 0, bytemuck::cast_slice(&self.placed));
    }

    /// Draws with the pipeline that is set.
    pub(crate) fn draw(&self, pass: &mut wgpu::RenderPass) {
        if !self.draws.is_empty() {
            pass.set_vertex_buffer(0, self.placements.slice(..));
        }
        for Draw { chunk, vertices, instances } in &self.draws {
            pass.set_bind_group(1, &self.chunks[*chunk].1, &[]);
            pass.draw(vertices.clone(), instances.clone());
        }
    }
}
