//! Semi-sharp creases, after DeRose, Kass and Truong (1998), with the blending of OpenSubdiv.
//! Catmull-Clark and Loop share these rules, and differ only where all is smooth.

use glam::DVec3;

/// From this sharpness on, a crease or a corner never softens.
pub const INFINITELY_SHARP: f64 = 10.0;

/// What the sharp edges at a vertex, and its own sharpness, make of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// No sharp edge, or one that fades out here.
    Smooth,
    /// Two sharp edges, whose far ends add up to this.
    Crease(DVec3),
    /// It stays where it is.
    Corner,
}

impl Rule {
    /// The rule after some `steps`, for a vertex of sharpness `own` with edges to these ends.
    #[inline]
    pub fn after(steps: f64, own: f64, spokes: impl Iterator<Item = (DVec3, f64)>) -> Self {
        let sharp = spokes.filter(|&(_, sharpness)| sharpness > steps);
        match sharp.fold((0, DVec3::ZERO), |(count, sum), (end, _)| (count + 1, sum + end)) {
            _ if own > steps => Self::Corner,
            (0 | 1, _) => Self::Smooth,
            (2, sum) => Self::Crease(sum),
            _ => Self::Corner,
        }
    }
}

/// Where one step puts a vertex, given where the scheme's `smooth` rule would.
#[inline]
pub fn vertex_point(
    point: DVec3,
    own: f64,
    spokes: impl Iterator<Item = (DVec3, f64)> + Clone,
    smooth: impl Fn() -> DVec3,
) -> DVec3 {
    let moved = |rule| match rule {
        Rule::Smooth => smooth(),
        // The rule of a cubic B-spline curve.
        Rule::Crease(ends) => 0.75 * point + 0.125 * ends,
        Rule::Corner => point,
    };
    let now = Rule::after(0.0, own, spokes.clone());
    if now == Rule::Smooth {
        return smooth();
    }
    // What softens in this step holds on for the mean of its sharpness.
    let fading = spokes.clone().map(|spoke| spoke.1).chain([own]).filter(|&s| s > 0.0 && s <= 1.0);
    match fading.fold((0_u32, 0.0), |(count, sum), s| (count + 1, sum + s)) {
        (0, _) => moved(now),
        (count, sum) => {
            moved(Rule::after(1.0, own, spokes)).lerp(moved(now), sum / f64::from(count))
        }
    }
}

/// What is left of a sharpness after one step.
#[inline]
pub fn softened(sharpness: f64) -> f64 {
    if sharpness < INFINITELY_SHARP { (sharpness - 1.0).max(0.0) } else { sharpness }
}

/// The share of the way to the mean of its `n` neighbours that Loop (1987) moves a smooth vertex.
pub fn loop_pull(n: f64) -> f64 {
    0.625 - (0.375 + (std::f64::consts::TAU / n).cos() / 4.0).powi(2)
}
