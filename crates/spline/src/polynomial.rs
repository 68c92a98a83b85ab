//! Curves as polynomials: blossoms, derivatives, the power basis and forward differences.

use crate::blossom::{Scratch, pyramid};
use crate::error::require;
use crate::{BSpline, Bezier, Error, Knots, Point};

const ARGUMENTS: &str = "a blossom takes as many arguments as the degree";

impl<P: Point> Bezier<P> {
    /// The blossom at `degree` arguments: symmetric, affine in each, and the curve where all agree.
    pub fn blossom(&self, arguments: &[f64]) -> Result<P, Error> {
        require(arguments.len() == self.degree(), ARGUMENTS)?;
        Ok(pyramid(&mut Scratch::from_slice(&self.points), |level, _| arguments[level]))
    }

    /// The coefficients of 1, t, t² and so on.
    pub fn to_power(&self) -> Vec<P> {
        let mut terms = self.points.clone();
        for level in 1..terms.len() {
            let factor = (terms.len() - level) as f64 / level as f64;
            for i in (level..terms.len()).rev() {
                terms[i] = (terms[i] - terms[i - 1]) * factor;
            }
        }
        terms
    }

    /// The curve with these coefficients of 1, t, t² and so on.
    pub fn from_power(coefficients: &[P]) -> Result<Self, Error> {
        let mut points = coefficients.to_vec();
        for level in (1..points.len()).rev() {
            let factor = level as f64 / (points.len() - level) as f64;
            for i in level..points.len() {
                points[i] = points[i] * factor + points[i - 1];
            }
        }
        Self::new(points)
    }

    /// The `steps + 1` points at even parameters from 0 to 1, for `degree` additions each.
    ///
    /// Rounding builds up along the way, the more so the higher the degree.
    pub fn forward_differences(&self, steps: usize) -> impl Iterator<Item = P> + use<P> {
        let step = 1.0 / steps.max(1) as f64;
        let mut table = vec![P::ZERO; self.points.len()];
        // The differences of one power of t at 0. Differencing samples instead would lose digits.
        let mut power = vec![0.0; table.len()];
        power[0] = 1.0;
        for term in self.to_power() {
            for k in (0..table.len()).rev() {
                table[k] = table[k] + term * power[k];
                power[k] = k as f64 * step * (power[k] + power[k.saturating_sub(1)]);
            }
        }
        (0..=steps).map(move |_| {
            let point = table[0];
            for k in 1..table.len() {
                table[k - 1] = table[k - 1] + table[k];
            }
            point
        })
    }
}

impl<P: Point> BSpline<P> {
    /// The blossom of the span that holds `t`, at `degree` arguments.
    pub fn blossom(&self, t: f64, arguments: &[f64]) -> Result<P, Error> {
        require(arguments.len() == self.knots.degree, ARGUMENTS)?;
        self.knots.check_inside(&[t])?;
        Ok(self.knots.blossom(self.knots.piece_at(t), |i| self.points[i], |level| arguments[level]))
    }

    /// The derivative, one degree lower, or zero if the degree is 0.
    ///
    /// For homogeneous points it is homogeneous; [`derivatives`](Self::derivatives) gives them in space.
    pub fn derivative(&self) -> Self {
        let (degree, values) = (self.knots.degree, self.knots.values());
        if degree == 0 {
            return self.map(|_| P::ZERO);
        }
        let slope = |i: usize| {
            let width = values[i + degree] - values[i];
            (self.points[i] - self.points[i - 1])
                * if width > 0.0 { degree as f64 / width } else { 0.0 }
        };
        let knots = Knots { degree: degree - 1, values: values[1..values.len() - 1].to_vec() };
        Self { knots, points: (1..self.points.len()).map(slope).collect() }
    }
}
