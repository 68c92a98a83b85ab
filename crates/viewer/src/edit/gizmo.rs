//! The ring that turns several points, and the knob that scales them.

use std::f64::consts::TAU;

use egui::{Pos2, Vec2, vec2};
use glam::{DQuat, DVec3};

use super::selection::Aim;
use crate::projector::Projector;

/// How far the pointer may be from a line, in points.
const LINE_REACH: f32 = 5.0;
/// In points. The ring passes outside the arrows, and the knob lies outside the ring.
const RADIUS: f64 = 78.0;
const KNOB: Vec2 = vec2(70.0, -70.0);
const KNOB_REACH: f32 = 9.0;
/// The cosine between the axis and the line of sight below which the ring is seen edge on.
const EDGE_ON: f64 = 0.2;

/// The distance from `place` to a line, if it is within reach, and the share of the way along.
pub(super) fn on_line(place: Pos2, [a, b]: [Pos2; 2]) -> Option<(f32, f64)> {
    let share = ((place - a).dot(b - a) / (b - a).length_sq()).clamp(0.0, 1.0);
    let distance = a.lerp(b, share).distance(place);
    (distance <= LINE_REACH).then_some((distance, share.into()))
}

/// In world coordinates.
#[derive(Clone, Copy)]
pub(super) struct Gizmo {
    projector: Projector,
    centre: DVec3,
    pub(super) axis: DVec3,
    /// Where the centre shows.
    pub(super) middle: Pos2,
}

impl Gizmo {
    pub(super) fn new(projector: Projector, centre: DVec3, axis: DVec3) -> Option<Self> {
        Some(Self { projector, centre, axis, middle: projector.project(centre)? })
    }

    fn radius(&self) -> f64 {
        RADIUS * self.projector.size_near(self.centre)
    }

    /// A closed line, whose first point is not repeated.
    pub(super) fn ring(&self) -> Vec<Pos2> {
        const STEPS: u32 = 72;
        let spoke = self.axis.any_orthonormal_vector() * self.radius();
        let turn =
            |step| DQuat::from_axis_angle(self.axis, TAU * f64::from(step) / f64::from(STEPS));
        (0..STEPS)
            .filter_map(|step| self.projector.project(self.centre + turn(step) * spoke))
            .collect()
    }

    pub(super) fn knob(&self) -> Pos2 {
        self.middle + KNOB
    }

    pub(super) fn aim(&self, place: Pos2) -> Option<Aim> {
        if place.distance(self.knob()) <= KNOB_REACH {
            return Some(Aim::Knob);
        }
        let ring = self.ring();
        let mut chords = ring.iter().zip(ring.iter().cycle().skip(1));
        chords.any(|(&a, &b)| on_line(place, [a, b]).is_some()).then_some(Aim::Ring)
    }

    /// The turn about the axis that a drag of the ring stands for, in whole degrees.
    pub(super) fn angle(&self, [from, to]: [Pos2; 2]) -> f64 {
        let sight = self.projector.ray(self.middle).1;
        let radians = if sight.dot(self.axis).abs() < EDGE_ON {
            // The near side of the ring follows the pointer.
            let at = |place| self.projector.unproject(place, self.projector.depth(self.centre));
            (at(to) - at(from)).dot(sight.cross(self.axis)) / self.radius()
        } else {
            let [from, to] = [from, to].map(|place| {
                let (origin, ray) = self.projector.ray(place);
                let offset = origin - self.centre;
                // Towards where the ray meets the ring's plane, without a division that fails
                // at the plane's horizon.
                (offset * ray.dot(self.axis) - ray * offset.dot(self.axis))
                    * sight.dot(self.axis).signum()
            });
            from.cross(to).dot(self.axis).atan2(from.dot(to))
        };
        radians.to_degrees().round() + 0.0
    }

    /// The factor that a drag of the knob stands for, in whole hundredths and never 0.
    pub(super) fn factor(&self, [from, to]: [Pos2; 2]) -> f64 {
        let along = |place: Pos2| f64::from((place - self.middle).dot(KNOB));
        (100.0 * along(to) / along(from)).round().max(1.0) / 100.0
    }
}
