//! What the cards show besides the state.

use std::collections::VecDeque;

use patchlight_render::FrameStats;

use crate::action::Request;

#[derive(Debug)]
pub(crate) struct Status<'a> {
    pub(crate) adapter: &'a str,
    pub(crate) stats: Option<&'a FrameStats>,
    pub(crate) frame_ms: &'a VecDeque<f64>,
    /// The automatic floor and range, in the modes that show a curvature.
    pub(crate) curvature_scale: Option<[f64; 2]>,
    /// The requests that the host carries out.
    pub(crate) offered: &'a [Request],
    /// The names of the files that were opened last.
    pub(crate) recent: &'a [String],
}
