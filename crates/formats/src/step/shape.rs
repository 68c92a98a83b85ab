//! A part's items as objects.

use patchlight_scene::{Geometry, Object, Shape};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::curves::{Context, is_curve};
use super::entity::Entity;
use super::file::{Flaw, Result};
use super::path::joined;
use super::structure::Part;
use super::styles::Styles;
use super::surfaces::is_bounded;
use super::units::Units;
use super::{tessellated, topology};

/// Words in the types of items that are not shape, and are passed over in silence.
const NOT_SHAPE: [&str; 16] = [
    "PLACEMENT",
    "POINT",
    "DIRECTION",
    "VECTOR",
    "PLANE",
    "_SURFACE",
    "VERTEX",
    "TRANSFORMATION",
    "_ITEM",
    "ANNOTATION",
    "DRAUGHTING",
    "CALLOUT",
    "CAMERA",
    "TEXT",
    "TESSELLATED",
    "WIREFRAME",
];

/// An item of a representation that can be drawn.
pub(super) struct Body<'a> {
    pub(super) entity: Entity<'a>,
    pub(super) class: Class,
    pub(super) units: Units,
    /// The representation's.
    pub(super) material: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Faces,
    /// Faces of a shape aspect, which may add to the part or only point at some of it.
    Aspect,
    Triangles,
    Wires,
}

impl Class {
    pub(super) fn of(item: Entity<'_>, of_aspect: bool) -> Result<Option<Self>> {
        let kind = item.kind(&topology::KINDS);
        let is_set = kind == "GEOMETRIC_SET";
        let has_faces = if is_set {
            item.get::<1>(kind, 1)?[0].entities().any(is_bounded)
        } else {
            topology::KINDS.contains(&kind)
        };
        Ok(Some(match has_faces {
            true if !of_aspect => Self::Faces,
            true if !kind.ends_with("FACE") => Self::Aspect,
            _ if of_aspect => return Ok(None),
            _ if tessellated::KINDS.contains(&item.kind(&tessellated::KINDS)) => Self::Triangles,
            _ if is_set || kind == "GEOMETRIC_CURVE_SET" => Self::Wires,
            _ if is_curve(item) && kind != "EDGE_CURVE" => Self::Wires,
            _ if item.kinds().any(|kind| NOT_SHAPE.iter().any(|word| kind.contains(word))) => {
                return Ok(None);
            }
            _ => return Err(item.unknown("a shape")),
        }))
    }
}

/// The part's faces; without any, its triangles; and without those, its curves.
pub(super) fn shape(part: &Part<'_>, styles: &Styles) -> (Shape, Vec<Flaw>) {
    let mut flaws = Vec::new();
    let mut build = |class: Class| -> Vec<Object> {
        let bodies: Vec<_> = part.bodies.iter().filter(|body| body.class == class).collect();
        let built = bodies.par_iter().map(|body| body.objects(&part.name, styles));
        let (objects, found): (Vec<_>, Vec<_>) = built.unzip();
        flaws.extend(found.into_iter().flatten());
        objects.into_iter().flatten().collect()
    };
    let mut objects = build(Class::Faces);
    let aspects = build(Class::Aspect);
    if !aspects.is_empty() {
        let mut seen: FxHashSet<_> = objects.iter().flat_map(face_numbers).collect();
        objects.extend(aspects.into_iter().filter(|new| face_numbers(new).all(|n| seen.insert(n))));
    }
    if objects.is_empty() {
        objects = build(Class::Triangles);
    }
    // Beside surfaces or parts, curves are sketches and centre lines.
    if part.children.is_empty() && part.bodies.iter().all(|body| body.class == Class::Wires) {
        objects = build(Class::Wires);
    }
    (Shape::new(&part.name, objects), flaws)
}

fn face_numbers(object: &Object) -> impl Iterator<Item = u64> {
    let faces = match &object.geometry {
        Geometry::Brep(brep) => &brep.faces[..],
        _ => &[],
    };
    faces.iter().map(|face| face.number)
}

impl Body<'_> {
    fn objects(&self, part_name: &str, styles: &Styles) -> (Vec<Object>, Vec<Flaw>) {
        let Self { entity, units, .. } = *self;
        let name = Some(entity.name()).filter(|name| !name.is_empty());
        let object = |material: Option<usize>, geometry| {
            let mut object = Object::new(name.as_deref().unwrap_or(part_name), geometry);
            object.material = material.or(styles.of(entity)).or(self.material);
            object
        };
        let mut flaws = Vec::new();
        let objects = match self.class {
            Class::Faces | Class::Aspect => {
                let brep = topology::brep(entity, units, styles, &mut flaws);
                let filled = (!brep.faces.is_empty()).then_some(brep);
                Ok(filled.map(|brep| object(None, Geometry::Brep(brep))).into_iter().collect())
            }
            Class::Triangles => tessellated::meshes(entity, units, styles, &mut flaws).map(|all| {
                all.into_iter().map(|(own, mesh)| object(own, Geometry::Mesh(mesh))).collect()
            }),
            Class::Wires => wires(entity, units, &mut flaws)
                .map(|all| all.into_iter().map(|curve| object(None, curve)).collect()),
        };
        match objects {
            Ok(objects) => (objects, flaws),
            Err(flaw) => (Vec::new(), vec![flaw.costs("shape", entity)]),
        }
    }
}

/// The curves of a set that have ends.
fn wires(item: Entity<'_>, units: Units, flaws: &mut Vec<Flaw>) -> Result<Vec<Geometry>> {
    item.spend_on_text()?;
    let members: Vec<_> = match is_curve(item) {
        true => vec![item],
        false => {
            item.get::<1>("GEOMETRIC_SET", 1)?[0].entities().filter(|&e| is_curve(e)).collect()
        }
    };
    let wire = |curve: Entity<'_>| {
        let path = Context::new(units).path(curve)?;
        let Some(range) = path.range() else { return Ok(None) };
        let spline = path.basis.segment(range).and_then(|segment| joined(&[segment]));
        curve.check(spline).map(|spline| Some(Geometry::Curve(spline)))
    };
    let kept = members.into_iter().filter_map(|curve| {
        wire(curve).map_err(|flaw: Flaw| flaws.push(flaw.costs("curve", curve))).ok()?
    });
    Ok(kept.collect())
}
