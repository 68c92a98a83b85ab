//! A patch's derivatives on a grid, with the parts of them that leave the surface.

use glam::{DVec2, DVec3, DVec4};
use patchlight_scene::MAX_DEGREE;
use patchlight_spline::TensorPatch;
use smallvec::SmallVec;

use super::chords::Chords;

/// Weights further apart than this can hide a sharp turn between two samples.
const MAX_WEIGHT_RATIO: f64 = 4.0;
/// Samples keep this far from the sides, where a tangent may vanish.
const INSET: f64 = 1e-3;
/// Directions that differ by a longer chord (50°) between neighbours may hide a cusp or a fold.
const WILD_CHORD: f64 = 0.85;
const STEADY_COSINE: f64 = 0.97;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    normal: DVec3,
    tangents: [DVec3; 2],
    /// The parts of `S_uu` and `S_vv` that leave their iso-curves (x and z), and the part of `S_uv`
    /// that leaves the tangent plane (y).
    pub(super) bend: DVec3,
    /// The signed fractions of the first two that are along the normal.
    pub(super) lift: DVec2,
    /// `S_uu`, `S_uv` and `S_vv`.
    second: [DVec3; 3],
}

pub(super) struct Samples {
    /// Along u and v: one more than a multiple of three, so that thirds are sampled.
    pub(super) counts: [usize; 2],
    /// v runs fastest.
    pub(super) grid: SmallVec<[Sample; 49]>,
    /// The most that the normal turns from one sample to the next, along u and along v.
    turn: [f64; 2],
    is_wild: bool,
    pub(super) chords: [Chords; 2],
}

impl Samples {
    /// `None` if the weights are too uneven for sampling to be trusted.
    pub(super) fn of(net: &TensorPatch<DVec4>, center: DVec3) -> Option<Self> {
        let weights = net.points().iter().map(|p| p.w);
        let ratio = weights.clone().fold(0.0, f64::max) / weights.fold(f64::INFINITY, f64::min);
        let [m, n] = net.degrees();
        if ratio > MAX_WEIGHT_RATIO || m.max(n) > MAX_DEGREE {
            return None;
        }
        let thirds =
            |degree: usize| (2 * degree).div_ceil(3).max(1) * (1 + usize::from(ratio > 2.1));
        let counts = [m, n].map(|degree| 3 * thirds(degree) + 1);
        let parameter =
            |k: usize, count: usize| (k as f64 / (count - 1) as f64).clamp(INSET, 1.0 - INSET);
        let points: SmallVec<[DVec4; 16]> =
            net.points().iter().map(|&p| p - center.extend(0.0) * p.w).collect();

        let mut grid = SmallVec::with_capacity(counts[0] * counts[1]);
        let mut rows = SmallVec::<[DVec4; 28]>::new();
        let mut curves = [[DVec4::ZERO; MAX_DEGREE + 1]; 3];
        let along_v: SmallVec<[Basis; 7]> =
            (0..counts[1]).map(|j| Basis::at(n, parameter(j, counts[1]))).collect();
        for i in 0..counts[0] {
            let along_u = Basis::at(m, parameter(i, counts[0]));
            for j in 0..=n {
                for (order, curve) in curves.iter_mut().enumerate() {
                    curve[j] = along_u.combine(order, points[j..].iter().step_by(n + 1));
                }
            }
            rows.extend_from_slice(&curves[0][..=n]);
            grid.extend(along_v.iter().map(|basis| {
                let derivative = |du: usize, dv: usize| basis.combine(dv, curves[du][..=n].iter());
                Sample::new(
                    [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
                        .map(|(du, dv)| derivative(du, dv)),
                )
            }));
        }
        let mut samples =
            Self { counts, grid, turn: [0.0; 2], is_wild: false, chords: [m, n].map(Chords::new) };
        samples.compare_neighbours(m == 0);
        let [curve, ..] = &mut curves;
        for (j, basis) in along_v.iter().enumerate() {
            for (point, row) in curve.iter_mut().zip(points.chunks(n + 1)) {
                *point = basis.combine(0, row.iter());
            }
            samples.measure_chords(0, j, &curve[..=m]);
        }
        for (i, row) in rows.chunks(n + 1).enumerate() {
            samples.measure_chords(1, i, row);
        }
        Some(samples)
    }

    /// Where the surface turns too fast to follow, the whole derivative counts.
    fn compare_neighbours(&mut self, is_curve: bool) {
        let [rows, columns] = self.counts;
        for (direction, stride) in [columns, 1].into_iter().enumerate() {
            for i in 0..rows - (1 - direction) {
                for at in (0..columns - direction).map(|j| i * columns + j) {
                    let (a, b) = (&self.grid[at], &self.grid[at + stride]);
                    let turn = a.normal.distance_squared(b.normal);
                    let veer = a.tangents[direction].distance_squared(b.tangents[direction]);
                    self.turn[direction] = self.turn[direction].max(turn);
                    if turn.max(veer) > WILD_CHORD.powi(2) || (a.normal == DVec3::ZERO && !is_curve)
                    {
                        let is_rolling = a.tangents[1 - direction].dot(b.tangents[1 - direction])
                            > STEADY_COSINE;
                        self.is_wild = true;
                        self.grid[at].distrust(direction, is_rolling);
                        self.grid[at + stride].distrust(direction, is_rolling);
                    }
                }
            }
        }
        self.turn = self.turn.map(f64::sqrt);
    }

    /// Curvature at points can miss what a long chord cuts off, where the speed changes as the curve
    /// turns. So the middle sample of an iso-curve along `direction` also answers for its chords.
    fn measure_chords(&mut self, direction: usize, line: usize, curve: &[DVec4]) {
        let [rows, columns] = self.counts;
        let at = [rows / 2 * columns + line, line * columns + columns / 2][direction];
        let bend = &mut self.grid[at].bend[2 * direction];
        *bend = bend.max(self.chords[direction].measure(curve));
    }

    /// The axis and half angle of a cone round the normals.
    pub(super) fn cone(&self) -> (DVec3, f64) {
        let axis = self.grid.iter().map(|sample| sample.normal).sum::<DVec3>().normalize_or_zero();
        let cosine = self.grid.iter().map(|sample| sample.normal.dot(axis)).fold(1.0, f64::min);
        let between = 0.3 * (self.turn[0] + self.turn[1]);
        (axis, if self.is_wild { f64::INFINITY } else { cosine.max(-1.0).acos() + between })
    }
}

impl Sample {
    /// From the homogeneous point and its first and second derivatives.
    fn new([p, pu, pv, puu, puv, pvv]: [DVec4; 6]) -> Self {
        let scale = 1.0 / p.w;
        let s = p.truncate() * scale;
        let first = |d: DVec4| d.truncate() - s * d.w;
        let (su, sv) = (first(pu) * scale, first(pv) * scale);
        let suu = (first(puu) - su * (2.0 * pu.w)) * scale;
        let suv = (first(puv) - su * pv.w - sv * pu.w) * scale;
        let svv = (first(pvv) - sv * (2.0 * pv.w)) * scale;
        let tangents = [su.normalize_or_zero(), sv.normalize_or_zero()];
        let normal = su.cross(sv).normalize_or_zero();
        let across = |d: DVec3, tangent: DVec3| d.distance(tangent * d.dot(tangent));
        let bend = DVec2::new(across(suu, tangents[0]), across(svv, tangents[1]));
        Self {
            normal,
            tangents,
            bend: DVec3::new(bend.x, suv.dot(normal).abs(), bend.y),
            lift: DVec2::new(suu.dot(normal), svv.dot(normal))
                / bend.max(DVec2::splat(f64::MIN_POSITIVE)),
            second: [suu, suv, svv],
        }
    }

    /// For a sample beside a turn in `direction` that is too fast to follow. If the other tangent is
    /// steady, the surface only rolls about that, and what lies along it stays in the surface.
    fn distrust(&mut self, direction: usize, is_rolling: bool) {
        let [suu, suv, svv] = self.second;
        let axis = self.tangents[1 - direction];
        let most = match is_rolling {
            true if direction == 0 => [suu, suv - axis * suv.dot(axis), DVec3::ZERO],
            true => [DVec3::ZERO, suv - axis * suv.dot(axis), svv],
            false => self.second,
        };
        (self.bend, self.lift) = (self.bend.max(most.map(DVec3::length).into()), DVec2::ONE);
    }
}

/// The Bernstein polynomials of one degree at one parameter, with two derivatives.
pub(super) struct Basis([[f64; MAX_DEGREE + 1]; 3]);

impl Basis {
    pub(super) fn at(degree: usize, t: f64) -> Self {
        let mut rows = [[0.0; MAX_DEGREE + 1]; 3];
        rows[0][0] = 1.0;
        for k in 1..=degree {
            // Leibniz's rule on B(k, i) = (1 - t) B(k - 1, i) + t B(k - 1, i - 1).
            for i in (0..=k).rev() {
                let here = [0, 1, 2].map(|order| rows[order][i]);
                let before = [0, 1, 2].map(|order| if i > 0 { rows[order][i - 1] } else { 0.0 });
                let blend = |order: usize| (1.0 - t) * here[order] + t * before[order];
                rows[0][i] = blend(0);
                rows[1][i] = blend(1) + before[0] - here[0];
                rows[2][i] = blend(2) + 2.0 * (before[1] - here[1]);
            }
        }
        Self(rows)
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.0[0]
    }

    fn combine<'a>(&self, order: usize, points: impl Iterator<Item = &'a DVec4>) -> DVec4 {
        points.zip(&self.0[order]).map(|(&point, &weight)| point * weight).sum()
    }
}
