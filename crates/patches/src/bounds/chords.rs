//! How far the chords of an iso-curve sag, for the few segments at which curvature says little.

use glam::{DVec3, DVec4};
use smallvec::{SmallVec, smallvec};

use super::basis::{Basis, Table};

/// The numbers of segments that are measured. Each divides [`STEPS`].
const MEASURED: [usize; 5] = [1, 2, 3, 4, 6];
/// For each four degrees.
const STEPS: usize = 12;
/// This many curves are measured side by side.
pub(super) const LANES: usize = 8;
/// For the iso-curves between those that are measured.
const MARGIN: f64 = 1.04;

type Lanes = [f64; LANES];

/// The worst sags of a family of iso-curves.
pub(super) struct Chords {
    /// At each step.
    bases: &'static [Basis],
    sags: [f64; MEASURED.len()],
}

impl Chords {
    pub(super) fn new(degree: usize) -> Self {
        let steps = STEPS * degree.div_ceil(4).max(1);
        static TABLE: Table = Table::new();
        let parameters = (0..=steps).map(|k| k as f64 / steps as f64);
        Self { bases: TABLE.get(degree, parameters), sags: [0.0; MEASURED.len()] }
    }

    /// Measures up to [`LANES`] more curves, given one after another. For each, gives the second
    /// derivative that would explain its sags.
    ///
    /// A chord is tried at every offset, since a finer neighbour moves the vertices of a side.
    pub(super) fn measure(&mut self, curves: &[DVec4], degree: usize) -> Lanes {
        let mut points: SmallVec<[[Lanes; 3]; STEPS + 1]> =
            smallvec![[[0.0; LANES]; 3]; self.bases.len()];
        for (lane, curve) in (0..LANES).zip(curves.chunks_exact(degree + 1)) {
            for ([x, y, z], basis) in points.iter_mut().zip(self.bases) {
                let p = basis.combine(0, curve);
                [x[lane], y[lane], z[lane]] = (p.truncate() * p.w.recip()).to_array();
            }
        }
        let steps = points.len() - 1;
        let mut bends = [0.0_f64; LANES];
        for (worst, segments) in self.sags.iter_mut().zip(MEASURED) {
            let mut squared = [0.0; LANES];
            for arc in points.windows(steps / segments + 1).step_by(steps / STEPS) {
                raise_to_squared_sag(&mut squared, arc);
            }
            for (bend, sag) in bends.iter_mut().zip(squared.map(f64::sqrt)) {
                *worst = worst.max(sag);
                *bend = bend.max(8.0 * sag * (segments * segments) as f64);
            }
        }
        bends
    }

    /// For 1 to 8 segments: the sag, in 255ths of the `bend / 8 n²` that curvature alone allows.
    pub(super) fn chord_sag(&self, bend: f64) -> [u8; 8] {
        if self.sags == [0.0; MEASURED.len()] {
            return [u8::MAX; 8];
        }
        let steps = self.bases.len() - 1;
        // Between two steps the curve is known only by its curvature.
        let unseen = bend / (8 * steps * steps) as f64;
        std::array::from_fn(|k| {
            let longest = MEASURED.partition_point(|&segments| segments <= k + 1) - 1;
            let sag = MARGIN * self.sags[longest..].iter().copied().fold(0.0, f64::max) + unseen;
            (255.0 * 8.0 * sag * ((k + 1) * (k + 1)) as f64 / bend).ceil().min(255.0) as u8
        })
    }
}

/// Each loop over the lanes is free of branches, so that it becomes vector instructions.
fn raise_to_squared_sag(worst: &mut Lanes, arc: &[[Lanes; 3]]) {
    let at = |[x, y, z]: &[Lanes; 3], lane: usize| DVec3::new(x[lane], y[lane], z[lane]);
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let [start, inside @ .., end] = arc else { return };
    let (mut chords, mut inverses) = ([[0.0; LANES]; 3], [0.0; LANES]);
    for (lane, inverse) in inverses.iter_mut().enumerate() {
        let chord = at(end, lane) - at(start, lane);
        [chords[0][lane], chords[1][lane], chords[2][lane]] = chord.to_array();
        *inverse = 1.0 / larger(chord.length_squared(), f64::MIN_POSITIVE);
    }
    for point in inside {
        for lane in 0..LANES {
            let (offset, chord) = (at(point, lane) - at(start, lane), at(&chords, lane));
            let along = larger(offset.dot(chord) * inverses[lane], 0.0);
            let along = if along < 1.0 { along } else { 1.0 };
            worst[lane] = larger(offset.distance_squared(chord * along), worst[lane]);
        }
    }
}
