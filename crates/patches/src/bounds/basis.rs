//! Tables of the Bernstein polynomials, made once for each degree.

use std::sync::OnceLock;

use glam::DVec4;
use patchlight_scene::MAX_DEGREE;

/// The Bernstein polynomials of one degree at one parameter, with two derivatives.
pub(super) struct Basis([[f64; MAX_DEGREE + 1]; 3]);

/// For each degree, the bases at some parameters.
pub(super) struct Table([OnceLock<Vec<Basis>>; MAX_DEGREE + 1]);

impl Table {
    pub(super) const fn new() -> Self {
        Self([const { OnceLock::new() }; MAX_DEGREE + 1])
    }

    /// A table must always be asked for the same parameters at the same degree.
    pub(super) fn get(&self, degree: usize, parameters: impl Iterator<Item = f64>) -> &[Basis] {
        self.0[degree].get_or_init(|| parameters.map(|t| Basis::at(degree, t)).collect())
    }
}

impl Basis {
    fn at(degree: usize, t: f64) -> Self {
        let mut rows = [[0.0; MAX_DEGREE + 1]; 3];
        rows[0][0] = 1.0;
        for k in 1..=degree {
            // Leibniz's rule on B(k, i) = (1 - t) B(k - 1, i) + t B(k - 1, i - 1).
            for i in (0..=k).rev() {
                let here = [0, 1, 2].map(|order| rows[order][i]);
                let before = [0, 1, 2].map(|order| if i > 0 { rows[order][i - 1] } else { 0.0 });
                let blend = |order: usize| (1.0 - t) * here[order] + t * before[order];
                rows[0][i] = blend(0);
                rows[1][i] = blend(1) + before[0] - here[0];
                rows[2][i] = blend(2) + 2.0 * (before[1] - here[1]);
            }
        }
        Self(rows)
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.0[0]
    }

    /// The derivative of an order, from 0 to 2, of the curve with these control points.
    #[inline]
    pub(super) fn combine(&self, order: usize, points: &[DVec4]) -> DVec4 {
        if let (&[a, b, c, d], [wa, wb, wc, wd, ..]) = (points, &self.0[order]) {
            return a * *wa + b * *wb + c * *wc + d * *wd;
        }
        points
            .iter()
            .zip(&self.0[order])
            .fold(DVec4::ZERO, |sum, (&point, &weight)| sum + point * weight)
    }
}
