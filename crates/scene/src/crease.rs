//! Semi-sharp creases, after DeRose, Kass and Truong (1998), with the blending of OpenSubdiv.
//! Catmull-Clark and Loop share these rules, and differ only where all is smooth.

use glam::DVec3;

use crate::Creasing;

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
    /// The rule for a vertex of sharpness `own`, from the far end and the sharpness of its edges.
    #[inline]
    pub fn of(own: f64, spokes: impl Iterator<Item = (DVec3, f64)>) -> Self {
        let sharp = spokes.filter(|&(_, sharpness)| sharpness > 0.0);
        match sharp.fold((0, DVec3::ZERO), |(count, sum), (end, _)| (count + 1, sum + end)) {
            _ if own > 0.0 => Self::Corner,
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
    creasing: Creasing,
    smooth: impl Fn() -> DVec3,
) -> DVec3 {
    let moved = |rule| match rule {
        Rule::Smooth => smooth(),
        // The rule of a cubic B-spline curve.
        Rule::Crease(ends) => 0.75 * point + 0.125 * ends,
        Rule::Corner => point,
    };
    let now = Rule::of(own, spokes.clone());
    if now == Rule::Smooth {
        return smooth();
    }
    let all = spokes.clone().map(|spoke| spoke.1);
    let later =
        spokes.map(|(end, sharpness)| (end, half_sharpness(sharpness, all.clone(), creasing)));
    // What softens in this step holds on for the mean of its sharpness.
    let both = all.clone().zip(later.clone().map(|spoke| spoke.1)).chain([(own, softened(own))]);
    let fading = both.filter(|&(now, later)| now > 0.0 && later == 0.0);
    match fading.fold((0_u32, 0.0), |(count, sum), (sharpness, _)| (count + 1, sum + sharpness)) {
        (0, _) => moved(now),
        (count, sum) => moved(Rule::of(softened(own), later))
            .lerp(moved(now), (sum / f64::from(count)).min(1.0)),
    }
}

/// How far an edge's new point goes from the smooth rule's place to the edge's middle, given the
/// sharpness of the edge and of its halves. Under Chaikin's rule it may pass 1, as in OpenSubdiv.
#[inline]
pub fn edge_hold(sharpness: f64, halves: [f64; 2]) -> f64 {
    if halves.iter().all(|&half| half > 0.0) { 1.0 } else { sharpness }
}

/// The sharpness of an edge's half, given that of all edges at the vertex where it ends.
#[inline]
pub fn half_sharpness(sharpness: f64, all: impl Iterator<Item = f64>, creasing: Creasing) -> f64 {
    if creasing == Creasing::Uniform || !is_semi_sharp(sharpness) {
        return softened(sharpness);
    }
    match all
        .filter(|&s| is_semi_sharp(s))
        .fold((0_u32, 0.0), |(count, sum), s| (count + 1, sum + s))
    {
        (0 | 1, _) => softened(sharpness),
        (count, sum) => {
            softened(sharpness + 0.25 * ((sum - sharpness) / f64::from(count - 1) - sharpness))
        }
    }
}

/// Whether something is sharp now, and will not always be.
#[inline]
pub fn is_semi_sharp(sharpness: f64) -> bool {
    sharpness > 0.0 && sharpness < INFINITELY_SHARP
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
