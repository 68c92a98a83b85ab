//! A curve with the trim and the sense that the file gives it.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, DVec4};
use patchlight_scene::brep::{Curve, Segment};
use patchlight_spline::{BSpline, Error, Knots};

use crate::tolerances;

#[derive(Clone)]
pub(super) struct Path {
    pub(super) basis: Basis,
    /// The parameters at its start and its end, if it is trimmed.
    pub(super) trim: Option<[f64; 2]>,
    /// Whether it runs against the basis.
    pub(super) backwards: bool,
}

#[derive(Clone)]
pub(super) enum Basis {
    Curve(Curve),
    /// The image of (t², 2t).
    Parabola(DAffine3),
    /// The image of (cosh t, sinh t).
    Hyperbola(DAffine3),
}

impl From<Basis> for Path {
    fn from(basis: Basis) -> Self {
        Self { basis, trim: None, backwards: false }
    }
}

impl From<Curve> for Path {
    fn from(curve: Curve) -> Self {
        Basis::Curve(curve).into()
    }
}

impl Basis {
    pub(super) fn point(&self, t: f64) -> DVec3 {
        match self {
            Self::Curve(curve) => curve.point(t),
            Self::Parabola(map) => map.transform_point3(DVec3::new(t * t, 2.0 * t, 0.0)),
            Self::Hyperbola(map) => map.transform_point3(DVec3::new(t.cosh(), t.sinh(), 0.0)),
        }
    }

    pub(super) fn parameter_of(&self, point: DVec3) -> f64 {
        let height = |map: &DAffine3| map.inverse().transform_point3(point).y;
        match self {
            Self::Curve(curve) => curve.parameter_of(point),
            Self::Parabola(map) => 0.5 * height(map),
            Self::Hyperbola(map) => height(map).asinh(),
        }
    }

    /// The part between two parameters. A parabola or hyperbola becomes a spline over them.
    pub(super) fn segment(self, range: [f64; 2]) -> Result<Segment, Error> {
        let (a, b) = (range[0].min(range[1]), range[0].max(range[1]));
        let (map, corners, weight) = match self {
            Self::Curve(curve) => return Ok(Segment::new(curve, range)),
            Self::Parabola(map) => (map, [(a * a, 2.0 * a), (a * b, a + b), (b * b, 2.0 * b)], 1.0),
            Self::Hyperbola(map) => {
                let weight = (0.5 * (b - a)).cosh();
                let at = |t: f64, weight: f64| (t.cosh() / weight, t.sinh() / weight);
                (map, [at(a, 1.0), at(a.midpoint(b), weight), at(b, 1.0)], weight)
            }
        };
        let [start, apex, end] = corners.map(|(x, y)| map.transform_point3(DVec3::new(x, y, 0.0)));
        let spline = BSpline::conic(start, apex, end, weight)?.rescaled([a, b])?;
        Ok(Segment::new(Curve::Spline(spline), range))
    }
}

impl Path {
    /// The parameters at its start and its end, unless it has none.
    pub(super) fn range(&self) -> Option<[f64; 2]> {
        self.trim.or(match &self.basis {
            Basis::Curve(curve) => Some(curve.domain()).filter(|[start, _]| start.is_finite()),
            _ => None,
        })
    }

    /// The part from one parameter to another, which on a closed curve may pass the seam.
    pub(super) fn trimmed(self, [start, mut end]: [f64; 2], against: bool) -> Self {
        let mut backwards = self.backwards != against;
        match &self.basis {
            Basis::Curve(curve) if curve.is_closed() => {
                let [low, high] = curve.domain();
                let (period, sign) = (high - low, if backwards { -1.0 } else { 1.0 });
                let sweep = (sign * (end - start)).rem_euclid(period);
                // The slack is for whole turns that are written with few digits.
                let slack = period
                    * if (end - start).abs() > 0.5 * period {
                        tolerances::WHOLE_TURN
                    } else {
                        tolerances::SAME_PARAMETER
                    };
                end = start + sign * if sweep < slack { period } else { sweep };
            }
            _ => backwards = end < start,
        }
        Self { trim: Some([start, end]), backwards, ..self }
    }
}

/// One spline along segments that follow each other.
pub(super) fn joined(segments: &[Segment]) -> Result<BSpline<DVec4>, Error> {
    match segments {
        [] => Err(Error::EmptyRange { start: 0.0, end: 0.0 }),
        [segment] => spline_of(segment),
        _ => {
            let (first, second) = segments.split_at(segments.len() / 2);
            joined(first)?.joined(&joined(second)?, f64::INFINITY)
        }
    }
}

fn spline_of(segment: &Segment) -> Result<BSpline<DVec4>, Error> {
    let [start, end] = segment.range;
    let Curve::Spline(spline) = &segment.curve else {
        if let Curve::Ellipse { center, axes: [x, y] } = segment.curve {
            return BSpline::arc(center, x, y, [start, start + (end - start).clamp(-TAU, TAU)]);
        }
        let ends = segment.range.map(|t| segment.curve.point(t).extend(1.0));
        return BSpline::new(Knots::clamped(1, 2)?, ends.into());
    };
    let ([first, last], low, high) = (spline.knots().domain(), start.min(end), start.max(end));
    // A closed curve's range may reach into the turns before and after its domain.
    let turns: &[f64] = if segment.curve.is_closed() { &[-1.0, 0.0, 1.0] } else { &[0.0] };
    let period = last - first;
    let ranges =
        turns.iter().map(|n| [(low - n * period).max(first), (high - n * period).min(last)]);
    let forwards = (ranges.filter(|[a, b]| b - a > tolerances::SAME_VALUE * (high - low)))
        .map(|range| spline.restricted(range))
        .reduce(|before, after| before?.joined(&after?, f64::INFINITY))
        .unwrap_or(Err(Error::EmptyRange { start, end }))?;
    Ok(if start < end { forwards } else { forwards.reversed() })
}
