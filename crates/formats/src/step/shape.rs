//! A part's items as objects.

use patchlight_scene::brep::Segment;
use patchlight_scene::{Geometry, Object};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::context::Context;
use super::curves::is_curve;
use super::entity::{Entity, Flaw, Result};
use super::path::joined;
use super::styles::Styles;
use super::surfaces::is_bounded;
use super::units::Units;
use super::{copies, tessellated, topology};

const POINTS: &str = "points";
const UNBOUNDED: &str = "unbounded curves and surfaces";

/// Words in the types of items that are not shape, and what to call those that would be seen.
/// Annotations are counted for the whole file.
const NOT_SHAPE: [(&str, Option<&str>); 15] = [
    ("PLACEMENT", None),
    ("ANNOTATION", None),
    ("DRAUGHTING", None),
    ("CALLOUT", None),
    ("CAMERA", None),
    ("TEXT", None),
    ("DIRECTION", None),
    ("VECTOR", None),
    ("TRANSFORMATION", None),
    ("POINT", Some(POINTS)),
    ("VERTEX", Some(POINTS)),
    ("PLANE", Some(UNBOUNDED)),
    ("_SURFACE", Some(UNBOUNDED)),
    ("TESSELLATED", Some("tessellated curves and sets")),
    ("_ITEM", None),
];

/// An item of a representation.
pub(super) struct Body<'a> {
    pub(super) entity: Entity<'a>,
    pub(super) class: Class,
    pub(super) units: Units,
    /// The representation's.
    pub(super) material: Option<usize>,
    pub(super) is_hidden: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Faces,
    /// Faces of a shape aspect, which may add to the part or only point at some of it.
    Aspect,
    Triangles,
    Wires,
    /// What is never drawn, by its name in the plural.
    Omitted(&'static str),
}

impl Class {
    pub(super) fn of(item: Entity<'_>, of_aspect: bool) -> Result<Option<Self>> {
        let kind = item.kind(&topology::KINDS);
        let has_faces = match kind {
            "GEOMETRIC_SET" => members(item).any(is_bounded),
            _ => topology::KINDS.contains(&kind) || (!of_aspect && is_bounded(item)),
        };
        Ok(Some(match has_faces {
            true if !of_aspect => Self::Faces,
            true if !kind.ends_with("FACE") => Self::Aspect,
            _ if of_aspect => return Ok(None),
            _ if tessellated::KINDS.contains(&item.kind(&tessellated::KINDS)) => Self::Triangles,
            _ if is_set(item) || is_wireframe(item) || is_curve(item) => Self::Wires,
            _ => {
                let names = |(word, _): &&(&str, _)| item.kinds().any(|kind| kind.contains(word));
                let known = NOT_SHAPE.iter().find(names).ok_or_else(|| item.unknown("a shape"))?;
                return Ok(known.1.map(Self::Omitted));
            }
        }))
    }

    pub(super) fn has_surfaces(self) -> bool {
        matches!(self, Self::Faces | Self::Aspect | Self::Triangles)
    }
}

fn is_set(item: Entity<'_>) -> bool {
    item.is("GEOMETRIC_SET") || item.is("GEOMETRIC_CURVE_SET")
}

fn is_wireframe(item: Entity<'_>) -> bool {
    item.simple_kind().ends_with("WIREFRAME_MODEL") || item.is("EDGE_CURVE")
}

/// The members of a set, or else the item itself.
fn members<'a>(item: Entity<'a>) -> impl Iterator<Item = Entity<'a>> {
    let list = is_set(item).then(|| item.get::<1>("GEOMETRIC_SET", 1).ok()).flatten();
    list.into_iter().flat_map(|[list]| list.entities()).chain((!is_set(item)).then_some(item))
}

/// What comes of some bodies.
#[derive(Default)]
pub(super) struct Contents {
    /// Each with whether it is hidden.
    pub(super) objects: Vec<(Object, bool)>,
    pub(super) flaws: Vec<Flaw>,
    /// For each thing that is passed over, its name in the plural.
    pub(super) omitted: Vec<&'static str>,
}

/// A part's faces and triangles. If it has none, nor other parts, then its curves.
pub(super) fn contents(
    name: &str,
    bodies: &[Body<'_>],
    is_leaf: bool,
    styles: &Styles,
) -> Contents {
    let mut all = Contents::default();
    let mut build = |wanted: &(dyn Fn(&Body<'_>) -> bool + Sync)| {
        let built = bodies.par_iter().filter(|body| wanted(body)).map(|b| b.contents(name, styles));
        let take = |found: Contents| {
            all.flaws.extend(found.flaws);
            all.omitted.extend(found.omitted);
            found.objects
        };
        built.collect::<Vec<_>>().into_iter().flat_map(take).collect::<Vec<_>>()
    };
    let mut objects = build(&|body| body.class == Class::Faces);
    let aspects = build(&|body| body.class == Class::Aspect);
    if !aspects.is_empty() {
        let mut seen: FxHashSet<_> = objects.iter().flat_map(face_numbers).collect();
        objects.extend(aspects.into_iter().filter(|new| face_numbers(new).all(|n| seen.insert(n))));
    }
    let is_copy = |body: &Body<'_>| !objects.is_empty() && tessellated::is_linked(body.entity);
    let mut meshes = build(&|body| body.class == Class::Triangles && !is_copy(body));
    let repeats = drop_copies(&mut meshes, &objects);
    objects.append(&mut meshes);
    // Beside surfaces or parts, curves are sketches and centre lines.
    let draws_curves = is_leaf && !bodies.iter().any(|body| body.class.has_surfaces());
    objects.extend(build(&|body| body.class == Class::Wires && draws_curves));

    all.omitted.extend(std::iter::repeat_n("meshes that repeat exact bodies", repeats));
    for body in bodies.iter().filter(|body| !body.is_hidden) {
        let items =
            members(body.entity).filter(|_| is_set(body.entity) || !body.class.has_surfaces());
        for item in items.filter(|&item| !styles.hides(item)) {
            match Class::of(item, false) {
                Ok(Some(Class::Omitted(plural))) => all.omitted.push(plural),
                Ok(Some(Class::Wires)) if !draws_curves => {
                    all.omitted.push("curves beside surfaces");
                }
                Ok(_) => {}
                Err(flaw) => all.flaws.push(flaw.costs("a part of", body.entity)),
            }
        }
    }
    Contents { objects, ..all }
}

fn face_numbers((object, _): &(Object, bool)) -> impl Iterator<Item = u64> {
    let faces = match &object.geometry {
        Geometry::Brep(brep) => &brep.faces[..],
        _ => &[],
    };
    faces.iter().map(|face| face.number)
}

/// Takes out the meshes that repeat `exact` bodies, and returns their number.
fn drop_copies(meshes: &mut Vec<(Object, bool)>, exact: &[(Object, bool)]) -> usize {
    if meshes.is_empty() || exact.is_empty() {
        return 0;
    }
    let as_meshes = meshes.iter().filter_map(|(object, _)| match &object.geometry {
        Geometry::Mesh(mesh) => Some(mesh),
        _ => None,
    });
    let breps = exact.iter().filter_map(|(object, _)| match &object.geometry {
        Geometry::Brep(brep) => Some(brep),
        _ => None,
    });
    let mut are_copies = copies::find(&as_meshes.collect::<Vec<_>>(), breps).into_iter();
    meshes.extract_if(.., |_| are_copies.next() == Some(true)).count()
}

impl Body<'_> {
    fn contents(&self, part_name: &str, styles: &Styles) -> Contents {
        let Self { entity, units, .. } = *self;
        let name = Some(entity.name()).filter(|name| !name.is_empty());
        let object = |material: Option<usize>, geometry, is_hidden: bool| {
            let mut object = Object::new(name.as_deref().unwrap_or(part_name), geometry);
            object.material = material.or(styles.of(entity)).or(self.material);
            (object, is_hidden || self.is_hidden)
        };
        let mut found = Contents::default();
        let objects: Result<Vec<_>> = match self.class {
            Class::Faces | Class::Aspect => {
                let breps = topology::breps(entity, units, styles, &mut found.flaws);
                let filled = breps.into_iter().zip([false, true]).filter(|b| !b.0.faces.is_empty());
                Ok(filled
                    .map(|(brep, hidden)| object(None, Geometry::Brep(brep), hidden))
                    .collect())
            }
            Class::Triangles => {
                let meshes = tessellated::meshes(entity, units, styles, &mut found.flaws);
                let object = |(own, mesh)| object(own, Geometry::Mesh(mesh), false);
                meshes.map(|all| all.into_iter().map(object).collect())
            }
            Class::Wires => entity.spend_on_text().map(|()| {
                let curves = members(entity).filter(|&item| is_wireframe(item) || is_curve(item));
                let of_item = |item| {
                    let curves = wires(item, units, &mut found).into_iter();
                    curves.map(move |curve| object(None, curve, styles.hides(item)))
                };
                curves.flat_map(of_item).collect()
            }),
            Class::Omitted(_) => Ok(Vec::new()),
        };
        match objects {
            Ok(objects) => found.objects = objects,
            Err(flaw) => found.flaws = vec![flaw.costs("shape", entity)],
        }
        found
    }
}

/// A curve if it has ends, or the edges of a wireframe.
fn wires(item: Entity<'_>, units: Units, found: &mut Contents) -> Vec<Geometry> {
    let lone = |omitted: &mut Vec<_>| -> Result<Vec<Segment>> {
        let path = Context::new(units).path(item)?;
        omitted.extend(path.range().is_none().then_some(UNBOUNDED));
        path.range().map(|range| item.check(path.basis.segment(range))).into_iter().collect()
    };
    let segments = match is_wireframe(item) {
        true => Ok(topology::wireframe(item, units, &mut found.flaws)),
        false => lone(&mut found.omitted),
    };
    let curve = |segment| item.check(joined(&[segment])).map(Geometry::Curve);
    let curves = segments.and_then(|segments| segments.into_iter().map(curve).collect());
    curves.unwrap_or_else(|flaw| {
        found.flaws.push(flaw.costs("curve", item));
        Vec::new()
    })
}
