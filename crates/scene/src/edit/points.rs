//! The control points of any kind of geometry, as one list.

use glam::{DVec3, DVec4};
use patchlight_spline::project;

use super::{EditError, MISSING};
use crate::tolerances;
use crate::{Aabb, BezierPatch, Geometry, Object, Shape};

/// The homogeneous control points that can be moved. Trimmed faces have none.
pub fn control_points(geometry: &Geometry) -> impl Iterator<Item = DVec4> + '_ {
    let (patches, points, vertices): (&[BezierPatch], &[DVec4], &[DVec3]) = match geometry {
        Geometry::Patches(patches) => (patches, &[], &[]),
        Geometry::Surface(surface) => (&[], surface.points(), &[]),
        Geometry::Curve(curve) => (&[], curve.points(), &[]),
        Geometry::BetaSurface(surface) => (&[], surface.points(), &[]),
        Geometry::BetaCurve(curve) => (&[], curve.points(), &[]),
        Geometry::Mesh(mesh) => (&[], &[], mesh.positions()),
        Geometry::Brep(_) => (&[], &[], &[]),
    };
    let weighted = patches.iter().flat_map(BezierPatch::points).chain(points).copied();
    weighted.chain(vertices.iter().map(|vertex| vertex.extend(1.0)))
}

/// The distance within which points count as one: what joining allows, but less in a small object.
pub(super) fn tolerance(shape: &Shape, object: &Object) -> f64 {
    let all = Aabb::of(shape.objects.iter().flat_map(|o| control_points(&o.geometry)).map(project));
    let own = Aabb::of(control_points(&object.geometry).map(project));
    (tolerances::JOIN_GAP * all.diagonal()).min(tolerances::OWN_JOIN_GAP * own.diagonal())
}

/// Replaces points, given by ascending index. Patches without one keep their shared storage.
pub(super) fn replace(object: &mut Object, changes: &[(usize, DVec4)]) -> Result<(), EditError> {
    match &mut object.geometry {
        Geometry::Patches(patches) => {
            let (mut first, mut rest) = (0, changes);
            for patch in patches {
                let end = first + patch.points().len();
                if rest.first().is_some_and(|&(index, _)| index < end) {
                    let own;
                    (own, rest) = rest.split_at(rest.partition_point(|&(index, _)| index < end));
                    *patch = match &*patch {
                        BezierPatch::Tensor(p) => BezierPatch::Tensor(p.map(swap(own, first))),
                        BezierPatch::Triangle(p) => BezierPatch::Triangle(p.map(swap(own, first))),
                    };
                }
                first = end;
            }
        }
        Geometry::Surface(surface) => *surface = surface.map(swap(changes, 0)),
        Geometry::Curve(curve) => *curve = curve.map(swap(changes, 0)),
        Geometry::BetaSurface(surface) => *surface = surface.map(swap(changes, 0)),
        Geometry::BetaCurve(curve) => *curve = curve.map(swap(changes, 0)),
        Geometry::Mesh(mesh) => {
            let mut positions = mesh.positions().to_vec();
            for &(index, point) in changes {
                *positions.get_mut(index).ok_or(MISSING)? = project(point);
            }
            *mesh = mesh.with_positions(positions)?;
        }
        Geometry::Brep(_) => return Err(MISSING),
    }
    object.original_net = None;
    Ok(())
}

/// A map over the points from index `next` on, in order, that makes `changes`.
fn swap(changes: &[(usize, DVec4)], mut next: usize) -> impl FnMut(DVec4) -> DVec4 {
    let mut changes = changes.iter().peekable();
    move |point| {
        next += 1;
        changes.next_if(|(index, _)| index + 1 == next).map_or(point, |&(_, new)| new)
    }
}
