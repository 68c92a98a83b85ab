//! Changing knots without opening a seam.

use std::collections::BTreeSet;

use glam::DVec4;
use patchlight_spline::{BSpline, BSplineSurface, Direction, Knots, project};

use super::grid::{breaks, unrolled};
use super::points::tolerance;
use super::{ControlGrid, EditError, Grab, MISSING, PointId, lane};
use crate::{BezierPatch, Geometry, MAX_DEGREE, Shape};

/// Knots closer than this share of the domain are the same.
const SAME_KNOT: f64 = 1e-9;
const FULL: EditError = EditError::Unsuitable("a knot cannot repeat more often than the degree");

/// The grids that must share their knots in one direction, because each has a border with the same
/// control points and knots as the next. A new row runs through them all.
///
/// Each method changes the shape that the strip was found in, starting from the grids as they were
/// then. Parameters are those of the first grid.
#[derive(Clone, Debug)]
pub struct KnotStrip {
    links: Vec<Link>,
}

#[derive(Clone, Debug)]
struct Link {
    grid: ControlGrid,
    direction: Direction,
    /// Whether it runs against the first grid.
    reversed: bool,
}

impl KnotStrip {
    /// Follows the borders of `grid` that run in `direction`.
    pub fn new(shape: &Shape, grid: &ControlGrid, direction: Direction) -> Self {
        let own = shape.objects.get(grid.first.object);
        let tolerance = own.map_or(0.0, |object| tolerance(shape, object));
        let near = |a: &DVec4, b: &DVec4| {
            project(*a).distance_squared(project(*b)) <= tolerance * tolerance
        };
        let mut links = vec![Link { grid: grid.clone(), direction, reversed: false }];

        let others = (0..shape.objects.len())
            .flat_map(|object| ControlGrid::all(shape, object, |_, _| true));
        let mut others: Vec<_> =
            others.filter(|other| other.first != grid.first).map(Some).collect();
        // Sorted by where they end along a skew line, so that a border's partners are a short run.
        let key = |border: &[DVec4]| {
            let ends = project(border[0]) + project(border[border.len() - 1]);
            ends.dot([0.21, 0.13, 0.34].into())
        };
        let mut borders = Vec::new();
        for (index, other) in others.iter().flatten().enumerate() {
            for direction in [Direction::U, Direction::V] {
                borders.extend(
                    sides(other, direction).map(|side| (key(&side), index, direction, side)),
                );
            }
        }
        borders.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut next = 0;
        while let Some(link) = links.get(next).cloned() {
            next += 1;
            let is_collapsed = |side: &[DVec4]| side.iter().all(|point| near(point, &side[0]));
            for side in sides(&link.grid, link.direction).iter().filter(|side| !is_collapsed(side))
            {
                let from = borders.partition_point(|border| border.0 < key(side) - tolerance);
                let run =
                    borders[from..].iter().take_while(|border| border.0 <= key(side) + tolerance);
                for &(_, index, direction, ref other) in run.filter(|b| b.3.len() == side.len()) {
                    let forward = side.iter().zip(other).all(|(a, b)| near(a, b));
                    let meets =
                        forward || side.iter().zip(other.iter().rev()).all(|(a, b)| near(a, b));
                    let fits = |grid: &mut ControlGrid| {
                        meets
                            && are_alike(
                                link.knots(),
                                &grid.spline.knots()[direction.index()],
                                !forward,
                            )
                    };
                    if let Some(grid) = others[index].take_if(fits) {
                        links.push(Link { grid, direction, reversed: link.reversed == forward });
                    }
                }
            }
        }
        Self { links }
    }

    /// Inserts a knot, which leaves the form as it is.
    ///
    /// A lone Bézier patch becomes a B-spline surface. One among others is split in two, and the
    /// B-splines of its strip then take the knot as often as their degree.
    pub fn insert_knot(&self, shape: &mut Shape, t: f64) -> Result<(), EditError> {
        let knots = self.links[0].knots();
        let [start, end] = knots.domain();
        if !(start < t && t < end) {
            return Err(EditError::Unsuitable("a new knot must lie inside the domain"));
        }
        let splits = self.links.iter().any(|link| link.grid.patch.is_some());
        let mut results = Vec::new();
        for link in &self.links {
            let t = link.parameter(knots, t);
            let room = link.knots().degree().saturating_sub(link.knots().multiplicity(t));
            if room == 0 {
                return Err(FULL);
            }
            results.push((&link.grid, link.refined(t, if splits { room } else { 1 })?));
        }
        // From the last patch back, so that a split leaves the places of the others as they are.
        results.sort_by_key(|(grid, _)| std::cmp::Reverse(grid.first));
        results.into_iter().try_for_each(|(grid, spline)| store(shape, grid, spline))
    }

    /// Moves one knot from `from` towards `to`, at most as far as the next. The control points stay.
    pub fn move_knot(&self, shape: &mut Shape, from: f64, to: f64) -> Result<(), EditError> {
        let knots = self.links[0].knots();
        let moved =
            |link: &Link| link.moved(link.parameter(knots, from), link.parameter(knots, to));
        let results = self.links.iter().map(moved).collect::<Result<Vec<_>, _>>()?;
        self.links
            .iter()
            .zip(results)
            .try_for_each(|(link, spline)| store(shape, &link.grid, spline))
    }

    /// Removes one copy of a knot, and keeps as close to the form as it can. Returns the farthest
    /// that a point has moved, as found by sampling.
    pub fn remove_knot(&self, shape: &mut Shape, t: f64) -> Result<f64, EditError> {
        let changes = self.remake(shape, |curve, is_loop| lane::without_knot(curve, is_loop, t))?;
        Ok(changes.iter().map(|[old, new]| departure(old, new, t)).fold(0.0, f64::max))
    }

    /// Raises the degree by one, which leaves the form as it is.
    pub fn raise_degree(&self, shape: &mut Shape) -> Result<(), EditError> {
        if self.links[0].knots().degree() >= MAX_DEGREE {
            return Err(EditError::Unsuitable("the degree is as high as it can be"));
        }
        self.remake(shape, lane::raised).map(drop)
    }

    /// Deletes the rows that cross the strip at these places of the first grid.
    pub(super) fn delete_rows(
        &self,
        shape: &mut Shape,
        rows: &BTreeSet<usize>,
    ) -> Result<(), EditError> {
        let count = self.links[0].knots().point_count();
        for link in self.links.iter().filter(|link| link.grid.period(link.direction).is_none()) {
            for row in [0, count - 1].into_iter().filter(|row| rows.contains(row)) {
                if self.is_seam(shape, link, row)? {
                    return Err(EditError::Unsuitable("that would open a seam or a pole"));
                }
            }
        }
        self.remake(shape, |curve, is_loop| {
            // A loop may start elsewhere after each step, so the points are followed by number.
            let period = if is_loop { count - curve.knots().degree() } else { count };
            let numbers = (0..count).map(|index| (index % period) as f64).collect();
            let mut kept = BSpline::new(curve.knots().clone(), numbers)?;
            for row in rows.iter().rev() {
                let index = kept.points().iter().position(|&number| number == *row as f64);
                kept = lane::without_point(&kept, is_loop, index.ok_or(MISSING)?)?;
            }
            Ok(kept.map(|number| curve.points()[number as usize]))
        })
        .map(drop)
    }

    /// Whether a row at one end of the strip is a pole, or lies wholly on points that would stay.
    fn is_seam(&self, shape: &Shape, link: &Link, row: usize) -> Result<bool, EditError> {
        let leaving: BTreeSet<_> = self.links.iter().flat_map(|link| link.row(row)).collect();
        let (object, own) =
            (link.grid.first.object, Vec::from_iter(link.row(row).map(|p| p.index)));
        let held = Grab::control_points(shape, object, &own)?;
        if link.grid.is_curve() {
            // Only the ends of a curve that is closed at a corner must stay together.
            let last = link.grid.spline.points().len() - 1;
            return Ok(held.points().any(|point| point == PointId { object, index: last - row }));
        }
        // The corners may touch anything, but the middle of a free border is on its own.
        let middle = Grab::control_points(shape, object, &own[own.len() / 2..][..1])?;
        let staying = |grab: &Grab| grab.points().filter(|point| !leaving.contains(point)).count();
        Ok(held.place_count() == 1
            || (staying(&middle) > 0 && staying(&held) >= held.place_count()))
    }

    /// Applies `change` to every curve that runs along the strip, as if it had the knots and the
    /// sense of the first grid, so that both sides of a seam get the same points. It is told whether
    /// the curve is a loop. Returns each grid before and after, with those curves along v.
    fn remake(
        &self,
        shape: &mut Shape,
        change: impl Fn(&BSpline<DVec4>, bool) -> Result<BSpline<DVec4>, EditError>,
    ) -> Result<Vec<[BSplineSurface<DVec4>; 2]>, EditError> {
        let (knots, mut changes) = (self.links[0].knots(), Vec::new());
        for link in &self.links {
            let is_loop = link.grid.period(link.direction).is_some();
            let (mut old, mut new, mut new_knots) = (Vec::new(), Vec::new(), knots.clone());
            for mut lane in link.grid.lanes(link.direction) {
                if link.reversed {
                    lane.reverse();
                }
                old.extend_from_slice(&lane);
                let changed = change(&BSpline::new(knots.clone(), lane)?, is_loop)?;
                new.extend_from_slice(changed.points());
                new_knots.clone_from(changed.knots());
            }
            let across = &link.grid.spline.knots()[link.direction.other().index()];
            changes.push([
                BSplineSurface::new([across.clone(), knots.clone()], old)?,
                BSplineSurface::new([across.clone(), new_knots], new)?,
            ]);
        }
        for (link, [_, new]) in self.links.iter().zip(&changes) {
            store(shape, &link.grid, link.oriented(new)?)?;
        }
        Ok(changes)
    }
}

/// The largest distance between two surfaces at equal parameters, where the knot `t` in v has a say.
fn departure(old: &BSplineSurface<DVec4>, new: &BSplineSurface<DVec4>, t: f64) -> f64 {
    let samples = |[start, end]: [f64; 2], steps: u32| {
        (0..=steps).map(move |step| start + (end - start) * f64::from(step) / f64::from(steps))
    };
    let [across, along] = old.knots();
    let spans: Vec<_> = along.spans().collect();
    let (middle, reach) =
        (spans.partition_point(|span| span[0] < t), along.degree().min(spans.len()));
    // On a loop the change runs on past the seam.
    let near = (0..2 * reach).map(|k| spans[(middle + spans.len() + k - reach) % spans.len()]);
    let places: Vec<_> = near.flat_map(|span| samples(span, 24)).collect();
    let mut farthest: f64 = 0.0;
    for u in across.spans().flat_map(|span| samples(span, 8)) {
        let [old, new] = [old, new].map(|surface| surface.curve_at(Direction::U, u));
        let gaps = places.iter().map(|&v| project(old.eval(v)).distance(project(new.eval(v))));
        farthest = gaps.fold(farthest, f64::max);
    }
    farthest
}

impl Link {
    fn knots(&self) -> &Knots {
        &self.grid.spline.knots()[self.direction.index()]
    }

    /// The points of the row that crosses the strip at a place of the first grid.
    fn row(&self, place: usize) -> impl Iterator<Item = PointId> + use<> {
        let ([rows, width], first) = (self.grid.spline.counts(), self.grid.first);
        let place = if self.reversed { self.knots().point_count() - 1 - place } else { place };
        let (start, step, count) = match self.direction {
            Direction::U => (place * width, 1, width),
            Direction::V => (place, width, rows),
        };
        (0..count).map(move |k| PointId { index: first.index + start + k * step, ..first })
    }

    /// A surface whose v runs like the first grid, with this grid's own parameters again.
    fn oriented(&self, spline: &BSplineSurface<DVec4>) -> Result<BSplineSurface<DVec4>, EditError> {
        let mut spline = if self.reversed { spline.reversed(Direction::V) } else { spline.clone() };
        let ([across, along], domain) = (spline.knots().clone(), self.knots().domain());
        if along.domain() != domain {
            spline =
                BSplineSurface::new([across, along.rescaled(domain)?], spline.points().to_vec())?;
        }
        Ok(if self.direction == Direction::U { spline.transposed() } else { spline })
    }

    /// Its own parameter for `t` over `first`.
    fn parameter(&self, first: &Knots, t: f64) -> f64 {
        let [start, end] = self.knots().domain();
        let t = match self.reversed || first.domain() != [start, end] {
            true => start + (end - start) * share(first, t, self.reversed),
            false => t,
        };
        let mut knots = self.knots().values().iter().copied();
        knots.find(|knot| (knot - t).abs() <= SAME_KNOT * (end - start)).unwrap_or(t)
    }

    fn refined(&self, t: f64, times: usize) -> Result<BSplineSurface<DVec4>, EditError> {
        let (knots, inserted) = (self.knots(), vec![t; times]);
        let Some(period) = self.grid.period(self.direction) else {
            return Ok(self.grid.spline.refined(self.direction, &inserted)?);
        };
        // A loop takes the knot in every turn, so that its first points still repeat at its end.
        let [start, end] = knots.domain();
        let turns = [start - (end - t), t, end + (t - start)].repeat(times);
        let finer = Knots::periodic(knots.degree(), breaks(&knots.refined(&inserted)?))?;
        let (count, mut points) = (period + times, Vec::new());
        for lane in self.grid.lanes(self.direction) {
            let long = unrolled(knots, &lane[..period])?.refined(&turns)?;
            points.extend(long.points()[count..2 * count].iter().cycle().take(finer.point_count()));
        }
        let across = self.grid.spline.knots()[self.direction.other().index()].clone();
        let spline = BSplineSurface::new([across, finer], points)?;
        Ok(if self.direction == Direction::U { spline.transposed() } else { spline })
    }

    fn moved(&self, from: f64, to: f64) -> Result<BSplineSurface<DVec4>, EditError> {
        let (degree, [start, end]) = (self.knots().degree(), self.knots().domain());
        let mut values = self.knots().values().to_vec();
        let mut copies =
            (0..values.len()).filter(|&i| values[i] == from && start < from && from < end);
        let index = if to > from { copies.next_back() } else { copies.next() };
        let index = index.ok_or(EditError::Unsuitable("only a knot inside the domain can move"))?;
        let to = to.clamp(values[index - 1], values[index + 1]);
        values[index] = to;
        let mut moved = Knots::new(degree, values)?;
        if moved.multiplicity(to) > degree.max(self.knots().multiplicity(from)) {
            return Err(FULL);
        }
        if self.grid.period(self.direction).is_some() {
            moved = Knots::periodic(degree, breaks(&moved))?;
        }
        let mut knots = self.grid.spline.knots().clone();
        knots[self.direction.index()] = moved;
        Ok(BSplineSurface::new(knots, self.grid.spline.points().to_vec())?)
    }
}

/// The control points of the two borders that run in `direction`.
fn sides(grid: &ControlGrid, direction: Direction) -> [Vec<DVec4>; 2] {
    [0, grid.spline.counts()[direction.other().index()] - 1].map(|lane| grid.lane(direction, lane))
}

fn share(knots: &Knots, t: f64, reversed: bool) -> f64 {
    let [start, end] = knots.domain();
    (if reversed { end - t } else { t - start }) / (end - start)
}

pub(super) fn are_alike(a: &Knots, b: &Knots, reversed: bool) -> bool {
    let b = if reversed { b.reversed() } else { b.clone() };
    let same =
        |(&s, &t): (&f64, &f64)| (share(a, s, false) - share(&b, t, false)).abs() <= SAME_KNOT;
    a.degree() == b.degree() && a.values().iter().zip(b.values()).all(same)
}

pub(super) fn store(
    shape: &mut Shape,
    grid: &ControlGrid,
    spline: BSplineSurface<DVec4>,
) -> Result<(), EditError> {
    let object = shape.objects.get_mut(grid.first.object).ok_or(MISSING)?;
    match (&mut object.geometry, grid.patch) {
        (Geometry::Patches(patches), Some(index)) if index < patches.len() => {
            patches.splice(index..=index, spline.to_patches().into_iter().map(BezierPatch::Tensor));
        }
        (Geometry::Patches(patches), None)
            if spline.knots().iter().all(|k| k.spans().count() == 1) =>
        {
            *patches = spline.to_patches().into_iter().map(BezierPatch::Tensor).collect();
        }
        (_, Some(_)) => return Err(MISSING),
        (Geometry::Curve(curve), None) => {
            *curve = BSpline::new(spline.knots()[1].clone(), spline.points().to_vec())?;
        }
        (geometry, None) => *geometry = Geometry::Surface(spline),
    }
    object.original_net = None;
    Ok(())
}
