//! Editing in the viewer. What an edit does is in [`patchlight_scene::edit`].
//!
//! `editor` holds the state, which is made of `selection`, `handles`, `drag` and `controls`. Above
//! it, `aim` finds what is under the pointer, and `gesture` turns presses and drags into edits.
//! `group` selects several points, `gizmo` turns and scales them in the view and `placement` by
//! numbers, and `commands` deletes, raises and sharpens. `paint` and `marks` show what can be
//! grabbed, `teach` what explains it, and `panel` and `knot_bar` hold the widgets.

mod aim;
mod commands;
mod controls;
mod drag;
mod editor;
mod gesture;
mod gizmo;
mod group;
mod handles;
mod knot_bar;
mod marks;
mod matching;
mod paint;
mod panel;
mod placement;
mod selection;
mod teach;
mod widgets;

use egui::{Context, Key, Modifiers};
use patchlight_scene::edit::History;

use self::aim::Viewport;
pub(crate) use self::editor::Editor;
pub(crate) use self::matching::{Match, PlacedSide};
use crate::figure::Pen;
use crate::stage::Stage;
use crate::state::{State, Tab};

/// Handles would be in the way of inspecting, and not where exploded parts show.
fn wants_handles(state: &State) -> bool {
    (state.tab == Tab::Edit || state.style.nets)
        && !state.measure.is_on
        && state.pose.explosion == 0.0
}

fn with_handles<'a>(stage: &Stage, state: &'a State) -> Option<Viewport<'a>> {
    Viewport::new(stage, state).filter(|_| stage.is_active && wants_handles(state))
}

impl Editor {
    /// Takes this pass's input. Returns whether the editor holds the pointer.
    ///
    /// While the user `is_typing` in a field, keys are the field's, and a press only ends the typing.
    pub(crate) fn take_input(&mut self, stage: &Stage, state: &State, is_typing: bool) -> bool {
        if stage.has_keys() && !is_typing {
            let is_editing = state.tab == Tab::Edit && with_handles(stage, state).is_some();
            self.take_keys(&stage.context, is_editing);
        }
        let Some(viewport) = with_handles(stage, state) else {
            self.end_step();
            return false;
        };
        self.refresh_handles(stage, &viewport);
        let took_press = self.take_pointer(stage, &viewport, is_typing);
        let has_panel = state.tab == Tab::Edit && state.panel == Some(true);
        if !self.show_knot_bar(stage, &viewport.projector) && !has_panel {
            self.show_refusal(stage);
        }
        if !stage.context.input(|input| input.pointer.primary_down()) {
            self.end_step();
        }
        // Panning works over a handle as anywhere else.
        let pans = stage.context.input(|input| {
            input.modifiers.shift || input.pointer.secondary_down() || input.pointer.middle_down()
        });
        took_press || self.drag.is_some() || (self.hover.is_some() && !pans)
    }

    /// Paints the handles, once the camera has had its share of the input.
    pub(crate) fn show_handles(&mut self, stage: &Stage, state: &State) {
        if let Some(viewport) = with_handles(stage, state) {
            self.refresh_handles(stage, &viewport);
            self.drag_construction(stage, &viewport.projector);
            self.paint(stage, &viewport);
        }
    }

    /// Adds what the editor shows of the selection to a screenshot, or to a line drawing.
    pub(crate) fn add_to_figure(&self, pen: &mut Pen<'_>, state: &State, is_drawing: bool) {
        if wants_handles(state) {
            self.draw_for_export(pen, state.style.nets, is_drawing);
        }
    }

    /// Whether the knot bar may have the foot of the picture.
    pub(crate) fn has_handles(&self, stage: &Stage, state: &State) -> bool {
        self.handles.is_some() && with_handles(stage, state).is_some()
    }

    fn take_keys(&mut self, context: &Context, may_delete: bool) {
        let pressed = |modifiers, key| context.input_mut(|input| input.consume_key(modifiers, key));
        if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
            || pressed(Modifiers::COMMAND, Key::Y)
        {
            self.redo();
        } else if pressed(Modifiers::COMMAND, Key::Z) {
            self.undo();
        } else if !self.sketch.is_empty() && pressed(Modifiers::NONE, Key::Enter) {
            self.finish_sketch(false);
        } else if may_delete
            && (pressed(Modifiers::NONE, Key::Delete) || pressed(Modifiers::NONE, Key::Backspace))
        {
            self.delete();
        } else if context.input(|input| input.key_pressed(Key::Escape)) {
            if self.drag.take().is_some() {
                self.travel(History::cancel);
            } else if self.selection_box.take().is_none()
                && std::mem::take(&mut self.sketch).is_empty()
            {
                self.deselect();
            }
        }
    }
}
