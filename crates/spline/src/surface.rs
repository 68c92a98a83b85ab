use std::sync::Arc;

use crate::blossom::to_bezier;
use crate::error::check_count;
use crate::{Direction, Error, Knots, Point, TensorPatch, grid};

/// A tensor-product B-spline surface; over homogeneous points, a NURBS surface.
///
/// The control points are ordered as in a [`TensorPatch`], v running fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct BSplineSurface<P> {
    pub(crate) knots: [Knots; 2],
    pub(crate) points: Vec<P>,
}

impl<P: Point> BSplineSurface<P> {
    /// A surface from its knots in u and v, and as many control points as they call for.
    pub fn new(knots: [Knots; 2], points: Vec<P>) -> Result<Self, Error> {
        check_count(knots[0].point_count().saturating_mul(knots[1].point_count()), points.len())?;
        Ok(Self { knots, points })
    }

    /// A surface from its distinct control points, which loops in the directions marked `closed`.
    ///
    /// Those directions take [`Knots::closed`] or [`Knots::periodic`].
    pub fn wrapped(knots: [Knots; 2], closed: [bool; 2], points: Vec<P>) -> Result<Self, Error> {
        let counts = knots.each_ref().map(Knots::point_count);
        let [rows, len] = [0, 1].map(|k| counts[k] - usize::from(closed[k]) * knots[k].degree());
        check_count(rows.saturating_mul(len), points.len())?;
        let points = grid::build(counts, Direction::V, |i, j| points[i % rows * len + j % len]);
        Ok(Self { points: points.collect(), knots })
    }

    /// The numbers of control points in u and v.
    pub fn counts(&self) -> [usize; 2] {
        self.knots.each_ref().map(Knots::point_count)
    }

    /// The degrees and knot vectors in u and v.
    pub fn knots(&self) -> &[Knots; 2] {
        &self.knots
    }

    /// The control points.
    pub fn points(&self) -> &[P] {
        &self.points
    }

    /// The point at (u, v). Outside the domain, the nearest piece carries on.
    pub fn eval(&self, u: f64, v: f64) -> P {
        let [along_u, along_v] = &self.knots;
        let (row_len, piece) = (along_v.point_count(), along_v.piece_at(v));
        along_u.eval(u, |i| along_v.blossom(piece, |j| self.points[i * row_len + j], |_| v))
    }

    /// The part over a rectangle of the domain, with clamped sides and the same parameters.
    pub fn restricted(&self, u: [f64; 2], v: [f64; 2]) -> Result<Self, Error> {
        let (u, v) = (self.knots[0].restricted(u)?, self.knots[1].restricted(v)?);
        Ok(self.over(Direction::U, &u).over(Direction::V, &v))
    }

    /// One Bézier patch for each pair of [`Knots::spans`], the span in v running fastest.
    pub fn to_patches(&self) -> Vec<TensorPatch<P>> {
        let [along_u, along_v] = &self.knots;
        let counts = [along_u.degree() + 1, along_v.degree() + 1];
        let row_len = along_v.point_count();
        let mut patches = Vec::with_capacity(along_u.pieces().count() * along_v.pieces().count());
        for i in along_u.pieces() {
            let mut strip = self.points[i * row_len..(i + counts[0]) * row_len].to_vec();
            grid::change_lanes(&mut strip, [counts[0], row_len], Direction::U, |lane| {
                to_bezier(lane, along_u.around(i));
            });
            patches.extend(along_v.pieces().map(|j| {
                let point = |row, along| strip[row * row_len + j + along];
                let mut net: Arc<[P]> = grid::build(counts, Direction::V, point).collect();
                grid::change_lanes(Arc::make_mut(&mut net), counts, Direction::V, |lane| {
                    to_bezier(lane, along_v.around(j));
                });
                TensorPatch::from_rows(counts[1], net)
            }));
        }
        patches
    }

    /// The surface whose control points are the images of these.
    pub fn map<Q: Point>(&self, f: impl FnMut(P) -> Q) -> BSplineSurface<Q> {
        let points = self.points.iter().copied().map(f).collect();
        BSplineSurface { knots: self.knots.clone(), points }
    }

    pub(crate) fn over(&self, direction: Direction, finer: &Knots) -> Self {
        let (knots, at) = (&self.knots[direction.index()], self.lanes(direction));
        self.rebuilt(direction, finer, |lane, index| knots.oslo(finer, index, |i| at(lane, i)))
    }
}
