//! The cards and marks over the picture. They set the style directly, and ask for the rest with
//! actions.

mod comb;
mod cube;
mod dimensions;
mod figures;
mod inspect;
mod joint;
mod look;
mod marks;
mod measures;
mod menu;
mod notices;
mod panel;
mod readouts;
mod rows;
mod section;
mod status;
mod toolbar;
mod tree;

pub(crate) use self::comb::add_to_figure as add_combs;
pub(crate) use self::notices::Notices;
use self::panel::Panel;
pub(crate) use self::status::Status;
use crate::action::Action;
use crate::edit::Editor;
use crate::planes;
use crate::projector::Projector;
use crate::stage::Stage;
use crate::state::{State, Tab};

/// In a viewer smaller than this, in points and either way round, the cards would hide the model.
const SMALLEST: egui::Vec2 = egui::vec2(460.0, 300.0);

#[derive(Debug, Default)]
pub(crate) struct Overlay {
    panel: Panel,
}

fn has_room(stage: &Stage) -> bool {
    [SMALLEST, SMALLEST.yx()].iter().any(|&least| (stage.rect.size() - least).min_elem() >= 0.0)
}

/// The width that the panel takes from the right of the picture.
pub(crate) fn covered_px(stage: &Stage, state: &State) -> f64 {
    if has_room(stage) {
        f64::from(panel::covered(stage, state) * stage.context.pixels_per_point())
    } else {
        0.0
    }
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
        let covered = panel::covered(stage, state);
        let room = stage.rect.with_max_x(stage.rect.right() - covered - cube::SIZE);
        let mut cuts = planes::of(&state.style);
        for (index, plane) in cuts.iter_mut().enumerate().filter(|_| !state.measure.is_on) {
            marks::clip_plane(stage, &projector, (bounds, room), (index, plane));
        }
        planes::set(&mut state.style, &cuts);
        comb::paint(stage, state, editor);
        if state.style.joints {
            joint::paint(stage, &projector, state);
        }
        if state.measure.is_on {
            dimensions::show(stage, &projector, state);
        } else if let Some(found) = &state.probe
            && state.tab != Tab::Edit
        {
            marks::point(stage, &projector, found.point, found.normal);
        }
        let mut actions = Vec::new();
        if has_room(stage) {
            self.panel.show(stage, state, editor, status, &mut actions);
            // Where cards would lie on each other, the panel comes first and the cube last.
            let is_free = !stage.is_narrow() || covered == 0.0;
            let has_readouts = is_free && readouts::show(stage, state, editor, status);
            if is_free && !(stage.is_narrow() && has_readouts) {
                cube::show(stage, state, covered, &mut actions);
            }
            if is_free && !editor.has_handles(stage, state) {
                toolbar::show(stage, state, covered, &mut actions);
            }
            menu::show_in_view(stage, state, status.offered, &mut actions);
            if state.help {
                notices::help(stage, status.offered, state.settings.mouse);
            }
        }
        actions
    }
}
