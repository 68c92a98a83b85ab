//! Exact arcs and conics, as rational quadratics.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DVec3, DVec4};

use crate::error::{check_value, require};
use crate::tolerances;
use crate::{BSpline, Error, Knots, weighted};

impl BSpline<DVec4> {
    /// The arc `center + x cos θ + y sin θ` between two angles in radians, over 0 to 1.
    ///
    /// It is circular if `x` and `y` are perpendicular and equally long, and elliptic otherwise.
    /// The angles may descend, and lie at most a full turn apart. A full turn closes exactly.
    ///
    /// ```
    /// use patchlight_spline::{BSpline, glam::DVec3, project};
    ///
    /// let arc = BSpline::arc(DVec3::ZERO, 2.0 * DVec3::X, 2.0 * DVec3::Y, [0.0, 4.0])?;
    /// assert!((project(arc.eval(0.3)).length() - 2.0).abs() < 1e-14);
    /// # Ok::<(), patchlight_spline::Error>(())
    /// ```
    pub fn arc(center: DVec3, x: DVec3, y: DVec3, [start, end]: [f64; 2]) -> Result<Self, Error> {
        const SLACK: f64 = 1e-12;
        let sweep = end - start;
        let good = sweep != 0.0 && sweep.abs() <= TAU + SLACK;
        check_value(good, "an angle other than 0, of at most a full turn (2π)", sweep)?;
        require(
            [center, x, y].iter().all(|p| p.is_finite()),
            "the centre and axes must be finite",
        )?;
        let spans = ((sweep.abs() - SLACK) / FRAC_PI_2).ceil().clamp(1.0, 4.0) as usize;
        let step = sweep / (2 * spans) as f64;
        // Rounding would otherwise leave the quarter points just off the axes.
        let snap = |x: f64| if x.abs() < tolerances::UNIT_ROUNDING { 0.0 } else { x };
        let point = |i: usize| {
            let (sin, cos) = (start + step * i as f64).sin_cos();
            let weight = if i.is_multiple_of(2) { 1.0 } else { step.cos() };
            (center * weight + x * snap(cos) + y * snap(sin)).extend(weight)
        };
        let mut points: Vec<_> = (0..=2 * spans).map(point).collect();
        if sweep.abs() >= TAU - SLACK {
            points[2 * spans] = points[0];
        }
        let breaks: Vec<_> = (0..=spans).map(|i| i as f64 / spans as f64).collect();
        Self::new(Knots::chained(2, &breaks)?, points)
    }

    /// The whole ellipse or circle with the semi-axes `x` and `y`, starting at `center + x`.
    pub fn ellipse(center: DVec3, x: DVec3, y: DVec3) -> Result<Self, Error> {
        Self::arc(center, x, y, [0.0, TAU])
    }

    /// The conic from `start` to `end` whose end tangents meet at `apex`, over 0 to 1.
    ///
    /// A weight below 1 gives an ellipse, 1 a parabola, and above 1 a hyperbola.
    pub fn conic(start: DVec3, apex: DVec3, end: DVec3, weight: f64) -> Result<Self, Error> {
        check_value(weight > 0.0, "a positive weight", weight)?;
        let points = vec![start.extend(1.0), weighted(apex, weight), end.extend(1.0)];
        Self::new(Knots::clamped(2, 3)?, points)
    }
}
