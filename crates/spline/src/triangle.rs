use crate::error::check_count;
use crate::{Bezier, Error, Point, TensorPatch};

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
    pub fn eval(&self, [a, b, c]: [f64; 3]) -> P {
        let mut points = smallvec::SmallVec::<[P; 136]>::from_slice(&self.points);
        // Each level of de Casteljau's algorithm is packed into the front of the one before.
        for degree in (1..=self.degree).rev() {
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
