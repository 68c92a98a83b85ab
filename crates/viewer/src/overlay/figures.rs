//! The frame time and the counts.

use std::collections::VecDeque;

use egui::{Label, Rect, RichText, Sense, Ui, pos2, vec2};

use super::status::Status;
use crate::canvas::HISTORY_FRAMES;
use crate::state::State;
use crate::text::grouped;
use crate::theme::{self, ACCENT, FAINT, MUTED, WARNING};

const BUDGET_MS: f64 = 1000.0 / 60.0;
/// The frame time shown is the median of this many, so that it can be read.
const SMOOTHING_FRAMES: usize = 9;

pub(super) fn show(ui: &mut Ui, state: &State, status: &Status<'_>) {
    theme::caption(ui, "Speed");
    graph(ui, status.frame_ms);
    let figures = [
        ("Frame", recent_median(status.frame_ms).map(|ms| format!("{ms:.1} ms"))),
        ("Triangles", status.stats.map(|stats| grouped(stats.triangles))),
        ("Patches", state.document.as_ref().map(|d| grouped(d.patches.patch_count() as u64))),
        ("Pieces tessellated", status.stats.map(|stats| grouped(stats.patches))),
    ];
    for (label, value) in figures {
        theme::figure(ui, label, value.as_deref().unwrap_or("–"));
    }
    let why = "Patches that are large in the view are split into pieces. Those out of view, \
               and those whose triangles are kept, do not count.";
    ui.add(Label::new(RichText::new(why).small().color(MUTED)).wrap());
    ui.add(Label::new(RichText::new(status.adapter).small().color(MUTED)).truncate());
}

fn recent_median(frame_ms: &VecDeque<f64>) -> Option<f64> {
    let mut recent = [0.0; SMOOTHING_FRAMES];
    recent.iter_mut().zip(frame_ms.iter().rev()).for_each(|(slot, &ms)| *slot = ms);
    let recent = &mut recent[..frame_ms.len().min(SMOOTHING_FRAMES)];
    recent.sort_unstable_by(f64::total_cmp);
    recent.get(recent.len().saturating_sub(1) / 2).copied()
}

/// A bar a frame, the newest at the right, and a line at one frame of a 60 Hz display.
fn graph(ui: &mut Ui, frame_ms: &VecDeque<f64>) {
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), 28.0), Sense::hover());
    // The scale goes in doublings, so it seldom changes, and one stall does not flatten the rest.
    let typical = recent_median(frame_ms).unwrap_or_default();
    let top_ms = BUDGET_MS * 1.5 * (typical / BUDGET_MS).max(1.0).log2().ceil().exp2();
    let y = |ms: f64| area.bottom() - (area.height() * (ms / top_ms).min(1.0) as f32).max(1.0);
    let step = area.width() / HISTORY_FRAMES as f32;
    let painter = ui.painter();
    painter.rect_filled(area, 3, FAINT.gamma_multiply(0.5));
    for (age, &ms) in frame_ms.iter().rev().enumerate() {
        let right = area.right() - age as f32 * step;
        let bar = Rect::from_min_max(pos2(right - step, y(ms)), pos2(right, area.bottom()));
        let color = if ms <= BUDGET_MS { ACCENT } else { WARNING };
        painter.rect_filled(bar, 0, color.gamma_multiply(0.7));
    }
    painter.hline(area.x_range(), y(BUDGET_MS), (1.0, MUTED.gamma_multiply(0.4)));
}
