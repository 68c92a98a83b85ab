//! Curves through given points. Unless parameters are given, point i is reached at parameter i.

use crate::error::{check_count, check_value, require};
use crate::{BSpline, Error, Knots, Point};

impl<P: Point> BSpline<P> {
    /// The C¹ cubic that passes through point i at parameter i, with the given derivative.
    pub fn hermite(points: &[P], tangents: &[P]) -> Result<Self, Error> {
        Self::hermite_at(&counting(points.len()), points, tangents)
    }

    /// The C¹ cubic with the given points and derivatives at rising parameters.
    pub fn hermite_at(parameters: &[f64], points: &[P], tangents: &[P]) -> Result<Self, Error> {
        check_data(parameters, points.len())?;
        require(tangents.len() == points.len(), "every point needs one tangent")?;
        let mut net = vec![points[0]];
        for i in 1..points.len() {
            let third = (parameters[i] - parameters[i - 1]) / 3.0;
            let handles =
                [points[i - 1] + tangents[i - 1] * third, points[i] - tangents[i] * third];
            net.extend([handles[0], handles[1], points[i]]);
        }
        Self::new(Knots::chained(3, parameters)?, net)
    }

    /// The cardinal spline that passes through point i at parameter i, and back to the first if
    /// `closed`. Tension 0 gives the Catmull-Rom spline, and 1 the polygon.
    ///
    /// ```
    /// use patchlight_spline::BSpline;
    ///
    /// let curve = BSpline::cardinal(&[0.0, 1.0, 4.0, 9.0], 0.0, false)?;
    /// assert!((curve.eval(1.5) - 2.25).abs() < 1e-14);
    /// # Ok::<(), patchlight_spline::Error>(())
    /// ```
    pub fn cardinal(points: &[P], tension: f64, closed: bool) -> Result<Self, Error> {
        check_value(true, "a finite tension", tension)?;
        let count = points.len();
        check_data(&counting(count), count)?;
        let slope = |i: usize| {
            if closed {
                return (points[(i + 1) % count] - points[(i + count - 1) % count]) * 0.5;
            }
            let (before, after) = (i.saturating_sub(1), (i + 1).min(count - 1));
            (points[after] - points[before]) * (1.0 / (after - before) as f64)
        };
        let (points, tangents): (Vec<_>, Vec<_>) = (0..count + usize::from(closed))
            .map(|i| (points[i % count], slope(i) * (1.0 - tension)))
            .unzip();
        Self::hermite(&points, &tangents)
    }

    /// The C² cubic that passes through point i at parameter i, and does not bend at its ends.
    pub fn natural_cubic(points: &[P]) -> Result<Self, Error> {
        Self::natural_cubic_at(&counting(points.len()), points)
    }

    /// The natural cubic through points at rising parameters, with a simple knot at each.
    pub fn natural_cubic_at(parameters: &[f64], points: &[P]) -> Result<Self, Error> {
        check_data(parameters, points.len())?;
        let last = points.len() - 1;
        // The widths of the spans before and after a point, 0 beyond the ends.
        let before = |i: usize| parameters[i] - parameters[i.saturating_sub(1)];
        let after = |i: usize| parameters[(i + 1).min(last)] - parameters[i];
        let chord = |i: usize| (points[i + 1] - points[i]) * (1.0 / after(i));

        // The second derivatives solve a diagonally dominant tridiagonal system.
        let (mut bends, mut upper) = (vec![P::ZERO; last + 1], vec![0.0; last]);
        for i in 1..last {
            let pivot = 2.0 * (before(i) + after(i)) - before(i) * upper[i - 1];
            upper[i] = after(i) / pivot;
            bends[i] = ((chord(i) - chord(i - 1)) * 6.0 - bends[i - 1] * before(i)) * (1.0 / pivot);
        }
        for i in (1..last).rev() {
            bends[i] = bends[i] - bends[i + 1] * upper[i];
        }

        // A control point is the blossom at a parameter and its two neighbours.
        let inner = (0..=last).map(|i| {
            let slope = if i < last {
                chord(i) - (bends[i] * 2.0 + bends[i + 1]) * (after(i) / 6.0)
            } else {
                chord(i - 1) + bends[i - 1] * (before(i) / 6.0)
            };
            let (a, b) = (before(i), after(i));
            points[i] + slope * ((b - a) / 3.0) - bends[i] * (a * b / 6.0)
        });
        let net = [points[0]].into_iter().chain(inner).chain([points[last]]).collect();
        let values = [&[parameters[0]; 3], parameters, &[parameters[last]; 3]].concat();
        Self::new(Knots::new(3, values)?, net)
    }

    /// The one polynomial of least degree that passes through point i at parameter i.
    pub fn lagrange(points: &[P]) -> Result<Self, Error> {
        Self::lagrange_at(&counting(points.len()), points)
    }

    /// The one polynomial of least degree through points at rising parameters.
    ///
    /// It swings ever more widely as points are added, and loses digits: 32 are the most it takes.
    pub fn lagrange_at(parameters: &[f64], points: &[P]) -> Result<Self, Error> {
        let count = points.len();
        check_data(parameters, count)?;
        check_value(count <= 32, "at most 32 points on one polynomial", count as f64)?;
        let (start, end) = (parameters[0], parameters[count - 1]);
        let mut newton = points.to_vec();
        for level in 1..count {
            for i in (level..count).rev() {
                let width = (parameters[i] - parameters[i - level]) / (end - start);
                newton[i] = (newton[i] - newton[i - 1]) * (1.0 / width);
            }
        }
        // Horner's rule for Newton's form, multiplying by each linear factor in Bézier form.
        let mut net = vec![newton[count - 1]];
        for k in (0..count - 1).rev() {
            let (root, degree) = ((parameters[k] - start) / (end - start), net.len());
            let point = |i: usize| {
                let (same, lower) = (net[i.min(degree - 1)], net[i.saturating_sub(1)]);
                newton[k] + (same * -root).mix(lower * (1.0 - root), i as f64 / degree as f64)
            };
            net = (0..=degree).map(point).collect();
        }
        net[count - 1] = points[count - 1];
        Self::new(Knots::chained(count - 1, &[start, end])?, net)
    }
}

fn counting(count: usize) -> Vec<f64> {
    (0..count).map(|i| i as f64).collect()
}

fn check_data(parameters: &[f64], count: usize) -> Result<(), Error> {
    check_value(count >= 2, "at least 2 points to pass through", count as f64)?;
    check_count(parameters.len(), count)?;
    let rising = parameters.windows(2).all(|pair| pair[0] < pair[1]);
    require(
        rising && (parameters[count - 1] - parameters[0]).is_finite(),
        "the parameters must be finite and rise",
    )
}
