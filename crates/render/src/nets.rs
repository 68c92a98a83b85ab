//! The scene's control points and polygons on the GPU, stored once for each shape.

mod edit;

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat4, DVec3};
use patchlight_scene::{Aabb, Net, Shape};
use patchlight_tessellate::Mask;
use rayon::prelude::*;
use wgpu::BufferUsages;

use crate::View;
use crate::gpu::{Gpu, Layout};
use crate::model::{Model, Placed};

/// The strokes in one binding of WebGPU's default size.
const CHUNK_STROKES: usize = (128 << 20) / size_of::<Stroke>();

/// A segment, or a dot if its ends are equal. The fourth coordinates are padding.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
struct Stroke {
    start: [f32; 4],
    end: [f32; 4],
}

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

/// The strokes of the instances that have one shape, with the same objects hidden.
#[derive(Debug)]
struct Group {
    shape: usize,
    /// One of them, as an index in the patch set.
    instance: usize,
    frame: Frame,
    first_stroke: usize,
    /// Made at the first edit.
    index: Option<edit::Index>,
}

/// Strokes are stored relative to the centre and the diagonal of their box.
#[derive(Clone, Copy, Debug)]
struct Frame {
    center: DVec3,
    size: f64,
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

impl Frame {
    fn shape_from_strokes(self) -> DAffine3 {
        DAffine3::from_translation(self.center) * DAffine3::from_scale(DVec3::splat(self.size))
    }

    /// A net's segments and dots, with `None` for those that are not finite.
    fn strokes(self, net: &Net) -> impl Iterator<Item = Option<Stroke>> {
        let dots = (0..net.points.len() as u32).map(|index| [index; 2]);
        net.segments.iter().copied().chain(dots).map(move |ends| {
            // Adding zero turns −0 into 0, so that equal strokes have equal bits.
            let [a, b] =
                ends.map(|k| ((net.points[k as usize] - self.center) / self.size).as_vec3() + 0.0);
            let [start, end] = if a.to_array() <= b.to_array() { [a, b] } else { [b, a] };
            (start.is_finite() && end.is_finite())
                .then(|| Stroke { start: start.extend(0.0).into(), end: end.extend(0.0).into() })
        })
    }
}

/// A shape's segments and then its dots. What neighbouring patches share comes once, or it would be
/// drawn darker.
fn strokes_of(shape: &Shape, mask: &Mask) -> (Vec<Stroke>, Frame) {
    let (mut strokes, frame) = sorted_strokes(shape, mask);
    strokes.dedup();
    (strokes, frame)
}

/// As [`strokes_of`], with the repeats.
fn sorted_strokes(shape: &Shape, mask: &Mask) -> (Vec<Stroke>, Frame) {
    let shown = shape.objects.iter().enumerate().filter(|&(index, _)| !mask.hides(index));
    let nets: Vec<_> = shown.map(|(_, object)| object.geometry.net()).collect();
    let points = nets.iter().flat_map(|net| &net.points);
    let bounds = Aabb::of(points.copied().filter(|point| point.is_finite()));
    let size = Some(bounds.diagonal()).filter(|size| size.is_normal()).unwrap_or(1.0);
    let frame = Frame { center: bounds.center(), size };

    let mut strokes: Vec<_> = nets.iter().flat_map(|net| frame.strokes(net)).flatten().collect();
    strokes.par_sort_unstable_by_key(|&s| (s.start == s.end, bytemuck::cast::<_, [u32; 8]>(s)));
    (strokes, frame)
}

/// The chunks that a range of strokes touches, and its part of each.
fn in_chunks(range: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
    (range.start / CHUNK_STROKES..range.end.div_ceil(CHUNK_STROKES)).map(move |chunk| {
        let base = chunk * CHUNK_STROKES;
        (chunk, range.start.saturating_sub(base)..(range.end - base).min(CHUNK_STROKES))
    })
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use naga::TypeInner;
    use patchlight_scene::{BezierPatch, Geometry, Object};
    use patchlight_shaders::Pass;
    use patchlight_spline::TensorPatch;

    use super::*;

    #[test]
    fn a_stroke_matches_its_wgsl_twin() {
        let module = naga::front::wgsl::parse_str(&Pass::Nets.source()).unwrap();
        let (_, twin) =
            module.types.iter().find(|t| t.1.name.as_deref() == Some("Stroke")).unwrap();
        let TypeInner::Struct { members, span } = &twin.inner else { panic!("not a struct") };
        let layout = [members[1].offset as usize, *span as usize];
        assert_eq!(layout, [offset_of!(Stroke, end), size_of::<Stroke>()]);
    }

    #[test]
    fn shared_strokes_come_once_and_stay_precise_far_away() {
        let far = DVec3::new(4e6, -2e6, 1e5);
        let square = |x: f64| {
            let corners = [(x, 0.0), (x, 0.01), (x + 0.01, 0.0), (x + 0.01, 0.01)];
            let points = corners.map(|(x, y)| (far + DVec3::new(x, y, 0.0)).extend(1.0));
            BezierPatch::Tensor(TensorPatch::new([1, 1], points).unwrap())
        };
        let pair = Object::new("pair", Geometry::Patches(vec![square(0.0), square(0.01)]));
        let (strokes, frame) = strokes_of(&Shape::new("pair", vec![pair]), Mask::NONE);
        let dots: Vec<_> = strokes.iter().map(|stroke| stroke.start == stroke.end).collect();
        assert_eq!(dots, [[false; 7].as_slice(), &[true; 6]].concat());

        let restored = |stroke: &Stroke| {
            frame
                .shape_from_strokes()
                .transform_point3(glam::Vec3::from_slice(&stroke.start).into())
        };
        assert!(strokes.iter().any(|stroke| restored(stroke).distance(far) < 1e-8));
    }

    #[test]
    fn a_range_is_cut_at_the_ends_of_chunks() {
        let parts: Vec<_> = in_chunks(CHUNK_STROKES - 2..2 * CHUNK_STROKES + 5).collect();
        assert_eq!(
            parts,
            [(0, CHUNK_STROKES - 2..CHUNK_STROKES), (1, 0..CHUNK_STROKES), (2, 0..5)]
        );
    }
}
