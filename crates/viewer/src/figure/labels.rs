//! Finding room for labels, beside their points and clear of the lines.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_4;

use egui::Color32;
use kurbo::{ParamCurve, Point, Rect, Vec2};

use super::font;
use super::marks::{Figure, Mark};

/// The side of the cells in which lines are noted, in points.
const CELL: f64 = 4.0;
/// The most steps along all lines. With more, lines are everywhere and labels may as well cover them.
const MOST_STEPS: usize = 20_000;
/// The sides that are tried, in eighths of a turn from the best.
const SIDES: [f64; 8] = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0];

pub(super) struct Label {
    pub(super) anchor: Point,
    /// The side that it would best be on.
    pub(super) away: Vec2,
    pub(super) text: String,
    pub(super) color: Color32,
}

fn cell(place: Point) -> [i32; 2] {
    [place.x, place.y].map(|x| (x / CELL).floor() as i32)
}

/// For each cell that a solid line crosses, the width of the boldest.
fn inked(figure: &Figure) -> HashMap<[i32; 2], f64> {
    let strokes = figure.marks.iter().rev().filter_map(|mark| match mark {
        Mark::Stroke { path, width, color, is_dashed: false } if color.is_opaque() => {
            Some((path, *width))
        }
        _ => None,
    });
    let steps = strokes
        .flat_map(|(path, width)| path.segments().map(move |piece| (piece.to_cubic(), width)))
        .flat_map(|(piece, width)| {
            let length = piece.p0.distance(piece.p1)
                + piece.p1.distance(piece.p2)
                + piece.p2.distance(piece.p3);
            let count = (length / CELL).ceil().max(1.0);
            (0..count as u32).map(move |step| (cell(piece.eval(f64::from(step) / count)), width))
        });
    let mut cells = HashMap::new();
    for (cell, width) in steps.take(MOST_STEPS) {
        cells.entry(cell).and_modify(|boldest| *boldest = width.max(*boldest)).or_insert(width);
    }
    cells
}

/// Places the labels in order, each where it covers least of the lines and nothing that is `taken`.
/// Returns how many have no room.
pub(super) fn place(
    figure: &mut Figure,
    labels: Vec<Label>,
    mut taken: Vec<Rect>,
    size: f64,
) -> usize {
    if labels.is_empty() {
        return 0;
    }
    let (inked, mut crowded) = (inked(figure), 0);
    let covered = |plate: Rect| -> f64 {
        let ([left, top], [right, bottom]) =
            (cell(plate.origin()), cell(Point::new(plate.x1, plate.y1)));
        (left..=right)
            .flat_map(|x| (top..=bottom).map(move |y| [x, y]))
            .filter_map(|cell| inked.get(&cell))
            .sum()
    };
    for Label { anchor, away, text, color } in labels {
        let half = Vec2::new(0.5 * font::width(&text, size) + 0.25 * size, 0.65 * size);
        let beside = |eighths: f64| {
            let side = Vec2::from_angle(away.angle() + eighths * FRAC_PI_4);
            let reach =
                |side: f64, half: f64| (2.0 * side).clamp(-1.0, 1.0) * half + 0.7 * size * side;
            let center = anchor + Vec2::new(reach(side.x, half.x), reach(side.y, half.y));
            (eighths.abs(), Rect::from_center_size(center, (2.0 * half).to_size()))
        };
        let is_free = |plate: Rect| {
            figure.rect.contains_rect(plate) && !taken.iter().any(|other| other.overlaps(plate))
        };
        let free = SIDES.into_iter().map(beside).filter(|&(_, plate)| is_free(plate));
        let Some((_, rect)) = free
            .map(|(turn, plate)| (turn + covered(plate), plate))
            .min_by(|a, b| a.0.total_cmp(&b.0))
        else {
            crowded += 1;
            continue;
        };
        taken.push(rect.inflate(2.0, 2.0));
        figure.plate(rect, 0.8);
        figure.text(rect.center(), text, size, color);
    }
    crowded
}
