//! The browser's input events, as egui's.

use patchlight::egui::{
    Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, TouchDeviceId,
    TouchId, TouchPhase, vec2,
};
use serde::Deserialize;

/// A pinch on a touchpad comes as a wheel with Ctrl. This many of its pixels double the size.
const PINCH_PX: f32 = 70.0;

/// What `page/input.js` makes of a DOM event. Places are in CSS pixels.
#[derive(Debug, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
#[expect(missing_docs, reason = "the fields are those of the DOM's events")]
pub enum Input {
    Move { x: f32, y: f32 },
    Button { x: f32, y: f32, button: u8, pressed: bool, keys: Keys },
    Leave,
    Touch { x: f32, y: f32, id: u32, phase: Phase },
    Wheel { x: f32, y: f32, mode: u8, keys: Keys },
    Key { key: String, code: String, pressed: bool, repeat: bool, keys: Keys },
    Text { text: String },
    Paste { text: String },
    Focus { focused: bool },
}

/// The modifier keys that are down. `command` is Cmd on a Mac and Ctrl elsewhere.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Keys {
    alt: bool,
    ctrl: bool,
    shift: bool,
    command: bool,
}

/// What a finger does.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
#[expect(missing_docs, reason = "these are the DOM's names")]
pub enum Phase {
    Down,
    Move,
    Up,
    Cancel,
}

impl From<Keys> for Modifiers {
    fn from(Keys { alt, ctrl, shift, command }: Keys) -> Self {
        Self { alt, ctrl, shift, command, mac_cmd: command && !ctrl }
    }
}

impl Input {
    /// The modifier keys, if it tells of them.
    pub fn modifiers(&self) -> Option<Modifiers> {
        match self {
            Self::Button { keys, .. } | Self::Wheel { keys, .. } | Self::Key { keys, .. } => {
                Some((*keys).into())
            }
            Self::Focus { .. } => Some(Modifiers::NONE),
            _ => None,
        }
    }

    /// Whether it gets a pass of egui to itself, however slow the frames. So a handle sees a press
    /// where it happened, and keys take effect one by one.
    pub fn is_alone(&self) -> bool {
        matches!(self, Self::Button { .. } | Self::Key { pressed: true, .. })
    }

    /// The events that it stands for.
    pub fn events(self) -> Vec<Event> {
        let modifiers = self.modifiers().unwrap_or_default();
        let one = match self {
            Self::Move { x, y } => Event::PointerMoved(Pos2::new(x, y)),
            Self::Button { x, y, button, pressed, .. } => {
                let buttons =
                    [PointerButton::Primary, PointerButton::Middle, PointerButton::Secondary];
                let Some(&button) = buttons.get(usize::from(button)) else { return Vec::new() };
                Event::PointerButton { pos: Pos2::new(x, y), button, pressed, modifiers }
            }
            Self::Leave => Event::PointerGone,
            Self::Touch { x, y, id, phase } => Event::Touch {
                device_id: TouchDeviceId(0),
                id: TouchId(id.into()),
                phase: match phase {
                    Phase::Down => TouchPhase::Start,
                    Phase::Move => TouchPhase::Move,
                    Phase::Up => TouchPhase::End,
                    Phase::Cancel => TouchPhase::Cancel,
                },
                pos: Pos2::new(x, y),
                force: None,
            },
            Self::Wheel { y, mode: 0, .. } if modifiers.ctrl && y.abs() < PINCH_PX => {
                Event::Zoom((-y / PINCH_PX).exp2())
            }
            Self::Wheel { x, y, mode, .. } => Event::MouseWheel {
                unit: if mode == 0 { MouseWheelUnit::Point } else { MouseWheelUnit::Line },
                // A notch is three lines.
                delta: -vec2(x, y) / if mode == 1 { 3.0 } else { 1.0 },
                phase: TouchPhase::Move,
                source: MouseWheelSource::Unknown,
                modifiers,
            },
            Self::Key { key, code, pressed, repeat, .. } => {
                return key_events(&key, &code, [pressed, repeat], modifiers);
            }
            Self::Text { text } => Event::Text(text),
            Self::Paste { text } => Event::Paste(text),
            Self::Focus { focused } => Event::WindowFocused(focused),
        };
        vec![one]
    }
}

fn key_events(
    name: &str,
    code: &str,
    [pressed, repeat]: [bool; 2],
    modifiers: Modifiers,
) -> Vec<Event> {
    let physical_key = Key::from_name(code.strip_prefix("Key").unwrap_or(code));
    let Some(key) = Key::from_name(name).or(physical_key) else { return Vec::new() };
    match key {
        Key::C if pressed && modifiers.command => vec![Event::Copy],
        Key::X if pressed && modifiers.command => vec![Event::Cut],
        _ => vec![Event::Key { key, physical_key, pressed, repeat, modifiers }],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn events(json: &str, ctrl: bool) -> Vec<Event> {
        let keys =
            format!(r#""keys":{{"alt":false,"ctrl":{ctrl},"shift":false,"command":{ctrl}}}"#);
        serde_json::from_str::<Input>(&format!("{{{json},{keys}}}")).unwrap().events()
    }

    #[test]
    fn a_key_counts_by_its_place_where_its_letter_is_unknown() {
        let json = r#""type":"key","key":"ц","code":"KeyW","pressed":true,"repeat":false"#;
        assert!(matches!(events(json, false)[..], [Event::Key { key: Key::W, .. }]));
    }

    #[test]
    fn a_pinch_on_a_touchpad_zooms_in_as_the_fingers_part() {
        let json = r#""type":"wheel","x":0,"y":-35,"mode":0"#;
        assert_eq!(events(json, true), [Event::Zoom(2_f32.sqrt())]);
        assert!(
            matches!(events(json, false)[..], [Event::MouseWheel { delta, .. }] if delta.y == 35.0)
        );
    }
}
