//! The user's choices that outlast a model.

use egui::{Modifiers, PointerButton};
use patchlight_render::Style;
use serde::{Deserialize, Serialize};

/// What the user has chosen, for a host to store and to give back to
/// [`Viewer::set_settings`](crate::Viewer::set_settings).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// Which buttons orbit and pan.
    pub mouse: Mouse,
    /// The unit of measures, for models that have one.
    pub unit: Unit,
    /// Whether models open in parallel projection.
    pub orthographic: bool,
    /// Whether the ground grid is drawn.
    pub grid: bool,
    /// Whether the marker of the axes is drawn.
    pub axes: bool,
    /// Whether the lights cast shadows.
    pub shadows: bool,
    /// An sRGB colour in place of the default background.
    pub background: Option<[u8; 3]>,
    /// Whether curved faces have silhouettes. With `None`, those of CAD models do.
    pub silhouettes: Option<bool>,
    /// Likewise, whether creases and holes are darkened.
    pub ambient_occlusion: Option<bool>,
}

impl Settings {
    /// Takes over what the user has changed between two styles. What the host has set is no choice.
    pub(crate) fn follow(&mut self, before: &Style, after: &Style) {
        fn changed<T: PartialEq>(before: T, after: T) -> Option<T> {
            (before != after).then_some(after)
        }
        self.grid = changed(before.grid, after.grid).unwrap_or(self.grid);
        self.axes = changed(before.axes, after.axes).unwrap_or(self.axes);
        self.shadows = changed(before.shadows, after.shadows).unwrap_or(self.shadows);
        self.background = changed(before.background, after.background).unwrap_or(self.background);
        self.silhouettes = changed(before.silhouettes, after.silhouettes).or(self.silhouettes);
        self.ambient_occlusion =
            changed(before.ambient_occlusion, after.ambient_occlusion).or(self.ambient_occlusion);
    }
}

/// A unit of length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Unit {
    /// A thousandth of a metre.
    #[default]
    Millimetre,
    /// 25.4 mm.
    Inch,
}

impl Unit {
    /// `mm` or `in`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Millimetre => "mm",
            Self::Inch => "in",
        }
    }

    /// Its length in metres.
    pub fn metres(self) -> f64 {
        match self {
            Self::Millimetre => 1e-3,
            Self::Inch => 0.0254,
        }
    }
}

/// The conventions of a program whose habits the user may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mouse {
    /// The left button orbits, and the others pan.
    #[default]
    Patchlight,
    /// The middle button orbits, and pans with Ctrl. The wheel zooms in when pulled.
    SolidWorks,
    /// The middle button pans, and orbits with Shift. The wheel zooms in when pulled.
    Inventor,
    /// The middle button orbits, and pans with Shift.
    Blender,
}

/// What a drag does to the camera.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drag {
    Orbit,
    Pan,
}

impl Mouse {
    pub(crate) const ALL: [Self; 4] =
        [Self::Patchlight, Self::SolidWorks, Self::Inventor, Self::Blender];

    pub(crate) fn drag(self, button: PointerButton, modifiers: Modifiers) -> Option<Drag> {
        let pans = match (self, button) {
            (Self::Patchlight, PointerButton::Primary) | (Self::Blender, PointerButton::Middle) => {
                modifiers.shift
            }
            (Self::Patchlight, PointerButton::Middle | PointerButton::Secondary) => true,
            (Self::SolidWorks, PointerButton::Middle) => modifiers.command,
            (Self::Inventor, PointerButton::Middle) => !modifiers.shift,
            _ => return None,
        };
        Some(if pans { Drag::Pan } else { Drag::Orbit })
    }

    /// 1 if pushing the wheel away zooms in, and else −1.
    pub(crate) fn wheel_sign(self) -> f64 {
        if matches!(self, Self::SolidWorks | Self::Inventor) { -1.0 } else { 1.0 }
    }

    /// How to orbit, and how to pan.
    pub(crate) fn words(self) -> [&'static str; 2] {
        match self {
            Self::Patchlight => ["Left drag", "Right drag"],
            Self::SolidWorks => ["Middle drag", "Ctrl+middle"],
            Self::Inventor => ["Shift+middle", "Middle drag"],
            Self::Blender => ["Middle drag", "Shift+middle"],
        }
    }
}
