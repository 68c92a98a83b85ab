use std::sync::Arc;

use crate::blossom::{Scratch, de_casteljau, segment};
use crate::error::{check_count, replaced};
use crate::{Bezier, Direction, Error, Point, grid};

/// A tensor-product Bézier patch over the unit square. Clones share their control points.
///
/// With degrees `[m, n]`, point (i, j) is at `i * (n + 1) + j`. For `[2, 1]`:
///
/// ```text
/// v  1 ─ 3 ─ 5
/// ↑  0 ─ 2 ─ 4  → u
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct TensorPatch<P> {
    /// Points along v. The number along u follows, which keeps a patch to three words.
    row_len: usize,
    points: Arc<[P]>,
}

impl<P: Point> TensorPatch<P> {
    /// A patch from its degrees in u and v, which may be 0, and its control points.
    pub fn new(degrees: [usize; 2], points: impl Into<Arc<[P]>>) -> Result<Self, Error> {
        let points = points.into();
        let [rows, row_len] = degrees.map(|degree| degree.saturating_add(1));
        check_count(rows.saturating_mul(row_len), points.len())?;
        Ok(Self { row_len, points })
    }

    pub(crate) fn from_rows(row_len: usize, points: Arc<[P]>) -> Self {
        Self { row_len, points }
    }

    /// The degrees in u and v.
    #[inline]
    pub fn degrees(&self) -> [usize; 2] {
        self.counts().map(|count| count - 1)
    }

    /// The control points, v running fastest.
    #[inline]
    pub fn points(&self) -> &[P] {
        &self.points
    }

    /// The point at (u, v).
    pub fn eval(&self, u: f64, v: f64) -> P {
        de_casteljau(&mut self.across(Direction::V, v).collect::<Scratch<P>>(), u)
    }

    /// The point and its derivatives in u and v, by Mann and DeRose's method.
    ///
    /// De Casteljau's algorithm stops one level early both ways, and the bilinear patch that is
    /// left gives all three for the price of the point.
    pub(crate) fn point_and_tangents(&self, u: f64, v: f64) -> [P; 3] {
        let last_pair = |points: &mut [P], t| {
            for count in (2..points.len()).rev() {
                for i in 0..count {
                    points[i] = points[i].mix(points[i + 1], t);
                }
            }
            (points[0], points[1.min(points.len() - 1)])
        };
        let rows = self.points.chunks_exact(self.row_len);
        let (mut low, mut high): (Scratch<P>, Scratch<P>) =
            rows.map(|row| last_pair(&mut Scratch::from_slice(row), v)).unzip();
        let ((a, b), (c, d)) = (last_pair(&mut low, u), last_pair(&mut high, u));
        let ([m, n], before, after) = (self.degrees(), a.mix(c, v), b.mix(d, v));
        [before.mix(after, u), (after - before) * m as f64, (c - a).mix(d - b, u) * n as f64]
    }

    /// The blossom at as many arguments in u and in v as the degrees.
    pub fn blossom(&self, u: &[f64], v: &[f64]) -> Result<P, Error> {
        let rows = self.points.chunks_exact(self.row_len).map(|row| Bezier::new(row)?.blossom(v));
        Bezier { points: rows.collect::<Result<_, _>>()? }.blossom(u)
    }

    /// A copy with one control point replaced.
    pub fn with_point(&self, index: usize, point: P) -> Result<Self, Error> {
        Ok(Self::from_rows(self.row_len, replaced(&self.points, index, point)?.into()))
    }

    /// The curve along which the parameter `fixed` is `t`.
    pub fn curve_at(&self, fixed: Direction, t: f64) -> Bezier<P> {
        Bezier { points: self.across(fixed, t).collect() }
    }

    /// The partial derivative, one degree lower in that direction, or zero if the degree is 0.
    pub fn derivative(&self, direction: Direction) -> Self {
        let mut counts = self.counts();
        let degree = counts[direction.index()] - 1;
        if degree == 0 {
            return self.map(|_| P::ZERO);
        }
        let at = self.lanes(direction);
        counts[direction.index()] = degree;
        let slope = |lane, i| (at(lane, i + 1) - at(lane, i)) * degree as f64;
        Self::from_rows(counts[1], grid::build(counts, direction, slope).collect())
    }

    /// The parts before and after `t`. They share their common side exactly.
    pub fn split(&self, direction: Direction, t: f64) -> [Self; 2] {
        [[0.0, t], [t, 1.0]].map(|range| self.changed(direction, |lane| segment(lane, range)))
    }

    /// The part over a rectangle of parameters, whose ranges may descend or leave 0 to 1.
    pub fn segment(&self, u: [f64; 2], v: [f64; 2]) -> Self {
        self.changed(Direction::U, |lane| segment(lane, u))
            .changed(Direction::V, |lane| segment(lane, v))
    }

    /// The same surface with u and v exchanged.
    pub fn transposed(&self) -> Self {
        let [rows, row_len] = self.counts();
        let points = grid::build([row_len, rows], Direction::U, self.lanes(Direction::V));
        Self::from_rows(rows, points.collect())
    }

    /// The same surface with one parameter running backwards.
    pub fn reversed(&self, direction: Direction) -> Self {
        self.changed(direction, <[P]>::reverse)
    }

    /// The patch whose control points are the images of these.
    pub fn map<Q: Point>(&self, f: impl FnMut(P) -> Q) -> TensorPatch<Q> {
        TensorPatch::from_rows(self.row_len, self.points.iter().copied().map(f).collect())
    }

    #[inline]
    fn counts(&self) -> [usize; 2] {
        [self.points.len() / self.row_len, self.row_len]
    }

    fn lanes(&self, direction: Direction) -> impl Fn(usize, usize) -> P {
        let counts = self.counts();
        move |lane, along| self.points[direction.offset(counts, lane, along)]
    }

    /// Each curve of the net that runs in `direction`, evaluated at `t`.
    fn across(&self, direction: Direction, t: f64) -> impl Iterator<Item = P> {
        let (counts, at) = (self.counts(), self.lanes(direction));
        (0..counts[direction.other().index()]).map(move |lane| {
            let curve = (0..counts[direction.index()]).map(|along| at(lane, along));
            de_casteljau(&mut curve.collect::<Scratch<P>>(), t)
        })
    }

    fn changed(&self, direction: Direction, change: impl Fn(&mut [P])) -> Self {
        let mut patch = self.clone();
        grid::change_lanes(Arc::make_mut(&mut patch.points), self.counts(), direction, change);
        patch
    }
}
