//! Curvature combs.

use glam::{DVec3, DVec4};

use crate::{Bezier, project, tolerances};

/// At the natural scale, the long teeth have this share of the curve's size.
const NATURAL_LENGTH: f64 = 0.2;
/// The share of the teeth that are no longer than that. The rest may stand at a sharp tip.
const NATURAL_SHARE: f64 = 0.9;
/// Chords enough to share out the teeth by length.
const CHORDS: usize = 8;

/// Teeth that stand on a curve, each as long as the curvature there and pointing away from its
/// centre.
///
/// Every piece has a tooth at both ends, so a jump in curvature is a step in the outline.
///
/// ```
/// use patchlight_spline::{BSpline, Comb, glam::DVec3};
///
/// let circle = BSpline::ellipse(DVec3::ZERO, 2.0 * DVec3::X, 2.0 * DVec3::Y)?;
/// let comb = Comb::new(&circle.to_beziers(), 60);
/// // The curvature is a half, so at a scale of 3 the tips lie 1.5 outside the circle.
/// assert!(comb.teeth(3.0).all(|[_, tip]| (tip.length() - 3.5).abs() < 1e-9));
/// # Ok::<(), patchlight_spline::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Comb {
    /// Points of the curve, each with its curvature vector.
    samples: Vec<[DVec3; 2]>,
}

impl Comb {
    /// The comb of a curve's pieces, with about `count` teeth, and at least three on each piece.
    /// There is none where the curve halts.
    pub fn new(pieces: &[Bezier<DVec4>], count: usize) -> Self {
        let length = |piece: &Bezier<DVec4>| -> f64 {
            let at = |k: usize| project(piece.eval(k as f64 / CHORDS as f64));
            (0..CHORDS).map(|k| at(k).distance(at(k + 1))).sum()
        };
        let total: f64 = pieces.iter().map(length).sum();
        let mut samples = Vec::new();
        for piece in pieces {
            let length = length(piece);
            let steps = ((count as f64 * length / total).round() as usize).max(2);
            let jets = (0..=steps).map(|k| piece.jet(k as f64 / steps as f64));
            let moving = jets.filter(|jet| jet.first.length() > tolerances::SAME_VALUE * length);
            samples.extend(moving.filter_map(|jet| Some([jet.point, jet.curvature_vector()?])));
        }
        Self { samples }
    }

    /// A scale that suits the curve's size, unless the curve is straight.
    pub fn natural_scale(&self) -> Option<f64> {
        let points = || self.samples.iter().map(|&[point, _]| point);
        let size = points().reduce(DVec3::max)?.distance(points().reduce(DVec3::min)?);
        let mut curvatures: Vec<_> = self.samples.iter().map(|[_, bend]| bend.length()).collect();
        curvatures.retain(|curvature| curvature * size > tolerances::NUDGE);
        curvatures.sort_by(f64::total_cmp);
        let long = curvatures.get((NATURAL_SHARE * curvatures.len() as f64) as usize)?;
        Some(NATURAL_LENGTH * size / long)
    }

    /// The root and the tip of each tooth, in order, where a curvature of 1 has the length `scale`.
    /// The line through the tips is the comb's outline.
    pub fn teeth(&self, scale: f64) -> impl Iterator<Item = [DVec3; 2]> + '_ {
        self.samples.iter().map(move |&[point, bend]| [point, point - bend * scale])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn piece(points: &[[f64; 2]]) -> Bezier<DVec4> {
        Bezier { points: points.iter().map(|&[x, y]| DVec4::new(x, y, 0.0, 1.0)).collect() }
    }

    #[test]
    fn a_line_that_runs_into_a_parabola_has_a_step() {
        let line = piece(&[[-1.0, 0.0], [0.0, 0.0]]);
        // y = x², whose curvature at the vertex is 2.
        let parabola = piece(&[[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]]);
        let comb = Comb::new(&[line.clone(), parabola], 20);
        let at_joint = comb.teeth(0.25).filter(|[root, _]| *root == DVec3::ZERO);
        let tips: Vec<_> = at_joint.map(|[_, tip]| tip).collect();
        assert_eq!(tips.len(), 2);
        assert!(tips[0].length() < 1e-12 && tips[1].distance(DVec3::Y * -0.5) < 1e-12, "{tips:?}");
        assert!(comb.natural_scale().is_some_and(|scale| (0.2..0.3).contains(&scale)));
        assert_eq!(Comb::new(&[line], 20).natural_scale(), None);
    }
}
