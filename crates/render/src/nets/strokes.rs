//! A shape's control nets, as the strokes that `nets.wgsl` draws.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DVec3};
use patchlight_scene::{Aabb, Net, Shape};
use patchlight_tessellate::Mask;
use rayon::prelude::*;

/// The strokes in one binding of WebGPU's default size.
pub(super) const CHUNK_STROKES: usize = (128 << 20) / size_of::<Stroke>();

/// A segment, or a dot if its ends are equal. The fourth coordinates are padding.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Stroke {
    start: [f32; 4],
    end: [f32; 4],
}

/// Strokes are stored relative to the centre and the diagonal of their box.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    center: DVec3,
    size: f64,
}

impl Frame {
    pub(super) fn shape_from_strokes(self) -> DAffine3 {
        DAffine3::from_translation(self.center) * DAffine3::from_scale(DVec3::splat(self.size))
    }

    /// A net's segments and dots, with `None` for those that are not finite.
    pub(super) fn strokes(self, net: &Net) -> impl Iterator<Item = Option<Stroke>> {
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
pub(super) fn strokes_of(shape: &Shape, mask: &Mask) -> (Vec<Stroke>, Frame) {
    let (mut strokes, frame) = sorted_strokes(shape, mask);
    strokes.dedup();
    (strokes, frame)
}

/// As [`strokes_of`], with the repeats.
pub(super) fn sorted_strokes(shape: &Shape, mask: &Mask) -> (Vec<Stroke>, Frame) {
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
pub(super) fn in_chunks(range: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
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
