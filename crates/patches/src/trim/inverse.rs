//! How each kind of surface finds the parameters of a point.

use std::cell::OnceCell;

use glam::{DAffine3, DVec2, DVec3};
use patchlight_scene::brep::{Curve, Surface};
use patchlight_spline::project;

use crate::tolerances;

pub(super) enum Inverse<'a> {
    /// A revolved surface whose profile lies in a plane through the axis.
    Meridian {
        local_from_world: DAffine3,
        profile: &'a Curve,
        /// From the axis towards the part of the profile that the face uses.
        outward: DVec3,
    },
    /// An extruded surface, and its curve as seen along the direction.
    Section {
        curve: &'a Curve,
        direction: DVec3,
        flattened: Curve,
    },
    Plane([DVec3; 3]),
    /// Newton's method, from the nearest points of a grid.
    Search(OnceCell<Vec<(DVec2, DVec3)>>),
}

impl<'a> Inverse<'a> {
    pub(super) fn new(base: &'a Surface, on_face: impl Iterator<Item = DVec3>) -> Self {
        match base {
            Surface::Plane(_) => Self::Plane(base.frame(DVec2::ZERO)),
            &Surface::Extruded { ref curve, direction } => {
                let flattened = curve.transformed(&flattening(direction));
                Self::Section { curve, direction, flattened }
            }
            Surface::Revolved { frame, profile } if let Some(side) = side_of(profile) => {
                let local_from_world = frame.inverse();
                let misses = on_face.take(8).map(|point| {
                    DVec2::from([side, -side].map(|outward| {
                        let target =
                            in_half_plane(local_from_world.transform_point3(point), outward);
                        profile.point(profile.parameter_of(target)).distance(target)
                            + tolerances::SAME_VALUE * target.length()
                    }))
                });
                let misses: DVec2 = misses.sum();
                let outward = if misses.y < 0.5 * misses.x { -side } else { side };
                Self::Meridian { local_from_world, profile, outward }
            }
            _ => Self::Search(OnceCell::new()),
        }
    }

    /// The parameter on a meridian's profile of a point that is further than `near` from the axis.
    pub(super) fn off_axis(&self, point: DVec3, near: f64) -> Option<f64> {
        let &Self::Meridian { local_from_world, profile, outward } = self else { return None };
        let local = local_from_world.transform_point3(point);
        (local.truncate().length() > near)
            .then(|| profile.parameter_of(in_half_plane(local, outward)))
    }
}

/// The direction from the z axis to a profile, if the two lie in one plane.
fn side_of(profile: &Curve) -> Option<DVec3> {
    let points: Vec<_> = match *profile {
        Curve::Line { origin, direction } => vec![origin, origin + direction],
        Curve::Ellipse { center, axes: [x, y] } => {
            vec![center + x, center + y, center - x, center - y]
        }
        Curve::Spline(ref spline) => spline.points().iter().copied().map(project).collect(),
        _ => return None,
    };
    let further = |a: DVec2, b: DVec2| {
        if b.length() > a.length() * (1.0 + tolerances::SAME_VALUE) { b } else { a }
    };
    let furthest = points.iter().map(|point| point.truncate()).reduce(further)?;
    let side = furthest.try_normalize()?;
    let is_flat = |point: &DVec3| {
        side.perp_dot(point.truncate()).abs() <= tolerances::SINGLE_PRECISION * furthest.length()
    };
    points.iter().all(is_flat).then_some(side.extend(0.0))
}

pub(super) fn in_half_plane(local: DVec3, outward: DVec3) -> DVec3 {
    outward * local.truncate().length() + DVec3::Z * local.z
}

/// The map that takes points along `direction` into the plane through the origin across it.
pub(super) fn flattening(direction: DVec3) -> DAffine3 {
    let [x, y, z] = DVec3::AXES.map(|axis| axis.reject_from(direction));
    DAffine3::from_cols(x, y, z, DVec3::ZERO)
}
