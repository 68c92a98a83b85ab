//! What an editor does: replace a control point, add one on the polygon, drag the shape itself.

use std::collections::BTreeMap;

use crate::error::{check_index, check_value, replaced, require};
use crate::point::dot;
use crate::tolerances;
use crate::{
    BSpline, BSplineSurface, Bezier, ControlPoint, Direction, Error, Knots, Point, TensorPatch,
    TrianglePatch,
};

/// What to do about a multiple knot when a control point is inserted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MultipleKnot {
    /// Put the point exactly where it was picked.
    #[default]
    Allow,
    /// Keep the new knot a hundredth of a span from the others, so that no smoothness is lost.
    Avoid,
    /// Move the point to the nearest place that repeats a knot without letting the spline jump.
    Force,
}

impl Knots {
    /// The knot that puts a new control point on a leg (Gonska and Röth).
    fn for_leg<P: ControlPoint>(
        &self,
        leg: usize,
        ends: [P; 2],
        share: f64,
        multiple: MultipleKnot,
    ) -> Result<f64, Error> {
        check_value((0.0..=1.0).contains(&share), "a share of the leg from 0 to 1", share)?;
        let [from, to] = ends.map(P::weight);
        check_value(from.min(to) > 0.0, "a positive weight", from.min(to))?;
        let (low, high) = (self.values[leg + 1], self.values[leg + 1 + self.degree]);
        require(low < high, "the spline jumps at this leg")?;
        let t = low.mix(high, share * from / to.mix(from, share)).clamp(low, high);
        let spans = self.spans().filter(|&[a, b]| low <= a && b <= high);
        let choices: Vec<f64> = match multiple {
            MultipleKnot::Allow => vec![t],
            MultipleKnot::Avoid => {
                spans.map(|[a, b]| t.max(a.mix(b, 0.01)).min(a.mix(b, 0.99))).collect()
            }
            MultipleKnot::Force => {
                spans.flatten().filter(|&k| self.multiplicity(k) < self.degree).collect()
            }
        };
        let nearest = choices.into_iter().min_by(|a, b| (a - t).abs().total_cmp(&(b - t).abs()));
        let knot =
            nearest.ok_or(Error::Unsuitable { reason: "no knot of this leg can be repeated" })?;
        require(
            self.multiplicity(knot) < self.degree,
            "the spline already has a control point there",
        )?;
        Ok(knot)
    }

    /// The number of distinct control points: fewer than all if the knots float and `same` says
    /// that the last `degree` repeat the first.
    fn period(&self, same: impl Fn(usize, usize) -> bool) -> usize {
        let period = self.point_count() - self.degree;
        let floating = self.values[0] < self.domain()[0] && period > 1;
        if floating && (0..self.degree).all(|i| same(i, i + period)) {
            period
        } else {
            self.point_count()
        }
    }
}

/// The points moved by the least sum of squares that takes their blend under `basis` to `target`.
/// Points with the same `original` index move as one.
fn drag<P: ControlPoint>(
    points: &[P],
    basis: impl Iterator<Item = (usize, f64)>,
    original: impl Fn(usize) -> usize,
    target: P::Position,
) -> Result<Vec<P>, Error> {
    let (mut blend, mut pulls) = (P::ZERO, BTreeMap::<usize, f64>::new());
    for (index, value) in basis {
        blend = blend + points[index] * value;
        *pulls.entry(original(index)).or_default() += value * points[index].weight();
    }
    check_value(blend.weight() > 0.0, "a positive weight", blend.weight())?;
    let squares: f64 = pulls.values().map(|pull| pull * pull).sum();
    let offset = (target - blend.position()) * (blend.weight() / squares);
    require(offset.is_finite(), "the place and the target must be finite")?;
    let moved = |(index, &point): (usize, &P)| {
        pulls.get(&original(index)).map_or(point, |&pull| point.shifted(offset * pull))
    };
    Ok(points.iter().enumerate().map(moved).collect())
}

impl<P: ControlPoint> BSpline<P> {
    /// A copy with one control point replaced. A closed curve's repeat of it is left alone.
    pub fn with_point(&self, index: usize, point: P) -> Result<Self, Error> {
        Self::new(self.knots.clone(), replaced(&self.points, index, point)?)
    }

    /// The curve whose point at `t` is `target`, with the least change of control points.
    ///
    /// Weights stay as they are, and a [`wrapped`](Self::wrapped) curve stays closed.
    ///
    /// ```
    /// use patchlight_spline::{BSpline, Knots};
    ///
    /// let flat = BSpline::new(Knots::clamped(3, 8)?, vec![0.0; 8])?;
    /// assert!((flat.dragged(0.4, 2.0)?.eval(0.4) - 2.0).abs() < 1e-14);
    /// # Ok::<(), patchlight_spline::Error>(())
    /// ```
    pub fn dragged(&self, t: f64, target: P::Position) -> Result<Self, Error> {
        self.knots.check_inside(&[t])?;
        let period = self.knots.period(|i, j| self.points[i] == self.points[j]);
        let points = drag(&self.points, self.knots.basis(t).iter(), |i| i % period, target)?;
        Self::new(self.knots.clone(), points)
    }

    /// The leg of the control polygon that passes nearest to `point`, and the share of the way along it.
    pub fn nearest_leg(&self, point: P::Position) -> Option<(usize, f64)> {
        let legs = self.points.windows(2).enumerate().map(|(leg, ends)| {
            let (from, along) = (ends[0].position(), ends[1].position() - ends[0].position());
            let share = dot(point - from, along) / along.length().powi(2).max(f64::MIN_POSITIVE);
            let share = share.clamp(0.0, 1.0);
            ((from + along * share - point).length(), (leg, share))
        });
        legs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pick)| pick)
    }

    /// The same curve with a new control point, number `leg + 1`, a `share` of the way from point
    /// `leg` to the next, and the knot that makes it. Its neighbours slide along their legs.
    ///
    /// ```
    /// use patchlight_spline::{BSpline, Knots, MultipleKnot};
    ///
    /// let curve = BSpline::new(Knots::clamped(3, 4)?, vec![0.0, 4.0, 8.0, 2.0])?;
    /// let (finer, knot) = curve.inserted_on_leg(1, 0.25, MultipleKnot::Avoid)?;
    /// assert_eq!((finer.points()[2], knot), (5.0, 0.25));
    /// # Ok::<(), patchlight_spline::Error>(())
    /// ```
    pub fn inserted_on_leg(
        &self,
        leg: usize,
        share: f64,
        multiple: MultipleKnot,
    ) -> Result<(Self, f64), Error> {
        check_index(leg.saturating_add(1), self.points.len())?;
        let knot =
            self.knots.for_leg(leg, [self.points[leg], self.points[leg + 1]], share, multiple)?;
        Ok((self.refined(&[knot])?, knot))
    }
}

impl<P: ControlPoint> BSplineSurface<P> {
    /// A copy with one control point replaced. A closed surface's repeats of it are left alone.
    pub fn with_point(&self, index: usize, point: P) -> Result<Self, Error> {
        Self::new(self.knots.clone(), replaced(&self.points, index, point)?)
    }

    /// The surface whose point at (u, v) is `target`. See [`BSpline::dragged`].
    pub fn dragged(&self, u: f64, v: f64, target: P::Position) -> Result<Self, Error> {
        self.knots[0].check_inside(&[u])?;
        self.knots[1].check_inside(&[v])?;
        let counts = self.counts();
        let [rows, columns] = [Direction::U, Direction::V].map(|direction| {
            let (at, lanes) = (self.lanes(direction), counts[direction.other().index()]);
            self.knots[direction.index()].period(|i, j| (0..lanes).all(|k| at(k, i) == at(k, j)))
        });
        let (in_u, in_v, len) = (self.knots[0].basis(u), self.knots[1].basis(v), counts[1]);
        let basis =
            in_u.iter().flat_map(|(i, a)| in_v.iter().map(move |(j, b)| (i * len + j, a * b)));
        let original = |index| index / len % rows * len + index % len % columns;
        Self::new(self.knots.clone(), drag(&self.points, basis, original, target)?)
    }

    /// The same surface with a new row of control points, and the knot that makes it.
    ///
    /// The row passes a `share` of the way along the leg that leaves control point `[i, j]` in
    /// `direction`. See [`BSpline::inserted_on_leg`].
    pub fn inserted_on_leg(
        &self,
        direction: Direction,
        from: [usize; 2],
        share: f64,
        multiple: MultipleKnot,
    ) -> Result<(Self, f64), Error> {
        let (axis, other, counts) = (direction.index(), direction.other().index(), self.counts());
        let (leg, lane, at) = (from[axis], from[other], self.lanes(direction));
        check_index(leg.saturating_add(1), counts[axis])?;
        check_index(lane, counts[other])?;
        let knot =
            self.knots[axis].for_leg(leg, [at(lane, leg), at(lane, leg + 1)], share, multiple)?;
        Ok((self.refined(direction, &[knot])?, knot))
    }
}

impl<P: ControlPoint> Bezier<P> {
    /// A copy with one control point replaced.
    pub fn with_point(&self, index: usize, point: P) -> Result<Self, Error> {
        Self::new(replaced(&self.points, index, point)?)
    }

    /// The curve whose point at `t` is `target`. See [`BSpline::dragged`].
    pub fn dragged(&self, t: f64, target: P::Position) -> Result<Self, Error> {
        Self::new(BSpline::from(self).dragged(t, target)?.points)
    }
}

impl<P: ControlPoint> TensorPatch<P> {
    /// The patch whose point at (u, v) is `target`. See [`BSpline::dragged`].
    pub fn dragged(&self, u: f64, v: f64, target: P::Position) -> Result<Self, Error> {
        Self::new(self.degrees(), BSplineSurface::from(self).dragged(u, v, target)?.points)
    }
}

impl<P: ControlPoint> TrianglePatch<P> {
    /// The patch whose point at a barycentric place is `target`. See [`BSpline::dragged`].
    pub fn dragged(&self, place: [f64; 3], target: P::Position) -> Result<Self, Error> {
        let inside = place.iter().all(|&x| x > -tolerances::SAME_VALUE)
            && (place.iter().sum::<f64>() - 1.0).abs() < tolerances::SAME_VALUE;
        require(inside, "barycentric coordinates must be non-negative and sum to 1")?;
        let basis = self.basis(place).into_iter().enumerate();
        Self::new(self.degree(), drag(self.points(), basis, |index| index, target)?)
    }
}
