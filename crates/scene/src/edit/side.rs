//! The border of a surface or the end of a curve, and how the spline arrives there.

use glam::{DAffine3, DVec3, DVec4};
use patchlight_spline::query::closest_on_curve;
use patchlight_spline::{BSpline, BSplineSurface, Direction, Knots, project};

use super::{ControlGrid, EditError, MISSING, PointId};
use crate::brep::moved;
use crate::tolerances;
use crate::{BezierPatch, Geometry, Shape};

const NO_SPLINE: EditError =
    EditError::Unsuitable("trimmed faces, polygons and cages cannot be matched");
const UNCOVERED: EditError =
    EditError::Unsuitable("the side that stays does not run along all of the other's border");

/// A border of a surface or of one Bézier patch, or an end of a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Side {
    /// An index into the shape's objects.
    pub object: usize,
    /// Its place among the object's Bézier patches, and else 0.
    pub(super) patch: usize,
    /// The parameter that leads away from it.
    pub(super) across: Direction,
    /// Whether that parameter ends there.
    pub(super) is_end: bool,
}

/// A [`Side`] as a homogeneous curve, with the first two derivatives outward across it. For the end
/// of a curve, each is one point.
#[derive(Clone, Debug, PartialEq)]
pub struct SideJet(pub(super) [BSpline<DVec4>; 3]);

impl Side {
    /// The side that a Bézier piece of an object lies on with its own side `number`. Those go
    /// round from v = 0 by way of u = 1, and a curve runs along v.
    pub fn of_piece(
        shape: &Shape,
        object: usize,
        piece: usize,
        number: usize,
    ) -> Result<Self, EditError> {
        let across = if number.is_multiple_of(2) { Direction::V } else { Direction::U };
        let side = Self { object, patch: 0, across, is_end: matches!(number, 1 | 2) };
        if let Geometry::Patches(_) = shape.objects.get(object).ok_or(MISSING)?.geometry {
            return Ok(Self { patch: piece, ..side });
        }
        let spans = side.spline(shape)?.knots().each_ref().map(|knots| knots.spans().count());
        let (place, k) = ([piece / spans[1], piece % spans[1]], across.index());
        match place[k] == if side.is_end { spans[k] - 1 } else { 0 } {
            true => Ok(side),
            false => Err(EditError::Unsuitable(
                "this joint lies within one spline, whose knots make it as smooth as it is",
            )),
        }
    }

    /// How its spline arrives at it, in the coordinates that `transform` leads to.
    pub fn jet(&self, shape: &Shape, transform: DAffine3) -> Result<SideJet, EditError> {
        let spline = self.spline(shape)?.map(|point| moved(point, &transform));
        let (along, across) = (self.along(&spline), &spline.knots()[self.across.index()]);
        let t = across.domain()[usize::from(self.is_end)];
        let outward = if self.is_end { 1.0 } else { -1.0 };
        let mut rows: [Vec<DVec4>; 3] = Default::default();
        for lane in 0..along.point_count() {
            let points =
                (0..across.point_count()).map(|k| spline.points()[self.at(&spline, k, lane)]);
            let curve = BSpline::new(across.clone(), points.collect())?;
            let slope = curve.derivative();
            rows[0].push(curve.eval(t));
            rows[1].push(slope.eval(t) * outward);
            rows[2].push(slope.derivative().eval(t));
        }
        let [point, first, second] = rows.map(|row| BSpline::new(along.clone(), row));
        Ok(SideJet([point?, first?, second?]))
    }

    /// The same side in the [draft](super::Draft) of its shape, unless its spline is made from others.
    pub fn in_draft(&self, real: &Shape, draft: &Shape) -> Option<Self> {
        let spline = self.spline(real).ok()?;
        // The symmetric copies of Bézier patches are in one real object, but in several of the draft.
        let all = draft.objects.iter().enumerate().flat_map(|(object, part)| {
            let count =
                if let Geometry::Patches(patches) = &part.geometry { patches.len() } else { 1 };
            (0..count).map(move |patch| Self { object, patch, ..*self })
        });
        std::iter::once(*self)
            .chain(all)
            .find(|side| side.spline(draft).is_ok_and(|own| own == spline))
    }

    /// Its spline in any form, to be read only.
    fn spline(&self, shape: &Shape) -> Result<BSplineSurface<DVec4>, EditError> {
        let geometry = &shape.objects.get(self.object).ok_or(MISSING)?.geometry;
        Ok(match &*geometry.without_beta() {
            Geometry::Surface(surface) => surface.clone(),
            Geometry::Curve(curve) => BSplineSurface::new(
                [Knots::clamped(0, 1)?, curve.knots().clone()],
                curve.points().to_vec(),
            )?,
            Geometry::Patches(patches) => match patches.get(self.patch).ok_or(MISSING)? {
                BezierPatch::Tensor(patch) => patch.into(),
                BezierPatch::Triangle(patch) => (&patch.to_tensor()).into(),
            },
            _ => return Err(NO_SPLINE),
        })
    }

    /// Its spline, to be changed. A Bézier patch is to stay one.
    pub(super) fn grid(&self, shape: &Shape) -> Result<ControlGrid, EditError> {
        let patches = match &shape.objects.get(self.object).ok_or(MISSING)?.geometry {
            Geometry::Patches(patches) => &patches[..],
            _ => &[],
        };
        let index = patches.iter().take(self.patch).map(|patch| patch.points().len()).sum();
        let mut grid = ControlGrid::of(shape, PointId { object: self.object, index }).ok_or(
            EditError::Unsuitable("only a B-spline or a four-sided Bézier patch can move"),
        )?;
        grid.patch = (!patches.is_empty()).then_some(self.patch);
        Ok(grid)
    }

    /// The knots of `spline` along it.
    pub(super) fn along<'a>(&self, spline: &'a BSplineSurface<DVec4>) -> &'a Knots {
        &spline.knots()[self.across.other().index()]
    }

    /// The index of the control point that lies `depth` rows in from it.
    pub(super) fn inward(
        &self,
        spline: &BSplineSurface<DVec4>,
        depth: usize,
        lane: usize,
    ) -> usize {
        let last = spline.counts()[self.across.index()] - 1;
        self.at(spline, if self.is_end { last - depth } else { depth }, lane)
    }

    fn at(&self, spline: &BSplineSurface<DVec4>, row: usize, lane: usize) -> usize {
        match self.across {
            Direction::U => row * spline.counts()[1] + lane,
            Direction::V => lane * spline.counts()[1] + row,
        }
    }
}

impl SideJet {
    /// Whether the two are the same up to the derivatives of this order.
    pub fn agrees_with(&self, other: &Self, order: usize) -> bool {
        self.0.iter().zip(&other.0).take(order + 1).all(|(a, b)| a == b)
    }

    /// The part that is the same homogeneous curve as `border`, over its domain and with its weights.
    pub(super) fn laid_on(
        &self,
        border: &BSpline<DVec4>,
        tolerance: f64,
    ) -> Result<Self, EditError> {
        let domain = border.knots().domain();
        let [starts, ends] = domain.map(|t| self.places_at(project(border.eval(t)), tolerance));
        let mut refusal = UNCOVERED;
        for (&from, &to) in starts.iter().flat_map(|from| ends.iter().map(move |to| (from, to))) {
            if from == to {
                continue;
            }
            let weight = border.eval(domain[0]).w / self.0[0].eval(from).w;
            let part = self.try_map(|curve| {
                let range = [from.min(to), from.max(to)];
                let is_whole = range == curve.knots().domain();
                let part = if is_whole { curve.clone() } else { curve.restricted(range)? };
                let part = if from < to { part } else { part.reversed() };
                Ok(part.rescaled(domain)?.map(|point| point * weight))
            })?;
            if coincide(&part.0[0], border, tolerance) {
                return Ok(part);
            }
            refusal = EditError::Unsuitable(
                "the two sides run along the joint at different speeds, or with different weights",
            );
        }
        Err(refusal)
    }

    /// The parameters at which the side passes through `point`: two, at the seam of a closed one.
    fn places_at(&self, point: DVec3, tolerance: f64) -> Vec<f64> {
        let (curve, knots) = (&self.0[0], self.0[0].knots());
        let is_there = |t: &f64| project(curve.eval(*t)).distance(point) <= tolerance;
        let breaks = knots.spans().map(|[start, _]| start).chain([knots.domain()[1]]);
        let mut places: Vec<_> = breaks.filter(is_there).collect();
        if places.is_empty() {
            let nearest = closest_on_curve(curve, point, tolerances::OWN_JOIN_GAP * tolerance);
            places.extend(nearest.ok().map(|found| found.t).filter(is_there));
        }
        places
    }

    pub(super) fn try_map(
        &self,
        change: impl Fn(&BSpline<DVec4>) -> Result<BSpline<DVec4>, EditError>,
    ) -> Result<Self, EditError> {
        let [point, first, second] = self.0.each_ref().map(change);
        Ok(Self([point?, first?, second?]))
    }
}

/// Whether two curves over one domain have the same points and weights, at more places in each
/// span than it takes to fix a polynomial.
fn coincide(a: &BSpline<DVec4>, b: &BSpline<DVec4>, tolerance: f64) -> bool {
    let steps = a.knots().degree().max(b.knots().degree()) + 1;
    a.knots().spans().chain(b.knots().spans()).all(|[start, end]| {
        (0..=steps).map(|k| start + (end - start) * k as f64 / steps as f64).all(|t| {
            let (p, q) = (a.eval(t), b.eval(t));
            project(p).distance(project(q)) <= tolerance
                && (p.w - q.w).abs() <= tolerances::JOIN_GAP * q.w
        })
    })
}
