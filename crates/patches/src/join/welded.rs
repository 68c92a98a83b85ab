use super::curve;
use super::tolerance::Tolerance;
use crate::Patch;
use crate::topology::{SideId, Span};

/// Patches with welded corners, and the tolerance of each.
#[derive(Clone, Copy)]
pub(super) struct Welded<'a> {
    pub(super) patches: &'a [Patch],
    pub(super) tolerances: &'a [Tolerance],
}

impl Welded<'_> {
    pub(super) fn whole(self, side: SideId) -> Span {
        let corners = self.patches[side.patch()].side_corners(side.side());
        Span { side, range: [0.0, 1.0], corners }
    }

    pub(super) fn needs_edge(self, side: SideId) -> bool {
        let (patch, tolerance) = (&self.patches[side.patch()], self.tolerances[side.patch()]);
        let [start, end] = patch.side_corners(side.side());
        !patch.is_curve() && (start != end || tolerance.is_loop(patch, side.side()))
    }

    pub(super) fn gap(self, side: SideId) -> f64 {
        self.tolerances[side.patch()].gap
    }

    pub(super) fn curve(self, span: Span) -> curve::Curve {
        let whole = self.patches[span.side.patch()].side_curve(span.side.side());
        if span.range == [0.0, 1.0] { whole } else { whole.segment(span.range) }
    }
}
