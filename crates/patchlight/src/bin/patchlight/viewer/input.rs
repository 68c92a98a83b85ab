//! What the keys and the mouse mean.

use std::time::{Duration, Instant};

use glam::DVec2;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, KeyCode, ModifiersState, PhysicalKey};

use super::files::Purpose;
use super::orbit::Side;
use super::state::{Action, Drag, State};

const ZOOM_PER_NOTCH: f64 = 1.25;
const PIXELS_PER_NOTCH: f64 = 60.0;
/// A press that strays farther than this is a drag.
const CLICK_PX: f64 = 4.0;
const DOUBLE_CLICK: Duration = Duration::from_millis(400);

pub(super) const HELP: &[(&str, &str)] = &[
    ("Left drag", "Orbit"),
    ("Right drag", "Pan (also middle or Shift)"),
    ("Wheel", "Zoom to the cursor"),
    ("Click", "Select, and measure a point"),
    ("Double click", "Orbit about a point"),
    ("F", "Fit"),
    ("1 3 7", "Front, right, top"),
    ("9", "The opposite side"),
    ("5", "Orthographic"),
    ("W", "Wireframe"),
    ("N", "Control nets"),
    ("E", "Edges of faces"),
    ("G", "Ground grid"),
    ("P", "The panel"),
    ("+ -", "Double or halve the pixel error"),
    ("F12", "Screenshot"),
    ("H", "This help"),
    ("Ctrl+O Ctrl+S", "Open, save"),
    ("Ctrl+Z Ctrl+Y", "Undo, redo"),
    ("Ctrl+Q", "Quit"),
];

/// A key counts by its character. Where the layout gives it none of these, as on a Cyrillic
/// keyboard or the French row of digits, it counts by its place.
const KEYS: &[(&str, &[KeyCode], Action)] = &[
    ("w", &[KeyCode::KeyW], Action::Wireframe),
    ("n", &[KeyCode::KeyN], Action::Nets),
    ("e", &[KeyCode::KeyE], Action::Edges),
    ("f", &[KeyCode::KeyF], Action::Fit),
    ("h", &[KeyCode::KeyH, KeyCode::F1], Action::Help),
    ("g", &[KeyCode::KeyG], Action::Grid),
    ("p", &[KeyCode::KeyP], Action::Panel),
    ("o", &[KeyCode::KeyO], Action::Browse(Purpose::Open)),
    ("s", &[KeyCode::KeyS], Action::Save),
    ("q", &[KeyCode::KeyQ], Action::Quit),
    ("1", &[KeyCode::Digit1, KeyCode::Numpad1], Action::Look(Side::Front)),
    ("3", &[KeyCode::Digit3, KeyCode::Numpad3], Action::Look(Side::Right)),
    ("7", &[KeyCode::Digit7, KeyCode::Numpad7], Action::Look(Side::Top)),
    ("9", &[KeyCode::Digit9, KeyCode::Numpad9], Action::Look(Side::Opposite)),
    ("5", &[KeyCode::Digit5, KeyCode::Numpad5], Action::Orthographic),
    ("+", &[KeyCode::Equal], Action::RaiseError),
    ("-", &[KeyCode::Minus], Action::LowerError),
    ("Escape", &[KeyCode::Escape], Action::Dismiss),
    ("F12", &[KeyCode::F12], Action::Screenshot),
];

#[derive(Debug, Default)]
pub(super) struct Input {
    modifiers: ModifiersState,
    cursor_px: DVec2,
    /// Where the left button went down, until that turns out to be a drag.
    press_px: Option<DVec2>,
    last_click: Option<(DVec2, Instant)>,
}

impl Input {
    /// Moves the camera as `event` asks, or returns the action that it stands for. An event that
    /// the overlay has `claimed` can still end a drag, but starts nothing.
    pub(super) fn handle(
        &mut self,
        event: &WindowEvent,
        claimed: bool,
        state: &mut State,
    ) -> Option<Action> {
        match *event {
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::CursorMoved { position, .. } => {
                self.cursor_px = DVec2::new(position.x, position.y);
                self.press_px.take_if(|press| press.distance(self.cursor_px) > CLICK_PX);
                // The camera holds still for the tremor in a click.
                if self.press_px.is_none() {
                    state.move_cursor(self.cursor_px);
                }
            }
            WindowEvent::MouseInput { state: ElementState::Released, .. } => {
                state.set_drag(None);
                return self.press_px.take().map(|press| self.click(press));
            }
            WindowEvent::Focused(false) => {
                state.set_drag(None);
                self.press_px = None;
            }
            _ if claimed => {}
            WindowEvent::MouseInput { button, .. } => {
                self.press_px = (button == MouseButton::Left).then_some(self.cursor_px);
                state.set_drag(match button {
                    MouseButton::Left if !self.modifiers.shift_key() => Some(Drag::Orbit),
                    MouseButton::Left | MouseButton::Middle | MouseButton::Right => Some(Drag::Pan),
                    _ => None,
                });
            }
            WindowEvent::MouseWheel { delta, .. } => state.zoom(ZOOM_PER_NOTCH.powf(match delta {
                MouseScrollDelta::LineDelta(_, notches) => notches.into(),
                MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_NOTCH,
            })),
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => state.zoom(delta.exp()),
            WindowEvent::KeyboardInput { ref event, is_synthetic: false, .. }
                if event.state.is_pressed() && !event.repeat =>
            {
                return action_for(&event.logical_key, event.physical_key, self.modifiers);
            }
            _ => {}
        }
        None
    }

    fn click(&mut self, at_px: DVec2) -> Action {
        match self.last_click.replace((at_px, Instant::now())) {
            Some((last_px, time))
                if last_px.distance(at_px) <= CLICK_PX && time.elapsed() < DOUBLE_CLICK =>
            {
                Action::Center
            }
            _ => Action::Probe,
        }
    }
}

fn action_for(key: &Key, place: PhysicalKey, modifiers: ModifiersState) -> Option<Action> {
    let text = key.to_text().unwrap_or_default();
    let is_latin = text.starts_with(|c: char| c.is_ascii_alphabetic());
    let by_place =
        || KEYS.iter().find(|(_, codes, _)| !is_latin && codes.iter().any(|code| place == *code));
    let (.., action) =
        KEYS.iter().find(|(name, ..)| name.eq_ignore_ascii_case(text)).or_else(by_place)?;
    let command = modifiers.control_key() || modifiers.super_key();
    let needs_command = matches!(action, Action::Quit | Action::Save | Action::Browse(_));
    let saves_as = *action == Action::Save && modifiers.shift_key();
    let action = if saves_as { Action::Browse(Purpose::Scene) } else { *action };
    (command == needs_command).then_some(action)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_count_by_character_and_then_by_place() {
        let (none, control) = (ModifiersState::empty(), ModifiersState::CONTROL);
        let presses = [
            ("W", KeyCode::KeyZ, none, Some(Action::Wireframe)),
            ("z", KeyCode::KeyW, none, None),
            ("ц", KeyCode::KeyW, none, Some(Action::Wireframe)),
            ("&", KeyCode::Digit1, none, Some(Action::Look(Side::Front))),
            ("=", KeyCode::Equal, none, Some(Action::RaiseError)),
            ("q", KeyCode::KeyQ, none, None),
            ("q", KeyCode::KeyQ, control, Some(Action::Quit)),
            ("w", KeyCode::KeyW, control, None),
        ];
        for (text, code, modifiers, expected) in presses {
            let key = Key::Character(text.into());
            assert_eq!(action_for(&key, code.into(), modifiers), expected, "{text}");
        }
    }
}
