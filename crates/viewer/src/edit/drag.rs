//! The points that are being dragged.

use egui::Pos2;
use glam::{DAffine3, DVec3};
use patchlight_scene::edit::Grab;

use super::gizmo::Gizmo;
use crate::projector::Projector;

/// What a drag does with what it holds.
#[derive(Clone, Copy)]
pub(super) enum Motion {
    /// One point follows the pointer.
    Point,
    /// Several points move alike.
    Move,
    Turn(Gizmo),
    Scale(Gizmo),
}

pub(super) struct Drag {
    pub(super) grab: Grab,
    pub(super) motion: Motion,
    /// Where the held point was, in the shape's coordinates.
    pub(super) from: DVec3,
    /// The angle or the factor so far.
    pub(super) amount: Option<f64>,
    pub(super) transform: DAffine3,
    pub(super) pressed_at: Pos2,
    pub(super) axis: Option<usize>,
    /// Where the held point is, in world coordinates, once it has moved.
    pub(super) moved_to: Option<DVec3>,
}

impl Drag {
    /// Where the held point was, in world coordinates.
    pub(super) fn start(&self) -> DVec3 {
        self.transform.transform_point3(self.from)
    }

    pub(super) fn position(&self) -> DVec3 {
        self.moved_to.unwrap_or_else(|| self.start())
    }

    /// A `map` of the world that keeps the origin, as one of the shape that keeps the held point.
    pub(super) fn about_start(&self, map: DAffine3) -> DAffine3 {
        let own = DAffine3::from_mat3(self.transform.matrix3);
        DAffine3::from_translation(self.from)
            * own.inverse()
            * map
            * own
            * DAffine3::from_translation(-self.from)
    }

    /// How far the pointer at `place` has taken the point, in world coordinates.
    pub(super) fn offset(&self, projector: &Projector, place: Pos2) -> Option<DVec3> {
        let start = self.start();
        let Some(axis) = self.axis.map(|axis| DVec3::AXES[axis]) else {
            let depth = projector.depth(start);
            return Some(
                projector.unproject(place, depth) - projector.unproject(self.pressed_at, depth),
            );
        };
        // The point of the axis that is nearest to the line of sight, unless the two are parallel.
        let along = |place| {
            let (origin, ray) = projector.ray(place);
            let across = axis - ray * axis.dot(ray);
            (across.length() > 0.05).then(|| (origin - start).dot(across) / across.length_squared())
        };
        Some(axis * (along(place)? - along(self.pressed_at)?))
    }
}

/// `value` with no more decimals than a `step` calls for, so that saved files stay readable.
pub(super) fn rounded(value: f64, step: f64) -> f64 {
    let scale = 10_f64.powi(-step.log10().floor().min(0.0) as i32);
    Some((value * scale).round() / scale).filter(|tidy| tidy.is_finite()).unwrap_or(value)
}
