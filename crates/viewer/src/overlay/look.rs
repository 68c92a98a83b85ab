//! The View tab: what is drawn, from where, and how finely.

use crate::settings::Mouse;
use egui::{Button, ComboBox, RichText, Ui};
use patchlight_scene::Smoothing;

use crate::action::Action;
use crate::numbers::number;
use crate::orbit::Side;
use crate::state::State;
use crate::theme::{self, MUTED};

/// What the picker starts from: close to the renderer's own background.
const SLATE: [u8; 3] = [36, 39, 46];

pub(super) fn show(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let style = &mut state.style;
    theme::caption(ui, "Show");
    let toggles = [
        (&mut style.wireframe, "Wireframe", "The triangles of this frame (W)"),
        (&mut style.nets, "Control nets", "The file's control points (N)"),
        (&mut style.edges, "Face edges", "The borders of trimmed faces (E)"),
        (&mut style.silhouettes, "Silhouettes", "Outline curved faces once the view rests"),
        (&mut style.ambient_occlusion, "Occlusion", "Darken creases and holes once the view rests"),
        (&mut style.shadows, "Shadows", "Let the lights cast shadows"),
        (&mut style.grid, "Ground grid", "A grid below the model (G)"),
        (&mut style.axes, "Axes", "A marker of x, y and z in the corner"),
    ];
    ui.columns(2, |columns| {
        for (index, (value, label, hint)) in toggles.into_iter().enumerate() {
            columns[index / 4].checkbox(value, label).on_hover_text(hint);
        }
    });
    ui.horizontal(|ui| {
        theme::optional(ui, &mut style.background, "Background colour", || SLATE);
        style.background.iter_mut().for_each(|color| drop(ui.color_edit_button_srgb(color)));
    });

    let is_parallel = state.view().camera.orthographic;
    let mut button = |ui: &mut Ui, label: &str, hint: &str, action: Action| {
        let button = Button::new(label).selected(action == Action::Orthographic && is_parallel);
        actions.extend(ui.add(button).on_hover_text(hint).clicked().then_some(action));
    };
    theme::caption(ui, "Camera");
    ui.horizontal(|ui| {
        button(ui, "Fit", "Show the whole model (F)", Action::Fit);
        button(ui, "Front", "Look from the front (1)", Action::Look(Side::Front));
        button(ui, "Right", "Look from the right (3)", Action::Look(Side::Right));
        button(ui, "Top", "Look from above (7)", Action::Look(Side::Top));
        button(ui, "Ortho", "Orthographic projection (5)", Action::Orthographic);
    });

    theme::field(ui, "Up axis", |ui| {
        for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate().rev() {
            let button = Button::new(name).selected(state.up == glam::DVec3::AXES[axis]);
            actions.extend(
                ui.add(button)
                    .accessible_name(format!("{name} up"))
                    .clicked()
                    .then_some(Action::Up(axis)),
            );
        }
    });
    theme::field(ui, "Mouse as in", |ui| {
        let current = &mut state.settings.mouse;
        let menu = ComboBox::from_id_salt("mouse").selected_text(format!("{current:?}")).show_ui(
            ui,
            |ui| {
                for mouse in Mouse::ALL {
                    let [orbit, pan] = mouse.words().map(theme::keys);
                    ui.selectable_value(current, mouse, format!("{mouse:?}"))
                        .on_hover_text(format!("Orbit: {orbit}\nPan: {pan}"));
                }
            },
        );
        menu.response.accessible_name("Mouse conventions");
    });
    if let Some(current) = state.document.as_ref().and_then(|document| document.smoothing()) {
        theme::field(ui, "Smoothing", |ui| {
            let menu = ComboBox::from_id_salt("smoothing").selected_text(current.name());
            let shown = menu.show_ui(ui, |ui| {
                for &kind in Smoothing::ALL {
                    let clicked = ui.selectable_label(kind == current, kind.name()).clicked();
                    actions.extend(clicked.then_some(Action::Smooth(kind)));
                }
            });
            shown.response.on_hover_text("The smooth surface that polygons stand for");
        });
    }
}

/// How finely the model is drawn.
pub(super) fn quality(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let mut button = |ui: &mut Ui, label: &str, hint: &str, action: Action| {
        actions.extend(ui.button(label).on_hover_text(hint).clicked().then_some(action));
    };

    theme::field(ui, "Pixel error", |ui| {
        button(ui, "+", "Double the pixel error (+)", Action::RaiseError);
        ui.label(RichText::new(format!("{} px", number(state.error_px))).monospace().color(MUTED))
            .on_hover_text("The largest distance from a triangle to the true surface");
        button(ui, "−", "Halve the pixel error (-)", Action::LowerError);
    });
    let mut smooth = state.style.samples > 1;
    if ui.checkbox(&mut smooth, "Antialiasing").on_hover_text("Four samples a pixel").changed() {
        state.style.samples = if smooth { 4 } else { 1 };
    }
}
