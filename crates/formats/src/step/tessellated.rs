//! The triangles that AP242 may give in place of faces.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use glam::{DAffine3, DVec3};
use patchlight_scene::Mesh;
use rustc_hash::FxHashMap;

use super::entity::{Entity, Flaw, Result, Value};
use super::styles::Styles;
use super::units::Units;

pub(super) const KINDS: [&str; 6] = [
    "TESSELLATED_SOLID",
    "TESSELLATED_SHELL",
    "TRIANGULATED_FACE",
    "COMPLEX_TRIANGULATED_FACE",
    "TRIANGULATED_SURFACE_SET",
    "COMPLEX_TRIANGULATED_SURFACE_SET",
];

/// Lists of coordinates, by the indices of their entities.
type Lists = FxHashMap<usize, Vec<DVec3>>;

#[derive(Default)]
struct Triangles {
    positions: Vec<DVec3>,
    /// From a list of coordinates and a place in it, and any face that moves it, to one of `positions`.
    taken: FxHashMap<[usize; 3], u32>,
    corners: Vec<u32>,
    normals: Vec<DVec3>,
    corner_normals: Vec<u32>,
}

/// Whether a body says which exact one it stands for.
pub(super) fn is_linked(body: Entity<'_>) -> bool {
    let link = match body.kind(&KINDS) {
        kind @ ("TESSELLATED_SOLID" | "TESSELLATED_SHELL") => {
            body.get::<2>(kind, 1).map(|all| all[1])
        }
        _ => body.get::<4>("TESSELLATED_FACE", 1).map(|all| all[3]),
    };
    link.is_ok_and(Value::is_reference)
}

/// From the coordinates of an item to those of what holds it.
pub(super) fn placement(item: Entity<'_>, units: Units) -> Result<DAffine3> {
    const MOVED: &str = "REPOSITIONED_TESSELLATED_ITEM";
    match item.is(MOVED) {
        true => units.placement(item.get::<1>(MOVED, 1)?[0].entity()?),
        false => Ok(DAffine3::IDENTITY),
    }
}

/// A mesh for each material that the faces of a body have.
pub(super) fn meshes(
    body: Entity<'_>,
    units: Units,
    styles: &Styles,
    flaws: &mut Vec<Flaw>,
) -> Result<Vec<(Option<usize>, Mesh)>> {
    body.spend_on_text()?;
    let (faces, outer) = match body.kind(&KINDS) {
        kind @ ("TESSELLATED_SOLID" | "TESSELLATED_SHELL") => (
            body.get::<1>(kind, 1)?[0].list()?.map(Value::entity).collect(),
            placement(body, units)?,
        ),
        _ => (vec![Ok(body)], DAffine3::IDENTITY),
    };
    let (mut lists, mut groups) = (Lists::default(), BTreeMap::<_, Triangles>::new());
    for face in faces {
        let added = match face {
            Ok(item) if item.kinds().any(|k| k.ends_with("EDGE") || k.ends_with("VERTEX")) => {
                Ok(())
            }
            Ok(face) => {
                let group = groups.entry(styles.of(face)).or_default();
                group.add(face, (units, outer), &mut lists).map_err(|flaw| flaw.costs("face", face))
            }
            Err(flaw) => Err(flaw.costs("a part of", body)),
        };
        flaws.extend(added.err());
    }
    let filled = groups.into_iter().filter(|(_, group)| !group.corners.is_empty());
    let mesh = |(material, group): (_, Triangles)| {
        let mesh = Mesh::from_triangles(group.positions, group.corners)
            .and_then(|mesh| mesh.with_normals(group.normals, group.corner_normals));
        Ok((material, body.check(mesh)?))
    };
    filled.map(mesh).collect()
}

impl Triangles {
    fn add(
        &mut self,
        face: Entity<'_>,
        (units, outer): (Units, DAffine3),
        lists: &mut Lists,
    ) -> Result<()> {
        let kind = face.kind(&KINDS);
        if !KINDS[2..].contains(&kind) {
            return Err(face.unknown("a tessellated face"));
        }
        face.spend_on_text()?;
        let (parent, inherited) = match kind.ends_with("FACE") {
            true => ("TESSELLATED_FACE", 5),
            false => ("TESSELLATED_SURFACE_SET", 4),
        };
        let [list, _, normals] = face.get(parent, 1)?;
        let list = list.entity()?;
        let points = match lists.entry(list.index) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => {
                list.spend_on_text()?;
                slot.insert(list.get::<2>("COORDINATES_LIST", 1)?[1].each(Value::triple)?)
            }
        };
        let rows = |value: Value<'_>| value.each(|row| row.each(Value::count));
        let [chosen, strips] = face.get(kind, inherited)?;
        let (chosen, normals) = (chosen.each(Value::count)?, normals.each(Value::triple)?);
        let mut corners = Vec::new();
        // A lone triangle is a strip of one.
        for strip in rows(strips)? {
            let triangles = strip.windows(3).enumerate();
            corners.extend(triangles.map(|(k, w)| [w[k % 2], w[1 - k % 2], w[2]]));
        }
        if kind.starts_with("COMPLEX") {
            for fan in rows(face.get::<3>(kind, inherited)?[2])? {
                corners.extend(fan.windows(2).skip(1).map(|w| [fan[0], w[0], w[1]]));
            }
        }
        corners.retain(|[a, b, c]| a != b && b != c && c != a);
        let resolve = |&corner: &usize| {
            let local = corner.checked_sub(1)?;
            let place =
                if chosen.is_empty() { local } else { chosen.get(local)?.checked_sub(1)? };
            (place < points.len()).then_some((local, place))
        };
        let corners: Option<Vec<_>> = corners.as_flattened().iter().map(resolve).collect();
        let corners = corners.ok_or_else(|| face.flaw("has an index that is out of range"))?;

        // The zero that follows the face's normals stands for any that it lacks.
        let (first_normal, given) = (self.normals.len(), normals.len());
        let own = placement(face, units)?;
        let (map, mover) =
            (outer * own, if own == DAffine3::IDENTITY { 0 } else { face.index + 1 });
        self.normals.extend(normals.into_iter().map(|n| map.matrix3 * n).chain([DVec3::ZERO]));
        for (local, place) in corners {
            self.corners.push(*self.taken.entry([list.index, place, mover]).or_insert_with(|| {
                self.positions.push(map.transform_point3(points[place] * units.length));
                self.positions.len() as u32 - 1
            }));
            let normal = if given == 1 { 0 } else { local.min(given) };
            self.corner_normals.push((first_normal + normal) as u32);
        }
        Ok(())
    }
}
