//! Moving, turning and scaling several points by numbers.

use egui::Ui;
use glam::{DAffine3, DQuat, DVec3, EulerRot};

use super::editor::{Editor, Placement};
use super::widgets::{coordinates, field, note, row, triple};
use crate::theme;

impl Placement {
    /// It scales first and then turns, both about the centre.
    fn map(&self) -> DAffine3 {
        let [x, y, z] = self.turn.to_array().map(f64::to_radians);
        let turn = DQuat::from_euler(EulerRot::ZYX, z, y, x);
        DAffine3::from_scale_rotation_translation(self.stretch * self.scale, turn, self.centre)
            * DAffine3::from_translation(-self.grab.position())
    }
}

impl Editor {
    pub(super) fn placement_fields(&mut self, ui: &mut Ui) {
        let Some(handles) = &self.handles else { return };
        let Some(held) = &handles.held else { return };
        let mut placement = self.placement.take().unwrap_or_else(|| Placement {
            grab: held.clone(),
            centre: held.position(),
            turn: DVec3::ZERO,
            stretch: DVec3::ONE,
            scale: 1.0,
        });
        let before = placement.map();
        note(ui, format!("{} points, with their centre at", placement.grab.place_count()));
        coordinates(ui, &mut placement.centre, handles.reach(held.position()));
        row(ui, "Turn", |ui| triple(ui, "Turn", &mut placement.turn, 1.0, "°"));
        row(ui, "Stretch", |ui| triple(ui, "Stretch", &mut placement.stretch, 0.01, ""));
        row(ui, "Scale", |ui| {
            let field = field(&mut placement.scale, 0.01).prefix("× ");
            ui.add_sized([ui.available_width(), theme::ROW], field).accessible_name("Scale all");
        });
        if placement.map() != before {
            self.edit(|shape| placement.grab.transform(shape, placement.map()));
            if self.refusal.is_some() {
                return;
            }
        }
        self.placement = Some(placement);
    }
}
