//! Whatever has knots, seen as one kind of thing.

use std::collections::BTreeSet;

use glam::DVec4;
use patchlight_spline::{BSpline, BSplineSurface, Direction, Knots, MultipleKnot};

use super::{EditError, MISSING, PointId};
use crate::tolerances;
use crate::{BezierPatch, Geometry, Net, Shape};

/// A copy of a B-spline surface, of one tensor-product Bézier patch, or of a B-spline curve, which
/// runs along v and has degree 0 in u.
#[derive(Clone, Debug)]
pub struct ControlGrid {
    pub(super) spline: BSplineSurface<DVec4>,
    pub(super) first: PointId,
    /// Its place among the object's patches, if it is one of several.
    pub(super) patch: Option<usize>,
}

impl ControlGrid {
    /// The grid that a control point belongs to. Beta-splines, triangles and meshes have none.
    pub fn of(shape: &Shape, point: PointId) -> Option<Self> {
        Self::all(shape, point.object, |first, count| (first..first + count).contains(&point.index))
            .pop()
    }

    /// The grids of an object that are `wanted`, by their first point and number of points.
    pub(super) fn all(
        shape: &Shape,
        object: usize,
        wanted: impl Fn(usize, usize) -> bool,
    ) -> Vec<Self> {
        let grid = |spline, index, patch| Self { spline, first: PointId { object, index }, patch };
        let whole = match shape.objects.get(object).map(|object| &object.geometry) {
            Some(Geometry::Surface(surface)) => Some(surface.clone()),
            Some(Geometry::Curve(curve)) => Knots::clamped(0, 1)
                .and_then(|u| {
                    BSplineSurface::new([u, curve.knots().clone()], curve.points().to_vec())
                })
                .ok(),
            Some(Geometry::Patches(patches)) => {
                let (mut first, mut grids) = (0, Vec::new());
                for (index, patch) in patches.iter().enumerate() {
                    if let BezierPatch::Tensor(tensor) = patch
                        && wanted(first, patch.points().len())
                    {
                        grids.push(grid(
                            tensor.into(),
                            first,
                            (patches.len() > 1).then_some(index),
                        ));
                    }
                    first += patch.points().len();
                }
                return grids;
            }
            _ => None,
        };
        let whole = whole.filter(|spline| wanted(0, spline.points().len()));
        whole.map(|spline| grid(spline, 0, None)).into_iter().collect()
    }

    /// Its knots and control points.
    pub fn spline(&self) -> &BSplineSurface<DVec4> {
        &self.spline
    }

    /// The first of its control points. The others follow in order.
    pub fn first(&self) -> PointId {
        self.first
    }

    /// Whether it is a curve.
    pub fn is_curve(&self) -> bool {
        self.spline.counts()[0] == 1
    }

    /// The row and column of one of the object's control points, if it is in this grid.
    pub fn place_of(&self, index: usize) -> Option<[usize; 2]> {
        let ([rows, width], index) = (self.spline.counts(), index.checked_sub(self.first.index)?);
        (index < rows * width).then_some([index / width, index % width])
    }

    /// The places along `direction` of those of these points that are in this grid. The repeats of
    /// a closed spline count as the rows that they repeat.
    pub fn rows_of(&self, indices: &[usize], direction: Direction) -> BTreeSet<usize> {
        let period = self.period(direction).unwrap_or(usize::MAX);
        let places = indices.iter().filter_map(|&index| self.place_of(index));
        places.map(|place| place[direction.index()] % period).collect()
    }

    /// The arguments in u and in v at which the blossom is that control point.
    pub fn blossom_arguments(&self, index: usize) -> Option<[&[f64]; 2]> {
        let (place, knots) = (self.place_of(index)?, self.spline.knots());
        Some([0, 1].map(|k| &knots[k].values()[place[k] + 1..][..knots[k].degree()]))
    }

    /// The knot that puts a new control point a `share` of the way along a leg, given by the
    /// indices of its ends in ascending order.
    pub fn knot_on_leg(
        &self,
        [from, to]: [usize; 2],
        share: f64,
    ) -> Result<(Direction, f64), EditError> {
        let (from, to) = self.place_of(from).zip(self.place_of(to)).ok_or(MISSING)?;
        let direction = if from[0] == to[0] { Direction::V } else { Direction::U };
        let (k, other) = (direction.index(), direction.other().index());
        let (knots, lane) = (&self.spline.knots()[k], self.lane(direction, from[other]));
        let Some(period) = self.period(direction) else {
            let curve = BSpline::new(knots.clone(), lane)?;
            return Ok((direction, curve.inserted_on_leg(from[k], share, MultipleKnot::Allow)?.1));
        };
        let curve = unrolled(knots, &lane[..period])?;
        let (_, knot) =
            curve.inserted_on_leg(period + from[k] % period, share, MultipleKnot::Allow)?;
        let [start, end] = knots.domain();
        Ok((direction, start + (knot - start).rem_euclid(end - start)))
    }

    /// The control nets of its Bézier pieces.
    pub fn bezier_net(&self) -> Net {
        Geometry::Patches(self.spline.to_patches().into_iter().map(BezierPatch::Tensor).collect())
            .net()
    }

    /// The control net with a new knot in the middle of every span.
    pub fn refined_net(&self) -> Net {
        let halved = self.spline.halved();
        let [rows, width] = halved.counts();
        Net::grid(&halved.points()[..width * if self.is_curve() { 1 } else { rows }], width)
    }

    /// The control points of one of the rows or columns that run in `direction`.
    pub(super) fn lane(&self, direction: Direction, lane: usize) -> Vec<DVec4> {
        let (points, width) = (self.spline.points(), self.spline.counts()[1]);
        match direction {
            Direction::U => points[lane..].iter().step_by(width).copied().collect(),
            Direction::V => points[lane * width..][..width].to_vec(),
        }
    }

    pub(super) fn lanes(&self, direction: Direction) -> impl Iterator<Item = Vec<DVec4>> {
        (0..self.spline.counts()[direction.other().index()]).map(move |i| self.lane(direction, i))
    }

    /// The number of distinct points along `direction`, if it closes smoothly that way.
    pub(super) fn period(&self, direction: Direction) -> Option<usize> {
        let knots = &self.spline.knots()[direction.index()];
        let (period, [start, end]) = (knots.point_count() - knots.degree(), knots.domain());
        let mut pairs = knots.values().iter().zip(&knots.values()[period..]);
        let even = pairs
            .all(|(a, b)| (b - a - (end - start)).abs() <= tolerances::SAME_VALUE * (end - start));
        let repeats = |lane: Vec<DVec4>| lane.starts_with(&lane[period..]);
        (even && period > knots.degree() && self.lanes(direction).all(repeats)).then_some(period)
    }
}

/// The knots within the domain, and those at its ends.
pub(super) fn breaks(knots: &Knots) -> &[f64] {
    &knots.values()[knots.degree()..=knots.point_count()]
}

/// Three turns of a closed curve, of which the middle one has the parameters of `knots`.
pub(super) fn unrolled(knots: &Knots, distinct: &[DVec4]) -> Result<BSpline<DVec4>, EditError> {
    let ([start, end], own) = (knots.domain(), breaks(knots));
    let before = own[..distinct.len()].iter().map(|t| start - (end - t));
    let after = own[1..].iter().map(|t| end + (t - start));
    let all: Vec<_> = before.chain(own.iter().copied()).chain(after).collect();
    Ok(BSpline::wrapped(Knots::periodic(knots.degree(), &all)?, distinct.repeat(3))?)
}
