//! The lines that the editor's panel is made of.

use std::ops::RangeInclusive;

use egui::{DragValue, RichText, Slider, SliderClamping, Ui};
use glam::DVec3;

use crate::numbers::{number, retyped, with_digits};
use crate::theme::{self, AXES};

pub(super) fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.add(egui::Label::new(RichText::new(text).small().weak()).wrap());
}

pub(super) fn row<R>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        let width = ui.label(label).rect.width();
        ui.add_space((62.0 - width).max(0.0));
        contents(ui)
    });
    row.inner
}

/// A labelled, logarithmic slider. Returns whether it was changed.
pub(super) fn slider(
    ui: &mut Ui,
    label: &str,
    value: &mut f64,
    range: RangeInclusive<f64>,
) -> bool {
    let shown = *value;
    labelled(ui, label, shown, Slider::new(value, range).logarithmic(true).smallest_positive(0.1))
}

/// Shows a slider that is at `value`, and leaves that alone if it is beyond the ends.
pub(super) fn labelled(ui: &mut Ui, label: &str, value: f64, slider: Slider<'_>) -> bool {
    let slider = slider
        .clamping(SliderClamping::Edits)
        .update_while_editing(false)
        .custom_formatter(|x, _| number(x))
        .custom_parser(retyped(number(value)));
    row(ui, label, |ui| {
        ui.spacing_mut().slider_width = (ui.available_width() - 66.0).max(40.0);
        ui.add(slider).accessible_name(label).changed()
    })
}

/// A number that can be typed, or dragged by `speed` a point.
pub(super) fn field(value: &mut f64, speed: f64) -> DragValue<'_> {
    let shown = move |x: f64| with_digits(if x.abs() < 1e-9 * speed { 0.0 } else { x }, 5);
    let parser = retyped(shown(*value));
    let field = DragValue::new(value).speed(speed).update_while_editing(false);
    field.custom_formatter(move |x, _| shown(x)).custom_parser(parser)
}

/// A field for each axis, across the room that is left.
pub(super) fn triple(ui: &mut Ui, name: &str, value: &mut DVec3, speed: f64, suffix: &str) {
    ui.columns(3, |columns| {
        for (axis, (ui, letter)) in columns.iter_mut().zip(["X", "Y", "Z"]).enumerate() {
            let prefix = RichText::new(format!("{letter}  ")).color(AXES[axis]);
            ui.spacing_mut().button_padding.x = 2.0;
            ui.add_sized(
                [ui.available_width(), theme::ROW],
                field(&mut value[axis], speed).prefix(prefix).suffix(suffix),
            )
            .accessible_name(format!("{name} {letter}"))
            .on_hover_text("In the object's own coordinates");
        }
    });
}

/// The position of a point, in an object that has others as far as `reach` from it.
pub(super) fn coordinates(ui: &mut Ui, position: &mut DVec3, reach: f64) {
    triple(ui, "Position", position, reach.max(1e-9) / 400.0, "");
}
