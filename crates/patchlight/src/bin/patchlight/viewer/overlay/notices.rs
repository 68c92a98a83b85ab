//! Progress, warnings, messages and the list of keys.

use egui::{Align2, Context, Label, RichText, Sense, Ui, vec2};
use patchlight_render::FrameStats;

use crate::document::Document;
use crate::terminal;
use crate::viewer::input::HELP;
use crate::viewer::loader::Progress;
use crate::viewer::theme::{self, ACCENT, FAINT, MUTED, WARNING};

const WIDTH: f32 = 300.0;
/// The terminal has them all.
const MAX_WARNINGS: usize = 100;
const MAX_NOTES: usize = 4;

pub(super) fn loading(context: &Context, progress: &Progress) {
    theme::card(context, "loading", Align2::CENTER_CENTER, 16, |ui| {
        ui.set_width(WIDTH);
        ui.add(Label::new(&progress.activity).truncate());
        ui.add_space(6.0);
        let (mut bar, _) = ui.allocate_exact_size(vec2(WIDTH, 4.0), Sense::hover());
        ui.painter().rect_filled(bar, 2, FAINT);
        bar.set_width(WIDTH * progress.fraction as f32);
        ui.painter().rect_filled(bar, 2, ACCENT);
    });
}

pub(super) fn announcement(context: &Context, text: &str) {
    theme::card(context, "announcement", Align2::CENTER_TOP, 10, |ui| {
        ui.set_max_width(1.5 * WIDTH);
        ui.label(text);
    });
}

/// Returns whether it was dismissed.
pub(super) fn error(context: &Context, text: &str) -> bool {
    theme::card(context, "error", Align2::CENTER_TOP, 12, |ui| {
        ui.set_width(1.3 * WIDTH);
        ui.add(Label::new(RichText::new(text).color(WARNING)).wrap());
        theme::field(ui, "The model in view is unchanged.", |ui| ui.button("Dismiss").clicked())
    })
}

pub(super) fn help(context: &Context) {
    theme::card(context, "help", Align2::CENTER_CENTER, 16, |ui| {
        egui::Grid::new("keys").spacing([16.0, 4.0]).min_row_height(16.0).show(ui, |ui| {
            for (keys, meaning) in HELP {
                ui.label(RichText::new(theme::keys(keys)).monospace().color(ACCENT));
                ui.label(*meaning);
                ui.end_row();
            }
        });
    });
}

/// What could not be read, or not drawn as finely as was asked.
pub(super) fn warnings(ui: &mut Ui, document: &Document, stats: Option<&FrameStats>) {
    for note in document.notes.iter().take(MAX_NOTES) {
        ui.add(Label::new(RichText::new(note).small().color(MUTED)).wrap());
    }
    let shortfalls = stats.map(terminal::shortfalls).unwrap_or_default();
    let title = match document.warnings.len() + shortfalls.len() {
        0 => return,
        1 => "1 warning".to_owned(),
        count => format!("{} warnings", terminal::grouped(count as u64)),
    };
    let header = egui::CollapsingHeader::new(RichText::new(title).color(WARNING));
    header.id_salt("list").show_unindented(ui, |ui| {
        egui::ScrollArea::vertical().max_height(140.0).show(ui, |ui| {
            for warning in shortfalls.iter().chain(&document.warnings).take(MAX_WARNINGS) {
                ui.add(Label::new(RichText::new(warning).small()).wrap());
            }
            if document.warnings.len() >= MAX_WARNINGS {
                ui.colored_label(MUTED, "The terminal lists them all.");
            }
        });
    });
}
