//! How many strips a patch has along u, and how many segments each row has along v.
//!
//! A triangle that spans du by dv is at most `(max(p, q) + doming min(p, q) + 2 B du dv) / 8` from
//! the surface, as [`Bend`] explains. Here all are in units of eight times the error. `levels.wgsl`
//! estimates the best number of strips, and this tries them.

use glam::{DVec2, DVec4};
use patchlight_patches::{Bend, Bounds};

use crate::RingUse;
use crate::tolerances;

/// A row serves this much of a strip on each side of it.
const ROW_REACH: f64 = 0.52;
/// How many numbers of strips are tried, down from the highest that could be best.
const MOST_TRIES: u32 = 40;
/// Only a piece that could be split no further asks for more.
const MAX_LEVEL: f64 = 4096.0;

#[derive(Clone, Copy)]
pub(super) struct Levels {
    /// Whether u and v here are those of the patch turned a quarter.
    pub(super) is_turned: bool,
    strips: u32,
    /// The most segments of any row.
    widest: u32,
    /// What a row must make up for where u is 0, 1/3, 2/3 and 1, and for twist.
    bends: DVec4,
    twist: f64,
}

/// The p or q of one direction, at some number of segments.
fn sag(bend: f64, chord_sag: [u8; 8], level: u32) -> f64 {
    let share = chord_sag.get(level as usize - 1).map_or(1.0, |&share| f64::from(share) / 255.0);
    bend * share / f64::from(level).powi(2)
}

/// The least n with `bend / n² + 2 twist / n ≤ 1`.
fn least_segments(bend: f64, twist: f64) -> u32 {
    (twist + (twist * twist + bend).sqrt()).ceil().clamp(1.0, MAX_LEVEL) as u32
}

/// When p is given, the most that q could be.
fn room_beside(p: f64, doming: f64) -> f64 {
    ((1.0 - p) / doming.max(tolerances::SMALL_SHARE))
        .min(1.0 - doming * p)
        .max(tolerances::LEAST_ROOM)
}

/// An error at which a segment turns by about 30° at most, so that holes and wires smaller than the
/// tolerance keep their shape. The cone has a margin of 0.17.
fn keeping_round(bounds: &Bounds, error: f64) -> f64 {
    let level = (f64::from(bounds.cone_sine).asin() - 0.17) / 0.31;
    let bend = f64::from(bounds.bend.vv.into_iter().fold(bounds.bend.uu, f32::max));
    if level > 1.0 { (bend / (8.0 * level * level)).max(0.01 * error).min(error) } else { error }
}

impl Levels {
    pub(super) fn new(bounds: &Bounds, error: f64) -> Self {
        let Bend { turned, uu, uv, vv, doming, chord_sag, .. } = bounds.bend;
        let scale = 0.125 / keeping_round(bounds, error);
        let [uu, twist] = [uu, uv].map(|bend| f64::from(bend) * scale);
        let vv = DVec4::from(vv.map(f64::from)) * scale;
        let domings = DVec4::from(doming.map(f64::from)) / 255.0;
        let (v_bend, doming) = (vv.max_element(), domings.max_element());

        let with_strips = |strips: u32| {
            let p = sag(uu, chord_sag[0], strips);
            // q and 2 B du dv share their room in proportion.
            let twist = twist / (f64::from(strips) * (1.0 - p).max(tolerances::LEAST_ROOM));
            let per_room = domings.map(|doming| room_beside(p, doming).recip());
            // Where one factor rises and the other falls, their product bulges above its chord.
            let [a, b, c] =
                [0, 1, 2].map(|k| (vv[k] - vv[k + 1]) * (per_room[k + 1] - per_room[k]));
            let bulges = DVec4::new(a, a.max(b), b.max(c), c).max(DVec4::ZERO) / 4.0;
            let bends = vv * per_room + bulges;
            let room = room_beside(p, doming);
            let fits =
                |&n: &u32| sag(v_bend, chord_sag[1], n) / room + 2.0 * twist / f64::from(n) <= 1.0;
            let by_formula = least_segments(bends.max_element(), twist);
            let widest = (1..by_formula.min(9)).find(fits).unwrap_or(by_formula);
            (p < 0.9999).then_some(Self { is_turned: turned, strips, widest, bends, twist })
        };
        // Unrounded, the fewest cells come with p = q.
        let aspect = ((uu + 0.1 * twist + tolerances::NO_BEND)
            / (v_bend + 0.1 * twist + tolerances::NO_BEND))
            .sqrt();
        let even = (aspect
            * (0.5 * (1.0 + doming) * (uu / aspect + v_bend * aspect) + 2.0 * twist))
            .sqrt();
        let highest = even.max(1.001 * uu.sqrt()).min(MAX_LEVEL) as u32 + 2;
        // Neighbours likely stay near the even level, and an edge pays for the difference.
        let cost = |levels: &Self| {
            let lengths = [1.0, 3.0, 5.0, 7.0].map(|eighths| {
                let (u, reach) = (eighths / 8.0, ROW_REACH / f64::from(levels.strips));
                levels.segments_between(u - reach, u + reach)
            });
            let strips = f64::from(levels.strips);
            let mismatch =
                if levels.strips.min(levels.widest) > 3 { (strips - even).abs() } else { 0.0 };
            strips * f64::from(lengths.iter().sum::<u32>()) / 4.0 + mismatch
        };
        let tries = (highest.saturating_sub(MOST_TRIES).max(1)..=highest).filter_map(with_strips);
        let best = tries.min_by_key(|levels| cost(levels).to_bits());
        let widest = least_segments(2.0 * v_bend, twist / f64::from(highest));
        best.unwrap_or(Self { is_turned: turned, strips: highest, widest, bends: 2.0 * vv, twist })
    }

    /// How many segments along v the part between two values of u needs.
    fn segments_between(&self, low: f64, high: f64) -> u32 {
        let at = |u: f64| {
            let x = (3.0 * u).clamp(0.0, 3.0);
            let k = (x as usize).min(2);
            self.bends[k] + (self.bends[k + 1] - self.bends[k]) * (x - k as f64)
        };
        let inside = [1.0 / 3.0, 2.0 / 3.0].into_iter().filter(|&u| low < u && u < high);
        let bend = inside.chain([low, high]).map(at).fold(0.0, f64::max);
        least_segments(bend, self.twist).min(self.widest)
    }

    /// What one of the patch's own sides is called here.
    pub(super) fn side(&self, side: usize) -> usize {
        (side + 4 - usize::from(self.is_turned)) % 4
    }

    /// The segments that it asks of an edge.
    pub(super) fn of_edge(&self, edge: &RingUse) -> u32 {
        let span = if self.strips == 1 { 1.0 } else { ROW_REACH / f64::from(self.strips) };
        let whole = match self.side(edge.side) {
            1 => self.segments_between(1.0 - span, 1.0),
            3 => self.segments_between(0.0, span),
            _ => self.strips,
        };
        (f64::from(whole) * edge.share - tolerances::SMALL_SHARE).ceil().max(1.0) as u32
    }

    /// The number of vertices in each row inside the patch, which serves the strips on both its sides.
    pub(super) fn row_lengths(&self) -> impl Iterator<Item = u32> {
        (1..if self.widest > 1 { self.strips } else { 1 }).map(|row| {
            let [low, high] =
                [-ROW_REACH, ROW_REACH].map(|r| (f64::from(row) + r) / f64::from(self.strips));
            self.segments_between(low, high).max(2) - 1
        })
    }

    /// The ends of a row, in the patch's own domain.
    pub(super) fn row(&self, row: u32) -> [DVec2; 2] {
        let u = f64::from(row) / f64::from(self.strips);
        [0.0, 1.0].map(|v| if self.is_turned { DVec2::new(1.0 - v, u) } else { DVec2::new(u, v) })
    }

    /// For a patch with no rows: whether its strips follow each other along u. `None` if it is one
    /// cell, so that either way meets the bound.
    pub(super) fn runs_along_u(&self) -> Option<bool> {
        (self.strips > 1 || self.widest > 1).then_some(self.strips > 1)
    }
}
