//! What the measuring tool paints into the view: points, and the distances between two picks.

use egui::{Align2, Color32, CursorIcon, FontId, Painter, Pos2, Rect, Shape, Stroke, vec2};
use glam::DVec3;
use patchlight_patches::{Element, Relation};

use crate::measure::{HOVER_COLOR, PICK_COLORS, Units};
use crate::projector::Projector;
use crate::stage::Stage;
use crate::state::State;
use crate::theme::{AXES, CARD, TEXT};

/// A dimension that shows shorter than this, in points, has no room for arrows.
const SHORT: f32 = 28.0;

struct Pen<'a> {
    painter: &'a Painter,
    projector: &'a Projector,
    /// The labels so far, which are painted last.
    labels: Vec<(Pos2, String, Color32)>,
}

pub(super) fn show(stage: &Stage, projector: &Projector, state: &mut State) {
    let Some(document) = &state.document else { return };
    let (units, measure) = (Units::new(document, state.settings.unit), &mut state.measure);
    let mut pen = Pen { painter: &stage.painter, projector, labels: Vec::new() };
    if let Some(reading) = measure.reading(document, &stage.context).cloned() {
        match (reading.relation, measure.picks()) {
            (Some(relation), _) => pen.relation(&relation, units),
            (None, picks) => {
                for (lines, pick) in reading.of_picks(picks, units).into_iter().zip(picks) {
                    pen.label_above(pick.point, lines.title, TEXT);
                }
            }
        }
    }
    measure.snapper.landmarks.iter().for_each(|landmark| pen.dot(landmark.point, 2.8, HOVER_COLOR));
    for (pick, color) in measure.picks().iter().zip(PICK_COLORS) {
        if let Element::Point(point) = pick.element {
            pen.dot(point, 5.0, color);
        }
    }
    if let Some(hover) = measure.hover().filter(|hover| matches!(hover.element, Element::Point(_)))
    {
        pen.dot(hover.point, 5.0, HOVER_COLOR);
        pen.label_above(hover.point, hover.kind.into(), HOVER_COLOR);
    }
    pen.finish();
    if stage.pointer().is_some() {
        stage.context.set_cursor_icon(CursorIcon::Crosshair);
    }
}

impl Pen<'_> {
    fn dot(&self, point: DVec3, radius: f32, color: Color32) {
        if let Some(place) = self.projector.project(point) {
            self.painter.circle(place, radius, color, (1.2, CARD));
        }
    }

    fn label_above(&mut self, point: DVec3, text: String, color: Color32) {
        self.labels.extend(
            self.projector.project(point).map(|place| (place - vec2(0.0, 22.0), text, color)),
        );
    }

    fn ends(&self, [a, b]: [DVec3; 2]) -> Option<[Pos2; 2]> {
        Some([self.projector.project(a)?, self.projector.project(b)?])
    }

    fn relation(&mut self, relation: &Relation, units: Units) {
        let [from, to] = relation.points;
        let (nothing, least) = (units.length(0.0), units.length(relation.distance));
        // The steps along the axes say something only if there are several.
        let steps: Vec<_> =
            (0..3).filter(|&axis| units.length((to - from)[axis]) != nothing).collect();
        let mut corner = from;
        for &axis in steps.iter().filter(|_| steps.len() > 1) {
            let start = corner;
            corner[axis] = to[axis];
            if let Some(ends) = self.ends([start, corner]) {
                self.painter.line_segment(ends, (3.0, CARD.gamma_multiply(0.6)));
                self.painter.line_segment(ends, (1.3, AXES[axis]));
            }
        }
        let angle =
            relation.angle_deg.map(Units::angle).filter(|angle| *angle != Units::angle(0.0));
        let text = match angle {
            Some(angle) if least == nothing => angle,
            Some(angle) => format!("{least}, {angle}"),
            None => least.clone(),
        };
        self.dimension(relation.points, text, TEXT);
        if let Some(centers @ [a, b]) = relation.centers {
            let length = units.length(a.distance(b));
            if length != nothing && length != least {
                self.dimension(centers, format!("Centres {length}"), HOVER_COLOR);
            }
        }
    }

    fn dimension(&mut self, points: [DVec3; 2], text: String, color: Color32) {
        let Some([a, b]) = self.ends(points) else { return };
        self.painter.line_segment([a, b], (3.6, CARD.gamma_multiply(0.7)));
        self.painter.line_segment([a, b], (1.6, color));
        points.into_iter().for_each(|point| self.dot(point, 2.8, color));
        for (tip, tail) in [(a, b), (b, a)].into_iter().filter(|_| a.distance(b) > SHORT) {
            let along = (tail - tip).normalized();
            let (base, side) = (tip + along * 12.0, along.rot90() * 4.0);
            self.painter.add(Shape::convex_polygon(
                vec![tip, base + side, base - side],
                color,
                Stroke::new(0.8, CARD),
            ));
        }
        let lift = if a.distance(b) > 6.0 * SHORT { 0.0 } else { 24.0 };
        self.labels.push((a.lerp(b, 0.5) - vec2(0.0, lift), text, color));
    }

    /// A label that would cover an earlier one moves up.
    fn finish(self) {
        let mut taken = Vec::<Rect>::new();
        for (place, text, color) in self.labels {
            let galley = self.painter.layout_no_wrap(text, FontId::proportional(13.5), color);
            let mut plate =
                Align2::CENTER_CENTER.anchor_size(place, galley.size() + vec2(14.0, 6.0));
            while taken.iter().any(|other| other.intersects(plate)) {
                plate = plate.translate(vec2(0.0, -6.0));
            }
            self.painter.rect_filled(plate, 5, CARD.gamma_multiply(0.92));
            self.painter.galley(plate.min + vec2(7.0, 3.0), galley, color);
            taken.push(plate);
        }
    }
}
