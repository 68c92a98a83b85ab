//! The side panel: its head, the file menu and the tabs.

use crate::action::Request;
use crate::stage::Stage;
use egui::{Align, Align2, Button, Label, Layout, RichText, ScrollArea, Ui};

use super::status::Status;
use super::tree::Tree;
use super::{comb, figures, inspect, joint, look, notices};
use crate::action::Action;
use crate::edit::Editor;
use crate::state::{State, Tab};
use crate::theme::{self, MUTED};

const WIDTH: f32 = 260.0;
const PADDING: i8 = 12;
/// In a viewer narrower than this, in points, the panel starts folded.
const WIDE: f32 = 1000.0;

const FILE_MENU: &[(&str, &str, Action)] = &[
    ("Open…", "Ctrl+O", Action::Request(Request::Open)),
    ("Add to the scene…", "Ctrl+Shift+O", Action::Request(Request::Add)),
    ("Save", "Ctrl+S", Action::Request(Request::Save)),
    ("Save as…", "Ctrl+Shift+S", Action::Request(Request::SaveAs)),
    ("Export parts…", "Ctrl+E", Action::Request(Request::ExportMesh)),
    ("Export picture…", "", Action::Request(Request::ExportPicture)),
    ("Keys and mouse", "H", Action::Help),
    ("Quit", "Ctrl+Q", Action::Request(Request::Quit)),
];

#[derive(Debug, Default)]
pub(super) struct Panel {
    tree: Tree,
}

fn is_unfolded(stage: &Stage, state: &State) -> bool {
    state.panel.unwrap_or(stage.rect.width() >= WIDE)
}

/// The width that the panel takes from the right of the picture, or will once it shows, in points.
pub(super) fn covered(stage: &Stage, state: &State) -> f32 {
    if is_unfolded(stage, state) { WIDTH + 2.0 * f32::from(PADDING) + theme::MARGIN } else { 0.0 }
}

impl Panel {
    pub(super) fn show(
        &mut self,
        stage: &Stage,
        state: &mut State,
        editor: &mut Editor,
        status: &Status<'_>,
        actions: &mut Vec<Action>,
    ) {
        let room = stage.rect.size();
        if !*state.panel.insert(is_unfolded(stage, state)) {
            return stage.card("folded", Align2::RIGHT_TOP, 4, |ui| {
                let warned = state.document.as_ref().is_some_and(|d| !d.warnings.is_empty());
                let color = if warned { theme::WARNING } else { theme::TEXT };
                let button = Button::selectable(false, RichText::new("‹  Panel").color(color));
                let clicked = ui.add(button).on_hover_text("Show the panel (P)").clicked();
                actions.extend(clicked.then_some(Action::Panel));
            });
        }
        stage.card("panel", Align2::RIGHT_TOP, PADDING, |ui| {
            ui.set_width(WIDTH);
            head(ui, state, editor.is_modified(), status, actions);
            ui.columns(4, |columns| {
                let tabs = [Tab::Objects, Tab::View, Tab::Inspect, Tab::Edit];
                for (ui, tab) in columns.iter_mut().zip(tabs) {
                    ui.spacing_mut().button_padding.x = 2.0;
                    let button = Button::selectable(state.tab == tab, format!("{tab:?}"));
                    if ui.add_sized([ui.available_width(), 26.0], button).clicked() {
                        state.tab = tab;
                        if tab == Tab::Edit {
                            state.measure.is_on = false;
                            state.explode(0.0);
                        }
                    }
                }
            });
            ui.separator();
            let height = room.y - 130.0;
            let area = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
            area.id_salt(state.tab as u8).show(ui, |ui| {
                if let Some(document) = &state.document {
                    notices::warnings(ui, document, status.stats);
                }
                match state.tab {
                    Tab::View => {
                        look::show(ui, state, actions);
                        egui::CollapsingHeader::new("Quality and speed").show_unindented(
                            ui,
                            |ui| {
                                look::quality(ui, state, actions);
                                figures::show(ui, state, status);
                            },
                        );
                    }
                    Tab::Inspect => {
                        inspect::show(ui, state, status);
                        comb::controls(ui, state);
                    }
                    Tab::Objects => {
                        self.tree.show(ui, stage.rect.bottom(), state, status.offered, actions);
                    }
                    Tab::Edit => {
                        editor.panel(ui);
                        joint::kept(
                            ui,
                            editor,
                            state.style.joints && state.fairing.joint.is_some(),
                        );
                        comb::controls(ui, state);
                    }
                }
            });
        });
    }
}

fn head(
    ui: &mut Ui,
    state: &State,
    modified: bool,
    status: &Status<'_>,
    actions: &mut Vec<Action>,
) {
    let name = state.document.as_ref().map_or("", |document| &document.name);
    let contents = |ui: &mut Ui| {
        let fold = ui.add(Button::selectable(false, "›")).on_hover_text("Fold the panel (P)");
        actions.extend(fold.clicked().then_some(Action::Panel));
        ui.menu_button("File", |ui| {
            ui.set_min_width(190.0);
            for &(label, keys, action) in
                FILE_MENU.iter().filter(|row| row.2.is_possible(status.offered))
            {
                if matches!(action, Action::Request(Request::ExportMesh) | Action::Help)
                    && ui.min_rect().height() > 0.0
                {
                    ui.separator();
                }
                let button =
                    Button::new(label).shortcut_text(RichText::new(theme::keys(keys)).color(MUTED));
                actions.extend(ui.add(button).clicked().then_some(action));
                if action == Action::Request(Request::Open) && !status.recent.is_empty() {
                    ui.menu_button("Open recent", |ui| {
                        for (index, name) in status.recent.iter().enumerate() {
                            let clicked = ui.add(Button::new(name).truncate()).clicked();
                            actions.extend(
                                clicked.then_some(Action::Request(Request::OpenRecent(index))),
                            );
                        }
                    });
                }
            }
        });
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            if modified {
                let dot = RichText::new("●").family(egui::FontFamily::Monospace);
                ui.colored_label(theme::WARNING, dot).on_hover_text("There are unsaved edits");
            }
            ui.add(Label::new(RichText::new(name).heading()).truncate());
        });
    };
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), contents));
    ui.add_space(2.0);
}
