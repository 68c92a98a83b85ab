//! Open edges, joints and the axis marker: few enough lines for the host to place in each view.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec2, DVec3, DVec4};
use patchlight_patches::{Continuity, Edge, Mismatch, PatchShape};
use patchlight_spline::{Bezier, project};
use patchlight_tessellate::Frustum;
use rayon::prelude::*;
use wgpu::BufferUsages;

use crate::gpu::Gpu;
use crate::model::Placed;
use crate::model::shape::faces;
use crate::tolerances;
use crate::{Model, Style, View};

/// An sRGB colour, and a half width in pixels.
type Pen = ([u8; 3], f32);

const OPEN: Pen = (Style::OPEN_EDGE_COLOR, 1.4);
const G1: Pen = (Style::joint_color(Continuity::G1), 1.1);
const G2: Pen = (Style::joint_color(Continuity::G2), 0.8);

/// The furthest that a stroke is from its edge.
const FLATNESS_PX: f64 = 0.2;
/// In diagonals: well above the rounding of points that were computed to lie in a plane.
const IN_PLANE: f64 = 1e-7;
const MOST_HALVINGS: u32 = 40;
const MOST_STROKES: usize = 1 << 20;

/// Each axis's colour, and the strokes of its letter.
const AXES: [([u8; 3], &[[f64; 4]]); 3] = [
    ([236, 100, 94], &[[-1., -1., 1., 1.], [-1., 1., 1., -1.]]),
    ([128, 200, 100], &[[-1., 1., 0., 0.], [1., 1., 0., 0.], [0., 0., 0., -1.]]),
    ([98, 152, 244], &[[-1., 1., 1., 1.], [1., 1., -1., -1.], [-1., -1., 1., -1.]]),
];

/// What `stroke_vertex` takes.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Stroke {
    ends: [[f32; 4]; 2],
    color: [u8; 4],
    half_width_px: f32,
    nearer_px: f32,
}

pub(super) const STROKES: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: size_of::<Stroke>() as u64,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Unorm8x4, 3 => Float32x2],
};

impl Stroke {
    fn new(ends: [DVec4; 2], ([r, g, b], half_width_px): Pen, nearer_px: f32) -> Self {
        let ends = ends.map(|end| end.as_vec4().into());
        Self { ends, color: [r, g, b, 255], half_width_px, nearer_px }
    }
}

/// The continuity across the edges of a shape's patches, and across those of its facets.
#[derive(Debug, Default)]
struct Joints {
    patches: Vec<Option<Mismatch>>,
    facets: Vec<([u32; 2], u32, Mismatch)>,
}

#[derive(Debug, Default)]
pub(super) struct Marks {
    /// For each shape, measured when they are first shown.
    joints: Option<Vec<Joints>>,
    placed_for: Option<(View, Style)>,
    /// `None` if there are none.
    pub(super) strokes: Option<wgpu::Buffer>,
}

impl Marks {
    pub(super) fn place(&mut self, gpu: &Gpu, model: &Model, view: &View, style: &Style) {
        if self.placed_for.replace((*view, *style)) == Some((*view, *style)) {
            return;
        }
        let mut strokes = Vec::new();
        if style.open_edges || style.joints {
            let of_shape = |shape: &PatchShape| Joints {
                patches: shape.mismatches(),
                facets: shape.facets.joints(),
            };
            let measure = || model.patches().shapes().iter().map(of_shape).collect();
            let none = Joints::default();
            let joints = style.joints.then(|| &*self.joints.get_or_insert_with(measure));
            let tracer = Tracer::new(model, view, style);
            for placed in &model.instances {
                if strokes.len() >= MOST_STROKES {
                    break;
                }
                let joints = joints.map_or(&none, |joints| &joints[placed.shape]);
                tracer.trace_instance(placed, joints, &mut strokes);
            }
            strokes.truncate(MOST_STROKES);
        }
        if style.axes {
            add_axes(view, style.line_scale.into(), &mut strokes);
        }
        self.strokes = vertex_buffer(gpu, &strokes);
    }

    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass) {
        self.strokes.iter().for_each(|strokes| draw_strokes(pass, strokes));
    }
}

fn pen_of(joint: Mismatch) -> Pen {
    match joint.continuity {
        Continuity::G0 => (Style::crease_color(joint.angle.to_degrees()), 1.3),
        Continuity::G1 => G1,
        Continuity::G2 => G2,
    }
}

/// `None` if there is nothing to put in it.
pub(super) fn vertex_buffer<T: Pod>(gpu: &Gpu, items: &[T]) -> Option<wgpu::Buffer> {
    (!items.is_empty()).then(|| {
        let buffer = gpu.buffer(
            "marks",
            size_of_val(items) as u64,
            BufferUsages::VERTEX | BufferUsages::COPY_DST,
        );
        gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        buffer
    })
}

pub(super) fn draw_strokes(pass: &mut wgpu::RenderPass, strokes: &wgpu::Buffer) {
    pass.set_vertex_buffer(0, strokes.slice(..));
    pass.draw(0..6, 0..(strokes.size() / STROKES.array_stride) as u32);
}

/// Turns edges into strokes.
pub(super) struct Tracer<'a> {
    model: &'a Model,
    view: &'a View,
    style: &'a Style,
    frustum: Frustum,
    clip_from_model: DMat4,
    planes: [DVec4; 3],
}

impl<'a> Tracer<'a> {
    pub(super) fn new(model: &'a Model, view: &'a View, style: &'a Style) -> Self {
        let frustum = View { error_px: FLATNESS_PX, ..*view }.frustum();
        let mut set = style.unit_clip_planes();
        let planes = [(); 3].map(|()| set.next().unwrap_or(DVec4::NEG_W * model.unit));
        Self { model, view, style, frustum, planes, clip_from_model: model.clip_from_gpu(view) }
    }

    fn trace_instance(&self, placed: &Placed, joints: &Joints, out: &mut Vec<Stroke>) {
        let shape = &self.model.patches().shapes()[placed.shape];
        let mask = self.model.hidden.of(placed.source);
        if mask.is_whole || self.frustum.misses(shape.bounds.transformed(&placed.world_from_shape))
        {
            return;
        }
        let world_from_shape = DMat4::from(placed.world_from_shape);
        let objects = &self.model.scene().shapes[placed.shape].objects;
        let trace = |(k, edge): (usize, &Edge)| {
            let (patch, mut strokes) = (&shape.patches[edge.patch as usize], Vec::new());
            let is_within_face =
                !edge.is_border && !faces(&objects[patch.object as usize]).is_empty();
            let pen = match joints.patches.get(k).copied().flatten() {
                None => (self.style.open_edges && edge.use_count == 1).then_some(OPEN),
                // Smooth cuts between the cells of a trimmed face are ours, not the designer's.
                Some(joint) if is_within_face && joint.continuity == Continuity::G2 => None,
                Some(joint) => Some(pen_of(joint)),
            };
            if let Some(pen) = pen.filter(|_| !mask.hides(patch.object as usize)) {
                let curve = patch.side_curve(edge.side.into()).segment(edge.range);
                self.trace(&curve.map(|p| world_from_shape * p), pen, MOST_HALVINGS, &mut strokes);
            }
            strokes
        };
        out.par_extend(shape.edges.par_iter().enumerate().with_min_len(256).flat_map_iter(trace));

        let open = shape.facets.open_edges.iter().take_while(|_| self.style.open_edges);
        let joints =
            joints.facets.iter().map(|&(ends, object, joint)| (ends, object, pen_of(joint)));
        for (ends, object, pen) in open.map(|&(ends, object)| (ends, object, OPEN)).chain(joints) {
            let ends =
                ends.map(|end| world_from_shape * shape.facets.points[end as usize].extend(1.0));
            let is_seen = self.frustum.depth_of_hull(ends.into_iter().map(project)).is_some();
            if is_seen && !mask.hides(object as usize) && out.len() < MOST_STROKES {
                self.add_stroke(ends.map(project), pen, out);
            }
        }
    }

    /// Halves the curve until what is in view of it is straight.
    fn trace(&self, curve: &Bezier<DVec4>, pen: Pen, halvings: u32, out: &mut Vec<Stroke>) {
        let mut hull = curve.points().iter().copied().map(project);
        let Some(depth) = self.frustum.depth_of_hull(hull.clone()) else { return };
        let [a, b] = [0, curve.degree()].map(|k| project(curve.points()[k]));
        let along = (b - a).normalize_or_zero();
        // Rounding sets a floor, or a deep zoom would halve for ever.
        let error = self.frustum.error_at(depth).max(tolerances::FINEST_LENGTH * a.length());
        if halvings > 0 && hull.any(|p| (p - a).reject_from_normalized(along).length() > error) {
            return curve
                .split(0.5)
                .iter()
                .for_each(|half| self.trace(half, pen, halvings - 1, out));
        }
        self.add_stroke([a, b], pen, out);
    }

    pub(super) fn to_clip(&self, point: DVec3) -> DVec4 {
        self.clip_from_model * ((point - self.view.origin()) / self.model.unit).extend(1.0)
    }

    /// How far a point is beyond each clipping plane, in diagonals. One that lies in a plane is not.
    pub(super) fn beyond_planes(&self, point: DVec3) -> DVec3 {
        self.planes.map(|plane| plane.dot(point.extend(1.0)) / self.model.unit - IN_PLANE).into()
    }

    pub(super) fn add_stroke(&self, [a, b]: [DVec3; 2], pen: Pen, out: &mut Vec<Stroke>) {
        let [beyond_a, beyond_b] = [a, b].map(|end| self.beyond_planes(end));
        let crossings = beyond_a / (beyond_a - beyond_b);
        let start =
            DVec3::select(beyond_a.cmpgt(DVec3::ZERO), crossings, DVec3::ZERO).max_element();
        let end = DVec3::select(beyond_b.cmpgt(DVec3::ZERO), crossings, DVec3::ONE).min_element();
        if beyond_a.min(beyond_b).max_element() <= 0.0 && start < end {
            let ends = [start, end].map(|t| self.to_clip(a.lerp(b, t)));
            out.push(Stroke::new(ends, pen, 3.0 + self.view.error_px as f32));
        }
    }
}

/// Three lettered arms in the lower left corner, the furthest first.
fn add_axes(view: &View, scale: f64, out: &mut Vec<Stroke>) {
    const CENTER: DVec2 = DVec2::splat(58.0);
    const ARM: f64 = 32.0;
    const LETTER: DVec2 = DVec2::new(3.2, 4.2);
    let to_clip =
        |at: DVec2| (2.0 * scale * at / view.size_px.as_dvec2() - 1.0).extend(0.999).extend(1.0);
    let mut arms = [0, 1, 2].map(|k| (view.view_from_world() * DVec3::AXES[k], AXES[k]));
    arms.sort_by(|a, b| a.0.z.total_cmp(&b.0.z));
    for (arm, (color, letter)) in arms {
        let tip = CENTER + ARM * arm.truncate();
        out.push(Stroke::new([CENTER, tip].map(to_clip), (color, 1.1), 0.0));
        let label = tip + 11.0 * arm.truncate().normalize_or(DVec2::NEG_ONE.normalize());
        out.extend(letter.iter().map(|&[x0, y0, x1, y1]| {
            let ends = [DVec2::new(x0, y0), DVec2::new(x1, y1)];
            Stroke::new(ends.map(|end| to_clip(label + end * LETTER)), (color, 0.75), 0.0)
        }));
    }
}
