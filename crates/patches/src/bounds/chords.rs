//! How far the chords of an iso-curve sag, for the few segments at which curvature says little.

use glam::{DVec3, DVec4};
use patchlight_scene::MAX_DEGREE;

use super::basis::{Basis, Table};

/// The numbers of segments that are measured. Each divides [`STEPS`].
const MEASURED: [usize; 5] = [1, 2, 3, 4, 6];
/// For each four degrees.
const STEPS: usize = 12;
const MOST_STEPS: usize = STEPS * MAX_DEGREE.div_ceil(4);
/// For the iso-curves between those that are measured.
const MARGIN: f64 = 1.04;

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

    /// Measures one more curve, and gives the second derivative that would explain its sags.
    ///
    /// A chord is tried at every offset, since a finer neighbour moves the vertices of a side.
    pub(super) fn measure(&mut self, curve: &[DVec4]) -> f64 {
        let mut points = [DVec3::ZERO; MOST_STEPS + 1];
        let points = &mut points[..self.bases.len()];
        for (point, basis) in points.iter_mut().zip(self.bases) {
            let p = basis.combine(0, curve);
            *point = p.truncate() * p.w.recip();
        }
        let steps = points.len() - 1;
        let mut bend = 0.0_f64;
        for (worst, segments) in self.sags.iter_mut().zip(MEASURED) {
            let arcs = points.windows(steps / segments + 1).step_by(steps / STEPS);
            let sag = arcs.map(squared_sag).fold(0.0, |a, b| if b > a { b } else { a }).sqrt();
            *worst = worst.max(sag);
            bend = bend.max(8.0 * sag * (segments * segments) as f64);
        }
        bend
    }

    /// For 1 to 8 segments: the sag, in 255ths of the `bend / 8 n²` that curvature alone allows.
    pub(super) fn relief(&self, bend: f64) -> [u8; 8] {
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

#[inline]
fn squared_sag(arc: &[DVec3]) -> f64 {
    let (start, chord) = (arc[0], arc[arc.len() - 1] - arc[0]);
    let inverse = 1.0 / chord.length_squared().max(f64::MIN_POSITIVE);
    let mut worst = 0.0;
    for &point in &arc[1..arc.len() - 1] {
        let along = ((point - start).dot(chord) * inverse).clamp(0.0, 1.0);
        let squared = (point - start).distance_squared(chord * along);
        worst = if squared > worst { squared } else { worst };
    }
    worst
}
