//! The Inspect tab: colourings that show a surface's quality, and contours.

use egui::{Button, DragValue, Slider, Ui};
use glam::DVec3;
use patchlight_render::{Mode, Style};

use super::marks::span;
use super::status::Status;
use crate::numbers::{number, retyped};
use crate::state::State;
use crate::theme;

/// Each mode with its name and meaning. Kindred modes are in pairs, which share a row.
const MODES: [(Mode, &str, &str); 10] = [
    (Mode::Shaded, "Shaded", "Materials and lights"),
    (Mode::Albedo, "Albedo", "Base colours and their textures, with no light"),
    (Mode::Zebra, "Zebra", "Reflected stripes, which break at a G0 joint and kink at a G1 joint"),
    (Mode::Isophotes, "Isophotes", "Bands of equal angle between the normal and the direction"),
    (Mode::Gaussian, "Gaussian", "Gaussian curvature: red on domes, blue on saddles"),
    (Mode::Mean, "Mean", "Mean curvature: red where convex, blue where concave"),
    (Mode::Draft, "Draft", "The draft angle for pulling a mould along the direction"),
    (Mode::Normals, "Normals", "The world normal that faces the viewer, as 255·(n+1)/2"),
    (Mode::Patches, "Patches", "A colour for each patch"),
    (Mode::Levels, "Levels", "How finely each patch is divided in this view"),
];

const AXES: [(&str, DVec3); 3] = [("X", DVec3::X), ("Y", DVec3::Y), ("Z", DVec3::Z)];

pub(super) fn show(ui: &mut Ui, state: &mut State, status: &Status<'_>) {
    let (bounds, towards_eye) = (state.bounds(), state.towards_eye());
    let up = state.document.as_ref().map_or(DVec3::Z, |document| document.scene.up);
    let style = &mut state.style;
    theme::caption(ui, "Colour by");
    ui.columns(2, |columns| {
        for (index, (mode, label, hint)) in MODES.into_iter().enumerate() {
            let (ui, button) = (&mut columns[index % 2], Button::new(label));
            let button =
                ui.add_sized([ui.available_width(), 25.0], button.selected(style.mode == mode));
            if button.on_hover_text(hint).clicked() && style.mode != mode {
                // The two curvatures have different units.
                (style.mode, style.curvature_range) = (mode, None);
            }
        }
    });
    if let Some([_, automatic]) = status.curvature_scale {
        theme::field(ui, "Range ±", |ui| {
            let auto = Button::new("Auto").selected(style.curvature_range.is_none());
            if ui.add(auto).on_hover_text("A range that suits the model").clicked() {
                style.curvature_range = None;
            }
            let mut range = style.curvature_range.unwrap_or(automatic);
            if positive(ui, &mut range) {
                style.curvature_range = Some(range);
            }
        });
    }
    if matches!(style.mode, Mode::Zebra | Mode::Isophotes) {
        theme::field(ui, "Stripes", |ui| {
            ui.add(
                Slider::new(&mut style.stripes, 2..=128)
                    .logarithmic(true)
                    .clamping(egui::SliderClamping::Edits),
            )
            .accessible_name("Stripes");
        });
    }
    let directed = matches!(style.mode, Mode::Zebra | Mode::Isophotes | Mode::Draft);
    if directed {
        direction(ui, style, up, towards_eye);
    }

    theme::caption(ui, "Edges");
    ui.columns(2, |columns| {
        columns[0]
            .checkbox(&mut style.open_edges, "Open edges")
            .on_hover_text("Edges with a surface on one side only");
        columns[1]
            .checkbox(&mut style.joints, "Joints")
            .on_hover_text("Colour the joints as G0, G1 or G2. Click one to measure it");
    });

    theme::caption(ui, "Contours");
    ui.horizontal(|ui| {
        let [low, high] = span(bounds, style.direction.unwrap_or(up).normalize_or(DVec3::Z));
        let spacing = || round_step((high - low).max(0.01 * bounds.diagonal()) / 16.0);
        theme::optional(ui, &mut style.contour_spacing, "Contours", spacing);
        if let Some(spacing) = &mut style.contour_spacing {
            theme::field(ui, "", |ui| {
                positive(ui, spacing);
                ui.colored_label(theme::MUTED, "every");
            });
        }
    });
    if style.contour_spacing.is_some() && !directed {
        direction(ui, style, up, towards_eye);
    }
}

fn direction(ui: &mut Ui, style: &mut Style, up: DVec3, towards_eye: DVec3) {
    let chosen = axis(ui, "Direction", style.direction.unwrap_or(up), towards_eye);
    style.direction = chosen.or(style.direction);
}

/// Returns the axis that was clicked.
pub(super) fn axis(ui: &mut Ui, label: &str, current: DVec3, towards_eye: DVec3) -> Option<DVec3> {
    let along = |axis: DVec3| current.normalize_or_zero().dot(axis).abs() > 1.0 - 1e-9;
    theme::field(ui, label, |ui| {
        let free = Button::new("View").selected(!AXES.iter().any(|(_, axis)| along(*axis)));
        let free = ui.add(free).on_hover_text("The line of sight as it is now");
        let mut chosen = free.clicked().then_some(towards_eye);
        for (name, axis) in AXES.into_iter().rev() {
            if ui.add(Button::new(name).selected(along(axis))).clicked() {
                chosen = Some(axis);
            }
        }
        chosen
    })
}

/// A number above zero, of any magnitude. Returns whether it was changed.
fn positive(ui: &mut Ui, value: &mut f64) -> bool {
    let mut edited = *value;
    let drag = DragValue::new(&mut edited).speed(*value * 0.01).update_while_editing(false);
    let changed = ui
        .add(drag.custom_formatter(|x, _| number(x)).custom_parser(retyped(number(*value))))
        .changed();
    let accepted = changed && edited.is_normal() && edited > 0.0;
    if accepted {
        *value = edited;
    }
    accepted
}

/// The largest of 1, 2 or 5 times a power of ten that is at most `step`.
fn round_step(step: f64) -> f64 {
    let power = 10_f64.powf(step.max(f64::MIN_POSITIVE).log10().floor());
    [5.0, 2.0].into_iter().map(|k| k * power).find(|&round| round <= step).unwrap_or(power)
}
