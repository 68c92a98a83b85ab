//! Surfaces.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DAffine3, DVec2, DVec3, DVec4};
use patchlight_scene::brep::{Curve, Surface};
use patchlight_spline::{BSpline, Error};

use super::context::Context;
use super::entity::{Entity, Result, Value};
use super::path::{Basis, joined};
use super::splines;
use crate::faces::offset_surface;

/// The types by which complex surfaces are told apart.
const KINDS: [&str; 12] = [
    "B_SPLINE_SURFACE",
    "RECTANGULAR_TRIMMED_SURFACE",
    "CURVE_BOUNDED_SURFACE",
    "OFFSET_SURFACE",
    "SURFACE_OF_REVOLUTION",
    "SURFACE_OF_LINEAR_EXTRUSION",
    "PLANE",
    "CYLINDRICAL_SURFACE",
    "CONICAL_SURFACE",
    "SPHERICAL_SURFACE",
    "DEGENERATE_TOROIDAL_SURFACE",
    "TOROIDAL_SURFACE",
];

/// A surface with the trim and the sense that the file gives it.
pub(super) struct SensedSurface {
    pub(super) surface: Surface,
    /// Whether the file's normal is opposite to that of `surface`.
    pub(super) flipped: bool,
    /// What the file's parameters are multiplied by.
    pub(super) parameter_units: DVec2,
    /// The ranges of u and v, if it is trimmed to them.
    pub(super) window: Option<[[f64; 2]; 2]>,
}

/// Whether it is a surface that can be drawn without a face to bound it.
pub(super) fn is_bounded(entity: Entity<'_>) -> bool {
    let kind = entity.kind(&KINDS);
    // Whether a replica has bounds is found out when its parent is read.
    if matches!(kind, "SURFACE_REPLICA" | "RECTANGULAR_COMPOSITE_SURFACE") {
        return true;
    }
    let marks = ["SPLINE", "UNIFORM", "BEZIER", "TRIMMED", "BOUNDED", "SPHER", "TOROID", "REVOL"];
    kind.contains("SURFACE") && marks.iter().any(|mark| kind.contains(mark))
        || kind == "OFFSET_SURFACE"
}

impl SensedSurface {
    fn new(surface: Surface, parameter_units: [f64; 2]) -> Self {
        Self { surface, flipped: false, parameter_units: parameter_units.into(), window: None }
    }

    /// For u and v, the period if the surface closes that way.
    fn periods(surface: &Surface) -> [Option<f64>; 2] {
        let of = |curve: &Curve| curve.is_closed().then(|| curve.domain()[1] - curve.domain()[0]);
        match surface {
            Surface::Revolved { profile, .. } => [Some(TAU), of(profile)],
            Surface::Extruded { curve, .. } => [of(curve), None],
            Surface::Offset { base, .. } => Self::periods(base),
            _ => [None; 2],
        }
    }
}

impl Context {
    pub(super) fn sensed_surface(self, entity: Entity<'_>) -> Result<SensedSurface> {
        let (mut inner, units) = (self.inside(entity)?, self.units);
        inner.ends = None;
        let (length, angle) = (units.length, units.angle);
        let frame = || units.placement(entity.get::<1>("ELEMENTARY_SURFACE", 1)?[0].entity()?);
        let radius = |value: Value<'_>| match units.length(value)? {
            radius if radius > 0.0 => Ok(radius),
            _ => Err(entity.flaw("has a radius that is not positive")),
        };
        let kind = entity.kind(&KINDS);
        Ok(match kind {
            "PLANE" => SensedSurface::new(Surface::Plane(frame()?), [length; 2]),
            "CYLINDRICAL_SURFACE" => {
                let [size] = entity.get(kind, 2)?;
                SensedSurface::new(Surface::cylinder(frame()?, radius(size)?), [angle, length])
            }
            "CONICAL_SURFACE" => {
                let [size, half_angle] = entity.get(kind, 2)?;
                let half_angle = match half_angle.real()? * angle {
                    // No cone is this wide, so the context is wrong about degrees.
                    wide if wide.abs() > FRAC_PI_2 && angle == 1.0 => wide.to_radians(),
                    half_angle => half_angle,
                };
                SensedSurface::new(
                    Surface::cone(frame()?, units.length(size)?, half_angle),
                    [angle, length],
                )
            }
            "SPHERICAL_SURFACE" => {
                let [size] = entity.get(kind, 2)?;
                SensedSurface::new(Surface::sphere(frame()?, radius(size)?), [angle; 2])
            }
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let [major, minor] = entity.get("TOROIDAL_SURFACE", 2)?;
                let (mut major, minor) = (units.length(major)?, radius(minor)?);
                let mut window = None;
                if kind != "TOROIDAL_SURFACE" && major.abs() < minor {
                    // The inner part is what the tube on the far side of the axis sweeps.
                    if entity.get::<1>(kind, 4)?[0].is_false() {
                        major = -major;
                    }
                    let reach = PI - (major / minor).acos();
                    window = Some([[0.0, TAU], [-reach, reach]]);
                }
                SensedSurface {
                    window,
                    ..SensedSurface::new(Surface::torus(frame()?, major, minor), [angle; 2])
                }
            }
            "B_SPLINE_SURFACE"
            | "B_SPLINE_SURFACE_WITH_KNOTS"
            | "RATIONAL_B_SPLINE_SURFACE"
            | "UNIFORM_SURFACE"
            | "QUASI_UNIFORM_SURFACE"
            | "BEZIER_SURFACE" => {
                SensedSurface::new(Surface::Spline(splines::surface(entity, units)?), [1.0; 2])
            }
            "SURFACE_OF_REVOLUTION" | "SURFACE_OF_LINEAR_EXTRUSION" => inner.swept(entity, kind)?,
            "RECTANGULAR_TRIMMED_SURFACE" => inner.rectangle(entity)?,
            "CURVE_BOUNDED_SURFACE" => {
                inner.sensed_surface(entity.get::<1>(kind, 1)?[0].entity()?)?
            }
            "OFFSET_SURFACE" => {
                let [base, distance] = entity.get(kind, 1)?;
                let sensed = inner.sensed_surface(base.entity()?)?;
                let distance = units.length(distance)? * if sensed.flipped { -1.0 } else { 1.0 };
                SensedSurface { surface: offset_surface(sensed.surface, distance), ..sensed }
            }
            "SURFACE_REPLICA" => {
                let [parent, operator] = entity.get(kind, 1)?;
                let sensed = inner.sensed_surface(parent.entity()?)?;
                let map = units.placement(operator.entity()?)?;
                SensedSurface { surface: sensed.surface.transformed(&map), ..sensed }
            }
            _ => return Err(entity.unknown("a surface")),
        })
    }

    fn swept(self, entity: Entity<'_>, kind: &str) -> Result<SensedSurface> {
        let ([profile], [sweep]) = (entity.get("SWEPT_SURFACE", 1)?, entity.get(kind, 2)?);
        let path = self.path(profile.entity()?)?;
        let (unit, flipped) = (self.parameter_unit(&path.basis), path.backwards);
        let curve = match (path.basis, path.trim) {
            (Basis::Curve(curve), _) => curve,
            (conic, Some(trim)) => entity.check(conic.segment(trim))?.curve,
            (conic, None) => Curve::Spline(entity.check(endless(conic))?),
        };
        if kind == "SURFACE_OF_LINEAR_EXTRUSION" {
            let surface = Surface::Extruded { curve, direction: self.units.vector(sweep)? };
            return Ok(SensedSurface { flipped, ..SensedSurface::new(surface, [unit, 1.0]) });
        }
        let mut frame = self.units.placement(sweep.entity()?)?;
        // The frame's x axis is free. Pointing it at the profile puts a flat one in the xz plane.
        let [low, high] = path.trim.unwrap_or(curve.domain().map(|t| t.clamp(-1e3, 1e3)));
        let local = frame.inverse();
        let places = (0..=8).map(|k| curve.point(low + (high - low) * f64::from(k) / 8.0));
        let outwards = places.map(|point| local.transform_point3(point).truncate());
        let farthest =
            outwards.fold(DVec2::ZERO, |a, b| if b.length() > a.length() { b } else { a });
        frame *= DAffine3::from_axis_angle(DVec3::Z, farthest.to_angle());
        let surface = Surface::Revolved { frame, profile: curve.transformed(&frame.inverse()) };
        let window = path.trim.map(|[a, b]| [[0.0, TAU], [a.min(b), a.max(b)]]);
        Ok(SensedSurface {
            flipped,
            window,
            ..SensedSurface::new(surface, [self.units.angle, unit])
        })
    }

    fn rectangle(self, entity: Entity<'_>) -> Result<SensedSurface> {
        let [base, u1, u2, v1, v2, u_sense, v_sense] =
            entity.get("RECTANGULAR_TRIMMED_SURFACE", 1)?;
        let sensed = self.sensed_surface(base.entity()?)?;
        let periods = SensedSurface::periods(&sensed.surface);
        let range = |axis: usize, ends: [Value<'_>; 2], sense: Value<'_>| -> Result<[f64; 2]> {
            let [a, b] = ends.map(|end| end.real().map(|t| t * sensed.parameter_units[axis]));
            let (low, high) = if sense.is_false() { (b?, a?) } else { (a?, b?) };
            Ok(match periods[axis] {
                Some(period) if high <= low => [low, low + period - (low - high) % period],
                Some(period) => [low, high.min(low + period)],
                None => [low.min(high), low.max(high)],
            })
        };
        let window = Some([range(0, [u1, u2], u_sense)?, range(1, [v1, v2], v_sense)?]);
        let flipped = sensed.flipped ^ u_sense.is_false() ^ v_sense.is_false();
        Ok(SensedSurface { flipped, window, ..sensed })
    }
}

/// As much of a parabola or hyperbola as a face could use, in spans that grow away from the vertex.
fn endless(conic: Basis) -> Result<BSpline<DVec4>, Error> {
    let at = |k: i32| match conic {
        Basis::Parabola(_) => f64::from(k).sinh(),
        _ => f64::from(k),
    };
    let spans = (-7..7).map(|k| conic.clone().segment([at(k), at(k + 1)]));
    joined(&spans.collect::<Result<Vec<_>, _>>()?)
}
