//! The description of a figure. Lengths are in points, and y runs down.

use egui::Color32;
use kurbo::{BezPath, Circle, Point, Rect};

use super::palette::Palette;

/// The lengths of a dash and of the gap after it.
pub(super) const DASHES: [f64; 2] = [3.5, 4.5];
/// The radius of a plate's corners.
pub(super) const CORNER: f64 = 4.0;
/// The furthest that a stroke is from its curve, in pixels. It is half of what the manual promises,
/// since it is only checked at samples.
const ACCURACY_PX: f64 = 0.05;

#[derive(Clone, Debug)]
pub(super) enum Mark {
    Stroke {
        path: BezPath,
        width: f64,
        color: Color32,
        is_dashed: bool,
    },
    /// The rim is a width and a colour.
    Dot {
        circle: Circle,
        fill: Color32,
        rim: (f64, Color32),
    },
    Plate {
        rect: Rect,
        fill: Color32,
    },
    Text {
        center: Point,
        text: String,
        size: f64,
        color: Color32,
    },
}

/// A drawing in strokes, dots and labels: of a whole model, or to lay over a picture of one.
///
/// Making it takes no GPU. It can be [written as SVG](Self::to_svg) or [painted](Self::paint).
#[derive(Clone, Debug)]
pub struct Figure {
    /// What shows of it.
    pub(super) rect: Rect,
    pub(super) pixels_per_point: f64,
    pub(super) palette: Palette,
    pub(super) background: Option<Color32>,
    pub(super) title: String,
    /// From the back to the front.
    pub(super) marks: Vec<Mark>,
    pub(super) notes: Vec<String>,
}

impl Figure {
    pub(crate) fn blank(rect: egui::Rect, pixels_per_point: f32, palette: Palette) -> Self {
        Self {
            rect: Rect::new(
                rect.left().into(),
                rect.top().into(),
                rect.right().into(),
                rect.bottom().into(),
            ),
            pixels_per_point: pixels_per_point.into(),
            palette,
            background: None,
            title: String::new(),
            marks: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// What was asked for but is not in the figure, a sentence each. Show these to your users.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(super) fn accuracy(&self) -> f64 {
        ACCURACY_PX / self.pixels_per_point
    }

    pub(super) fn stroke(&mut self, path: BezPath, width: f64, color: Color32) {
        if !path.is_empty() {
            self.marks.push(Mark::Stroke { path, width, color, is_dashed: false });
        }
    }

    pub(super) fn dot(&mut self, center: Point, radius: f64, fill: Color32, rim: (f64, Color32)) {
        self.marks.push(Mark::Dot { circle: Circle::new(center, radius), fill, rim });
    }

    pub(super) fn plate(&mut self, rect: Rect, opacity: f32) {
        let fill = self.background.unwrap_or(self.palette.paper).gamma_multiply(opacity);
        self.marks.push(Mark::Plate { rect, fill });
    }

    pub(super) fn text(&mut self, center: Point, text: String, size: f64, color: Color32) {
        self.marks.push(Mark::Text { center, text, size, color });
    }
}
