use crate::error::{check_count, check_value, replaced, require};
use crate::{Bezier, Error, Point, TensorPatch};

const A: [f64; 3] = [1.0, 0.0, 0.0];
const B: [f64; 3] = [0.0, 1.0, 0.0];
const C: [f64; 3] = [0.0, 0.0, 1.0];

/// A triangular Bézier patch over barycentric coordinates (a, b, c).
///
/// The control points come in rows, from the side c = 0 to the corner c = 1. For degree 2:
///
/// ```text
///       5  c
///     3   4
/// a 0   1   2 b
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct TrianglePatch<P> {
    degree: usize,
    points: Vec<P>,
}

impl<P: Point> TrianglePatch<P> {
    /// A patch from its (degree + 1)(degree + 2)/2 control points.
    pub fn new(degree: usize, points: impl Into<Vec<P>>) -> Result<Self, Error> {
        let points = points.into();
        let count = degree.saturating_add(1).saturating_mul(degree.saturating_add(2)) / 2;
        check_count(count, points.len())?;
        Ok(Self { degree, points })
    }

    /// The total degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The control points, row by row.
    pub fn points(&self) -> &[P] {
        &self.points
    }

    /// The point at barycentric coordinates that sum to 1.
    pub fn eval(&self, place: [f64; 3]) -> P {
        self.pyramid(|_| place)
    }

    /// The blossom at `degree` barycentric places, or directions, whose coordinates sum to 0.
    pub fn blossom(&self, arguments: &[[f64; 3]]) -> Result<P, Error> {
        require(arguments.len() == self.degree, "a blossom takes as many arguments as the degree")?;
        Ok(self.pyramid(|level| arguments[level]))
    }

    /// The derivative along a direction whose coordinates sum to 0, one degree lower.
    pub fn derivative(&self, [a, b, c]: [f64; 3]) -> Self {
        let Some(degree) = self.degree.checked_sub(1) else { return self.map(|_| P::ZERO) };
        Self::from_fn(degree, |[_, j, k]| {
            (self.at(j, k) * a + self.at(j + 1, k) * b + self.at(j, k + 1) * c) * self.degree as f64
        })
    }

    /// The same surface, one degree higher.
    pub fn raised(&self) -> Self {
        let degree = self.degree + 1;
        Self::from_fn(degree, |[i, j, k]| {
            let terms = [(i, j, k), (j, j.saturating_sub(1), k), (k, j, k.saturating_sub(1))];
            let terms = terms.into_iter().filter(|term| term.0 > 0);
            terms.fold(P::ZERO, |sum, (n, j, k)| sum + self.at(j, k) * (n as f64 / degree as f64))
        })
    }

    /// The same surface with its corners b, c and a as a, b and c.
    pub fn rotated(&self) -> Self {
        Self::from_fn(self.degree, |[i, j, _]| self.at(i, j))
    }

    /// The part over the triangle with these barycentric corners, which may lie outside.
    pub fn segment(&self, corners: [[f64; 3]; 3]) -> Self {
        Self::from_fn(self.degree, |[i, j, _]| {
            self.pyramid(|level| corners[usize::from(level >= i) + usize::from(level >= i + j)])
        })
    }

    /// The two parts on either side of the line from corner c to a share `t` of the way from a to b.
    pub fn split_in_two(&self, t: f64) -> [Self; 2] {
        let cut = [1.0 - t, t, 0.0];
        [[A, cut, C], [cut, B, C]].map(|corners| self.segment(corners))
    }

    /// The three parts that join `place` to the sides ab, bc and ca.
    pub fn split_in_three(&self, place: [f64; 3]) -> [Self; 3] {
        [[A, B, place], [B, C, place], [C, A, place]].map(|corners| self.segment(corners))
    }

    /// The parts at the corners a, b and c and in the middle, cut at the middles of the sides.
    pub fn split_in_four(&self) -> [Self; 4] {
        let (ab, bc, ca) = ([0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5]);
        [[A, ab, ca], [ab, B, bc], [ca, bc, C], [bc, ca, ab]].map(|corners| self.segment(corners))
    }

    /// `neighbour` with its first two rows replaced so that it joins the side ab with C¹ continuity.
    ///
    /// The neighbour's corners a, b and c lie at b, a and `apex` in this patch's coordinates, such
    /// as `[1.0, 1.0, -1.0]`. Use [`rotated`](Self::rotated) for the other sides.
    pub fn joined_c1(&self, neighbour: &Self, apex: [f64; 3]) -> Result<Self, Error> {
        require(self.degree == neighbour.degree, "the patches must have the same degree")?;
        check_value(apex[2] < 0.0, "an apex beyond the side, with c below 0", apex[2])?;
        let [a, b, c] = apex;
        require((a + b + c - 1.0).abs() < 1e-9, "barycentric coordinates must sum to 1")?;
        Ok(Self::from_fn(self.degree, |[i, j, k]| match k {
            0 => self.at(i, 0),
            1 => self.at(i, 0) * a + self.at(i + 1, 0) * b + self.at(i, 1) * c,
            _ => neighbour.at(j, k),
        }))
    }

    /// Whether [`joined_c1`](Self::joined_c1) would move no point by more than `tolerance`.
    pub fn joins_c1(
        &self,
        neighbour: &Self,
        apex: [f64; 3],
        tolerance: f64,
    ) -> Result<bool, Error> {
        let joined = self.joined_c1(neighbour, apex)?;
        Ok(joined
            .points
            .iter()
            .zip(&neighbour.points)
            .all(|(&a, &b)| (a - b).length() <= tolerance))
    }

    /// The Bernstein polynomial of each control point at a barycentric place.
    pub fn basis(&self, [a, b, c]: [f64; 3]) -> Vec<f64> {
        let across = crate::basis::bernstein::<1>(self.degree, c);
        let t = if a + b == 0.0 { 0.0 } else { b / (a + b) };
        let mut values = Vec::with_capacity(self.points.len());
        for (k, [share]) in across.iter().enumerate() {
            values.extend(crate::basis::bernstein(self.degree - k, t).iter().map(|[x]| x * share));
        }
        values
    }

    /// A copy with one control point replaced.
    pub fn with_point(&self, index: usize, point: P) -> Result<Self, Error> {
        Self::new(self.degree, replaced(&self.points, index, point)?)
    }

    /// Point `j` of row `k`.
    fn at(&self, j: usize, k: usize) -> P {
        self.points[k * (2 * self.degree + 3 - k) / 2 + j]
    }

    /// The patch with the control point `point(powers)` for each set of powers of a, b and c.
    fn from_fn(degree: usize, point: impl Fn([usize; 3]) -> P) -> Self {
        let row = |k| (0..=degree - k).map(move |j| [degree - j - k, j, k]);
        Self { degree, points: (0..=degree).flat_map(row).map(point).collect() }
    }

    fn pyramid(&self, argument: impl Fn(usize) -> [f64; 3]) -> P {
        let mut points = smallvec::SmallVec::<[P; 136]>::from_slice(&self.points);
        // Each level of de Casteljau's algorithm is packed into the front of the one before.
        for degree in (1..=self.degree).rev() {
            let [a, b, c] = argument(self.degree - degree);
            let (mut from, mut to) = (0, 0);
            for row_len in (1..=degree).rev() {
                for i in from..from + row_len {
                    points[to] = points[i] * a + points[i + 1] * b + points[i + row_len + 1] * c;
                    to += 1;
                }
                from += row_len + 1;
            }
        }
        points[0]
    }

    /// The same surface as a tensor patch of this degree both ways, with the side u = 1 collapsed.
    ///
    /// Its point (u, v) is this patch's point ((1 − u)(1 − v), (1 − u)v, u).
    pub fn to_tensor(&self) -> TensorPatch<P> {
        // Row k is a curve in v of degree d − k, weighted by the Bernstein polynomial k in u.
        let order = self.degree + 1;
        let mut points = Vec::with_capacity(order * order);
        let mut rest = &self.points[..];
        for row_len in (2..=order).rev() {
            let (row, later) = rest.split_at(row_len);
            let row = (row_len..order).fold(Bezier { points: row.to_vec() }, |row, _| row.raised());
            points.extend(row.points);
            rest = later;
        }
        points.resize(order * order, rest[0]);
        TensorPatch::from_rows(order, points.into())
    }

    /// The patch whose control points are the images of these.
    pub fn map<Q: Point>(&self, f: impl FnMut(P) -> Q) -> TrianglePatch<Q> {
        TrianglePatch { degree: self.degree, points: self.points.iter().copied().map(f).collect() }
    }
}
