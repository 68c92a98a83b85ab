//! The side panel: its head, the file menu and the tabs.

use egui::{Align, Align2, Button, Context, Label, Layout, RichText, ScrollArea, Ui};

use super::tree::Tree;
use super::{Status, figures, inspect, look, notices};
use crate::viewer::edit::Editor;
use crate::viewer::files::Purpose;
use crate::viewer::state::{Action, State, Tab};
use crate::viewer::theme::{self, MUTED};

const WIDTH: f32 = 260.0;
const PADDING: i8 = 12;
/// In a window narrower than this, in points, the panel starts folded.
const WIDE_WINDOW: f32 = 1000.0;

const FILE_MENU: &[(&str, &str, Action)] = &[
    ("Open…", "Ctrl+O", Action::Browse(Purpose::Open)),
    ("Save", "Ctrl+S", Action::Save),
    ("Save as…", "Ctrl+Shift+S", Action::Browse(Purpose::Scene)),
    ("Export mesh…", "", Action::Browse(Purpose::Mesh)),
    ("Export screenshot…", "", Action::Browse(Purpose::Picture)),
    ("Keys and mouse", "H", Action::Help),
    ("Quit", "Ctrl+Q", Action::Quit),
];

#[derive(Debug, Default)]
pub(super) struct Panel {
    tree: Tree,
}

fn is_unfolded(context: &Context, state: &State) -> bool {
    state.panel.unwrap_or(context.content_rect().width() >= WIDE_WINDOW)
}

/// The width that the panel takes from the right of the picture, or will once it shows.
pub(super) fn covered_px(context: &Context, state: &State) -> f64 {
    let width = WIDTH + 2.0 * f32::from(PADDING) + theme::MARGIN;
    if is_unfolded(context, state) { f64::from(width * context.pixels_per_point()) } else { 0.0 }
}

impl Panel {
    pub(super) fn show(
        &mut self,
        context: &Context,
        state: &mut State,
        editor: &mut Editor,
        status: &Status<'_>,
        actions: &mut Vec<Action>,
    ) {
        let room = context.content_rect().size();
        if !*state.panel.insert(is_unfolded(context, state)) {
            return theme::card(context, "folded", Align2::RIGHT_TOP, 4, |ui| {
                let warned = state.document.as_ref().is_some_and(|d| !d.warnings.is_empty());
                let color = if warned { theme::WARNING } else { theme::TEXT };
                let button = Button::selectable(false, RichText::new("‹  Panel").color(color));
                let clicked = ui.add(button).on_hover_text("Show the panel (P)").clicked();
                actions.extend(clicked.then_some(Action::Panel));
            });
        }
        theme::card(context, "panel", Align2::RIGHT_TOP, PADDING, |ui| {
            ui.set_width(WIDTH);
            head(ui, state, editor.is_modified(), actions);
            ui.columns(4, |columns| {
                let tabs = [Tab::View, Tab::Inspect, Tab::Objects, Tab::Edit];
                for (ui, tab) in columns.iter_mut().zip(tabs) {
                    ui.spacing_mut().button_padding.x = 2.0;
                    let button = Button::selectable(state.tab == tab, format!("{tab:?}"));
                    if ui.add_sized([ui.available_width(), 26.0], button).clicked() {
                        state.tab = tab;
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
                        figures::show(ui, status);
                    }
                    Tab::Inspect => inspect::show(ui, state, status),
                    Tab::Objects => self.tree.show(ui, state, actions),
                    Tab::Edit => editor.panel(ui),
                }
            });
        });
    }
}

fn head(ui: &mut Ui, state: &State, modified: bool, actions: &mut Vec<Action>) {
    let name = state.document.as_ref().map_or("", |document| &document.name);
    let contents = |ui: &mut Ui| {
        let fold = ui.add(Button::selectable(false, "›")).on_hover_text("Fold the panel (P)");
        actions.extend(fold.clicked().then_some(Action::Panel));
        ui.menu_button("File", |ui| {
            ui.set_min_width(190.0);
            for &(label, keys, action) in FILE_MENU {
                if matches!(action, Action::Browse(Purpose::Mesh) | Action::Help) {
                    ui.separator();
                }
                let button =
                    Button::new(label).shortcut_text(RichText::new(theme::keys(keys)).color(MUTED));
                actions.extend(ui.add(button).clicked().then_some(action));
            }
        });
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            if modified {
                ui.colored_label(theme::WARNING, "●").on_hover_text("There are unsaved edits");
            }
            ui.add(Label::new(RichText::new(name).heading()).truncate());
        });
    };
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), contents));
    ui.add_space(2.0);
}
