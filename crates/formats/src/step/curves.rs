//! Curves.

use glam::{DAffine3, DVec2, DVec3};
use patchlight_scene::brep::{Curve, Segment};

use super::context::Context;
use super::entity::{Entity, Result, Value};
use super::path::{Basis, Path, joined};
use super::splines;

/// The types by which complex curves are told apart.
const KINDS: [&str; 11] = [
    "B_SPLINE_CURVE",
    "SURFACE_CURVE",
    "PCURVE",
    "COMPOSITE_CURVE",
    "TRIMMED_CURVE",
    "POLYLINE",
    "LINE",
    "CIRCLE",
    "ELLIPSE",
    "PARABOLA",
    "HYPERBOLA",
];

pub(super) fn is_curve(entity: Entity<'_>) -> bool {
    let kind = entity.kind(&KINDS);
    let ends =
        ["_CURVE", "_CURVE_WITH_KNOTS", "_PCURVE", "CURVE_REPLICA", "_CURVE_2D", "_CURVE_3D"];
    KINDS.contains(&kind) || (ends.iter().any(|end| kind.ends_with(end)) && !kind.contains("POINT"))
}

/// Whether it is a curve that stays at one point, as at the apex of a cone.
pub(super) fn is_point(curve: Entity<'_>) -> bool {
    let first = |kind, inherited| curve.get::<1>(kind, inherited).map(|[value]| value);
    match curve.kind(&KINDS) {
        "CIRCLE" => first("CIRCLE", 2).and_then(Value::real).is_ok_and(|radius| radius == 0.0),
        "SURFACE_CURVE" | "SEAM_CURVE" => {
            let inner = first("SURFACE_CURVE", 1).and_then(Value::entity);
            inner.is_ok_and(|inner| inner.kind(&KINDS) == "CIRCLE" && is_point(inner))
        }
        kind => kind == "DEGENERATE_PCURVE",
    }
}

impl Context {
    pub(super) fn path(self, entity: Entity<'_>) -> Result<Path> {
        let (inner, units) = (self.inside(entity)?, self.units);
        let frame = || units.placement(entity.get::<1>("CONIC", 1)?[0].entity()?);
        let scaled = |[x, y]: [Value<'_>; 2]| -> Result<DAffine3> {
            let scale = DVec3::new(units.length(x)?, units.length(y)?, 1.0);
            if scale.x == 0.0 || scale.y == 0.0 {
                return Err(entity.flaw("has a size of 0"));
            }
            Ok(frame()? * DAffine3::from_scale(scale))
        };
        let ellipse = |map: DAffine3| {
            let axes = [map.matrix3.x_axis, map.matrix3.y_axis];
            Path::from(Curve::Ellipse { center: map.translation, axes })
        };
        let kind = entity.kind(&KINDS);
        Ok(match kind {
            "LINE" => {
                let [origin, step] = entity.get(kind, 1)?;
                Curve::Line { origin: units.point(origin)?, direction: units.vector(step)? }.into()
            }
            "CIRCLE" if is_point(entity) => {
                let center = frame()?.translation;
                let path = Path::from(Segment::line(center, center).curve);
                Path { trim: Some([0.0; 2]), ..path }
            }
            "CIRCLE" => ellipse(scaled([entity.get::<1>(kind, 2)?[0]; 2])?),
            "ELLIPSE" => ellipse(scaled(entity.get(kind, 2)?)?),
            "PARABOLA" => Basis::Parabola(scaled([entity.get::<1>(kind, 2)?[0]; 2])?).into(),
            "HYPERBOLA" => Basis::Hyperbola(scaled(entity.get(kind, 2)?)?).into(),
            "B_SPLINE_CURVE"
            | "B_SPLINE_CURVE_WITH_KNOTS"
            | "RATIONAL_B_SPLINE_CURVE"
            | "UNIFORM_CURVE"
            | "QUASI_UNIFORM_CURVE"
            | "BEZIER_CURVE" => Curve::Spline(splines::curve(entity, units)?).into(),
            "POLYLINE" => {
                let points = entity.get::<1>(kind, 1)?[0].each(|point| inner.point(point))?;
                Curve::Spline(splines::polyline(entity, &points)?).into()
            }
            "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                let [curve, others] = entity.get("SURFACE_CURVE", 1)?;
                let pcurve = || others.entities().find(|other| other.is("PCURVE"));
                let curve = curve.optional()?.or_else(pcurve);
                inner.path(curve.ok_or_else(|| entity.flaw("has no curve"))?)?
            }
            "PCURVE" | "BOUNDED_PCURVE" | "DEGENERATE_PCURVE" => {
                Curve::Spline(inner.lift(entity)?).into()
            }
            "TRIMMED_CURVE" => inner.trimmed(entity)?,
            "COMPOSITE_CURVE"
            | "COMPOSITE_CURVE_ON_SURFACE"
            | "BOUNDARY_CURVE"
            | "OUTER_BOUNDARY_CURVE" => {
                Curve::Spline(entity.check(joined(&inner.segments(entity)?))?).into()
            }
            "CURVE_REPLICA" => {
                let [parent, operator] = entity.get(kind, 1)?;
                let map = units.placement(operator.entity()?)?;
                let path = Self { ends: None, ..inner }.path(parent.entity()?)?;
                let basis = match path.basis {
                    Basis::Curve(curve) => Basis::Curve(curve.transformed(&map)),
                    Basis::Parabola(own) => Basis::Parabola(map * own),
                    Basis::Hyperbola(own) => Basis::Hyperbola(map * own),
                };
                Path { basis, ..path }
            }
            _ => return Err(entity.unknown("a curve")),
        })
    }

    /// A point, which may be given by its parameters on a curve or a surface.
    pub(super) fn point(self, value: Value<'_>) -> Result<DVec3> {
        let entity = value.entity()?;
        let inner = || Ok(Self { ends: None, ..self.inside(entity)? });
        match entity.simple_kind() {
            kind @ "POINT_ON_CURVE" => {
                let [curve, parameter] = entity.get(kind, 1)?;
                let basis = inner()?.path(curve.entity()?)?.basis;
                Ok(basis.point(parameter.real()? * self.parameter_unit(&basis)))
            }
            kind @ "POINT_ON_SURFACE" => {
                let [surface, u, v] = entity.get(kind, 1)?;
                let sensed = inner()?.sensed_surface(surface.entity()?)?;
                Ok(sensed.surface.point(DVec2::new(u.real()?, v.real()?) * sensed.parameter_units))
            }
            kind @ "POINT_REPLICA" => {
                let [parent, operator] = entity.get(kind, 1)?;
                let map = self.units.placement(operator.entity()?)?;
                Ok(map.transform_point3(inner()?.point(parent)?))
            }
            _ => self.units.cartesian(entity),
        }
    }

    /// The whole of a bounded curve.
    pub(super) fn segment(self, entity: Entity<'_>) -> Result<Segment> {
        let path = self.path(entity)?;
        let range = path.range().ok_or_else(|| entity.flaw("has no ends"))?;
        entity.check(path.basis.segment(range))
    }

    /// The pieces of a composite curve, each in the direction of the whole.
    pub(super) fn segments(self, composite: Entity<'_>) -> Result<Vec<Segment>> {
        let [pieces] = composite.get("COMPOSITE_CURVE", 1)?;
        let mut segments = pieces.each(|piece| {
            let [_, same_sense, parent] = piece.entity()?.get("COMPOSITE_CURVE_SEGMENT", 0)?;
            composite.spend(4)?;
            let mut segment = Self { ends: None, ..self }.segment(parent.entity()?)?;
            if same_sense.is_false() {
                segment.range.reverse();
            }
            Ok(segment)
        })?;
        segments.retain(|segment| segment.range[0] != segment.range[1]);
        Ok(segments)
    }

    fn trimmed(self, entity: Entity<'_>) -> Result<Path> {
        let [basis, first, second, sense, master] = entity.get("TRIMMED_CURVE", 1)?;
        let path = self.path(basis.entity()?)?;
        if is_point(basis.entity()?) {
            return Ok(path);
        }
        let unit = self.parameter_unit(&path.basis);
        let end = |trim: Value<'_>| {
            let point = trim.list()?.find(|value| value.is_reference());
            let parameter = trim.list()?.find(|value| !value.is_reference());
            // Programs disagree on the unit of a conic's parameter, but not on points.
            let trusted =
                master.is(".PARAMETER.") && matches!(path.basis, Basis::Curve(Curve::Spline(_)));
            match (point, parameter) {
                (None, Some(parameter)) => Ok(parameter.real()? * unit),
                (_, Some(parameter)) if trusted => parameter.real(),
                (Some(point), _) => Ok(path.basis.parameter_of(self.point(point)?)),
                (None, None) => Err(entity.flaw("does not say where it ends")),
            }
        };
        let range = [end(first)?, end(second)?];
        if range.iter().any(|t| !t.is_finite()) {
            return Err(entity.flaw("has an end that is not finite"));
        }
        Ok(path.trimmed(range, sense.is_false()))
    }

    /// What the file's parameters on a curve are multiplied by.
    pub(super) fn parameter_unit(self, basis: &Basis) -> f64 {
        if matches!(basis, Basis::Curve(Curve::Ellipse { .. })) { self.units.angle } else { 1.0 }
    }
}
