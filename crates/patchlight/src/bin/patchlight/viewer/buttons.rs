//! The buttons and fields of a dialog.

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditOutput;
use egui::{Align, Button, Layout, Ui};

/// A dialog's last row, filled from the right.
pub(super) fn buttons<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    ui.add_space(10.0);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), contents).inner).inner
}

/// The button that a dialog suggests.
pub(super) fn primary(label: &str) -> Button<'_> {
    Button::new(label).selected(true)
}

/// Gives a field the keys, so that typing replaces its `text`.
pub(super) fn focus_and_select(ui: &Ui, field: &mut TextEditOutput, text: &str) {
    field.response.request_focus();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    field.state.cursor.set_char_range(Some(all));
    field.state.clone().store(ui.ctx(), field.response.id);
}
