//! The tools of a review, at the foot of the picture. Each is there only if the model has a use for it.

use egui::{Align2, Button, ScrollArea, Slider, SliderClamping, Ui};

use super::section;
use crate::action::{Action, PartAction};
use crate::planes;
use crate::stage::Stage;
use crate::state::State;
use crate::text::plain;
use crate::theme;

/// In points. On a phone, the slider fits beside no more than this.
const TWO_TOOLS: f32 = 160.0;

/// The panel has `covered` points at the right.
pub(super) fn show(stage: &Stage, state: &mut State, covered: f32, actions: &mut Vec<Action>) {
    let place = (Align2::CENTER_BOTTOM, egui::vec2(-0.5 * covered, 0.0));
    stage.shifted_card("tools", place, 6, |ui| {
        if stage.is_narrow() {
            ui.spacing_mut().interact_size.y = theme::FINGER;
        }
        section::show(ui, state, stage.is_narrow());
        let has_parts = has_parts(state);
        let line = ui.horizontal(|ui| {
            tools(ui, state, actions);
            let is_full = stage.is_narrow() && ui.min_rect().width() > TWO_TOOLS;
            if has_parts && !is_full {
                explosion(ui, state);
            }
            is_full
        });
        if has_parts && line.inner {
            ui.horizontal(|ui| explosion(ui, state));
        }
    });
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
}

fn has_parts(state: &State) -> bool {
    let instances =
        state.document.as_ref().map_or(0, |document| document.patches.instances().len());
    instances > state.assembly.annotations.len() + 1
}

fn explosion(ui: &mut Ui, state: &mut State) {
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
