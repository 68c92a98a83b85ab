//! Progress, warnings, messages and the list of keys.

use crate::settings::Mouse;
use crate::stage::Stage;
use egui::{Align2, Label, RichText, Sense, Ui, vec2};
use patchlight_render::FrameStats;

use crate::action::Request;
use crate::document::Document;
use crate::input::HELP;
use crate::text;
use crate::theme::{self, ACCENT, FAINT, MUTED, WARNING};

const WIDTH: f32 = 300.0;
const MAX_WARNINGS: usize = 100;
const MAX_NOTES: usize = 4;

const ANNOUNCEMENT_S: f64 = 4.0;

/// The host's messages.
#[derive(Debug, Default)]
pub(crate) struct Notices {
    /// What is being loaded, and the fraction done.
    pub(crate) progress: Option<(String, f64)>,
    /// A passing message, and egui's time when it goes, once it has been shown.
    announcement: Option<(String, Option<f64>)>,
    /// A message that stays until it is dismissed or put right.
    pub(crate) error: Option<String>,
}

impl Notices {
    pub(crate) fn announce(&mut self, text: String) {
        (self.announcement, self.error) = (Some((text, None)), None);
    }

    pub(crate) fn report(&mut self, text: String) {
        (self.error, self.announcement) = (Some(text), None);
    }

    pub(crate) fn show(&mut self, stage: &Stage) {
        let now = stage.context.input(|input| input.time);
        self.announcement.take_if(|(_, until)| until.is_some_and(|until| until <= now));
        if let Some((activity, fraction)) = &self.progress {
            loading(stage, activity, *fraction);
        }
        if let Some((text, until)) = &mut self.announcement {
            announcement(stage, text);
            let left = *until.get_or_insert(now + ANNOUNCEMENT_S) - now;
            stage.context.request_repaint_after_secs(left as f32);
        } else {
            self.error.take_if(|text| error(stage, text));
        }
    }
}

fn loading(stage: &Stage, activity: &str, fraction: f64) {
    stage.card("loading", Align2::CENTER_CENTER, 16, |ui| {
        ui.set_width(WIDTH);
        ui.add(Label::new(activity).truncate());
        ui.add_space(6.0);
        let (mut bar, _) = ui.allocate_exact_size(vec2(WIDTH, 4.0), Sense::hover());
        ui.painter().rect_filled(bar, 2, FAINT);
        bar.set_width(WIDTH * fraction.clamp(0.0, 1.0) as f32);
        ui.painter().rect_filled(bar, 2, ACCENT);
    });
}

fn announcement(stage: &Stage, text: &str) {
    stage.card("announcement", Align2::CENTER_TOP, 10, |ui| {
        ui.set_max_width(stage.fitted(1.5 * WIDTH));
        ui.label(text);
    });
}

/// Returns whether it was dismissed.
fn error(stage: &Stage, text: &str) -> bool {
    stage.card("error", Align2::CENTER_TOP, 12, |ui| {
        ui.set_width(stage.fitted(1.3 * WIDTH));
        ui.add(Label::new(RichText::new(text).color(WARNING)).wrap());
        theme::field(ui, "The model in view is unchanged.", |ui| ui.button("Dismiss").clicked())
    })
}

pub(super) fn help(stage: &Stage, offered: &[Request], mouse: Mouse) {
    stage.card("help", Align2::CENTER_CENTER, 16, |ui| {
        egui::Grid::new("keys").spacing([16.0, 4.0]).min_row_height(16.0).show(ui, |ui| {
            let works = |needs: Option<Request>| needs.is_none_or(|needs| offered.contains(&needs));
            let [orbit, pan] = mouse.words();
            let drags = [(orbit, "Orbit", None), (pan, "Pan", None)];
            for (keys, meaning, _) in drags.iter().chain(HELP).filter(|row| works(row.2)) {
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
    let shortfalls = stats.map(FrameStats::shortfalls).unwrap_or_default();
    let title = match document.warnings.len() + shortfalls.len() {
        0 => return,
        1 => "1 warning".to_owned(),
        count => format!("{} warnings", text::grouped(count as u64)),
    };
    let header = egui::CollapsingHeader::new(RichText::new(title).color(WARNING));
    header.id_salt("list").show_unindented(ui, |ui| {
        egui::ScrollArea::vertical().max_height(140.0).show(ui, |ui| {
            for warning in shortfalls.iter().chain(&document.warnings).take(MAX_WARNINGS) {
                ui.add(Label::new(RichText::new(warning).small()).wrap());
            }
            if document.warnings.len() + shortfalls.len() > MAX_WARNINGS {
                ui.colored_label(MUTED, format!("Only the first {MAX_WARNINGS} are listed here."));
            }
        });
    });
}
