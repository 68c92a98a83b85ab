//! The surfaces that engineers have words for.

use glam::{DAffine3, DVec3};
use patchlight_scene::brep::{Curve, Surface};

use super::element::even_scale;
use crate::circle::circle_radius;
use crate::tolerances::{JOIN_GAP, SAME_VALUE};

/// What a face lies on. Directions have unit length.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SurfaceForm {
    /// A plane.
    Plane {
        /// A point of it.
        point: DVec3,
        /// Out of the solid, if the face is part of one.
        normal: DVec3,
    },
    /// A circular cylinder.
    Cylinder {
        /// A point of its axis.
        center: DVec3,
        /// The direction of its axis.
        axis: DVec3,
        /// Its radius.
        radius: f64,
    },
    /// A circular cone.
    Cone {
        /// Its tip.
        apex: DVec3,
        /// The direction of its axis.
        axis: DVec3,
        /// Between the axis and the surface, in radians.
        half_angle: f64,
    },
    /// A sphere.
    Sphere {
        /// Its centre.
        center: DVec3,
        /// Its radius.
        radius: f64,
    },
    /// A torus.
    Torus {
        /// Its centre.
        center: DVec3,
        /// The direction of its axis.
        axis: DVec3,
        /// From the axis to the middle of the tube.
        major_radius: f64,
        /// That of the tube.
        minor_radius: f64,
    },
    /// Any other.
    Spline,
}

impl SurfaceForm {
    /// `plane`, `cylinder`, `cone`, `sphere`, `torus` or `spline`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Plane { .. } => "plane",
            Self::Cylinder { .. } => "cylinder",
            Self::Cone { .. } => "cone",
            Self::Sphere { .. } => "sphere",
            Self::Torus { .. } => "torus",
            Self::Spline => "spline",
        }
    }

    /// The direction of its axis, if it has one.
    pub fn axis(&self) -> Option<DVec3> {
        match *self {
            Self::Cylinder { axis, .. } | Self::Cone { axis, .. } | Self::Torus { axis, .. } => {
                Some(axis)
            }
            _ => None,
        }
    }

    /// The form that a file states for a surface, under a transform.
    pub(super) fn stated(surface: &Surface, transform: &DAffine3) -> Option<Self> {
        even_scale(transform)?;
        match surface {
            Surface::Revolved { frame, profile } => Self::revolved(&(*transform * *frame), profile),
            _ => None,
        }
    }

    fn revolved(frame: &DAffine3, profile: &Curve) -> Option<Self> {
        let (scale, axis) = (even_scale(frame)?, frame.matrix3.z_axis.normalize());
        let on_axis = |z: f64| frame.transform_point3(DVec3::Z * z);
        // The profile must lie in one plane with the axis.
        let is_meridian = |points: &[DVec3]| {
            let size = points.iter().map(|p| p.length_squared()).sum::<f64>();
            points.iter().all(|a| points.iter().all(|b| a.cross(*b).z.abs() <= SAME_VALUE * size))
        };
        match *profile {
            Curve::Line { origin, direction } if is_meridian(&[origin, direction]) => {
                let (out, slope) = (origin.truncate(), direction.truncate());
                if slope.length() <= SAME_VALUE * direction.z.abs() {
                    return Some(Self::Cylinder {
                        center: on_axis(origin.z),
                        axis,
                        radius: scale * out.length(),
                    });
                }
                let apex =
                    on_axis(origin.z - direction.z * out.dot(slope) / slope.length_squared());
                let is_flat = direction.z.abs() <= SAME_VALUE * slope.length();
                (!is_flat).then(|| Self::Cone {
                    apex,
                    axis,
                    half_angle: slope.length().atan2(direction.z.abs()),
                })
            }
            Curve::Ellipse { center, axes: [x, y] } if is_meridian(&[center, x, y]) => {
                let (radius, major_radius) =
                    (scale * circle_radius([x, y], JOIN_GAP)?, scale * center.truncate().length());
                Some(match on_axis(center.z) {
                    center if major_radius <= SAME_VALUE * radius => {
                        Self::Sphere { center, radius }
                    }
                    center => Self::Torus { center, axis, major_radius, minor_radius: radius },
                })
            }
            _ => None,
        }
    }

    /// The point of it that is nearest to one close by.
    pub(super) fn project(&self, point: DVec3) -> DVec3 {
        let towards =
            |from: DVec3, distance: f64| from + (point - from).normalize_or_zero() * distance;
        let outward = |on_axis: DVec3, axis: DVec3| {
            (point - on_axis).reject_from_normalized(axis).normalize_or_zero()
        };
        match *self {
            Self::Plane { point: origin, normal } => {
                point - (point - origin).project_onto_normalized(normal)
            }
            Self::Cylinder { center, axis, radius } => {
                towards(center + (point - center).project_onto_normalized(axis), radius)
            }
            Self::Cone { apex, axis, half_angle } => {
                let along = axis * (point - apex).dot(axis).signum();
                apex + (point - apex).project_onto_normalized(
                    along * half_angle.cos() + outward(apex, axis) * half_angle.sin(),
                )
            }
            Self::Sphere { center, radius } => towards(center, radius),
            Self::Torus { center, axis, major_radius, minor_radius } => {
                // Where the tube crosses the axis, a face may lie on the part from the far side.
                let [near, far] = [1.0, -1.0].map(|side| {
                    towards(center + outward(center, axis) * (side * major_radius), minor_radius)
                });
                if near.distance(point) <= far.distance(point) { near } else { far }
            }
            Self::Spline => point,
        }
    }
}
