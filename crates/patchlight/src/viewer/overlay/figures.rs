//! The card with the model's name, the frame time and the counts.

use std::collections::VecDeque;

use egui::{Align, Align2, Context, Label, Layout, Rect, RichText, Sense, Ui, pos2, vec2};

use super::Status;
use super::theme::{self, ACCENT, FAINT, MUTED, WARNING};
use crate::document::Document;
use crate::terminal::grouped;
use crate::viewer::canvas::HISTORY_FRAMES;

const WIDTH: f32 = 220.0;
const BUDGET_MS: f64 = 1000.0 / 60.0;
/// The frame time shown is the median of this many, so that it can be read.
const SMOOTHING_FRAMES: usize = 9;

pub(super) fn show(context: &Context, document: &Document, status: &Status<'_>) {
    theme::card(context, "figures", Align2::LEFT_TOP, 12, |ui| {
        ui.set_width(WIDTH);
        ui.add(Label::new(RichText::new(&document.name).heading()).truncate());
        ui.add(Label::new(RichText::new(status.adapter).small().color(MUTED)).truncate());
        ui.add_space(4.0);
        graph(ui, status.frame_ms);
        ui.add_space(2.0);
        row(ui, "Frame", recent_median(status.frame_ms).map(|ms| format!("{ms:.1} ms")));
        row(ui, "Triangles", status.stats.map(|stats| grouped(stats.triangles)));
        row(ui, "Patches in view", status.stats.map(|stats| grouped(stats.patches)));
    });
}

fn row(ui: &mut Ui, label: &str, value: Option<String>) {
    ui.horizontal(|ui| {
        ui.colored_label(MUTED, label);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.monospace(value.as_deref().unwrap_or("–"));
        });
    });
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
    let (area, _) = ui.allocate_exact_size(vec2(WIDTH, 36.0), Sense::hover());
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
