//! The overlay's colours, type and cards.

use std::sync::Arc;

use egui::{Align2, Color32, Context, FontFamily, FontId, Stroke, TextStyle, Ui, vec2};

pub(super) const TEXT: Color32 = Color32::from_rgb(232, 235, 240);
pub(super) const MUTED: Color32 = Color32::from_rgb(158, 166, 180);
pub(super) const ACCENT: Color32 = Color32::from_rgb(120, 190, 255);
pub(super) const WARNING: Color32 = Color32::from_rgb(255, 196, 100);
pub(super) const FAINT: Color32 = Color32::from_rgba_premultiplied(20, 20, 20, 20);
const CARD: Color32 = Color32::from_rgba_premultiplied(15, 17, 22, 232);
/// From a card to the edge of the window, in points.
const MARGIN: f32 = 14.0;

pub(super) fn install(context: &Context) {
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
    context.set_fonts(fonts);

    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Heading, FontId::proportional(16.0)),
            (TextStyle::Body, FontId::proportional(13.5)),
            (TextStyle::Button, FontId::proportional(13.5)),
            (TextStyle::Small, FontId::proportional(11.5)),
            (TextStyle::Monospace, FontId::monospace(12.0)),
        ]);
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(4.0, 4.0);
        style.spacing.button_padding = vec2(9.0, 5.0);
        style.visuals.selection.bg_fill = ACCENT.gamma_multiply(0.22);
        style.visuals.selection.stroke = Stroke::new(1.0, ACCENT);
        let widgets = &mut style.visuals.widgets;
        widgets.noninteractive.fg_stroke.color = TEXT;
        widgets.noninteractive.bg_stroke.color = FAINT;
        for widget in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            widget.fg_stroke.color = TEXT;
            widget.weak_bg_fill = FAINT;
            widget.bg_stroke = Stroke::NONE;
            widget.corner_radius = 6.into();
            widget.expansion = 0.0;
        }
    });
}

/// A rounded dark panel, pinned to a corner, a side or the centre of the window.
pub(super) fn card<R>(
    context: &Context,
    name: &str,
    place: Align2,
    padding: i8,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    let frame = egui::Frame::new()
        .fill(CARD)
        .stroke(Stroke::new(1.0, FAINT))
        .corner_radius(10)
        .inner_margin(padding);
    egui::Area::new(egui::Id::unique(name))
        .anchor(place, place.to_sign() * -MARGIN)
        .fade_in(false)
        .show(context, |ui| frame.show(ui, contents).inner)
        .inner
}
