//! De Boor's construction of a point, which on one Bézier piece is de Casteljau's.

use glam::DVec4;
use patchlight_spline::Knots;

/// The rounds of corner cutting at one parameter. Points are homogeneous, so a rational spline's
/// lie on their legs too, but in other ratios.
pub(super) struct Pyramid {
    /// The index of the first control point that takes part.
    pub(super) first: usize,
    /// Those control points, then each round. The last holds only the point of the curve.
    pub(super) levels: Vec<Vec<DVec4>>,
}

impl Pyramid {
    pub(super) fn new(knots: &Knots, t: f64, control_point: impl Fn(usize) -> DVec4) -> Self {
        let (first, degree) = (knots.basis(t).first(), knots.degree());
        let mut levels = vec![(first..=first + degree).map(control_point).collect::<Vec<_>>()];
        for level in 1..=degree {
            let cut = |(i, leg): (usize, &[DVec4])| {
                let [low, high] = [level, degree + 1].map(|k| knots.values()[first + i + k]);
                leg[0].lerp(leg[1], (t - low) / (high - low))
            };
            let next = levels[level - 1].windows(2).enumerate().map(cut).collect();
            levels.push(next);
        }
        Self { first, levels }
    }

    pub(super) fn apex(&self) -> DVec4 {
        self.levels[self.levels.len() - 1][0]
    }

    /// A point is the blossom at the parameter, `level` times, and at these knots below and above it.
    pub(super) fn knots_of<'a>(
        &self,
        knots: &'a Knots,
        level: usize,
        index: usize,
    ) -> [&'a [f64]; 2] {
        let (values, above) = (knots.values(), self.first + knots.degree() + 1);
        [&values[self.first + index + level + 1..above], &values[above..above + index]]
    }
}

#[cfg(test)]
mod tests {
    use patchlight_spline::BSpline;

    use super::*;

    #[test]
    fn it_ends_on_the_curve_and_each_point_is_a_blossom() {
        let knots =
            Knots::new(3, vec![0.0, 0.0, 0.0, 0.0, 1.0, 2.5, 2.5, 4.0, 4.0, 4.0, 4.0]).unwrap();
        // With the sums of its knots as x, every point has the sum of its arguments there.
        let point = |i: usize| {
            DVec4::new(
                knots.values()[i + 1..i + 4].iter().sum(),
                (i * i) as f64,
                0.0,
                1.0 + i as f64,
            )
        };
        let curve = BSpline::new(knots.clone(), (0..7).map(point).collect()).unwrap();
        for t in [0.0, 0.3, 1.0, 1.7, 2.5, 4.0] {
            let pyramid = Pyramid::new(&knots, t, point);
            assert!(pyramid.apex().distance(curve.eval(t)) < 1e-12);
            for (level, points) in pyramid.levels.iter().enumerate() {
                for (index, point) in points.iter().enumerate() {
                    let others: f64 = pyramid.knots_of(&knots, level, index).concat().iter().sum();
                    assert!((point.x - others - level as f64 * t).abs() < 1e-12);
                }
            }
        }
    }
}
