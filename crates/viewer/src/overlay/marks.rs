//! What is painted into the view itself: the clipping plane's handle and the clicked point.

use crate::projector::Projector;
use crate::stage::Stage;
use crate::theme::{ACCENT, CARD, TEXT};
use egui::{Color32, CursorIcon, Sense, Vec2, vec2};
use glam::{DVec3, DVec4};
use patchlight_scene::Aabb;

const KNOB: f32 = 11.0;

/// The least and the greatest of `direction · point` in the box.
pub(super) fn span(bounds: Aabb, direction: DVec3) -> [f64; 2] {
    let reach = 0.5 * (bounds.max - bounds.min).max(DVec3::ZERO).dot(direction.abs());
    [-reach, reach].map(|reach| bounds.center().dot(direction) + reach)
}

pub(super) fn point(stage: &Stage, projector: &Projector, point: DVec3, normal: DVec3) {
    let Some((at, heading)) = projector.project(point).zip(projector.heading(point, normal)) else {
        return;
    };
    let painter = &stage.painter;
    for (width, color) in [(3.5, CARD), (1.5, TEXT)] {
        painter.line_segment([at, at + 36.0 * heading], (width, color));
    }
    painter.circle(at, 3.5, TEXT, (1.5, CARD));
}

/// Draws the plane's outline, and a knob that slides it along its normal.
pub(super) fn clip_plane(
    stage: &Stage,
    projector: &Projector,
    (bounds, room): (Aabb, egui::Rect),
    (index, plane): (usize, &mut DVec4),
) {
    let length = plane.truncate().length();
    let (normal, offset) = (plane.truncate() / length, -plane.w / length);
    let center = bounds.center() + normal * (offset - bounds.center().dot(normal));
    let (u, v) = normal.any_orthonormal_pair();
    let [u, v] = [u, v].map(|axis| axis * 0.55 * (bounds.max - bounds.min).dot(axis.abs()));
    let corners = [u + v, u - v, -u - v, v - u, u + v].map(|c| projector.project(center + c));
    let painter = &stage.painter;
    for side in corners.windows(2) {
        if let [Some(from), Some(to)] = *side {
            painter.line_segment([from, to], (1.0, ACCENT.gamma_multiply(0.6)));
        }
    }
    // The knob sits on a corner within `room`, clear of the cut, and far from the card at the left.
    let in_sight = [u + v, u - v, -u - v, v - u].into_iter().filter_map(|corner| {
        let place = projector.project(center + corner)?;
        room.shrink(3.0 * KNOB).contains(place).then_some((-place.x, center + corner))
    });
    let center = in_sight.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(center, |(_, corner)| corner);
    let Some((at, heading)) = projector.project(center).zip(projector.heading(center, normal))
    else {
        return;
    };
    // A plane that faces the viewer moves with the pointer's height.
    let heading = if heading.length() < 0.25 { vec2(0.0, -1.0) } else { heading };
    let area = stage
        .area(&format!("clip {index}"), egui::Order::Background)
        .fixed_pos(at - Vec2::splat(KNOB))
        .constrain(false);
    area.show(&stage.context, |ui| {
        let (_, knob) = ui.allocate_exact_size(Vec2::splat(2.0 * KNOB), Sense::drag());
        let fill = if knob.hovered() || knob.dragged() { Color32::WHITE } else { ACCENT };
        for sign in [-1.0, 1.0] {
            let along = sign * heading.normalized();
            let (base, side) = (at + along * (KNOB + 2.0), along.rot90() * 6.0);
            let corners = vec![base - side, base + side, base + along * 10.0];
            painter.add(egui::Shape::convex_polygon(corners, fill, (1.0, CARD)));
        }
        painter.circle(at, KNOB - 3.0, fill, (1.5, CARD));
        let moved = f64::from(knob.drag_delta().dot(heading) / heading.length_sq())
            * projector.size_near(center);
        if moved != 0.0 {
            let [low, high] = span(bounds, normal);
            *plane = normal.extend(-(offset + moved).max(low).min(high));
        }
        knob.on_hover_cursor(CursorIcon::Grab).on_hover_text("Drag to move the clipping plane");
    });
}
