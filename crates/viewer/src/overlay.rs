//! The cards and marks over the picture. They set the style directly, and ask for the rest with
//! actions.

mod figures;
mod inspect;
mod look;
mod marks;
mod notices;
mod panel;
mod readouts;
mod status;
mod tree;

pub(crate) use self::notices::Notices;
use self::panel::Panel;
pub(crate) use self::status::Status;
use crate::action::Action;
use crate::edit::Editor;
use crate::probe::Probe;
use crate::projector::Projector;
use crate::stage::Stage;
use crate::state::{State, Tab};

/// In a viewer smaller than this, in points, the cards would hide the model.
const SMALLEST: egui::Vec2 = egui::vec2(460.0, 300.0);

#[derive(Debug, Default)]
pub(crate) struct Overlay {
    panel: Panel,
}

fn has_room(stage: &Stage) -> bool {
    (stage.rect.size() - SMALLEST).min_elem() >= 0.0
}

/// The width that the panel takes from the right of the picture.
pub(crate) fn covered_px(stage: &Stage, state: &State) -> f64 {
    if has_room(stage) { panel::covered_px(stage, state) } else { 0.0 }
}

impl Overlay {
    pub(crate) fn show(
        &mut self,
        stage: &Stage,
        state: &mut State,
        editor: &mut Editor,
        status: &Status<'_>,
    ) -> Vec<Action> {
        let (projector, bounds) = (Projector::new(state.view().camera, stage.rect), state.bounds());
        if let Some(plane) = &mut state.style.clip_plane {
            marks::clip_plane(stage, &projector, bounds, plane);
        }
        if let Some(Probe { found, .. }) = &state.probe
            && state.tab != Tab::Edit
        {
            marks::point(stage, &projector, found.point, found.normal);
        }
        let mut actions = Vec::new();
        if has_room(stage) {
            self.panel.show(stage, state, editor, status, &mut actions);
            readouts::show(stage, state, status);
            if state.help {
                notices::help(stage, status.offered);
            }
        }
        actions
    }
}
