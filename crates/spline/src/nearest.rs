//! The nearest point of a short arc, by iteration.

use glam::DVec3;

use crate::CurveJet;

/// A step below this share of the arc is the last.
const SETTLED: f64 = 1e-11;
/// The arc's ends are looked at from this share of it inside, since a curve often stands still there.
const INSET: f64 = 1e-6;

/// The parameter within the ascending `arc` at which `curve` comes nearest to `point`.
///
/// It takes Gauss–Newton steps from `guess`, and bisects where they leave the bracket. That is far
/// quicker than [`closest_on_curve`](crate::query::closest_on_curve), but finds only a local minimum.
pub fn nearest_on_arc(
    curve: impl Fn(f64) -> CurveJet<DVec3>,
    point: DVec3,
    arc: [f64; 2],
    guess: f64,
) -> f64 {
    let ([mut low, mut high], width, mut t) = (arc, arc[1] - arc[0], guess);
    for _ in 0..48 {
        let jet = curve(t);
        let step = (point - jet.point).dot(jet.first) / jet.first.length_squared();
        let next = (t + step).max(low).min(high);
        if step.abs() <= SETTLED * width || high - low <= SETTLED * width {
            return next;
        }
        *(if step > 0.0 { &mut low } else { &mut high }) = t;
        let is_inside = |t: f64| low < t && t < high;
        let near_end = next.max(arc[0] + INSET * width).min(arc[1] - INSET * width);
        t = match arc.contains(&next) {
            // One look near the end settles a point beyond it.
            true if is_inside(near_end) => near_end,
            true => return next,
            false if is_inside(next) => next,
            false => low.midpoint(high),
        };
    }
    t
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Bezier;

    #[test]
    fn points_are_found_where_a_curve_starts_or_ends_at_rest() {
        let [a, b] = [DVec3::ONE, DVec3::new(3.0, 2.0, 1.0)];
        for points in [vec![a, a, b], vec![a, a, a, b], vec![a, a, b, b], vec![a, b, b, b]] {
            let curve = Bezier::new(points).unwrap();
            for share in [-0.5, 0.0, 1e-4, 0.02, 0.5, 0.98, 1.0, 2.0_f64] {
                for guess in [0.05, 0.5, 0.95] {
                    let t = nearest_on_arc(|t| curve.jet(t), a.lerp(b, share), [0.0, 1.0], guess);
                    let miss = curve.eval(t).distance(a.lerp(b, share.clamp(0.0, 1.0)));
                    assert!(miss < 1e-10, "{curve:?} at {share} from {guess}: {miss}");
                }
            }
        }
    }
}
