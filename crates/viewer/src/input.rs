//! What the keys and the mouse mean.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2};
use glam::DVec2;

use crate::action::{Action, Request};
use crate::orbit::Side;
use crate::stage::Stage;
use crate::state::{Drag, State};

const ZOOM_PER_NOTCH: f64 = 1.25;
const PIXELS_PER_NOTCH: f64 = 60.0;
/// A press that strays farther than this is a drag.
const CLICK_PX: f64 = 4.0;
const DOUBLE_CLICK_S: f64 = 0.4;

/// Each row has the request that its keys need of the host.
pub(crate) const HELP: &[(&str, &str, Option<Request>)] = &[
    ("Left drag", "Orbit", None),
    ("Right drag", "Pan (also middle or Shift)", None),
    ("Wheel", "Zoom to the cursor", None),
    ("Click", "Select, and measure a point", None),
    ("Double click", "Orbit about a point", None),
    ("F", "Fit", None),
    ("1 3 7", "Front, right, top", None),
    ("9", "The opposite side", None),
    ("5", "Orthographic", None),
    ("W", "Wireframe", None),
    ("N", "Control nets", None),
    ("E", "Edges of faces", None),
    ("G", "Ground grid", None),
    ("P", "The panel", None),
    ("+ -", "Double or halve the pixel error", None),
    ("F12", "Screenshot", Some(Request::Screenshot)),
    ("H", "This help", None),
    ("Ctrl+O Ctrl+S", "Open, save", Some(Request::Open)),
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
    (Key::O, Action::Request(Request::Open)),
    (Key::S, Action::Request(Request::Save)),
    (Key::Q, Action::Request(Request::Quit)),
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
    cursor: Pos2,
    /// Where the left button went down, until that turns out to be a drag.
    press_px: Option<DVec2>,
    /// Where, and at what time of egui's.
    last_click: Option<(DVec2, f64)>,
}

impl Input {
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
        let in_px = |place: Pos2| {
            let offset = place - stage.rect.min;
            DVec2::new(offset.x.into(), offset.y.into()) * scale
        };
        match *event {
            Event::PointerMoved(place) => {
                self.cursor = place;
                self.press_px.take_if(|press| press.distance(in_px(place)) > CLICK_PX);
                // The camera holds still for the tremor in a click.
                if self.press_px.is_none() {
                    state.move_cursor(in_px(place));
                }
            }
            Event::PointerButton { pressed: false, .. } => {
                state.set_drag(None);
                let now = stage.context.input(|input| input.time);
                return self.press_px.take().map(|press| self.click(press, now));
            }
            Event::WindowFocused(false) => {
                state.set_drag(None);
                self.press_px = None;
            }
            Event::PointerButton { pos, button, modifiers, .. }
                if !claims.pointer && stage.is_free_at(pos) =>
            {
                self.press_px = (button == PointerButton::Primary).then(|| in_px(pos));
                state.set_drag(match button {
                    PointerButton::Primary if !modifiers.shift => Some(Drag::Orbit),
                    PointerButton::Primary | PointerButton::Middle | PointerButton::Secondary => {
                        Some(Drag::Pan)
                    }
                    _ => None,
                });
            }
            Event::MouseWheel { unit, delta, .. } if stage.is_free_at(self.cursor) => {
                let notches =
                    if unit == MouseWheelUnit::Point { scale / PIXELS_PER_NOTCH } else { 1.0 };
                state.zoom(ZOOM_PER_NOTCH.powf(notches * f64::from(delta.y)));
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
            _ => Action::Probe,
        }
    }
}

fn action_for(key: Key, place: Option<Key>, modifiers: Modifiers) -> Option<Action> {
    let find = |key: Key| KEYS.iter().find(|(known, _)| *known == key);
    let is_latin = matches!(key.name().as_bytes(), [b'A'..=b'Z']);
    let &(_, action) = find(key).or_else(|| find(place.filter(|_| !is_latin)?))?;
    let needs_command =
        matches!(action, Action::Request(request) if request != Request::Screenshot);
    let saves_as = action == Action::Request(Request::Save) && modifiers.shift;
    let action = if saves_as { Action::Request(Request::SaveAs) } else { action };
    ((modifiers.ctrl || modifiers.command) == needs_command).then_some(action)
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
