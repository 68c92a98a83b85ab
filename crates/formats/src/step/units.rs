//! The units of a representation's context, and points and placements in them.

use glam::{DAffine3, DVec3};

use super::entity::{Entity, Flaw, Result, Value};
use crate::tolerances;

const PREFIXES: [(&str, f64); 16] = [
    (".EXA.", 1e18),
    (".PETA.", 1e15),
    (".TERA.", 1e12),
    (".GIGA.", 1e9),
    (".MEGA.", 1e6),
    (".KILO.", 1e3),
    (".HECTO.", 1e2),
    (".DECA.", 1e1),
    (".DECI.", 1e-1),
    (".CENTI.", 1e-2),
    (".MILLI.", 1e-3),
    (".MICRO.", 1e-6),
    (".NANO.", 1e-9),
    (".PICO.", 1e-12),
    (".FEMTO.", 1e-15),
    (".ATTO.", 1e-18),
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    /// In millimetres.
    pub(super) length: f64,
    /// In radians.
    pub(super) angle: f64,
    /// The uncertainty of lengths, in millimetres; 0 if none is given.
    pub(super) tolerance: f64,
}

enum Quantity {
    Length,
    Angle,
    Other,
}

impl Default for Units {
    fn default() -> Self {
        Self { length: 1.0, angle: 1.0, tolerance: 0.0 }
    }
}

impl Units {
    /// The units that a context assigns, and `self` for the rest. Each faulty unit is reported.
    pub(super) fn in_context(mut self, context: Entity<'_>, mut report: impl FnMut(Flaw)) -> Self {
        let assigned = context.get("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2).into_iter();
        for value in assigned.filter_map(|[units]| units.list().ok()).flatten() {
            match value.entity().and_then(|entity| unit(entity, 0)) {
                Ok((Quantity::Length, size)) => self.length = size,
                Ok((Quantity::Angle, size)) => self.angle = size,
                Ok((Quantity::Other, _)) => {}
                Err(flaw) => report(flaw.costs("a unit of context", context)),
            }
        }
        let uncertain = context.get("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT", 2).into_iter();
        let mut measures = uncertain.flat_map(|[list]| list.entities()).map(|e| measure(e, 0));
        let length = measures.find_map(|measure| match measure {
            Ok((Quantity::Length, size)) => Some(size),
            _ => None,
        });
        Self { tolerance: length.unwrap_or(0.0), ..self }
    }

    pub(super) fn length(self, value: Value<'_>) -> Result<f64> {
        Ok(value.real()? * self.length)
    }

    pub(super) fn point(self, value: Value<'_>) -> Result<DVec3> {
        self.cartesian(value.entity()?)
    }

    pub(super) fn cartesian(self, point: Entity<'_>) -> Result<DVec3> {
        if !point.is("CARTESIAN_POINT") {
            return Err(point.unknown("a point"));
        }
        let [coordinates] = point.get("CARTESIAN_POINT", 1)?;
        Ok(coordinates.triple()? * self.length)
    }

    pub(super) fn vector(self, value: Value<'_>) -> Result<DVec3> {
        let vector = value.entity()?;
        let [orientation, magnitude] = vector.get("VECTOR", 1)?;
        let direction = direction(orientation)?.ok_or_else(|| vector.flaw("has no direction"))?;
        // Some programs leave the magnitude of an edge's line at 0.
        let magnitude = self.length(magnitude)?;
        Ok(direction * if magnitude == 0.0 { self.length } else { magnitude })
    }

    /// An axis placement or a transformation operator.
    pub(super) fn placement(self, entity: Entity<'_>) -> Result<DAffine3> {
        const OPERATOR: &str = "CARTESIAN_TRANSFORMATION_OPERATOR_3D";
        let kind =
            entity.kind(&["AXIS2_PLACEMENT_3D", "AXIS2_PLACEMENT_2D", "AXIS1_PLACEMENT", OPERATOR]);
        let (z, x) = match kind {
            "AXIS2_PLACEMENT_3D" => {
                let [z, x] = entity.get(kind, 2)?;
                (direction(z)?, direction(x)?)
            }
            "AXIS2_PLACEMENT_2D" => (None, direction(entity.get::<1>(kind, 2)?[0])?),
            "AXIS1_PLACEMENT" => (direction(entity.get::<1>(kind, 2)?[0])?, None),
            OPERATOR => return self.operator(entity),
            _ => return Err(entity.unknown("a placement")),
        };
        let [origin] = entity.get("PLACEMENT", 1)?;
        let [x, y, z] = axes(z, x);
        Ok(DAffine3::from_cols(x, y, z, self.point(origin)?))
    }

    fn operator(self, entity: Entity<'_>) -> Result<DAffine3> {
        // It inherits two names and a description, of which some programs write only one.
        let strings = if entity.get::<8>("", 0).is_ok() { 3 } else { 1 };
        let [x, y, origin, scale] = entity.get("CARTESIAN_TRANSFORMATION_OPERATOR", strings)?;
        let [z] = entity.get("CARTESIAN_TRANSFORMATION_OPERATOR_3D", strings + 4)?;
        let scale = if scale.is_omitted() { 1.0 } else { scale.real()? };
        if scale <= 0.0 {
            return Err(entity.flaw("has a scale that is not positive"));
        }
        let [x, right, z] = axes(direction(z)?, direction(x)?);
        // An omitted second axis is y, as nearly as it can be, even if that mirrors.
        let y = if direction(y)?.unwrap_or(DVec3::Y).dot(right) < -tolerances::SAME_DIRECTION {
            -right
        } else {
            right
        };
        Ok(DAffine3::from_cols(x * scale, y * scale, z * scale, self.point(origin)?))
    }
}

/// Right-handed unit axes, with the standard's defaults.
pub(super) fn axes(z: Option<DVec3>, x: Option<DVec3>) -> [DVec3; 3] {
    let z = z.unwrap_or(DVec3::Z);
    let mut across = x.into_iter().chain([DVec3::X]).map(|x| x.reject_from_normalized(z));
    let x = across.find(|x| x.length() > tolerances::SAME_DIRECTION).unwrap_or(DVec3::Y);
    let y = z.cross(x).normalize();
    [y.cross(z), y, z]
}

/// A unit vector, unless the direction is omitted or zero.
fn direction(value: Value<'_>) -> Result<Option<DVec3>> {
    let Some(entity) = value.optional()? else { return Ok(None) };
    let [ratios] = entity.get("DIRECTION", 1)?;
    Ok(ratios.triple()?.try_normalize())
}

fn unit(entity: Entity<'_>, depth: usize) -> Result<(Quantity, f64)> {
    match entity.kind(&["CONVERSION_BASED_UNIT", "SI_UNIT"]) {
        kind @ "CONVERSION_BASED_UNIT" => {
            let [_, factor] = entity.get(kind, 1)?;
            measure(factor.entity()?, entity.descend(depth)?)
        }
        kind @ "SI_UNIT" => {
            let [prefix, name] = entity.get(kind, 1)?;
            let size = PREFIXES.iter().find(|known| prefix.is(known.0)).map_or(1.0, |p| p.1);
            Ok(match name {
                _ if name.is(".METRE.") => (Quantity::Length, 1e3 * size),
                _ if name.is(".RADIAN.") => (Quantity::Angle, size),
                _ => (Quantity::Other, size),
            })
        }
        _ => Ok((Quantity::Other, 1.0)),
    }
}

fn measure(entity: Entity<'_>, depth: usize) -> Result<(Quantity, f64)> {
    let [value, base] = entity.get("MEASURE_WITH_UNIT", 0)?;
    let (quantity, size) = unit(base.entity()?, depth)?;
    let size = size * value.real()?;
    let good = size > 0.0 && size.is_finite();
    good.then_some((quantity, size)).ok_or_else(|| entity.flaw("is not a positive size"))
}
