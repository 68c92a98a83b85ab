//! What the knot bar and the sliders remember between frames.

use patchlight_scene::edit::{Grab, KnotStrip};
use patchlight_spline::{Direction, Knots};

/// A second net, drawn under the control points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Overlay {
    None,
    Bezier,
    Refined,
}

pub(super) struct KnotBar {
    pub(super) shown: bool,
    pub(super) labels: bool,
    pub(super) overlay: Overlay,
    /// The index of the direction, and the parameter, that the pointer is at.
    pub(super) pointed: Option<(usize, f64)>,
    pub(super) direction: Direction,
    pub(super) held: Option<Held>,
}

/// A knot that is being dragged.
pub(super) struct Held {
    pub(super) strip: KnotStrip,
    pub(super) knots: Knots,
    pub(super) from: f64,
    pub(super) to: f64,
}

impl Default for KnotBar {
    fn default() -> Self {
        Self {
            shown: true,
            labels: false,
            overlay: Overlay::None,
            pointed: None,
            direction: Direction::U,
            held: None,
        }
    }
}

impl KnotBar {
    pub(super) fn release(&mut self) {
        self.held = None;
    }
}

#[derive(Default)]
pub(super) struct Sliders {
    /// The chosen point while one of its numbers is dragged, and its weight at the start.
    pub(super) held: Option<(Grab, f64)>,
    /// Whether bias and tension are set at the chosen point only.
    pub(super) is_local: bool,
}

impl Sliders {
    pub(super) fn release(&mut self) {
        self.held = None;
    }
}
