//! The toolbar and the list of keys.

use egui::{Align2, Button, Context, RichText, Ui};
use patchlight_scene::Smoothing;

use super::theme::{self, ACCENT, MUTED};
use crate::viewer::input::HELP;
use crate::viewer::state::{Action, State};

/// Returns what was clicked.
pub(super) fn toolbar(context: &Context, state: &State) -> Option<Action> {
    let (mut clicked, mut chosen) = (None, None);
    let mut button = |ui: &mut Ui, label: &str, hint: &str, action: Action| {
        if ui.add(Button::selectable(state.is_on(action), label)).on_hover_text(hint).clicked() {
            clicked = Some(action);
        }
    };
    theme::card(context, "toolbar", Align2::CENTER_BOTTOM, 5, |ui| {
        ui.horizontal(|ui| {
            button(ui, "Wireframe", "The triangles of this frame (W)", Action::Wireframe);
            button(ui, "Nets", "The file's control points (N)", Action::Nets);
            button(ui, "Edges", "The borders of trimmed faces (E)", Action::Edges);
            button(ui, "Ortho", "Orthographic projection (5)", Action::Orthographic);
            button(ui, "Fit", "Show the whole model (F)", Action::Fit);
            ui.separator();
            button(ui, "−", "Halve the pixel error (-)", Action::LowerError);
            ui.label(RichText::new(format!("{:.2} px", state.error_px)).monospace().color(MUTED))
                .on_hover_text("The largest distance from a triangle to the true surface");
            button(ui, "+", "Double the pixel error (+)", Action::RaiseError);
            ui.separator();
            if let Some(current) = state.document.as_ref().and_then(|document| document.smoothing())
            {
                let menu = egui::ComboBox::from_id_salt("smoothing").selected_text(current.name());
                let shown = menu.show_ui(ui, |ui| {
                    for &kind in Smoothing::ALL {
                        if ui.selectable_label(kind == current, kind.name()).clicked() {
                            chosen = Some(Action::Smooth(kind));
                        }
                    }
                });
                shown.response.on_hover_text("The smooth surface that polygons stand for");
            }
            button(ui, "Help", "Keys and mouse (H)", Action::Help);
        });
    });
    clicked.or(chosen)
}

pub(super) fn help(context: &Context) {
    theme::card(context, "help", Align2::RIGHT_CENTER, 14, |ui| {
        egui::Grid::new("keys").spacing([16.0, 5.0]).show(ui, |ui| {
            for (keys, meaning) in HELP {
                ui.label(RichText::new(*keys).monospace().color(ACCENT));
                ui.label(*meaning);
                ui.end_row();
            }
        });
    });
}
