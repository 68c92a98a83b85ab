//! The plainest form of a face's surface.

use std::f64::consts::PI;

use glam::{DAffine3, DMat3, DVec2, DVec3, DVec4, Vec3Swizzles};
use patchlight_scene::brep::{Curve, Surface};
use patchlight_spline::{BSplineSurface, Knots, TensorPatch, project};

use crate::circle::circle_radius;
use crate::tolerances::SAME_VALUE;

/// A point of a face, and the normal there that points out of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sample {
    pub(super) point: DVec3,
    pub(super) normal: DVec3,
}

/// A patch as a surface with the same normal: a plane, if it is flat and has straight sides.
pub(super) fn of_patch(net: &TensorPatch<DVec4>) -> Option<Surface> {
    if let &[a, b, c, d] = net.points()
        && net.degrees() == [1, 1]
        && let [a, b, c, d] = [a, b, c, d].map(project)
        && let Some(normal) = (d - a).cross(b - c).try_normalize()
        && (b - a).dot(normal).abs() <= SAME_VALUE * a.distance(d).max(b.distance(c))
    {
        return Some(plane(a, normal));
    }
    let [u, v] = net.degrees().map(|degree| Knots::clamped(degree, degree + 1).ok());
    BSplineSurface::new([u?, v?], net.points().to_vec()).ok().map(Surface::Spline)
}

/// The plane through a point with a unit normal.
pub(super) fn plane(point: DVec3, normal: DVec3) -> Surface {
    Surface::Plane(frame(point, normal.any_orthonormal_vector(), normal))
}

/// The plane, cylinder, cone, sphere or ring torus that a sweep is, as [`Surface`]'s constructors
/// make it, and whether the face's normal is opposite to its own.
pub(super) fn analytic(surface: &Surface, sample: Sample) -> Option<(Surface, bool)> {
    let (simple, normal) = match surface {
        Surface::Revolved { frame, profile } => {
            let local = frame.inverse().transform_point3(sample.point);
            let (simple, normal) = revolved(profile, local)?;
            (rigidly_moved(simple, frame), frame.matrix3 * normal)
        }
        &Surface::Extruded { curve: Curve::Line { origin, direction: along }, direction } => {
            let normal = along.cross(direction).try_normalize()?;
            (plane(origin, normal), normal)
        }
        &Surface::Extruded { curve: Curve::Ellipse { center, axes }, direction } => {
            let (radius, axis) = (circle_radius(axes, SAME_VALUE)?, direction.try_normalize()?);
            if axes.iter().any(|arm| arm.dot(axis).abs() > SAME_VALUE * radius) {
                return None;
            }
            let cylinder = Surface::cylinder(frame(center, axes[0] / radius, axis), radius);
            (cylinder, (sample.point - center).reject_from_normalized(axis))
        }
        _ => return None,
    };
    Some((simple, normal.dot(sample.normal) < 0.0))
}

/// The surface that a profile sweeps about z, and its normal at `point`.
fn revolved(profile: &Curve, point: DVec3) -> Option<(Surface, DVec3)> {
    let outward = point.xy().try_normalize()?.extend(0.0);
    // The direction of the plane through the axis that holds some vectors, if one does.
    let meridian = |all: &[DVec3]| {
        let widest = all.iter().map(|p| p.xy()).max_by(|a, b| a.length().total_cmp(&b.length()))?;
        let radial = widest.try_normalize()?;
        let holds = |p: &DVec3| p.xy().perp_dot(radial).abs() <= SAME_VALUE * p.length();
        all.iter().all(holds).then_some(radial)
    };
    let at = |z: f64, radial: DVec2| frame(DVec3::Z * z, radial.extend(0.0), DVec3::Z);
    match *profile {
        Curve::Line { origin, direction } => {
            let (radial, direction) = (meridian(&[origin, direction])?, direction.try_normalize()?);
            if direction.z.abs() <= SAME_VALUE {
                return Some((plane(DVec3::Z * origin.z, DVec3::Z), DVec3::Z));
            }
            // Only the nappe that the face lies on is kept.
            let (own, slope) = (origin.xy().dot(radial), direction.xy().dot(radial) / direction.z);
            let here = own + slope * (point.z - origin.z);
            let (z, radius) = if own * here > 0.0 { (origin.z, own) } else { (point.z, here) };
            let slope = if slope.abs() <= SAME_VALUE { 0.0 } else { slope * here.signum() };
            let turn = DAffine3::from_rotation_x(if slope < 0.0 { PI } else { 0.0 });
            let frame = at(z, radial * here.signum()) * turn;
            Some((
                Surface::cone(frame, radius.abs(), slope.abs().atan()),
                outward - DVec3::Z * slope,
            ))
        }
        Curve::Ellipse { center, axes: [x, y] } => {
            let (minor, major) = (circle_radius([x, y], SAME_VALUE)?, center.xy().length());
            let radial = meridian(&[x, y, center.with_z(minor)])?;
            let (frame, major) = match major {
                _ if major <= SAME_VALUE * minor => (at(center.z, radial), 0.0),
                _ if major > minor => (at(center.z, center.xy() / major), major),
                _ => return None,
            };
            let normal = point - DVec3::Z * center.z - outward * major;
            Some((Surface::torus(frame, major, minor), normal))
        }
        _ => None,
    }
}

/// Unlike [`Surface::transformed`], this leaves a profile's numbers exactly as they are.
fn rigidly_moved(surface: Surface, motion: &DAffine3) -> Surface {
    match surface {
        Surface::Revolved { frame, profile } => {
            Surface::Revolved { frame: *motion * frame, profile }
        }
        _ => surface.transformed(motion),
    }
}

fn frame(origin: DVec3, x: DVec3, z: DVec3) -> DAffine3 {
    DAffine3::from_mat3_translation(DMat3::from_cols(x, z.cross(x), z), origin)
}
