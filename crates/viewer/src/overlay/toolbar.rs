//! The tools of a review, at the foot of the picture. Each is there only if the model has a use for it.

use egui::{Align, Align2, Button, Layout, ScrollArea, Slider, SliderClamping, Ui};

use super::section;
use crate::action::{Action, PartAction};
use crate::planes;
use crate::stage::Stage;
use crate::state::State;
use crate::text::plain;
use crate::theme;

/// The panel has `covered` points at the right.
pub(super) fn show(stage: &Stage, state: &mut State, covered: f32, actions: &mut Vec<Action>) {
    stage.shifted_card(
        "tools",
        (Align2::CENTER_BOTTOM, egui::vec2(-0.5 * covered, 0.0)),
        6,
        |ui| {
            if stage.is_narrow() {
                ui.set_max_width(stage.fitted(f32::INFINITY));
                ui.spacing_mut().interact_size.y = theme::FINGER;
            }
            let layout = Layout::left_to_right(Align::Center).with_main_wrap(stage.is_narrow());
            section::show(ui, state, layout);
            theme::line(ui, layout, |ui| tools(ui, state, actions));
        },
    );
}

fn tools(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let Some(document) = &state.document else { return };
    let annotations = state.assembly.annotations.len();
    let toggles = [
        ("Measure", "Measure faces, edges and points (M)", state.measure.is_on, Action::Measure),
        (
            "Section",
            "Cut the model open (C)",
            !planes::of(&state.style).is_empty(),
            Action::Section,
        ),
        (
            "Annotations",
            "The file's dimensions, tolerances and notes (A)",
            state.assembly.shows_annotations,
            Action::Parts(PartAction::Annotations),
        ),
    ];
    for (label, hint, is_on, action) in
        toggles.into_iter().take(if annotations > 0 { 3 } else { 2 })
    {
        actions.extend(
            ui.add(Button::selectable(is_on, label))
                .on_hover_text(hint)
                .clicked()
                .then_some(action),
        );
    }
    if !document.scene.views.is_empty() {
        ui.menu_button("Saved views", |ui| {
            ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
                for (index, view) in document.scene.views.iter().enumerate() {
                    let clicked = ui.add(Button::new(plain(&view.name)).truncate()).clicked();
                    actions.extend(clicked.then_some(Action::SavedView(index)));
                }
            });
        });
    }
    if document.patches.instances().len() > annotations + 1 {
        ui.add_space(6.0);
        ui.label("Explode");
        let mut explosion = state.pose.explosion;
        let slider = Slider::new(&mut explosion, 0.0..=2.0)
            .clamping(SliderClamping::Edits)
            .show_value(false)
            .trailing_fill(true);
        if ui.add(slider).accessible_name("Explosion").changed() {
            state.explode(explosion);
        }
        ui.add_space(4.0);
    }
}
