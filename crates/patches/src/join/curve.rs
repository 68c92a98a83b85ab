//! Distances to and between rational curves.

use glam::{DVec3, DVec4};
use patchlight_spline::{Bezier, nearest_on_arc, project};
use smallvec::SmallVec;

pub(super) type Curve = Bezier<DVec4>;

pub(super) fn point_at(curve: &Curve, t: f64) -> DVec3 {
    project(curve.eval(t))
}

pub(super) fn ends(curve: &Curve) -> [DVec3; 2] {
    [0, curve.degree()].map(|i| project(curve.points()[i]))
}

/// Whether two curves are within `gap` of each other at equal parameters.
pub(super) fn in_step(a: &Curve, b: &Curve, gap: f64) -> bool {
    let same = |(p, q): (&DVec4, &DVec4)| {
        p.w == q.w && p.truncate().distance_squared(q.truncate()) <= (gap * p.w).powi(2)
    };
    if a.degree() == b.degree() && a.points().iter().zip(b.points()).all(same) {
        return true;
    }
    // Curves that agree at more points than the sum of their degrees are equal.
    let steps = a.degree() + b.degree() + 2;
    (1..steps)
        .map(|i| i as f64 / steps as f64)
        .all(|t| point_at(a, t).distance(point_at(b, t)) <= gap)
}

/// The distance from a point to the segment between two others.
pub(super) fn distance_to_chord(point: DVec3, [start, end]: [DVec3; 2]) -> f64 {
    let chord = end - start;
    let t = (point - start).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE);
    (point - start).distance(chord * t.clamp(0.0, 1.0))
}

/// A curve prepared for finding points on it.
pub(super) struct Locator<'a> {
    curve: &'a Curve,
    samples: SmallVec<[DVec3; 16]>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(curve: &'a Curve) -> Self {
        let steps = 4 * curve.degree().max(1);
        let samples = (0..=steps).map(|i| point_at(curve, i as f64 / steps as f64)).collect();
        Self { curve, samples }
    }

    /// The parameter at which the curve passes within `gap` of `point`, if it does.
    pub(super) fn locate(&self, point: DVec3, gap: f64) -> Option<f64> {
        let steps = (self.samples.len() - 1) as f64;
        let arcs = self.samples.windows(2).enumerate();
        // An arc between samples strays from its chord by less than the chord's length.
        arcs.filter(|(_, p)| distance_to_chord(point, [p[0], p[1]]) <= p[0].distance(p[1]) + gap)
            .map(|(i, _)| [0.0, 0.5, 1.0].map(|share| (i as f64 + share) / steps))
            .map(|[start, middle, end]| {
                nearest_on_arc(|t| self.curve.jet(t), point, [start, end], middle)
            })
            .map(|t| (t, point_at(self.curve, t).distance(point)))
            .filter(|&(_, distance)| distance <= gap)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(t, _)| t)
    }
}
