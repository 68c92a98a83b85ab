//! Rational Bézier curves in the plane, as the lines and cubics of a path.

use glam::DVec3;
use kurbo::{BezPath, CubicBez, ParamCurve, Point};
use patchlight_spline::Bezier;

/// Each halving gains a factor of 16, so this is reached only by weights that are absurdly far apart.
const MOST_HALVINGS: u32 = 16;

pub(super) fn place(point: DVec3) -> Point {
    Point::new(point.x / point.z, point.y / point.z)
}

/// Adds a curve whose weights, in z, are positive. It carries on the path if it starts at its end.
pub(super) fn append(path: &mut BezPath, curve: &Bezier<DVec3>, accuracy: f64) {
    let [start, end] = [0, curve.degree()].map(|k| place(curve.points()[k]));
    if path.current_position().is_none_or(|last| last.distance(start) > 0.01 * accuracy) {
        path.move_to(start);
    }
    if curve.degree() < 2 {
        path.line_to(end);
    } else {
        append_cubics(path, curve, accuracy, MOST_HALVINGS);
    }
}

/// Takes the Hermite cubic, with the curve's ends and derivatives, or else halves the curve. So a
/// polynomial of degree 3 or less comes out as itself.
fn append_cubics(path: &mut BezPath, curve: &Bezier<DVec3>, accuracy: f64, halvings: u32) {
    let (points, degree) = (curve.points(), curve.degree());
    let handle = |end: DVec3, next: DVec3| {
        place(end).lerp(place(next), degree as f64 / 3.0 * next.z / end.z)
    };
    let (first, last) = (points[0], points[degree]);
    let cubic = CubicBez::new(
        place(first),
        handle(first, points[1]),
        handle(last, points[degree - 1]),
        place(last),
    );
    let steps = 4 * degree;
    let mut samples = (1..steps).map(|step| step as f64 / steps as f64);
    if !samples.any(|t| place(curve.eval(t)).distance(cubic.eval(t)) > accuracy) {
        path.curve_to(cubic.p1, cubic.p2, cubic.p3);
    } else if halvings == 0 {
        path.line_to(cubic.p3);
    } else {
        curve.split(0.5).iter().for_each(|half| append_cubics(path, half, accuracy, halvings - 1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_arc_is_within_the_accuracy_in_few_cubics() {
        let weight = 0.5_f64.sqrt();
        let points = [
            DVec3::new(900.0, 0.0, 1.0),
            DVec3::new(900.0, 900.0, 1.0) * weight,
            DVec3::new(0.0, 900.0, 1.0),
        ];
        let mut path = BezPath::new();
        append(&mut path, &Bezier::new(points).unwrap(), 0.05);
        assert!((2..=8).contains(&path.segments().count()));
        for (piece, step) in
            path.segments().flat_map(|piece| (0..=50).map(move |step| (piece, step)))
        {
            assert!((piece.eval(f64::from(step) / 50.0).to_vec2().length() - 900.0).abs() < 0.05);
        }
    }
}
