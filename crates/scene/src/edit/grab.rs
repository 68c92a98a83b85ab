//! Control points that move as one.

use glam::{DAffine3, DVec3, DVec4};
use patchlight_spline::{project, weighted};

use super::points::{control_points, replace, tolerance};
use super::{EditError, MISSING, PointId};
use crate::tolerances;
use crate::{Aabb, Geometry, Shape};

/// A direction that no grid of points is likely to lie across, and a little shorter than 1.
const SKEW: DVec3 = DVec3::new(0.47, 0.29, 0.83);

/// A hold on some control points, or on a point of a curve or surface.
///
/// It takes in every control point of the shape that lies on one of those held: the other side of
/// a seam, the repeats of a closed spline, the rest of a pole. They are found once, so each step of
/// a drag changes only them.
#[derive(Clone, Debug)]
pub struct Grab {
    position: DVec3,
    place_count: usize,
    /// In ascending order.
    members: Vec<Member>,
}

#[derive(Clone, Copy, Debug)]
struct Member {
    id: PointId,
    start: DVec4,
    /// How far it moves when the held point moves by 1.
    share: f64,
}

impl Grab {
    /// Takes hold of a control point.
    pub fn control_point(shape: &Shape, point: PointId) -> Result<Self, EditError> {
        Self::blend(shape, point.object, &[(point.index, 1.0)])
    }

    /// Takes hold of several control points of an object, by their centre.
    pub fn control_points(
        shape: &Shape,
        object: usize,
        indices: &[usize],
    ) -> Result<Self, EditError> {
        let object = shape.objects.get(object).ok_or(MISSING)?;
        let points: Vec<_> = control_points(&object.geometry).map(project).collect();
        let tolerance = tolerance(shape, object);
        let mut held = (indices.iter().map(|&index| points.get(index).copied()))
            .collect::<Option<Vec<_>>>()
            .ok_or(MISSING)?;
        // In this order, the places near a point are a short run.
        held.sort_by(|a, b| a.dot(SKEW).total_cmp(&b.dot(SKEW)));
        let has = |places: &[DVec3], point: DVec3| {
            let from = places.partition_point(|place| (point - *place).dot(SKEW) > tolerance);
            let mut run =
                places[from..].iter().take_while(|&&p| (p - point).dot(SKEW) <= tolerance);
            run.any(|place| place.distance(point) <= tolerance)
        };
        let mut places = Vec::new();
        for point in held {
            if !has(&places, point) {
                places.push(point);
            }
        }
        let members = members(shape, |position| has(&places, position).then_some(1.0))?;
        let position = places.iter().sum::<DVec3>() / places.len() as f64;
        Ok(Self { position, place_count: places.len(), members })
    }

    /// Takes hold of the point of an object's curve or surface that is nearest to `place`.
    ///
    /// On a subdivision surface it is the nearest vertex after three steps, and on any other mesh
    /// the nearest vertex.
    pub fn nearest(shape: &Shape, object: usize, place: DVec3) -> Result<Self, EditError> {
        let geometry = &shape.objects.get(object).ok_or(MISSING)?.geometry;
        let basis = super::nearest::basis(geometry, place);
        Self::blend(shape, object, &basis.ok_or(EditError::Unsuitable("this cannot be reshaped"))?)
    }

    /// Takes hold of the blend of an object's control points under `basis`.
    ///
    /// Coincident points are one unknown, and the unknowns move by the least sum of squares.
    fn blend(shape: &Shape, object: usize, basis: &[(usize, f64)]) -> Result<Self, EditError> {
        let object = shape.objects.get(object).ok_or(MISSING)?;
        let points: Vec<_> = control_points(&object.geometry).collect();
        let tolerance = tolerance(shape, object);
        let near = |a: DVec3, b: DVec3| a.distance_squared(b) <= tolerance * tolerance;

        let (mut blend, mut pulls) = (DVec4::ZERO, Vec::<(DVec3, f64)>::new());
        for &(index, value) in basis.iter().filter(|(_, value)| *value > tolerances::ROUNDING) {
            let point = *points.get(index).ok_or(MISSING)?;
            blend += point * value;
            match pulls.iter_mut().find(|(place, _)| near(*place, project(point))) {
                Some((_, pull)) => *pull += value * point.w,
                None => pulls.push((project(point), value * point.w)),
            }
        }
        let squares: f64 = pulls.iter().map(|(_, pull)| pull * pull).sum();
        let reach = Aabb::of(pulls.iter().map(|&(place, _)| place));
        let members = members(shape, |position| {
            near(position, position.max(reach.min).min(reach.max)).then_some(())?;
            let (_, pull) = pulls.iter().find(|(place, _)| near(*place, position))?;
            Some(pull * blend.w / squares)
        })?;
        Ok(Self { position: project(blend), place_count: pulls.len(), members })
    }

    /// All the control points that it moves, in ascending order.
    pub fn points(&self) -> impl Iterator<Item = PointId> + '_ {
        self.members.iter().map(|member| member.id)
    }

    /// Their number, if those that coincide count as one.
    pub fn place_count(&self) -> usize {
        self.place_count
    }

    /// Where the held point was at the start.
    pub fn position(&self) -> DVec3 {
        self.position
    }

    /// Puts the held point at `target`, in the shape that it was taken from or in one
    /// that only this grab has changed since.
    pub fn move_to(&self, shape: &mut Shape, target: DVec3) -> Result<(), EditError> {
        // In this order a held control point lands on the very digits of the target.
        self.apply(shape, |&Member { start, share, .. }| {
            weighted(project(start) - self.position * share + target * share, start.w)
        })
    }

    /// Moves, turns or scales the control points from where they were at the start. See
    /// [`Self::move_to`].
    pub fn transform(&self, shape: &mut Shape, map: DAffine3) -> Result<(), EditError> {
        let reach = |member: &Member| project(member.start).abs().max_element();
        let size =
            self.members.iter().map(reach).fold(map.translation.abs().max_element(), f64::max);
        // The last digits are only rounding, and a quarter turn should leave whole numbers whole.
        let scale = 10_f64.powi(-(tolerances::ROUNDING * size).log10().floor() as i32);
        let tidy =
            |x: f64| Some((x * scale).round() / scale + 0.0).filter(|x| x.is_finite()).unwrap_or(x);
        self.apply(shape, |&Member { start, .. }| {
            let (from, to) = (project(start), map.transform_point3(project(start)));
            let stays = (to - from).abs().cmplt(DVec3::splat(0.5 / scale));
            DVec3::select(stays, start.truncate(), to.map(tidy) * start.w).extend(start.w)
        })
    }

    /// Sets the weights to `factor` times what they were at the start. See [`Self::move_to`].
    pub fn scale_weights(&self, shape: &mut Shape, factor: f64) -> Result<(), EditError> {
        let geometry = |member: &Member| shape.objects.get(member.id.object).map(|o| &o.geometry);
        if self.members.iter().any(|member| matches!(geometry(member), Some(Geometry::Mesh(_)))) {
            return Err(EditError::Unsuitable("the vertex of a mesh has no weight"));
        }
        self.apply(shape, |member| member.start * factor)
    }

    fn apply(&self, shape: &mut Shape, new: impl Fn(&Member) -> DVec4) -> Result<(), EditError> {
        if !self.members.iter().map(&new).all(|point| point.w > 0.0 && project(point).is_finite()) {
            return Err(EditError::Unsuitable("a point must be finite and its weight positive"));
        }
        for members in self.members.chunk_by(|a, b| a.id.object == b.id.object) {
            let changes: Vec<_> = members.iter().map(|m| (m.id.index, new(m))).collect();
            replace(shape.objects.get_mut(members[0].id.object).ok_or(MISSING)?, &changes)?;
        }
        Ok(())
    }
}

/// The control points at whose positions there is a `share`. There must be some.
fn members(shape: &Shape, share: impl Fn(DVec3) -> Option<f64>) -> Result<Vec<Member>, EditError> {
    let mut members = Vec::new();
    for (object, other) in shape.objects.iter().enumerate() {
        for (index, start) in control_points(&other.geometry).enumerate() {
            let id = PointId { object, index };
            members.extend(share(project(start)).map(|share| Member { id, start, share }));
        }
    }
    if members.is_empty() { Err(MISSING) } else { Ok(members) }
}
