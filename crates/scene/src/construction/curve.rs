//! The ways to give a curve.

use glam::{DVec3, DVec4};
use patchlight_spline::{BSpline, BetaSpline, Bezier, Error, Knots};

use crate::{Geometry, Net};

/// A curve as its author gave it. Angles are in degrees.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "the fields are the keys of docs/scene-format.md")]
pub enum CurveForm {
    /// By control points, as a B-spline or a Beta-spline.
    Plain(Geometry),
    /// By points that it passes through.
    Through(Stops),
    Power {
        coefficients: Vec<DVec3>,
        range: [f64; 2],
    },
    Arc {
        center: DVec3,
        radii: [f64; 2],
        axes: [DVec3; 2],
        angles: [f64; 2],
    },
    Conic {
        points: [DVec3; 3],
        weight: f64,
    },
}

/// The points that a curve passes through.
#[derive(Clone, Debug, PartialEq)]
pub struct Stops {
    /// In order.
    pub points: Vec<DVec3>,
    /// The parameter at each, unless they are 0, 1, 2, …
    pub parameters: Option<Vec<f64>>,
    /// What happens between them.
    pub method: Interpolation,
}

/// How a curve gets from one of its [`Stops`] to the next.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "these are the kinds and keys of docs/scene-format.md")]
pub enum Interpolation {
    Hermite { tangents: Vec<DVec3> },
    Cardinal { tension: f64, closed: bool },
    Natural,
    Lagrange,
}

impl Stops {
    pub(crate) fn parameters(&self) -> Vec<f64> {
        let counting = || (0..self.points.len()).map(|k| k as f64).collect();
        self.parameters.clone().unwrap_or_else(counting)
    }

    fn spline(&self) -> Result<BSpline<DVec3>, Error> {
        let (parameters, points) = (self.parameters(), &self.points);
        match &self.method {
            Interpolation::Hermite { tangents } => {
                BSpline::hermite_at(&parameters, points, tangents)
            }
            &Interpolation::Cardinal { tension, closed } => {
                BSpline::cardinal(points, tension, closed)
            }
            Interpolation::Natural => BSpline::natural_cubic_at(&parameters, points),
            Interpolation::Lagrange => BSpline::lagrange_at(&parameters, points),
        }
    }
}

impl CurveForm {
    /// What is drawn.
    pub fn geometry(&self) -> Result<Geometry, Error> {
        match self {
            Self::Plain(geometry) => Ok(geometry.clone()),
            _ => self.spline().map(Geometry::Curve),
        }
    }

    /// The curve as a B-spline.
    pub fn spline(&self) -> Result<BSpline<DVec4>, Error> {
        match self {
            Self::Plain(Geometry::Curve(curve)) => Ok(curve.clone()),
            Self::Plain(Geometry::BetaCurve(curve)) => Ok(BetaSpline::to_bspline(curve)),
            Self::Plain(_) => Err(Error::Unsuitable { reason: "this is no curve" }),
            Self::Through(stops) => Ok(stops.spline()?.map(|point| point.extend(1.0))),
            Self::Power { coefficients, range } => {
                let curve = Bezier::from_power(coefficients)?.segment(*range);
                let points = curve.points().iter().map(|point| point.extend(1.0)).collect();
                BSpline::new(Knots::clamped(curve.degree(), curve.degree() + 1)?, points)
            }
            &Self::Arc { center, radii: [a, b], axes: [x, y], angles } => {
                BSpline::arc(center, a * x, b * y, angles.map(f64::to_radians))
            }
            &Self::Conic { points: [start, apex, end], weight } => {
                BSpline::conic(start, apex, end, weight)
            }
        }
    }

    /// The net to show, where that is not the B-spline's.
    pub(crate) fn net(&self) -> Option<Net> {
        let Self::Through(stops) = self else { return None };
        let points: Vec<_> = stops.points.iter().map(|point| point.extend(1.0)).collect();
        Some(Net::grid(&points, 1))
    }
}
