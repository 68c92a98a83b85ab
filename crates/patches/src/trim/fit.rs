//! Polynomials through samples of smooth functions, by way of Chebyshev series.
//!
//! The series of a smooth function falls off fast, so its last terms tell how good a fit is, and
//! dropping them gives nearly the best polynomial of a lower degree.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use patchlight_spline::{Bezier, Point};
use smallvec::SmallVec;

/// The highest that the row kernel takes in one run.
pub(super) const MAX_DEGREE: usize = 7;
/// Two more terms than are kept, since a symmetric function lacks every other one.
pub(super) const COUNT: usize = MAX_DEGREE + 3;

struct Tables {
    nodes: [f64; COUNT],
    /// The weight of each sample in each term.
    analysis: [[f64; COUNT]; COUNT],
    /// For each degree, the Bézier points of each term up to it.
    bezier: [Vec<Bezier<f64>>; MAX_DEGREE + 1],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let last = (COUNT - 1) as f64;
    let angle = |node: usize| PI * (1.0 - node as f64 / last);
    let halved_at_ends = |k: usize| if k == 0 || k == COUNT - 1 { 0.5 } else { 1.0 };
    let choose =
        |n: usize, k: usize| (0..k).map(|i| (n - i) as f64 / (i + 1) as f64).product::<f64>();
    let term = |k: usize, degree: usize| {
        let point = |i| (-1.0_f64).powi((k - i) as i32) * choose(2 * k, 2 * i) / choose(k, i);
        let own = Bezier::new((0..=k).map(point).collect::<Vec<_>>()).expect("it has a point");
        (k..degree).fold(own, |curve, _| curve.raised())
    };
    Tables {
        nodes: from_fn(|node| 0.5 + 0.5 * angle(node).cos()),
        analysis: from_fn(|k| {
            from_fn(|node| {
                2.0 / last
                    * halved_at_ends(k)
                    * halved_at_ends(node)
                    * (k as f64 * angle(node)).cos()
            })
        }),
        bezier: from_fn(|degree| (0..=degree).map(|k| term(k, degree)).collect()),
    }
});

/// Where to sample, from 0 to 1.
pub(super) fn nodes() -> &'static [f64; COUNT] {
    &TABLES.nodes
}

/// The series through samples at the [`nodes`], or through the two ends of a straight line.
pub(super) fn series<P: Point>(samples: &[P]) -> SmallVec<[P; COUNT]> {
    if let &[start, end] = samples {
        return SmallVec::from_slice(&[(start + end) * 0.5, (end - start) * 0.5]);
    }
    let term = |weights: &[f64; COUNT]| {
        samples.iter().zip(weights).fold(P::ZERO, |sum, (&sample, &weight)| sum + sample * weight)
    };
    TABLES.analysis.iter().map(term).collect()
}

/// The Bézier points of a series cut down to a degree from 1 up. Its two ends stay where they are.
pub(super) fn bezier_points<P: Point>(series: &[P], degree: usize) -> SmallVec<[P; COUNT]> {
    let mut terms = SmallVec::<[P; COUNT]>::from_slice(series);
    for k in (degree + 1..terms.len()).rev() {
        terms[k - 2] = terms[k - 2] + terms[k];
    }
    let point = |i: usize| {
        let parts = terms.iter().zip(&TABLES.bezier[degree]);
        parts.fold(P::ZERO, |sum, (&term, basis)| sum + term * basis.points()[i])
    };
    (0..=degree).map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quarter_turn_is_fitted_closely_and_exactly_at_its_ends() {
        let wave = |t: f64| (0.5 * PI * t).sin();
        let series = series(&nodes().map(wave));
        for (degree, within) in [(3, 4e-3), (5, 2e-5), (7, 5e-8)] {
            let curve = Bezier::new(bezier_points(&series, degree).to_vec()).unwrap();
            let error = |t: f64| (curve.eval(t) - wave(t)).abs();
            assert!((0..100).all(|k| error(f64::from(k) / 100.0) < within), "degree {degree}");
            assert!(error(0.0) < 1e-14 && error(1.0) < 1e-14);
        }
    }
}
