//! A patch's derivatives on a grid, with the parts of them that leave the surface.

use glam::{DVec2, DVec3, DVec4};
use patchlight_scene::MAX_DEGREE;
use patchlight_spline::TensorPatch;
use smallvec::SmallVec;

use super::basis::Table;
use super::chords::{Chords, LANES};

/// Weights further apart than this can hide a sharp turn between two samples.
const MAX_WEIGHT_RATIO: f64 = 4.0;
/// Samples keep this far from the sides, where a tangent may vanish.
const INSET: f64 = 1e-3;
/// Directions that differ by a longer chord (50°) between neighbours may hide a cusp or a fold.
const WILD_CHORD: f64 = 0.85;
const EVEN: f64 = 0.7;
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
    pub(super) grid: Vec<Sample>,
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
        // Fairly uneven weights get twice the samples.
        static TABLES: [Table; 2] = [Table::new(), Table::new()];
        let doubled = usize::from(ratio > 2.1);
        let [along_u, along_v] = [m, n].map(|degree| {
            let steps = (3 * (2 * degree).div_ceil(3).max(1)) << doubled;
            TABLES[doubled].get(
                degree,
                (0..=steps).map(|k| (k as f64 / steps as f64).clamp(INSET, 1.0 - INSET)),
            )
        });
        let counts = [along_u.len(), along_v.len()];
        let centered = |p: DVec4| p - center.extend(0.0) * p.w;
        let rows: SmallVec<[DVec4; 16]> = net.points().iter().copied().map(centered).collect();
        let columns: SmallVec<[DVec4; 16]> =
            (0..=n).flat_map(|j| rows[j..].iter().step_by(n + 1).copied()).collect();

        let is_polynomial = rows.iter().all(|p| p.w == 1.0);
        let grid = Vec::with_capacity(counts[0] * counts[1]);
        let mut samples =
            Self { counts, grid, turn: [0.0; 2], is_wild: false, chords: [m, n].map(Chords::new) };
        let mut curves = [[DVec4::ZERO; MAX_DEGREE + 1]; 3];
        for basis in along_u {
            for (j, column) in columns.chunks_exact(m + 1).enumerate() {
                for (order, curve) in curves.iter_mut().enumerate() {
                    curve[j] = basis.combine(order, column);
                }
            }
            let [p, pu, puu] = [&curves[0][..=n], &curves[1][..=n], &curves[2][..=n]];
            for b in along_v {
                let at = |order, curve| b.combine(order, curve);
                let derivatives = [at(0, pu), at(1, p), at(0, puu), at(1, pu), at(2, p)];
                samples.grid.push(Sample::new(match is_polynomial {
                    true => derivatives.map(DVec4::truncate),
                    false => projected(at(0, p), derivatives),
                }));
            }
        }
        samples.compare_neighbours(m == 0);
        for (direction, bases, lines, degrees) in
            [(0, along_v, &rows, [m, n]), (1, along_u, &columns, [n, m])]
        {
            if degrees[0] < 2 || samples.bends_evenly(direction) {
                continue;
            }
            for (batch, bases) in bases.chunks(LANES).enumerate() {
                let mut curves = SmallVec::<[DVec4; 4 * LANES]>::new();
                for basis in bases {
                    for across in lines.chunks_exact(degrees[1] + 1) {
                        curves.push(basis.combine(0, across));
                    }
                }
                let bends = samples.chords[direction].measure(&curves, degrees[0]);
                for (line, &bend) in (batch * LANES..).zip(&bends[..bases.len()]) {
                    samples.allow_for_chords(direction, line, bend);
                }
            }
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
                    self.turn[direction] = larger(self.turn[direction], turn);
                    if larger(turn, veer) > WILD_CHORD.powi(2)
                        || (a.normal == DVec3::ZERO && !is_curve)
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

    /// Whether every iso-curve along `direction` bends much the same all along. Its chords then sag
    /// as its curvature says.
    fn bends_evenly(&self, direction: usize) -> bool {
        let strides = [self.counts[1], 1];
        (0..self.counts[1 - direction]).all(|line| {
            let at = |k: usize| line * strides[1 - direction] + k * strides[direction];
            let bends = (0..self.counts[direction]).map(|k| self.grid[at(k)].bend[2 * direction]);
            bends.clone().fold(f64::INFINITY, f64::min) >= EVEN * bends.fold(0.0, larger)
        })
    }

    /// Curvature at points can miss what a long chord cuts off, where the speed changes as the curve
    /// turns. So the middle sample of an iso-curve along `direction` also answers for its chords.
    fn allow_for_chords(&mut self, direction: usize, line: usize, chords: f64) {
        let [rows, columns] = self.counts;
        let at = [rows / 2 * columns + line, line * columns + columns / 2][direction];
        let bend = &mut self.grid[at].bend[2 * direction];
        *bend = bend.max(chords);
    }

    /// The axis and half angle of a cone round the normals.
    pub(super) fn cone(&self) -> (DVec3, f64) {
        let axis = self.grid.iter().map(|sample| sample.normal).sum::<DVec3>().normalize_or_zero();
        let cosine = self.grid.iter().map(|sample| sample.normal.dot(axis)).fold(1.0, f64::min);
        let between = 0.3 * (self.turn[0] + self.turn[1]);
        (axis, if self.is_wild { f64::INFINITY } else { cosine.max(-1.0).acos() + between })
    }
}

/// The first and second derivatives in space, from those of the homogeneous point `p`.
#[inline]
fn projected(p: DVec4, [pu, pv, puu, puv, pvv]: [DVec4; 5]) -> [DVec3; 5] {
    let scale = 1.0 / p.w;
    let s = p.truncate() * scale;
    let first = |d: DVec4| d.truncate() - s * d.w;
    let (su, sv) = (first(pu) * scale, first(pv) * scale);
    let suu = (first(puu) - su * (2.0 * pu.w)) * scale;
    let suv = (first(puv) - su * pv.w - sv * pu.w) * scale;
    let svv = (first(pvv) - sv * (2.0 * pv.w)) * scale;
    [su, sv, suu, suv, svv]
}

impl Sample {
    #[inline]
    fn new([su, sv, suu, suv, svv]: [DVec3; 5]) -> Self {
        let across = su.cross(sv);
        // Roots and quotients take most of the time, and are cheaper side by side.
        let squares = DVec3::new(su.length_squared(), sv.length_squared(), across.length_squared());
        let inverses = squares.map(f64::sqrt).recip();
        let inverses = DVec3::select(inverses.cmplt(DVec3::INFINITY), inverses, DVec3::ZERO);
        let (tangents, normal) = ([su * inverses.x, sv * inverses.y], across * inverses.z);
        let leaving = |d: DVec3, tangent: DVec3| d.distance_squared(tangent * d.dot(tangent));
        let bend = DVec2::new(leaving(suu, tangents[0]), leaving(svv, tangents[1])).map(f64::sqrt);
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

/// One instruction, where `f64::max` takes four. Passes over a `b` that is no number.
#[inline]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}
