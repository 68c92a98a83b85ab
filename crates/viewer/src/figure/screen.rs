//! A figure in the window.

use egui::{Align2, FontId, Painter, Pos2, Rect, Stroke, pos2};
use kurbo::{PathEl, Point};

use super::marks::{CORNER, DASHES, Figure, Mark};

fn pos(point: Point) -> Pos2 {
    pos2(point.x as f32, point.y as f32)
}

impl Figure {
    pub(crate) fn show(&self, painter: &Painter) {
        for mark in &self.marks {
            match mark {
                Mark::Stroke { path, width, color, is_dashed } => {
                    let lines = match is_dashed {
                        true => polylines(kurbo::dash(path.iter(), 0.0, &DASHES), self.accuracy()),
                        false => polylines(path.iter(), self.accuracy()),
                    };
                    let stroke = Stroke::new(*width as f32, *color);
                    painter.extend(lines.into_iter().map(|line| egui::Shape::line(line, stroke)));
                }
                Mark::Dot { circle, fill, rim } => {
                    // egui's rim lies outside the radius, and that of the others astride it.
                    let radius = circle.radius - 0.5 * rim.0;
                    painter.circle(pos(circle.center), radius as f32, *fill, (rim.0 as f32, rim.1));
                }
                Mark::Plate { rect, fill } => {
                    let rect =
                        Rect::from_min_max(pos(rect.origin()), pos(Point::new(rect.x1, rect.y1)));
                    painter.rect_filled(rect, CORNER as f32, *fill);
                }
                Mark::Text { center, text, size, color } => {
                    painter.text(
                        pos(*center),
                        Align2::CENTER_CENTER,
                        text,
                        FontId::proportional(*size as f32),
                        *color,
                    );
                }
            }
        }
    }
}

fn polylines(path: impl Iterator<Item = PathEl>, accuracy: f64) -> Vec<Vec<Pos2>> {
    let mut lines = Vec::<Vec<Pos2>>::new();
    kurbo::flatten(path, accuracy, |element| match (element, lines.last_mut()) {
        (PathEl::MoveTo(to), _) => lines.push(vec![pos(to)]),
        (PathEl::LineTo(to), Some(line)) if line.last() != Some(&pos(to)) => line.push(pos(to)),
        _ => {}
    });
    lines
}
