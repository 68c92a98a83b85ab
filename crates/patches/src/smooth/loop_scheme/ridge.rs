//! A regular triangle beside a straight semi-sharp crease, as two or three strips.
//!
//! The surface is that of a crease which is sharp for ever, plus a *rounding*. Each edge of the
//! crease has an offset, by which its two triangles miss a parallelogram. A sharp step halves the
//! offsets and cuts their corners, so they are the control points of a quadratic B-spline D(t).
//! With a whole sharpness s, h = 2⁻ˢ, and w running away from the crease,
//!
//! ```text
//! rounding(t, w) ≈ D(t) h (1 − w / h)³ / 6    where w < h,
//! ```
//!
//! and a fraction blends the two nearest whole ones. What this leaves out is a ripple of order h³,
//! with a wave for each of the 2ˢ edges. The rounding is exact along the triangles' other sides, and
//! all over a triangle that has only its tip on the crease.

use glam::DVec3;
use patchlight_spline::TensorPatch;
use smallvec::SmallVec;

use super::ring::Handles;
use crate::smooth::triangles::{Triangles, next, previous};

/// The height of the ripple as a share of h³ times the second difference of D's Bézier points. It
/// is highest on the crease, halfway along each of the 2ˢ edges.
const RIPPLE: f64 = 1.0 / 96.0;

/// A triangle with its side or its tip on the crease, and otherwise regular.
pub(super) struct Ridge {
    /// The corner from which [`Triangles::sew_strips`] cuts along the crease.
    pub(super) first: usize,
    /// The side on the crease, unless only the tip is.
    pub(super) side: Option<usize>,
    sharpness: f64,
    /// Beside a side, the Bézier points of D. At a tip, D and the offsets of the edges either side.
    offsets: [DVec3; 3],
}

impl Ridge {
    pub(super) fn of(mesh: &Triangles, handles: &[Handles], triangle: usize) -> Option<Self> {
        let offset = |side: usize| {
            let tips = mesh.point(previous(side)) + mesh.across(side)?;
            Some(tips - mesh.point(side) - mesh.point(next(side)))
        };
        (3 * triangle..3 * triangle + 3).find_map(|first| {
            let [a, tip, c] = [first, next(first), previous(first)].map(|k| &handles[k]);
            let (side, crease, offsets) = match [a.crease, tip.crease, c.crease] {
                [Some([after, side]), None, Some([same, before])]
                    if side == same && tip.error.is_none() =>
                {
                    let own = offset(side)?;
                    let [from, to] = [offset(after)?, offset(before)?].map(|d| d.midpoint(own));
                    (Some(side), side, [from, own, to])
                }
                [None, Some([out, back]), None] if a.error.or(c.error).is_none() => {
                    let [from, to] = [offset(back)?, offset(out)?];
                    (None, out, [from, from.midpoint(to), to])
                }
                _ => return None,
            };
            Some(Self { first, side, sharpness: mesh.corners[crease].sharpness, offsets })
        })
    }

    /// How far the strips are from the limit surface, at most. At a tip that comes to nothing.
    pub(super) fn error(&self) -> f64 {
        let [a, b, c] = self.offsets;
        let cubes: f64 = self.widths().map(|(width, share)| share * width.powi(3)).sum();
        RIPPLE * cubes * (a - 2.0 * b + c).length()
    }

    /// Each with its range of u, given the triangle's patch if the crease were `sharp` for ever.
    pub(super) fn strips(&self, sharp: &TensorPatch<DVec3>) -> Vec<([f64; 2], TensorPatch<DVec3>)> {
        let crease = if self.side.is_some() { 0.0_f64 } else { 1.0 };
        let ends = self.widths().map(|(width, _)| (crease - width).abs());
        let mut cuts: SmallVec<[f64; 4]> = ends.chain([0.0, 1.0]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let strip = |range: [f64; 2]| {
            let mut points = sharp.segment(range, [0.0, 1.0]).points().to_vec();
            for (width, share) in self.widths() {
                let within = range.map(|u| (u - crease).abs() / width);
                if within.iter().all(|&w| w <= 1.0) {
                    let part = self.rounding(width).segment(within, [0.0, 1.0]);
                    points.iter_mut().zip(part.points()).for_each(|(p, d)| *p += *d * share);
                }
            }
            (range, biquartic(points))
        };
        cuts.windows(2).map(|pair| strip([pair[0], pair[1]])).collect()
    }

    /// The h of the two nearest whole sharpnesses, each with its share if it has any.
    fn widths(&self) -> impl Iterator<Item = (f64, f64)> {
        let (width, fraction) = ((-self.sharpness.floor()).exp2(), self.sharpness.fract());
        [(width, 1.0 - fraction), (width / 2.0, fraction)].into_iter().filter(|term| term.1 > 0.0)
    }

    /// From the crease at u = 0 to where it vanishes. Only the first two rows are not zero.
    fn rounding(&self, h: f64) -> TensorPatch<DVec3> {
        let [a, b, c] = self.offsets;
        let rows = match self.side {
            // The second row follows the slant of the lines of u, so both sides share their tangents.
            Some(_) => [[a, b, c], [a.lerp(b, h), b + (a - 2.0 * b + c) * (h / 2.0), c.lerp(b, h)]],
            None => [[b; 3], [b.lerp(a, h), b, b.lerp(c, h)]],
        };
        let raised = |([a, b, c], weight): ([DVec3; 3], f64)| {
            [a, a.midpoint(b), (a + 4.0 * b + c) / 6.0, b.midpoint(c), c].map(|d| d * weight)
        };
        let rows = rows.into_iter().zip([h / 6.0, h / 24.0]).flat_map(raised);
        biquartic(rows.chain([DVec3::ZERO; 15]).collect())
    }
}

fn biquartic(points: Vec<DVec3>) -> TensorPatch<DVec3> {
    TensorPatch::new([4, 4], points).expect("a biquartic has 25 points")
}
