//! What the keys and the mouse mean.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2};
use glam::DVec2;

use crate::action::{Action, PartAction, Request};
use crate::orbit::Side;
use crate::settings::{Drag, Mouse};
use crate::stage::Stage;
use crate::state::State;

const ZOOM_PER_NOTCH: f64 = 1.25;
const PIXELS_PER_NOTCH: f64 = 60.0;
/// A press that strays farther than this is a drag.
const CLICK_PX: f64 = 4.0;
const DOUBLE_CLICK_S: f64 = 0.4;

/// Each row has the request that its keys need of the host.
pub(crate) const HELP: &[(&str, &str, Option<Request>)] = &[
    ("Wheel", "Zoom to the cursor", None),
    ("Click", "Select; with Ctrl, select more", None),
    ("Double click", "Orbit about a point", None),
    ("M", "Measure", None),
    ("C", "Section", None),
    ("X I U", "Hide, isolate, show all", None),
    ("T", "See through the selection", None),
    ("A", "Annotations", None),
    ("Ctrl+F", "Find a part", None),
    ("F Shift+F", "Fit all, fit the selection", None),
    ("1 3 7 0", "Front, right, top, isometric", None),
    ("9", "The opposite side", None),
    ("5", "Orthographic", None),
    ("W N E G", "Wireframe, nets, edges, grid", None),
    ("P", "The panel", None),
    ("+ -", "Double or halve the pixel error", None),
    ("F12", "Screenshot", Some(Request::Screenshot)),
    ("H", "This help", None),
    ("Ctrl+O Ctrl+S", "Open, save", Some(Request::Open)),
    ("Shift+drag", "While editing, select points", None),
    ("Delete", "Delete a knot, points or an object", None),
    ("Ctrl+Z Ctrl+Y", "Undo, redo", None),
    ("Ctrl+Q", "Quit", Some(Request::Quit)),
];

/// A key counts by its character. Where the layout gives it none of these, as on a Cyrillic
/// keyboard or the French row of digits, it counts by its place.
const KEYS: &[(Key, Action)] = &[
    (Key::W, Action::Wireframe),
    (Key::N, Action::Nets),
    (Key::E, Action::Edges),
    (Key::F, Action::Fit),
    (Key::H, Action::Help),
    (Key::F1, Action::Help),
    (Key::G, Action::Grid),
    (Key::P, Action::Panel),
    (Key::M, Action::Measure),
    (Key::C, Action::Section),
    (Key::X, Action::Parts(PartAction::Hide)),
    (Key::I, Action::Parts(PartAction::Isolate)),
    (Key::U, Action::Parts(PartAction::ShowAll)),
    (Key::T, Action::Parts(PartAction::SeeThrough)),
    (Key::A, Action::Parts(PartAction::Annotations)),
    (Key::Num0, Action::Look(Side::Towards([1, 1, 1]))),
    (Key::Num1, Action::Look(Side::Front)),
    (Key::Num3, Action::Look(Side::Right)),
    (Key::Num7, Action::Look(Side::Top)),
    (Key::Num9, Action::Look(Side::Opposite)),
    (Key::Num5, Action::Orthographic),
    (Key::Plus, Action::RaiseError),
    (Key::Equals, Action::RaiseError),
    (Key::Minus, Action::LowerError),
    (Key::Escape, Action::Dismiss),
    (Key::F12, Action::Request(Request::Screenshot)),
];

/// Those that go with Ctrl, or Cmd.
const COMMAND_KEYS: &[(Key, Action)] = &[
    (Key::O, Action::Request(Request::Open)),
    (Key::S, Action::Request(Request::Save)),
    (Key::E, Action::Request(Request::ExportMesh)),
    (Key::Q, Action::Request(Request::Quit)),
    (Key::F, Action::Search),
];

/// Who else has a claim on this pass's input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claims {
    /// A handle of the editor has the presses.
    pub(crate) pointer: bool,
    /// A text field has the keys.
    pub(crate) keys: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Input {
    pub(crate) cursor: Pos2,
    /// Where the left or right button went down, until that turns out to be a drag.
    press_px: Option<DVec2>,
    /// Where, and at what time of egui's.
    last_click: Option<(DVec2, f64)>,
}

impl Input {
    /// Two fingers pan and zoom.
    pub(crate) fn pinch(&mut self, stage: &Stage, state: &mut State) {
        let touch = stage.context.multi_touch().filter(|touch| stage.is_free_at(touch.start_pos));
        let Some(touch) = touch else { return };
        self.press_px = None;
        state.set_drag(None);
        state.move_cursor(stage.in_px(touch.center_pos - touch.translation_delta));
        state.set_drag(Some(Drag::Pan));
        state.move_cursor(stage.in_px(touch.center_pos));
        state.set_drag(None);
        if touch.zoom_delta.is_normal() {
            state.zoom(touch.zoom_delta.into());
        }
    }

    /// Moves the camera as `event` asks, or returns the action that it stands for. An event that
    /// is claimed can still end a drag, but starts nothing.
    pub(crate) fn handle(
        &mut self,
        event: &Event,
        stage: &Stage,
        claims: Claims,
        state: &mut State,
    ) -> Option<Action> {
        let scale = f64::from(stage.context.pixels_per_point());
        let in_px = |place| stage.in_px(place);
        match *event {
            Event::PointerMoved(place) => {
                self.cursor = place;
                self.press_px.take_if(|press| press.distance(in_px(place)) > CLICK_PX);
                // The camera holds still for the tremor in a click.
                if self.press_px.is_none() {
                    state.move_cursor(in_px(place));
                }
            }
            Event::PointerButton { pressed: false, button, modifiers, .. } => {
                state.set_drag(None);
                let now = stage.context.input(|input| input.time);
                return self.press_px.take().map(|press| match button {
                    PointerButton::Secondary => Action::Menu,
                    _ if modifiers.command || modifiers.shift => Action::Probe { toggles: true },
                    _ => self.click(press, now),
                });
            }
            Event::WindowFocused(false) => {
                state.set_drag(None);
                self.press_px = None;
            }
            Event::PointerButton { pos, button, modifiers, .. }
                if !claims.pointer && stage.is_free_at(pos) =>
            {
                let clicks = matches!(button, PointerButton::Primary | PointerButton::Secondary);
                self.press_px = clicks.then(|| in_px(pos));
                // One finger orbits, whatever the habits with a mouse.
                let is_finger = stage.context.input(|input| input.any_touches());
                let mouse = if is_finger { Mouse::Patchlight } else { state.settings.mouse };
                // A finger comes down with no move before it.
                state.move_cursor(in_px(pos));
                state.set_drag(mouse.drag(button, modifiers));
            }
            Event::MouseWheel { unit, delta, .. } if stage.is_free_at(self.cursor) => {
                let notches =
                    if unit == MouseWheelUnit::Point { scale / PIXELS_PER_NOTCH } else { 1.0 };
                state.zoom(
                    ZOOM_PER_NOTCH
                        .powf(state.settings.mouse.wheel_sign() * notches * f64::from(delta.y)),
                );
            }
            Event::Zoom(factor) if factor.is_normal() && stage.is_free_at(self.cursor) => {
                state.zoom(factor.into());
            }
            Event::Key { key, physical_key, pressed: true, repeat: false, modifiers }
                if !claims.keys && stage.has_keys() =>
            {
                return action_for(key, physical_key, modifiers);
            }
            _ => {}
        }
        None
    }

    fn click(&mut self, at_px: DVec2, now: f64) -> Action {
        match self.last_click.replace((at_px, now)) {
            Some((last_px, time))
                if last_px.distance(at_px) <= CLICK_PX && now - time < DOUBLE_CLICK_S =>
            {
                Action::Center
            }
            _ => Action::Probe { toggles: false },
        }
    }
}

fn action_for(key: Key, place: Option<Key>, modifiers: Modifiers) -> Option<Action> {
    let keys = if modifiers.ctrl || modifiers.command { COMMAND_KEYS } else { KEYS };
    let find = |key: Key| keys.iter().find(|(known, _)| *known == key);
    let is_latin = matches!(key.name().as_bytes(), [b'A'..=b'Z']);
    let &(_, action) = find(key).or_else(|| find(place.filter(|_| !is_latin)?))?;
    Some(match action {
        Action::Request(Request::Save) if modifiers.shift => Action::Request(Request::SaveAs),
        Action::Request(Request::Open) if modifiers.shift => Action::Request(Request::Add),
        Action::Fit if modifiers.shift => Action::FitSelection,
        _ => action,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_count_by_character_and_then_by_place() {
        let (none, command) = (Modifiers::NONE, Modifiers::COMMAND);
        let presses = [
            (Key::W, Key::Z, none, Some(Action::Wireframe)),
            (Key::Z, Key::W, none, None),
            (Key::Quote, Key::Num3, none, Some(Action::Look(Side::Right))),
            (Key::Equals, Key::Equals, none, Some(Action::RaiseError)),
            (Key::Q, Key::Q, none, None),
            (Key::Q, Key::Q, command, Some(Action::Request(Request::Quit))),
            (Key::W, Key::W, command, None),
        ];
        for (key, place, modifiers, expected) in presses {
            assert_eq!(action_for(key, Some(place), modifiers), expected, "{key:?}");
        }
    }
}
