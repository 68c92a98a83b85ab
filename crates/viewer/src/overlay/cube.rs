//! The view cube. A click on a face, an edge or a corner looks from there.

use std::sync::Arc;

use egui::{
    Align2, Color32, CursorIcon, FontId, Order, Painter, Pos2, Role, Sense, Shape, Stroke, Vec2,
    WidgetInfo, vec2,
};
use glam::{DMat3, DVec3};

use crate::action::Action;
use crate::orbit::Side;
use crate::stage::Stage;
use crate::state::State;
use crate::theme::{ACCENT, CARD, MARGIN, TEXT};

/// Half the length of an edge, in points.
const HALF: f32 = 27.0;
/// The room that it needs to turn in: its diagonal, √3 times an edge.
pub(super) const SIZE: f32 = 3.5 * HALF;
/// Beyond this share of the way from a face's middle, a click means an edge or a corner.
const RIM: f64 = 0.56;
/// Each face with the directions in which its text runs and stands.
const FACES: [(&str, DVec3, DVec3); 6] = [
    ("FRONT", DVec3::X, DVec3::Y),
    ("BACK", DVec3::NEG_X, DVec3::Y),
    ("RIGHT", DVec3::NEG_Z, DVec3::Y),
    ("LEFT", DVec3::Z, DVec3::Y),
    ("TOP", DVec3::X, DVec3::NEG_Z),
    ("BOTTOM", DVec3::X, DVec3::Z),
];

/// A face that is turned to the viewer.
struct Face {
    name: &'static str,
    /// Columns: along its text, up its text, and out of the cube.
    cube_from_face: DMat3,
    middle: Pos2,
    /// Half its sides, in the window.
    sides: [Vec2; 2],
    /// The cosine of its angle to the picture.
    facing: f32,
}

impl Face {
    /// The direction that a place in the window stands for, if it is on this face.
    fn direction_at(&self, place: Pos2) -> Option<DVec3> {
        let ([a, b], offset) = (self.sides, place - self.middle);
        let cross = |p: Vec2, q: Vec2| f64::from(p.x * q.y - p.y * q.x);
        let at = [cross(offset, b), cross(a, offset)].map(|area| area / cross(a, b));
        let [x, y] = at.map(|t| if t.abs() > RIM { t.signum() } else { 0.0 });
        at.iter().all(|t| t.abs() <= 1.001).then(|| self.cube_from_face * DVec3::new(x, y, 1.0))
    }

    fn outline(&self, [[left, right], [low, high]]: [[f64; 2]; 2]) -> Vec<Pos2> {
        let corners = [(left, high), (right, high), (right, low), (left, low)];
        corners
            .map(|(x, y)| self.middle + self.sides[0] * x as f32 + self.sides[1] * y as f32)
            .into()
    }

    fn paint(&self, painter: &Painter, pointed: Option<DVec3>) {
        let fill = Color32::from_rgb(44, 49, 60)
            .lerp_to_gamma(Color32::from_rgb(92, 101, 120), self.facing);
        let whole = self.outline([[-1.0, 1.0]; 2]);
        painter.add(Shape::convex_polygon(whole.clone(), fill, Stroke::NONE));
        if let Some(way) =
            pointed.map(|way| self.cube_from_face.transpose() * way).filter(|way| way.z > 0.5)
        {
            let range = |t: f64| {
                if t > 0.5 {
                    [RIM, 1.0]
                } else if t < -0.5 {
                    [-1.0, -RIM]
                } else {
                    [-RIM, RIM]
                }
            };
            painter.add(Shape::convex_polygon(
                self.outline([way.x, way.y].map(range)),
                ACCENT.gamma_multiply(0.7),
                Stroke::NONE,
            ));
        }
        (0..4).for_each(|k| {
            painter.line_segment([whole[k], whole[(k + 1) % 4]], (1.0, CARD));
        });

        // The letters are sheared on to the face.
        let color = TEXT.gamma_multiply((3.0 * self.facing - 0.3).clamp(0.0, 1.0));
        let mut galley = painter.layout_no_wrap(self.name.into(), FontId::monospace(12.5), color);
        let middle = galley.rect.center();
        for row in &mut Arc::make_mut(&mut galley).rows {
            for vertex in &mut Arc::make_mut(&mut row.row).visuals.mesh.vertices {
                let offset = (vertex.pos - middle) / HALF;
                vertex.pos = middle + self.sides[0] * offset.x - self.sides[1] * offset.y;
            }
        }
        painter.galley(self.middle - middle.to_vec2(), galley, color);
    }
}

/// The panel has `covered` points at the right. Folded, it leaves a button in the corner.
pub(super) fn show(stage: &Stage, state: &State, covered: f32, actions: &mut Vec<Action>) {
    let offset = vec2(-covered - MARGIN, if covered > 0.0 { MARGIN } else { 52.0 });
    stage.area("cube", Order::Background).anchor(Align2::RIGHT_TOP, offset).show(
        &stage.context,
        |ui| {
            let (rect, response) = ui.allocate_exact_size(Vec2::splat(SIZE), Sense::CLICK);
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "View cube"));
            let view_from_cube = state.view_from_front();
            let seen = |way: DVec3| {
                let way = (view_from_cube * way).as_vec3();
                (vec2(way.x, -way.y) * HALF, way.z)
            };
            let faces = FACES.map(|(name, along, up)| {
                let (out, facing) = seen(along.cross(up));
                let cube_from_face = DMat3::from_cols(along, up, along.cross(up));
                Face {
                    name,
                    cube_from_face,
                    middle: rect.center() + out,
                    sides: [seen(along).0, seen(up).0],
                    facing,
                }
            });
            let faces = faces.iter().filter(|face| face.facing > 0.03);
            let place = response.interact_pointer_pos().or(response.hover_pos());
            let pointed =
                place.and_then(|place| faces.clone().find_map(|face| face.direction_at(place)));
            faces.for_each(|face| face.paint(ui.painter(), pointed));
            if let Some(way) = pointed
                && response.on_hover_cursor(CursorIcon::PointingHand).clicked()
            {
                actions.push(Action::Look(Side::Towards(way.to_array().map(|x| x as i8))));
            }
        },
    );
}
