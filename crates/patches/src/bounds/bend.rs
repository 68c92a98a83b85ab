//! The coefficients of the error bound.

use glam::{DVec2, DVec3, DVec4};
use patchlight_spline::{Direction, TensorPatch, project};
use smallvec::{SmallVec, smallvec};

use super::samples::{Samples, larger};

/// How far a triangle with its corners on a patch strays from it.
///
/// One that spans `du` by `dv` of the domain strays at most `(A du² + 2 B du dv + C dv²) / 8`, where
/// A, B and C bound `S_uu`, `S_uv` and `S_vv` (Filip, Magedson and Markot, 1986). That counts moving
/// along the surface as an error, and asks for three times the triangles that a teapot needs. So
/// here A and C take only what leaves the iso-curves, and B what leaves the tangent plane. And the
/// first and last terms only add up where the surface domes: on a saddle they cancel, and a curve
/// that turns within the surface does not lift a triangle off it. With `p = A du²` and `q = C dv²`,
///
/// ```text
/// error ≤ (max(p, q) + doming · min(p, q) + 2 B du dv) / 8
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Bend {
    /// The other fields describe `S(1 - v, u)`, the patch turned a quarter, whose rows differ more.
    pub turned: bool,
    /// A.
    pub uu: f32,
    /// B.
    pub uv: f32,
    /// C where u is 0, 1/3, 2/3 and 1. It is linear in between, so rows may differ in length.
    pub vv: [f32; 4],
    /// In 255ths, at the same values of u as `vv`, and likewise linear in between.
    pub doming: [u8; 4],
    /// Long chords sag less than the sharpest bend suggests. With 1 to 8 segments along u, or along
    /// v, p or the largest q is only this many 255ths of the formula's.
    pub chord_sag: [[u8; 8]; 2],
}

/// On top of the allowance for peaks between samples. Quadratics, which hold the conics, have the
/// most samples for their degree and need less.
const MARGIN: f64 = 1.01;
const QUADRATIC_MARGIN: f64 = 1.002;
/// A ruling has the fewest, and is often a single segment along which the normal turns far.
const RULED_TWIST_MARGIN: f64 = 1.1;
const DOMING_MARGIN: f64 = 0.01;
/// A patch is turned only if it then needs less than this share of the vertices, so that rounding
/// does not decide for a symmetric one.
const TURNING_GAIN: f64 = 0.98;
/// The twist that uneven doming may add, as a share of √(AC). It costs about as many triangles.
const AFFORDABLE_TWIST: f64 = 0.02;

impl Bend {
    /// For the patch's own u and v: about `4 e n²`, where `n` segments that way keep the error `e`.
    pub fn demand(&self) -> [f32; 2] {
        let vv = self.vv.into_iter().fold(0.0, f32::max);
        let doming = f32::from(self.doming.into_iter().max().unwrap_or(u8::MAX)) / 255.0;
        let [u, v] = [self.uu, vv].map(|bend| bend * 0.5 * (1.0 + doming) + self.uv);
        if self.turned { [v, u] } else { [u, v] }
    }

    /// From second derivatives on a grid of samples, in four steps.
    ///
    /// 1. Each sample's A, B and C are raised to what could peak between samples.
    /// 2. One direction takes its maximum, and the other a majorant that varies from row to row.
    ///    The patch is turned if that needs fewer vertices.
    /// 3. Doming is the most by which the two bends' parts towards the normal add up to over 1.
    /// 4. Where a sample leaves room under those, the room pays for some of its twist.
    pub(super) fn sampled(samples: &Samples, [m, n]: [usize; 2]) -> Self {
        let [rows, columns] = samples.counts;
        let mut margins = DVec3::splat(if m.max(n) <= 2 { QUADRATIC_MARGIN } else { MARGIN });
        margins.y = if m.min(n) == 1 { RULED_TWIST_MARGIN } else { margins.y };
        let peaks = peaks(samples, margins);
        let most = peaks.iter().fold(DVec3::ZERO, |most, &peak| most.max(peak));
        let vv_by_u =
            majorant(rows, |i| (0..columns).map(|j| peaks[i * columns + j].z).fold(0.0, larger));
        let uu_by_v =
            majorant(columns, |j| (0..rows).map(|i| peaks[i * columns + j].x).fold(0.0, larger));
        // Segments go with the root of the bend, so this counts vertices by the trapezium rule.
        let cost = |fixed: f64, [a, b, c, d]: [f64; 4]| {
            fixed.sqrt() * (a.sqrt() + 2.0 * (b.sqrt() + c.sqrt()) + d.sqrt())
        };
        let turned = cost(most.z, uu_by_v) < TURNING_GAIN * cost(most.x, vv_by_u);

        let mut chord_sag =
            [samples.chords[0].chord_sag(most.x), samples.chords[1].chord_sag(most.z)];
        let least_part =
            |chord_sag: [u8; 8]| f64::from(chord_sag.into_iter().min().unwrap_or(0).max(1)) / 255.0;
        let coarsest =
            DVec2::new(most.x * least_part(chord_sag[0]), most.z * least_part(chord_sag[1]));
        chord_sag.rotate_left(turned.into());

        // What is allowed varies from row to row, or from column to column if it is turned.
        let (varying, count) = if turned { (uu_by_v, columns) } else { (vv_by_u, rows) };
        let varying: SmallVec<[f64; 16]> =
            (0..count).map(|k| interpolate(varying, k, count)).collect();
        let allowed = |&varying: &f64| match turned {
            false => DVec2::new(most.x, varying).min(coarsest),
            true => DVec2::new(varying, most.z).min(coarsest),
        };
        let allowed: SmallVec<[DVec2; 16]> = varying.iter().map(allowed).collect();
        // For each sample, line by line: the parts of A and C that it needs towards the normal,
        // whether those add up, and its twist.
        let mut needs = SmallVec::<[(DVec2, bool, f64); 49]>::with_capacity(peaks.len());
        let mut domes = SmallVec::<[f64; 16]>::new();
        let (across, [line_stride, stride]) =
            if turned { (rows, [1, columns]) } else { (columns, [columns, 1]) };
        for (line, allowed) in allowed.iter().enumerate() {
            let (inverse, mut dome) = (allowed.max(DVec2::splat(f64::MIN_POSITIVE)).recip(), 0.0);
            for at in (0..across).map(|k| line * line_stride + k * stride) {
                let (lift, peak) = (samples.grid[at].lift, peaks[at]);
                let parts = (lift.abs() * DVec2::new(peak.x, peak.z) * inverse).min(DVec2::ONE);
                let adds_up = lift.element_product() >= 0.0;
                dome = if adds_up { larger(dome, parts.element_sum() - 1.0) } else { dome };
                needs.push((parts, adds_up, peak.y));
            }
            domes.push(dome);
        }
        let twist_with = |doming: [f64; 4]| {
            let mut most = 0.0;
            for (line, needs) in needs.chunks_exact(across).enumerate() {
                let doming = interpolate(doming, line, count);
                let room = 0.5 * allowed[line].element_product().sqrt();
                let spare = |l, n| spare(l, n, doming).min(spare(n, l, doming));
                for &(parts, adds_up, twist) in needs {
                    if twist > most {
                        let spare = match adds_up {
                            true => spare(parts.x, parts.y),
                            false => spare(parts.max_element(), 0.0),
                        };
                        most = larger(most, twist - spare * room);
                    }
                }
            }
            most
        };

        let vv = if turned { uu_by_v } else { vv_by_u };
        let with_margin = |doming: f64| (doming + DOMING_MARGIN).min(1.0);
        let even = [with_margin(domes.iter().copied().fold(0.0, f64::max)); 4];
        let uneven = majorant(count, |k| domes[k]).map(with_margin);
        // Less doming leaves less room for twist, which may cost more than it saves.
        let (even_twist, saves) =
            (twist_with(even), uneven.iter().any(|&d| d < even[0] - DOMING_MARGIN));
        let affordable = even_twist + AFFORDABLE_TWIST * (most.x * most.z).sqrt();
        let uneven_twist = saves.then(|| twist_with(uneven)).filter(|&twist| twist <= affordable);
        let (doming, twist) = uneven_twist.map_or((even, even_twist), |twist| (uneven, twist));
        Self {
            turned,
            uu: if turned { most.z } else { most.x } as f32,
            uv: twist as f32,
            vv: vv.map(|c| c as f32),
            doming: doming.map(|doming| (255.0 * doming).ceil() as u8),
            chord_sag,
        }
    }

    /// From the control points alone, for any weights (Zheng and Sederberg, 2000): the homogeneous
    /// patch is polynomial, and projecting it divides by no less than the least weight.
    pub(super) fn of_hull(net: &TensorPatch<DVec4>, center: DVec3) -> Self {
        let net = net.map(|p| p - center.extend(0.0) * p.w);
        let radius = net.points().iter().map(|&p| project(p).length()).fold(0.0, f64::max);
        let least_weight = net.points().iter().map(|p| p.w).fold(f64::INFINITY, f64::min);
        let bound = |first, second| {
            let derivative = net.derivative(first).derivative(second);
            let sizes =
                derivative.points().iter().map(|p| p.truncate().length() + radius * p.w.abs());
            (sizes.fold(0.0, f64::max) / least_weight) as f32
        };
        let (u, v) = (Direction::U, Direction::V);
        Self {
            uu: bound(u, u),
            uv: bound(u, v),
            vv: [bound(v, v); 4],
            doming: [u8::MAX; 4],
            turned: false,
            chord_sag: [[u8::MAX; 8]; 2],
        }
    }
}

/// The largest `s` with `l p + n q + s √(pq) ≤ p + doming q` for all `q ≤ p`: how much twist fits in
/// the room that a sample leaves.
fn spare(l: f64, n: f64, doming: f64) -> f64 {
    let (first, second) = (1.0 - l, doming - n);
    if first >= second { first + second } else { 2.0 * (first * second).max(0.0).sqrt() }.max(0.0)
}

/// Each sample's bend, plus what a parabola through its neighbours could add between them.
fn peaks(samples: &Samples, margins: DVec3) -> SmallVec<[DVec3; 49]> {
    let [rows, columns] = samples.counts;
    let bend = |at: usize| samples.grid[at].bend;
    let rise = |at: usize, stride: usize| {
        (2.0 * bend(at) - bend(at - stride) - bend(at + stride)).max(DVec3::ZERO) / 8.0
    };
    let peak = |i: usize, j: usize| {
        let along_u = rise(i.clamp(1, rows - 2) * columns + j, columns);
        let along_v = rise(i * columns + j.clamp(1, columns - 2), 1);
        (bend(i * columns + j) + along_u + along_v) * margins
    };
    let mut peaks: SmallVec<_> = smallvec![DVec3::ZERO; rows * columns];
    for (i, row) in peaks.chunks_exact_mut(columns).enumerate() {
        row.iter_mut().enumerate().for_each(|(j, value)| *value = peak(i, j));
    }
    peaks
}

/// Values at the thirds of a line of samples, whose polyline is above all the samples.
fn majorant(count: usize, sample: impl Fn(usize) -> f64) -> [f64; 4] {
    let third = (count - 1) / 3;
    let through = [0, 1, 2, 3].map(|k| sample(k * third));
    let [a, b, c] = [0, 1, 2].map(|k| {
        let inside = k * third + 1..(k + 1) * third;
        inside.map(|i| sample(i) - interpolate(through, i, count)).fold(0.0, f64::max)
    });
    [through[0] + a, through[1] + a.max(b), through[2] + b.max(c), through[3] + c]
}

fn interpolate(thirds: [f64; 4], sample: usize, count: usize) -> f64 {
    let x = 3.0 * sample as f64 / (count - 1) as f64;
    let k = (x as usize).min(2);
    thirds[k] + (thirds[k + 1] - thirds[k]) * (x - k as f64)
}
