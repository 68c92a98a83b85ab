use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, DVec4};
use patchlight_spline::{BSpline, nearest_on_arc, project};

use crate::tolerances;

/// A spline is closed if its ends are within this share of its control polygon's length.
const CLOSED: f64 = 1e-6;

/// A curve that bounds a face or sweeps a surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// `origin + t direction`.
    Line {
        /// The point at 0.
        origin: DVec3,
        /// The step to the point at 1.
        direction: DVec3,
    },
    /// `center + cos t axes[0] + sin t axes[1]`, which covers circles.
    Ellipse {
        /// The centre.
        center: DVec3,
        /// From the centre to the points at 0 and at a quarter turn.
        axes: [DVec3; 2],
    },
    /// A B-spline or NURBS curve. If it is closed, it repeats outside its domain.
    Spline(BSpline<DVec4>),
}

/// The part of a curve between two parameters.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// The curve.
    pub curve: Curve,
    /// The parameters at its start and its end, which may descend.
    pub range: [f64; 2],
}

impl Segment {
    /// The part of `curve` from the first parameter to the second.
    pub fn new(curve: Curve, range: [f64; 2]) -> Self {
        Self { curve, range }
    }

    /// A straight line between two points.
    pub fn line(start: DVec3, end: DVec3) -> Self {
        Self::new(Curve::Line { origin: start, direction: end - start }, [0.0, 1.0])
    }
}

impl Curve {
    /// The point at `t`.
    pub fn point(&self, t: f64) -> DVec3 {
        match self {
            Self::Spline(spline) => project(spline.eval(self.wrapped(t))),
            _ => self.jet(t)[0],
        }
    }

    /// The point at `t`, and the derivative there.
    #[doc(hidden)]
    pub fn jet(&self, t: f64) -> [DVec3; 2] {
        match *self {
            Self::Line { origin, direction } => [origin + direction * t, direction],
            Self::Ellipse { center, axes: [x, y] } => {
                let (sin, cos) = t.sin_cos();
                [center + x * cos + y * sin, y * cos - x * sin]
            }
            Self::Spline(ref spline) => {
                let jet = spline.jet(self.wrapped(t));
                [jet.point, jet.first]
            }
        }
    }

    /// The parameters that cover it once. A line's are infinite.
    pub fn domain(&self) -> [f64; 2] {
        match self {
            Self::Line { .. } => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Ellipse { .. } => [0.0, TAU],
            Self::Spline(spline) => spline.knots().domain(),
        }
    }

    /// Whether it ends where it starts.
    pub fn is_closed(&self) -> bool {
        let Self::Spline(spline) = self else { return matches!(self, Self::Ellipse { .. }) };
        let [start, end] = self.domain().map(|t| project(spline.eval(t)));
        let legs = spline.points().windows(2).map(|leg| project(leg[0]).distance(project(leg[1])));
        start.distance(end) <= CLOSED * legs.sum::<f64>()
    }

    /// The parameter in its domain at which it passes through or near `point`.
    #[doc(hidden)]
    pub fn parameter_of(&self, point: DVec3) -> f64 {
        match *self {
            Self::Line { origin, direction } => {
                (point - origin).dot(direction) / direction.length_squared()
            }
            Self::Ellipse { center, axes: [x, y] } => {
                let (normal, offset) = (x.cross(y), point - center);
                x.cross(offset).dot(normal).atan2(offset.cross(y).dot(normal)).rem_euclid(TAU)
            }
            Self::Spline(ref spline) => {
                let steps = 2 * spline.knots().degree().max(1);
                let cuts = spline.knots().spans().flat_map(|[a, b]| {
                    let at = move |k: usize| a + (b - a) * k as f64 / steps as f64;
                    (0..steps).map(move |k| [at(k), at(k + 1)])
                });
                let mut best = (f64::INFINITY, self.domain()[0]);
                let mut start = self.point(best.1);
                for arc in cuts {
                    let end = project(spline.eval(arc[1]));
                    // An arc this short strays from its ends by less than their distance.
                    if start.distance(point).min(end.distance(point)) - start.distance(end) < best.0
                    {
                        let t =
                            nearest_on_arc(|t| spline.jet(t), point, arc, arc[0].midpoint(arc[1]));
                        let distance = self.point(t).distance(point);
                        best = if distance < best.0 { (distance, t) } else { best };
                    }
                    start = end;
                }
                best.1
            }
        }
    }

    /// The parameters of an edge's ends, ascending unless an open curve runs the other way.
    #[doc(hidden)]
    pub fn range_between(&self, start: DVec3, end: DVec3) -> [f64; 2] {
        let [low, high] = self.domain();
        let [first, middle, last] = [low, low.midpoint(high), high].map(|t| self.point(t));
        let size = first.distance(middle) + middle.distance(last);
        let is_at = |a: DVec3, b: DVec3| a.distance(b) <= tolerances::SINGLE_PRECISION * size;
        let from = if is_at(start, first) { low } else { self.parameter_of(start) };
        if is_at(start, end) {
            // The curve of a closed edge may itself miss being closed.
            return if self.is_closed() { [from, from + high - low] } else { [low, high] };
        }
        let to = if is_at(end, last) { high } else { self.parameter_of(end) };
        if to > from {
            [from, to]
        } else if self.is_closed() {
            [from, to + high - low]
        } else if first.distance(last) < tolerances::ALMOST_CLOSED * size
            && start.distance(last) < tolerances::ALMOST_CLOSED * size
        {
            [low, to]
        } else if first.distance(last) < tolerances::ALMOST_CLOSED * size
            && end.distance(first) < tolerances::ALMOST_CLOSED * size
        {
            [from, high]
        } else {
            [from, to]
        }
    }

    /// The same curve, with the same parameters, somewhere else.
    pub fn transformed(&self, transform: &DAffine3) -> Self {
        match *self {
            Self::Line { origin, direction } => Self::Line {
                origin: transform.transform_point3(origin),
                direction: transform.transform_vector3(direction),
            },
            Self::Ellipse { center, axes } => Self::Ellipse {
                center: transform.transform_point3(center),
                axes: axes.map(|axis| transform.transform_vector3(axis)),
            },
            Self::Spline(ref spline) => Self::Spline(spline.map(|p| moved(p, transform))),
        }
    }

    fn wrapped(&self, t: f64) -> f64 {
        let [start, end] = self.domain();
        if (start..=end).contains(&t) || !self.is_closed() {
            return t;
        }
        start + (t - start).rem_euclid(end - start)
    }
}

/// A homogeneous point, transformed.
pub fn moved(point: DVec4, transform: &DAffine3) -> DVec4 {
    (transform.matrix3 * point.truncate() + transform.translation * point.w).extend(point.w)
}

#[cfg(test)]
mod tests {
    use patchlight_spline::Knots;

    use super::*;

    #[test]
    fn a_point_is_found_next_to_an_end_at_which_the_curve_rests() {
        let points = [0.0, 0.0, 1.0, 1.0].map(|x| DVec4::new(x, 0.0, 0.0, 1.0));
        let knots = Knots::new(2, vec![0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0]).unwrap();
        let curve = Curve::Spline(BSpline::new(knots, points.to_vec()).unwrap());
        for t in [0.0, 1e-3, 0.01, 0.1, 0.5, 0.9, 0.99, 1.0] {
            let point = curve.point(t);
            assert!(curve.point(curve.parameter_of(point)).distance(point) < 1e-10, "at {t}");
        }
    }
}
