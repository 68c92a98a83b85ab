//! Every basis of OBJ, as a B-spline.

use std::iter::repeat_n;

use glam::DVec4;
use patchlight_spline::Knots;

/// Row `i` holds the coefficients of 1, t, t² and t³ that weigh point `i` of a segment.
const CATMULL_ROM: [[f64; 4]; 4] =
    [[0.0, -0.5, 1.0, -0.5], [1.0, 0.0, -2.5, 1.5], [0.0, 0.5, 2.0, -1.5], [0.0, 0.0, -0.5, 0.5]];

/// The argument of `cstype`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Bezier,
    BSpline,
    Cardinal,
    Taylor,
    Matrix,
}

/// What `deg`, `bmat` and `step` say about one parameter direction.
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub(super) degree: Option<usize>,
    pub(super) matrix: Vec<f64>,
    pub(super) step: Option<usize>,
}

/// One parameter direction of an element, short of its parameter values.
#[derive(Clone, Debug)]
pub(super) struct Basis {
    kind: Kind,
    degree: usize,
    /// How many control points lie between the starts of two segments.
    step: usize,
    /// Row `k` weighs a segment's points to give its Bézier point `k`. Empty if the control points
    /// are those of a B-spline already.
    to_bezier: Vec<f64>,
}

impl Basis {
    pub(super) fn new(kind: Kind, settings: &Settings) -> Result<Self, String> {
        let degree = match kind {
            Kind::Cardinal => 3,
            _ => settings.degree.ok_or("no `deg` statement gives the degree")?,
        };
        let order = degree + 1;
        let (step, powers) = match kind {
            Kind::Bezier => (degree, Vec::new()),
            Kind::BSpline => (1, Vec::new()),
            Kind::Cardinal => (1, CATMULL_ROM.concat()),
            Kind::Taylor => {
                (order, (0..order * order).map(|i| f64::from(i / order == i % order)).collect())
            }
            Kind::Matrix if settings.matrix.len() != order * order => {
                let (expected, found) = (order * order, settings.matrix.len());
                return Err(format!("`bmat` needs {expected} numbers, found {found}"));
            }
            Kind::Matrix => (
                settings.step.ok_or("no `step` statement gives the step")?,
                settings.matrix.clone(),
            ),
        };
        let weigh = |k| powers.chunks(order).map(move |row| bezier_coefficient(row, k));
        Ok(Self { kind, degree, step, to_bezier: (0..order).flat_map(weigh).collect() })
    }

    /// Even parameter values over `range` for `point_count` points, for want of a `parm`.
    pub(super) fn even_parameters(&self, [a, b]: [f64; 2], point_count: usize) -> Option<Vec<f64>> {
        let segments = point_count.saturating_sub(self.degree + 1) / self.step + 1;
        let at = |i| a + (b - a) * (i as f64 / segments as f64);
        (self.kind != Kind::BSpline).then(|| (0..=segments).map(at).collect())
    }

    /// The knots of the B-spline, and the number of control points that the file must give.
    pub(super) fn knots(&self, parameters: &[f64]) -> Result<(Knots, usize), String> {
        let order = self.degree + 1;
        if self.kind == Kind::BSpline {
            let knots = Knots::new(self.degree, parameters.to_vec()).map_err(|e| e.to_string())?;
            return Ok((knots, parameters.len() - order));
        }
        if parameters.len() < 2 || !parameters.is_sorted_by(|a, b| a < b) {
            return Err("`parm` needs two or more values, each greater than the one before".into());
        }
        let last = parameters.len() - 1;
        let inner = if self.kind == Kind::Bezier { self.degree } else { order };
        let repeats = |(i, &t)| repeat_n(t, if i == 0 || i == last { order } else { inner });
        let knots =
            Knots::new(self.degree, parameters.iter().enumerate().flat_map(repeats).collect());
        let count = self.step.saturating_mul(last - 1).saturating_add(order);
        Ok((knots.map_err(|error| error.to_string())?, count))
    }

    /// The B-spline's control points for a row of the file's.
    pub(super) fn convert(&self, row: &[DVec4]) -> Vec<DVec4> {
        if self.to_bezier.is_empty() {
            return row.to_vec();
        }
        let order = self.degree + 1;
        let mix = |points: &[DVec4], weights: &[f64]| -> DVec4 {
            points.iter().zip(weights).map(|(&point, &weight)| point * weight).sum()
        };
        let segments = row.windows(order).step_by(self.step);
        segments
            .flat_map(|points| self.to_bezier.chunks(order).map(move |w| mix(points, w)))
            .collect()
    }
}

/// Bézier coefficient `k` of the polynomial with these coefficients of 1, t, t², …
fn bezier_coefficient(powers: &[f64], k: usize) -> f64 {
    let degree = powers.len() - 1;
    // The factor of power j is C(k, j) / C(degree, j).
    let (mut sum, mut factor) = (powers[0], 1.0);
    for (j, power) in powers[1..=k].iter().enumerate() {
        factor *= (k - j) as f64 / (degree - j) as f64;
        sum += factor * power;
    }
    sum
}
