//! A regular face beside a semi-sharp crease, as two or three exact bicubics, after Nießner, Loop
//! and Greiner (2012).
//!
//! Let v run away from the crease, and let D(u) lead from the crease, were it sharp for ever, to
//! the surface without it. Each step that keeps the crease sharp halves both what is left to round
//! off and the width over which that is done. So with a whole sharpness s and h = 2⁻ˢ,
//!
//! ```text
//! surface(u, v) = sharp(u, v) + D(u) h (1 − v / h)³    where v < h,
//! ```
//!
//! and a fraction blends the two nearest whole ones. A crease on the opposite side adds its own term.

use glam::DVec3;
use patchlight_scene::crease::is_semi_sharp;
use patchlight_spline::TensorPatch;
use smallvec::SmallVec;

use super::level::Level;
use super::net;

/// One term of the sum.
struct Rounding {
    offsets: [DVec3; 4],
    /// The v of its crease, and its width.
    crease: f64,
    width: f64,
}

/// A side of a face that is a semi-sharp crease, if it has one.
pub(super) fn side_of(level: &Level, face: u32) -> Option<u32> {
    level.cage.face(face).find(|&half| is_semi_sharp(level.cage.sharpness[half as usize]))
}

/// The strips of the face of `first`, each with its range of v. The crease runs along u.
pub(super) fn strips(level: &Level, first: u32) -> SmallVec<[([f64; 2], TensorPatch<DVec3>); 3]> {
    let (cage, mut roundings) = (&*level.cage, SmallVec::<[Rounding; 4]>::new());
    for (crease, half) in [(0.0, first), (1.0, cage.next(cage.next(first)))] {
        let sharpness = cage.sharpness[half as usize];
        let Some(twin) = cage.twin(half).filter(|_| is_semi_sharp(sharpness)) else { continue };
        let [own, other] = [half, twin].map(|half| net::of(level, half));
        let offset = |i: usize| own[4 * i + 1].midpoint(other[4 * (3 - i) + 1]) - own[4 * i];
        let offsets = if half == first { [0, 1, 2, 3] } else { [3, 2, 1, 0] }.map(offset);
        for (more, share) in [(0.0, 1.0 - sharpness.fract()), (1.0, sharpness.fract())] {
            let (width, offsets) = ((-sharpness.floor() - more).exp2(), offsets.map(|d| d * share));
            roundings.extend((share > 0.0).then_some(Rounding { offsets, crease, width }));
        }
    }
    let ends = roundings.iter().map(|rounding| (rounding.crease - rounding.width).abs());
    let mut cuts: SmallVec<[f64; 6]> = ends.chain([0.0, 1.0]).collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    let sharp = net::patch(net::of(level, first));
    let strip = |range: [f64; 2]| {
        let part = sharp.segment([0.0, 1.0], range);
        let mut points = std::array::from_fn(|k| part.points()[k]);
        for Rounding { offsets, crease, width } in &roundings {
            let [a, b] = range.map(|v| (1.0 - (v - crease).abs() / width).max(0.0));
            let cubic = [a * a * a, a * a * b, a * b * b, b * b * b];
            (0..16).for_each(|k| points[k] += offsets[k / 4] * width * cubic[k % 4]);
        }
        (range, net::patch(points))
    };
    cuts.windows(2).map(|pair| strip([pair[0], pair[1]])).collect()
}
