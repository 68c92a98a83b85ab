//! Polygons, and the cages of subdivision surfaces.

use glam::DVec2;
use patchlight_scene::{Boundary, CageRules, Creasing, Geometry, Mesh, Smoothing};

use super::node::{Node, Table};
use crate::source::Fault;

pub(super) const KEYS: &[&str] = &[
    "points",
    "faces",
    "smooth",
    "creases",
    "corners",
    "hole_faces",
    "boundary",
    "creasing",
    "texture_points",
    "texture_faces",
];

/// A crease that is given no sharpness stays sharp.
const SHARP: f64 = 10.0;

pub(super) fn smoothing(node: Node<'_>) -> Result<Smoothing, Fault> {
    let choices: Vec<_> = Smoothing::ALL.iter().map(|&kind| (kind.name(), kind)).collect();
    node.choice("kind of smoothing", &choices)
}

pub(super) fn read(table: Table<'_>) -> Result<Geometry, Fault> {
    let (points, faces) = (table.require("points")?, table.require("faces")?);
    let positions = points.list_of(Node::vector)?;
    let last = positions.len().checked_sub(1).ok_or_else(|| points.expected("some points"))?;
    let indices = |node: Node<'_>, least: usize| {
        let indices = node.list_of(|index| index.whole(0..=last).map(|index| index as u32))?;
        let expected = if least == 1 { "an index" } else { "at least 2 indices" };
        if indices.len() < least { Err(node.expected(expected)) } else { Ok(indices) }
    };
    let corners = faces.list_of(|face| indices(face, 2))?;
    if corners.is_empty() {
        return Err(faces.expected("at least one face"));
    }
    let sharp = |key: &str, least: usize| {
        let entry = |node: Node<'_>| {
            let entry = node.table_with(&["points", "sharpness"])?;
            let sharpness = entry.optional("sharpness", |node| node.number_in(0.0..=SHARP))?;
            Ok((indices(entry.require("points")?, least)?, sharpness.unwrap_or(SHARP)))
        };
        table.optional(key, |node| node.list_of(entry)).map(Option::unwrap_or_default)
    };
    let (mut creases, mut vertices) = (Vec::new(), Vec::new());
    for (path, sharpness) in sharp("creases", 2)? {
        creases.extend(path.windows(2).map(|ends| ([ends[0], ends[1]], sharpness)));
    }
    for (points, sharpness) in sharp("corners", 1)? {
        vertices.extend(points.into_iter().map(|point| (point, sharpness)));
    }
    let smoothing = table.optional("smooth", smoothing)?.unwrap_or_default();
    let holes = table.optional("hole_faces", |node| {
        node.list_of(|face| face.whole(0..=corners.len() - 1).map(|face| face as u32))
    })?;
    let mut rules = CageRules::default();
    rules.boundary = table
        .optional("boundary", |node| node.choice("rule", &Boundary::NAMED))?
        .unwrap_or_default();
    let methods = [("uniform", Creasing::Uniform), ("chaikin", Creasing::Chaikin)];
    rules.creasing =
        table.optional("creasing", |node| node.choice("method", &methods))?.unwrap_or_default();
    let sizes = corners.iter().map(|face| face.len() as u32).collect();
    let mesh = Mesh::new(positions, sizes, corners.concat()).and_then(|m| {
        m.with_rules(rules).with_creases(creases, vertices)?.with_holes(holes.unwrap_or_default())
    });
    let mesh = mesh.map_err(|error| faces.fault(error))?.with_smoothing(smoothing);
    Ok(Geometry::Mesh(with_texture_points(mesh, table)?))
}

/// Without faces of their own, the texture points go with the vertices.
fn with_texture_points(mesh: Mesh, table: Table<'_>) -> Result<Mesh, Fault> {
    let own = table.get("texture_faces");
    if own.is_none() && table.get("texture_points").is_none() {
        return Ok(mesh);
    }
    let node = table.require("texture_points")?;
    let points = node.list_of(|point| point.numbers("[u, v]").map(DVec2::from))?;
    let faces = own.unwrap_or(table.require("faces")?);
    let corners = faces
        .list_of(|face| face.list_of(|index| Ok(index.whole(0..=u32::MAX as usize)? as u32)))?;
    if !corners.iter().map(Vec::len).eq(mesh.faces().map(<[u32]>::len)) {
        return Err(faces.expected("a list for each face, with an index for each corner"));
    }
    mesh.with_texture_points(points, corners.concat()).map_err(|error| node.fault(error))
}
