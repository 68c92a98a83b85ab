//! How far the chords of an iso-curve sag, for the few segments at which curvature says little.

use glam::{DVec4, Mat4, Vec4};
use smallvec::SmallVec;

use super::basis::{Basis, Table};

/// The numbers of segments that are measured. Each divides [`STEPS`].
const MEASURED: [usize; 5] = [1, 2, 3, 4, 6];
/// For each four degrees.
const STEPS: usize = 12;
/// This many curves are measured side by side.
pub(super) const LANES: usize = 4;
/// For the iso-curves between those that are measured.
const MARGIN: f64 = 1.04;

/// Sags are taken in single precision, as shares of the curves' size. This much of each is rounding.
const ROUNDING: f32 = 4.0 * f32::EPSILON;

/// The x, y and z of a point on each curve.
type Points = [Vec4; 3];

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
    pub(super) fn measure(&mut self, curves: &[DVec4], degree: usize) -> [f64; LANES] {
        let reach = curves.iter().fold(DVec4::ZERO, |most, p| most.max(p.abs()));
        let size = reach.truncate().max_element().max(f64::MIN_POSITIVE);
        let scale = DVec4::new(size, size, size, reach.w).recip();
        // Lanes without a curve of their own repeat the last.
        let last = curves.len() - (degree + 1);
        let control = |i: usize| {
            let of_lane = |lane: usize| curves[(lane * (degree + 1)).min(last) + i] * scale;
            Mat4::from_cols_array_2d(&[0, 1, 2, 3].map(|k| of_lane(k).as_vec4().into())).transpose()
        };
        let controls: SmallVec<[Mat4; 4]> = (0..=degree).map(control).collect();
        let mut points = SmallVec::<[Points; STEPS + 1]>::new();
        for basis in self.bases {
            let terms = controls.iter().zip(basis.values());
            let p = terms.fold(Mat4::ZERO, |sum, (&control, &value)| sum + control * value as f32);
            let inverse = p.w_axis.recip();
            points.push([p.x_axis * inverse, p.y_axis * inverse, p.z_axis * inverse]);
        }

        let (steps, mut bends) = (points.len() - 1, DVec4::ZERO);
        for (worst, segments) in self.sags.iter_mut().zip(MEASURED) {
            let arcs = points.windows(steps / segments + 1).step_by(steps / STEPS);
            let squared = arcs.fold(Vec4::ZERO, |most, arc| most.max(squared_sag(arc)));
            let sags = (squared.map(f32::sqrt) - ROUNDING).max(Vec4::ZERO);
            let sags = sags.as_dvec4() * (size / reach.w);
            *worst = worst.max(sags.max_element());
            bends = bends.max(sags * (8 * segments * segments) as f64);
        }
        bends.into()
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

/// How far each curve's points are from its chord, at most.
#[inline]
fn squared_sag(arc: &[Points]) -> Vec4 {
    let [start, inside @ .., end] = arc else { return Vec4::ZERO };
    let minus = |a: &Points, b: &Points| [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    let dot = |a: &Points, b: &Points| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let chord = minus(end, start);
    let inverse = dot(&chord, &chord).max(Vec4::splat(f32::MIN_POSITIVE)).recip();
    inside.iter().fold(Vec4::ZERO, |most, point| {
        let offset = minus(point, start);
        let along = (dot(&offset, &chord) * inverse).max(Vec4::ZERO).min(Vec4::ONE);
        let sag = minus(&offset, &[chord[0] * along, chord[1] * along, chord[2] * along]);
        most.max(dot(&sag, &sag))
    })
}
