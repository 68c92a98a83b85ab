//! The tool in hand, what is selected, and what the pointer is at.

use glam::DVec3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tool {
    Points,
    Pull,
    Insert,
    Draw,
}

/// An object as one instance places it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Selection {
    pub(super) instance: usize,
    /// An index into the objects of the draft.
    pub(super) object: usize,
    /// The index of the chosen control point.
    pub(super) point: Option<usize>,
    /// Where it was clicked, in its own coordinates. `None` until the next frame finds out.
    pub(super) focus: Option<DVec3>,
}

/// Places are in world coordinates, and a [`Selection`] always has its focus.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Aim {
    /// The chosen point of this selection.
    Point(Selection, DVec3),
    /// The arrow along a world axis from the chosen point, or from the centre of several.
    Arrow(usize),
    /// The ring that turns several points.
    Ring,
    /// The knob that scales them.
    Knob,
    /// The edge between two vertices of the selected cage.
    Edge([usize; 2]),
    /// A share of the way between two control points of the selection.
    Leg([usize; 2], f64, DVec3),
    /// A point of a curve or surface itself.
    Body(Selection, DVec3),
    /// The next point of a new curve.
    Sketch(DVec3),
    /// The first or last point of a new curve, which ends it.
    SketchEnd { closes: bool },
}
