//! The buttons of a dialog.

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
