//! The viewer's colours and type, for a host that wants its own dialogs to match.

use std::sync::Arc;

use egui::{
    Align, Button, Color32, Context, FontFamily, FontId, Layout, Response, RichText, Stroke, Style,
    TextStyle, Ui, vec2,
};

/// Ordinary text.
pub const TEXT: Color32 = Color32::from_rgb(232, 235, 240);
/// Text that matters less.
pub const MUTED: Color32 = Color32::from_rgb(158, 166, 180);
/// What is chosen, or can be grabbed.
pub const ACCENT: Color32 = Color32::from_rgb(120, 190, 255);
/// What needs attention.
pub const WARNING: Color32 = Color32::from_rgb(255, 196, 100);
pub(crate) const FAINT: Color32 = Color32::from_rgba_premultiplied(20, 20, 20, 20);
pub(crate) const CARD: Color32 = Color32::from_rgb(17, 19, 24);
/// Of x, y and z.
pub(crate) const AXES: [Color32; 3] = [
    Color32::from_rgb(244, 104, 104),
    Color32::from_rgb(128, 212, 112),
    Color32::from_rgb(104, 156, 255),
];
/// The height of a row in a list, in points.
pub const ROW: f32 = 22.0;
/// The least height of what a finger is to hit, in points.
pub(crate) const FINGER: f32 = 32.0;
/// From a card to the edge of the viewer, in points.
pub(crate) const MARGIN: f32 = 14.0;

/// The viewer's typefaces, for a host that has none or whose own lack its arrows and signs.
pub fn fonts() -> egui::FontDefinitions {
    let mut fonts = egui::FontDefinitions::empty();
    let faces = [
        ("text", epaint_default_fonts::UBUNTU_LIGHT),
        ("figures", epaint_default_fonts::HACK_REGULAR),
    ];
    for (name, bytes) in faces {
        fonts.font_data.insert(name.into(), Arc::new(egui::FontData::from_static(bytes)));
    }
    fonts.families.insert(FontFamily::Proportional, vec!["text".into(), "figures".into()]);
    fonts.families.insert(FontFamily::Monospace, vec!["figures".into(), "text".into()]);
    fonts
}

/// Gives all of `context` the viewer's fonts and style. Without this, only the viewer's own cards
/// have its style.
pub fn install(context: &Context) {
    context.set_fonts(fonts());

    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(apply);
}

pub(crate) fn apply(style: &mut Style) {
    style.visuals = egui::Visuals::dark();
    style.text_styles.extend([
        (TextStyle::Heading, FontId::proportional(16.0)),
        (TextStyle::Body, FontId::proportional(13.5)),
        (TextStyle::Button, FontId::proportional(13.5)),
        (TextStyle::Small, FontId::proportional(11.5)),
        (TextStyle::Monospace, FontId::monospace(12.0)),
    ]);
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = vec2(4.0, 5.0);
    style.spacing.button_padding = vec2(9.0, 3.0);
    style.visuals.selection.bg_fill = ACCENT.gamma_multiply(0.22);
    style.visuals.selection.stroke = Stroke::new(1.0, ACCENT);
    style.visuals.window_fill = Color32::from_rgb(34, 37, 45);
    style.visuals.window_stroke = Stroke::new(1.0, FAINT);
    style.spacing.interact_size.y = ROW;
    let widgets = &mut style.visuals.widgets;
    widgets.noninteractive.fg_stroke.color = TEXT;
    widgets.noninteractive.bg_stroke.color = FAINT;
    for widget in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
        widget.fg_stroke.color = TEXT;
        widget.weak_bg_fill = FAINT;
        widget.bg_stroke = Stroke::NONE;
        widget.corner_radius = 4.into();
        widget.expansion = 0.0;
    }
    widgets.hovered.weak_bg_fill = Color32::from_white_alpha(40);
}

/// The rounded dark frame of a card.
pub fn frame(padding: i8) -> egui::Frame {
    let frame = egui::Frame::new().fill(CARD).stroke(Stroke::new(1.0, FAINT));
    frame.corner_radius(10).inner_margin(padding)
}

/// Sets a group apart from the one above, if there is one.
pub(crate) fn gap(ui: &mut Ui) {
    if ui.min_rect().height() > 0.0 {
        ui.add_space(6.0);
    }
}

/// The title of a group of controls.
pub(crate) fn caption(ui: &mut Ui, text: &str) {
    gap(ui);
    ui.label(RichText::new(text.to_uppercase()).small().extra_letter_spacing(0.8).color(MUTED));
}

/// A label at the left, and `contents` from the right.
pub(crate) fn field<R>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let line = |ui: &mut Ui| {
        ui.label(label);
        ui.with_layout(Layout::right_to_left(Align::Center), contents).inner
    };
    ui.horizontal(line).inner
}

/// A compact line with a name and its value.
pub(crate) fn figure(ui: &mut Ui, label: &str, value: &str) {
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        ui.horizontal(|ui| {
            ui.colored_label(MUTED, label);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.monospace(value));
        });
    });
}

/// A check box that gives `value` its `first` setting, or takes it away.
pub(crate) fn optional<T>(
    ui: &mut Ui,
    value: &mut Option<T>,
    label: &str,
    first: impl FnOnce() -> T,
) {
    let mut on = value.is_some();
    if ui.checkbox(&mut on, label).changed() {
        *value = on.then(first);
    }
}

/// A row of a list, [`ROW`] high.
pub fn row(ui: &mut Ui, width: f32, selected: bool, text: RichText) -> Response {
    let button = Button::selectable(selected, text).right_text("").truncate();
    let row = |ui: &mut Ui| {
        ui.spacing_mut().button_padding = vec2(6.0, 2.0);
        ui.add(button.min_size(vec2(width, ROW)))
    };
    ui.scope(row).inner
}

/// Text about keys, with the name that this system has for the key of commands.
pub fn keys(text: &str) -> String {
    text.replace("Ctrl", if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" })
}
