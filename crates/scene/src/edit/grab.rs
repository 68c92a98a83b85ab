//! Control points that move as one.

use glam::{DVec3, DVec4};
use patchlight_spline::{project, weighted};

use super::points::{control_points, replace, tolerance};
use super::{EditError, MISSING, PointId};
use crate::tolerances;
use crate::{Aabb, Geometry, Shape};

/// A hold on a control point, or on a point of a curve or surface.
///
/// It takes in every control point of the shape that lies on one of those held: the other side of
/// a seam, the repeats of a closed spline, the rest of a pole. They are found once, so each step of
/// a drag changes only them.
#[derive(Clone, Debug)]
pub struct Grab {
    position: DVec3,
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
        let mut members = Vec::new();
        for (object, other) in shape.objects.iter().enumerate() {
            for (index, start) in control_points(&other.geometry).enumerate() {
                let position = project(start);
                if near(position, position.max(reach.min).min(reach.max))
                    && let Some((_, pull)) = pulls.iter().find(|(place, _)| near(*place, position))
                {
                    let share = pull * blend.w / squares;
                    members.push(Member { id: PointId { object, index }, start, share });
                }
            }
        }
        if members.is_empty() {
            Err(MISSING)
        } else {
            Ok(Self { position: project(blend), members })
        }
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
