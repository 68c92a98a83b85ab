//! What the knot bar and the sliders remember between frames.

use patchlight_scene::edit::{ControlGrid, Grab, KnotStrip};
use patchlight_spline::{Direction, Knots};

use crate::figure::Labels;

/// A second net, drawn under the control points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Overlay {
    None,
    Bezier,
    Refined,
}

pub(super) struct KnotBar {
    pub(super) shown: bool,
    /// The selected instance and object, and whether the bar was in their way when they were chosen.
    pub(super) folded: Option<([usize; 2], bool)>,
    /// Once it has been unfolded by hand, it stays so.
    pub(super) may_fold: bool,
    pub(super) labels: Option<Labels>,
    /// Where the construction is, as shares of the domain in u and v.
    pub(super) construction: Option<[f64; 2]>,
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
            folded: None,
            may_fold: true,
            labels: None,
            construction: None,
            overlay: Overlay::None,
            pointed: None,
            direction: Direction::U,
            held: None,
        }
    }
}

impl KnotBar {
    /// The direction that it plots.
    pub(super) fn direction_of(&self, grid: &ControlGrid) -> Direction {
        if grid.is_curve() { Direction::V } else { self.direction }
    }

    /// The parameters of the construction.
    pub(super) fn parameters(&self, grid: &ControlGrid) -> Option<[f64; 2]> {
        self.construction.map(|shares| parameters_at(grid, shares))
    }

    pub(super) fn release(&mut self) {
        self.held = None;
    }
}

/// The parameters at shares of the domain.
pub(super) fn parameters_at(grid: &ControlGrid, shares: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|k| {
        let [start, end] = grid.spline().knots()[k].domain();
        (start + (end - start) * shares[k]).min(end)
    })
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
