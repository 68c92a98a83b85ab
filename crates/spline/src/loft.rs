//! Surfaces through several curves.

use glam::{DVec3, DVec4};

use crate::error::require;
use crate::{BSpline, BSplineSurface, Error, Knots, project, tolerances};

/// Curves are compared at this many evenly spaced parameters.
const SAMPLES: usize = 96;
/// A new seam moves to a knot within this share of the domain, rather than leave a sliver.
const SNAP: f64 = 2e-3;

impl BSpline<DVec4> {
    /// The same curve, running the way of `other`. If both are closed, it also starts where the
    /// lines between equal parameters are shortest, so that a surface between them does not twist.
    pub fn aligned_with(&self, other: &Self) -> Result<Self, Error> {
        if self.is_point() || other.is_point() {
            return Ok(self.clone());
        }
        let (targets, is_loop) = (other.samples(0.0), self.is_loop() && other.is_loop());
        let cost = |curve: &Self, shift: f64| -> f64 {
            curve.samples(shift).iter().zip(&targets).map(|(a, b)| a.distance_squared(*b)).sum()
        };
        let best_shift = |curve: &Self| {
            let least = |shifts: &mut dyn Iterator<Item = f64>| {
                let tried = shifts.map(|shift| (cost(curve, shift), shift));
                tried.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
            };
            let step = 1.0 / SAMPLES as f64;
            if !is_loop {
                return (cost(curve, 0.0), 0.0);
            }
            let (_, coarse) = least(&mut (0..SAMPLES).map(|k| k as f64 * step));
            least(&mut (-16..=16).map(|k| coarse + f64::from(k) * step / 16.0))
        };
        let reversed = self.reversed();
        let (forward, backward) = (best_shift(self), best_shift(&reversed));
        let turns = backward.0 < forward.0 * (1.0 - tolerances::SAME_VALUE);
        let (curve, (_, shift)) = if turns { (&reversed, backward) } else { (self, forward) };

        let [start, end] = curve.knots.domain();
        let t = start + (end - start) * shift.rem_euclid(1.0);
        let mut breaks = curve.knots.spans().flatten();
        match breaks.find(|knot| (knot - t).abs() <= SNAP * (end - start)).unwrap_or(t) {
            t if t == start || t == end => Ok(curve.clone()),
            t => curve.opened_at(t),
        }
    }

    /// Whether it stays in one place, like the tip of a cone, and so has no direction.
    fn is_point(&self) -> bool {
        let first = project(self.points[0]);
        let slack = tolerances::SAME_VALUE * first.length();
        self.points.iter().all(|&point| project(point).distance(first) <= slack)
    }

    /// Whether it ends where it starts.
    pub(crate) fn is_loop(&self) -> bool {
        let [start, end] = self.knots.domain().map(|t| project(self.eval(t)));
        let size = self.points.iter().map(|&point| project(point).length()).fold(0.0, f64::max);
        start.distance(end) <= tolerances::SAME_VALUE * size
    }

    /// Points from a `shift` on, as a share of the domain, and round again to there.
    fn samples(&self, shift: f64) -> Vec<DVec3> {
        let [start, end] = self.knots.domain();
        let share = |k: usize| (shift + (k as f64 + 0.5) / SAMPLES as f64).rem_euclid(1.0);
        (0..SAMPLES).map(|k| project(self.eval(start + (end - start) * share(k)))).collect()
    }
}

impl BSplineSurface<DVec4> {
    /// The smooth surface through two or more curves, each [aligned](BSpline::aligned_with) with the
    /// one before. They may differ in degree, knots and domain.
    ///
    /// u runs along the curves. Across them v runs from 0 to 1, on natural cubics that are paced by
    /// the mean distances between the curves; between two curves it is straight.
    ///
    /// ```
    /// use patchlight_spline::{BSpline, BSplineSurface, glam::DVec3, project};
    ///
    /// let ring = |z: f64, r: f64| BSpline::ellipse(DVec3::Z * z, DVec3::X * r, DVec3::Y * r);
    /// let barrel = BSplineSurface::loft(&[ring(-1.0, 1.0)?, ring(0.0, 1.5)?, ring(1.0, 1.0)?])?;
    /// assert!((project(barrel.eval(0.3, 0.5)).length() - 1.5).abs() < 1e-12);
    /// # Ok::<(), patchlight_spline::Error>(())
    /// ```
    pub fn loft(curves: &[BSpline<DVec4>]) -> Result<Self, Error> {
        require(curves.len() >= 2, "a loft needs at least 2 curves")?;
        // A factor common to a curve's weights is no part of its form, so it must not shape the loft.
        let standard = |curve: &BSpline<DVec4>| {
            let weight = curve.eval(curve.knots.domain()[0]).w;
            curve.map(|point| point / weight)
        };
        let (mut sections, mut places) = (vec![standard(&curves[0])], vec![0.0]);
        for (k, curve) in curves[1..].iter().enumerate() {
            let section = match sections.iter().rfind(|section| !section.is_point()) {
                Some(before) => standard(curve).aligned_with(before)?,
                None => standard(curve),
            };
            let pairs = section.samples(0.0).into_iter().zip(sections[k].samples(0.0));
            let distance: f64 = pairs.map(|(a, b)| a.distance(b)).sum();
            require(distance > 0.0, "two curves in a row of a loft are the same")?;
            places.push(places[k] + distance);
            sections.push(section);
        }
        // The first gathers the knots of all, and then hands them on.
        let mut first = sections[0].clone();
        for section in &sections[1..] {
            [first, _] = first.matched(section)?;
        }
        for section in &mut sections {
            [_, *section] = first.matched(section)?;
            require(section.knots == first.knots, "the curves of a loft have knots too close")?;
        }

        let places: Vec<_> = places.iter().map(|place| place / places[places.len() - 1]).collect();
        let (mut across, mut points) = (Knots::clamped(1, 2)?, Vec::new());
        for index in 0..first.points.len() {
            let mut row: Vec<_> = sections.iter().map(|section| section.points[index]).collect();
            if row.len() > 2 {
                BSpline { knots: across, points: row } = BSpline::natural_cubic_at(&places, &row)?;
            }
            points.extend(row);
        }
        let is_sound = points.iter().all(|point| point.w > 0.0);
        require(is_sound, "the weights of a loft's curves differ too much")?;
        Self::new([first.knots, across], points)
    }
}
