//! What is drawn for several points: edges, the gizmo and the box.

use std::collections::BTreeMap;

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};
use patchlight_scene::crease::INFINITELY_SHARP;
use patchlight_scene::edit::sharp_cage;

use super::aim::Viewport;
use super::drag::Motion;
use super::editor::Editor;
use super::gizmo::Gizmo;
use super::handles::Handles;
use super::selection::{Aim, Tool};
use crate::numbers::number;
use crate::stage::Stage;
use crate::theme::{self, AXES, CARD, WARNING};

const SHARP: Color32 = Color32::from_rgb(236, 140, 226);
const DOOMED: Color32 = Color32::from_rgb(255, 96, 96);

/// A line over a dark one, so that it shows on any surface.
fn line(painter: &Painter, places: Vec<Pos2>, width: f32, color: Color32) {
    painter.line(places.clone(), Stroke::new(width + 2.0, CARD.gamma_multiply(0.5)));
    painter.line(places, Stroke::new(width, color));
}

impl Editor {
    fn shown_handles(&self) -> Option<&Handles> {
        self.handles.as_ref().filter(|_| self.tool != Some(Tool::Draw))
    }

    pub(super) fn paint_group(&self, stage: &Stage, viewport: &Viewport<'_>) {
        let (Some(handles), painter) = (self.shown_handles(), &stage.painter) else { return };
        let projector = viewport.projector.within(handles.transform);
        let is_selected = |index: usize| self.group.binary_search(&index).is_ok();
        let creases =
            self.geometry().and_then(sharp_cage).into_iter().flat_map(|cage| cage.creases());
        let creases: BTreeMap<_, _> =
            creases.map(|&([a, b], sharpness)| ([a.min(b), a.max(b)], sharpness)).collect();
        let doomed = handles.grid.as_ref().zip(self.doomed_rows).map(|(grid, direction)| {
            (grid, direction.index(), grid.rows_of(&self.points(), direction))
        });
        for leg in &handles.legs {
            let [(i, a), (j, b)] = leg.map(|slot| handles.points[slot]);
            let is_doomed = doomed.as_ref().is_some_and(|(grid, along, rows)| {
                let [from, to] = [i, j].map(|index| Some(grid.place_of(index)?[*along]));
                from == to && from.is_some_and(|row| rows.contains(&row))
            });
            let (width, color) = match creases.get(&[i as u32, j as u32]) {
                _ if is_doomed => (2.5, DOOMED),
                _ if self.hover == Some(Aim::Edge([i, j])) && self.drag.is_none() => {
                    (2.5, Color32::WHITE)
                }
                _ if is_selected(i) && is_selected(j) => (2.0, WARNING),
                Some(&sharpness) if sharpness > 0.0 => {
                    (1.2 + 1.3 * (sharpness / INFINITELY_SHARP).min(1.0) as f32, SHARP)
                }
                _ => continue,
            };
            if let Some(ends) = projector.project(a).zip(projector.project(b)) {
                line(painter, vec![ends.0, ends.1], width, color);
            }
        }
        for place in
            self.group.iter().filter_map(|&index| projector.project(handles.position(index)?))
        {
            painter.circle(place, 4.5, WARNING, Stroke::new(1.0, CARD));
        }
        if let Some(gizmo) = self.gizmo(viewport).filter(|_| self.tool == Some(Tool::Points)) {
            self.paint_gizmo(painter, &gizmo);
        }
        if let Some([from, to]) = self.selection_box.filter(|[from, to]| from != to) {
            let (fill, stroke) =
                (theme::ACCENT.gamma_multiply(0.12), Stroke::new(1.0, theme::ACCENT));
            painter.rect(Rect::from_two_pos(from, to), 0, fill, stroke, StrokeKind::Middle);
        }
    }

    fn paint_gizmo(&self, painter: &Painter, gizmo: &Gizmo) {
        let own = self.axis.map_or(theme::ACCENT, |axis| AXES[axis]);
        let color = |aim| if self.hover == Some(aim) { Color32::WHITE } else { own };
        let (motion, amount) = self.drag.as_ref().map(|drag| (drag.motion, drag.amount)).unzip();
        let amount = amount.flatten();
        if matches!(motion, None | Some(Motion::Turn(_))) {
            painter
                .add(Shape::closed_line(gizmo.ring(), Stroke::new(3.6, CARD.gamma_multiply(0.5))));
            painter.add(Shape::closed_line(gizmo.ring(), Stroke::new(1.8, color(Aim::Ring))));
        }
        if matches!(motion, None | Some(Motion::Scale(_))) {
            let knob = gizmo.middle.lerp(gizmo.knob(), amount.unwrap_or(1.0) as f32);
            painter.extend(Shape::dashed_line(
                &[gizmo.middle, knob],
                Stroke::new(1.0, own),
                3.0,
                4.0,
            ));
            let square = Rect::from_center_size(knob, Vec2::splat(10.0));
            painter.rect(square, 1, color(Aim::Knob), Stroke::new(1.0, CARD), StrokeKind::Outside);
        }
        let text = match (motion, amount) {
            (Some(Motion::Turn(_)), Some(angle)) => format!("{}°", number(angle)),
            (Some(Motion::Scale(_)), Some(factor)) => format!("× {}", number(factor)),
            _ => return,
        };
        let galley = painter.layout_no_wrap(text, FontId::proportional(13.5), theme::TEXT);
        let rect = Align2::CENTER_TOP.anchor_size(gizmo.middle + vec2(0.0, 14.0), galley.size());
        painter.rect_filled(rect.expand2(vec2(6.0, 2.0)), 4, CARD);
        painter.galley(rect.min, galley, theme::TEXT);
    }
}
