//! What the readers of trimmed faces have in common.

use patchlight_scene::brep::{Face, Loop, Segment, Surface, chain_order};

/// `base`, moved along its normal. An offset of an offset becomes one, since each level of nesting
/// would double the work of finding a point.
pub(crate) fn offset_surface(base: Surface, distance: f64) -> Surface {
    match base {
        Surface::Offset { base, distance: own } => {
            Surface::Offset { base, distance: own + distance }
        }
        base => Surface::Offset { base: base.into(), distance },
    }
}

/// Makes the other side of a face its outside.
pub(crate) fn turn_over(face: &mut Face) {
    face.reversed = !face.reversed;
    for boundary in &mut face.loops {
        match boundary {
            Loop::Edges(uses) => reverse_uses(uses),
            Loop::Space(segments) | Loop::Domain(segments) => reverse_segments(segments),
            _ => {}
        }
    }
}

pub(crate) fn reverse_uses(uses: &mut [(u32, bool)]) {
    uses.reverse();
    uses.iter_mut().for_each(|(_, back)| *back = !*back);
}

pub(crate) fn reverse_segments(segments: &mut [Segment]) {
    segments.reverse();
    segments.iter_mut().for_each(|segment| segment.range.reverse());
}

/// The segments of a loop, each starting where the last one ends.
pub(crate) fn ordered(segments: Vec<Segment>) -> Vec<Segment> {
    let ends: Vec<_> = segments.iter().map(|s| s.range.map(|t| s.curve.point(t))).collect();
    let mut pool: Vec<_> = segments.into_iter().map(Some).collect();
    let take = |(index, back): (usize, bool)| {
        let mut segment = pool[index].take()?;
        segment.range.rotate_left(usize::from(back));
        Some(segment)
    };
    chain_order(&ends).into_iter().filter_map(take).collect()
}
