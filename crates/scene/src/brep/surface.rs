use glam::{DAffine3, DVec2, DVec3, DVec4};
use patchlight_spline::{BSplineSurface, project};

use super::Curve;
use super::curve::moved;
use crate::tolerances;

/// What a face lies on. The parameters and normals are those of STEP, with angles in radians.
///
/// A frame is a rotation and a translation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Surface {
    /// The image of the xy plane under any affine map, with u as x and v as y.
    Plane(DAffine3),
    /// A profile at v, turned by the angle u about an axis.
    Revolved {
        /// The axis is its z axis.
        frame: DAffine3,
        /// In the frame's coordinates.
        profile: Curve,
    },
    /// `curve(u) + v direction`.
    Extruded {
        /// What is swept.
        curve: Curve,
        /// The step from v = 0 to v = 1.
        direction: DVec3,
    },
    /// A B-spline or NURBS surface.
    Spline(BSplineSurface<DVec4>),
    /// Another surface, moved along its unit normal.
    Offset {
        /// The other surface.
        base: Box<Self>,
        /// How far, which may be negative.
        distance: f64,
    },
}

impl Surface {
    /// A cylinder about the frame's z axis, with v as z.
    pub fn cylinder(frame: DAffine3, radius: f64) -> Self {
        Self::cone(frame, radius, 0.0)
    }

    /// A cone that has `radius` where z is 0 and widens towards greater z, with v as z.
    pub fn cone(frame: DAffine3, radius: f64, half_angle: f64) -> Self {
        let direction = DVec3::new(half_angle.tan(), 0.0, 1.0);
        Self::Revolved { frame, profile: Curve::Line { origin: DVec3::X * radius, direction } }
    }

    /// A sphere, with u as longitude and v as latitude.
    pub fn sphere(frame: DAffine3, radius: f64) -> Self {
        Self::torus(frame, 0.0, radius)
    }

    /// A torus about the frame's z axis. If its tube crosses the axis, a face's loops decide whether
    /// it lies on the outer or the inner part.
    pub fn torus(frame: DAffine3, major_radius: f64, minor_radius: f64) -> Self {
        let axes = [DVec3::X * minor_radius, DVec3::Z * minor_radius];
        Self::Revolved { frame, profile: Curve::Ellipse { center: DVec3::X * major_radius, axes } }
    }

    /// The point at a place in the domain.
    pub fn point(&self, uv: DVec2) -> DVec3 {
        match self {
            Self::Spline(spline) => project(spline.eval(uv.x, uv.y)),
            Self::Offset { base, distance } => base.point(uv) + base.normal(uv) * *distance,
            _ => self.frame(uv)[0],
        }
    }

    /// The point, ∂S/∂u and ∂S/∂v. An offset surface has its base's tangents, in a parallel plane.
    #[doc(hidden)]
    pub fn frame(&self, uv: DVec2) -> [DVec3; 3] {
        match self {
            Self::Plane(map) => {
                [map.transform_point3(uv.extend(0.0)), map.matrix3.x_axis, map.matrix3.y_axis]
            }
            Self::Revolved { frame, profile } => {
                let turn = DVec2::from_angle(uv.x);
                let [point, slope] =
                    profile.jet(uv.y).map(|p| turn.rotate(p.truncate()).extend(p.z));
                let along = DVec3::Z.cross(point);
                [frame.transform_point3(point), frame.matrix3 * along, frame.matrix3 * slope]
            }
            Self::Extruded { curve, direction } => {
                let [point, slope] = curve.jet(uv.x);
                [point + *direction * uv.y, slope, *direction]
            }
            Self::Spline(spline) => {
                let jet = spline.jet(uv.x, uv.y);
                [jet.point, jet.du, jet.dv]
            }
            Self::Offset { base, distance } => {
                let [point, du, dv] = base.frame(uv);
                [point + base.normal(uv) * *distance, du, dv]
            }
        }
    }

    /// The same surface, with the same parameters, under a transform that scales evenly.
    pub fn transformed(&self, transform: &DAffine3) -> Self {
        let scale = transform.matrix3.determinant().cbrt();
        match self {
            Self::Plane(map) => Self::Plane(*transform * *map),
            Self::Revolved { frame, profile } => Self::Revolved {
                frame: *transform * *frame * DAffine3::from_scale(DVec3::splat(scale.recip())),
                profile: profile.transformed(&DAffine3::from_scale(DVec3::splat(scale))),
            },
            Self::Extruded { curve, direction } => Self::Extruded {
                curve: curve.transformed(transform),
                direction: transform.transform_vector3(*direction),
            },
            Self::Spline(spline) => Self::Spline(spline.map(|p| moved(p, transform))),
            Self::Offset { base, distance } => Self::Offset {
                base: base.transformed(transform).into(),
                distance: distance * scale,
            },
        }
    }

    fn normal(&self, uv: DVec2) -> DVec3 {
        let at = |uv| {
            let [_, du, dv] = self.frame(uv);
            let normal = du.cross(dv);
            (normal.length() > tolerances::ROUNDING * (du.length_squared() + dv.length_squared()))
                .then(|| normal.normalize())
        };
        // At a pole it is the limit from inside.
        let inside = match self {
            Self::Spline(spline) => spline.knots().each_ref().map(|knots| knots.domain()),
            Self::Revolved { profile: profile @ Curve::Spline(_), .. } => {
                [[uv.x; 2], profile.domain()]
            }
            _ => [[uv.x; 2], [0.0; 2]],
        };
        let inside = DVec2::from(inside.map(|[low, high]| low.midpoint(high)));
        at(uv).or_else(|| at(uv.lerp(inside, tolerances::SINGLE_PRECISION))).unwrap_or_default()
    }
}
