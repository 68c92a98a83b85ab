//! `kind = "brep"`: faces, edges and vertices, exactly as a CAD file has them.

use std::sync::Arc;

use glam::{DVec3, DVec4};
use patchlight_scene::Geometry;
use patchlight_scene::brep::{Brep, Curve, Edge, Face, Loop, Segment, Surface};
use patchlight_spline::{BSpline, BSplineSurface, Knots};

use super::document::Document;
use super::node::{Node, Table};
use super::{spline, transform};
use crate::faces::offset_surface;
use crate::source::Fault;

pub(super) const KEYS: &[&str] = &["tolerance", "vertices", "edges", "surfaces", "faces"];

/// CAD files go beyond the degree that can be drawn, above all in their edges.
const MAX_STORED_DEGREE: usize = 255;

/// A kind's own keys, and its reader.
type Kind<T> = (&'static [&'static str], fn(Table<'_>) -> Result<T, Fault>);

const CURVES: [(&str, Kind<Curve>); 3] = [
    ("line", (&["origin", "direction"], line)),
    ("ellipse", (&["center", "axes"], ellipse)),
    ("bspline", (&["degree", "knots", "points"], spline_curve)),
];

const SURFACES: [(&str, Kind<Surface>); 5] = [
    ("plane", (&["matrix"], |t| transform::matrix(t.require("matrix")?).map(Surface::Plane))),
    ("revolved", (&["matrix", "profile"], revolved)),
    ("extruded", (&["curve", "direction"], extruded)),
    ("bspline", (&["degree", "knots", "points"], spline_surface)),
    ("offset", (&["base", "distance"], offset)),
];

pub(super) fn read(table: Table<'_>, file: &mut Document<'_, '_, '_>) -> Result<Geometry, Fault> {
    let list = |key| table.optional(key, Node::list).map(Option::unwrap_or_default);
    let mut brep = Brep::default();
    brep.tolerance = table.optional("tolerance", Node::number)?.unwrap_or(0.0);
    brep.vertices = list("vertices")?.into_iter().map(Node::vector).collect::<Result<_, _>>()?;
    for node in list("edges")? {
        let curve = of_kind(node, &CURVES, &["vertices"])?;
        let ends = two(node.table()?.require("vertices")?)?;
        let [start, end] = ends.map(|end| index(end, brep.vertices.len(), "vertices"));
        brep.edges.push(Edge::new(curve, [start?, end?]));
    }
    let surface = |node| of_kind(node, &SURFACES, &[]).map(Arc::new);
    let surfaces = table.require("surfaces")?.list_of(surface)?;
    for node in table.require("faces")?.list()? {
        let table = node.table_with(&["surface", "loops", "reversed", "material", "number"])?;
        let surface = index(table.require("surface")?, surfaces.len(), "surfaces")?;
        let loops = table.optional("loops", |n| n.list_of(|n| border(n, brep.edges.len())))?;
        let mut face = Face::new(surfaces[surface as usize].clone(), loops.unwrap_or_default());
        face.reversed = table.optional("reversed", Node::boolean)?.unwrap_or(false);
        face.material = file.material(table)?;
        face.number = table.optional("number", |n| n.whole(0..=usize::MAX))?.unwrap_or(0) as u64;
        brep.faces.push(face);
    }
    Ok(Geometry::Brep(brep))
}

fn border(node: Node<'_>, edge_count: usize) -> Result<Loop, Fault> {
    let edge = |node: Node<'_>| {
        let against = node.table().is_ok();
        let number =
            if against { node.table_with(&["against"])?.require("against")? } else { node };
        Ok((index(number, edge_count, "edges")?, against))
    };
    let segment = |node: Node<'_>| {
        let curve = of_kind(node, &CURVES, &["range"])?;
        Ok(Segment::new(curve, node.table()?.require("range")?.numbers("[from, to]")?))
    };
    match node.table_with(&["edges", "space", "domain"])?.entries().collect::<Vec<_>>()[..] {
        [("edges", list)] => list.list_of(edge).map(Loop::Edges),
        [("space", list)] => list.list_of(segment).map(Loop::Space),
        [(_, list)] => list.list_of(segment).map(Loop::Domain),
        _ => Err(node.expected("one of `edges`, `space` and `domain`")),
    }
}

/// Reads a table that may have `more` keys than its kind's own.
fn of_kind<T>(node: Node<'_>, kinds: &[(&str, Kind<T>)], more: &[&str]) -> Result<T, Fault> {
    let table = node.table()?;
    let (keys, read) = super::node::kind(table, kinds)?;
    table.allow(&[keys, more, &["kind"]].concat())?;
    read(table)
}

fn index(node: Node<'_>, count: usize, noun: &str) -> Result<u32, Fault> {
    let last = count.checked_sub(1).ok_or_else(|| node.fault(format!("there are no {noun}")))?;
    node.whole(0..=last).map(|index| index as u32)
}

fn two(node: Node<'_>) -> Result<[Node<'_>; 2], Fault> {
    node.list()?.try_into().map_err(|_| node.expected("a list of two"))
}

fn vector(table: Table<'_>, key: &str) -> Result<DVec3, Fault> {
    table.require(key)?.vector()
}

fn line(table: Table<'_>) -> Result<Curve, Fault> {
    Ok(Curve::Line { origin: vector(table, "origin")?, direction: vector(table, "direction")? })
}

fn ellipse(table: Table<'_>) -> Result<Curve, Fault> {
    let [x, y] = two(table.require("axes")?)?.map(Node::vector);
    Ok(Curve::Ellipse { center: vector(table, "center")?, axes: [x?, y?] })
}

fn knots(degree: Node<'_>, values: Node<'_>, count: usize) -> Result<Knots, Fault> {
    spline::listed_knots(values, degree.whole(1..=MAX_STORED_DEGREE)?, count)
}

fn spline_curve(table: Table<'_>) -> Result<Curve, Fault> {
    let points: Vec<DVec4> = table.require("points")?.list_of(spline::point)?;
    let knots = knots(table.require("degree")?, table.require("knots")?, points.len())?;
    BSpline::new(knots, points).map(Curve::Spline).map_err(|error| table.node.fault(error))
}

fn spline_surface(table: Table<'_>) -> Result<Surface, Fault> {
    let rows = spline::grid(table.require("points")?)?;
    let (degrees, values) = (two(table.require("degree")?)?, two(table.require("knots")?)?);
    let u = knots(degrees[0], values[0], rows.len())?;
    let v = knots(degrees[1], values[1], rows[0].len())?;
    BSplineSurface::new([u, v], rows.concat()).map(Surface::Spline).map_err(|e| table.node.fault(e))
}

fn revolved(table: Table<'_>) -> Result<Surface, Fault> {
    let frame = table.optional("matrix", transform::matrix)?.unwrap_or_default();
    Ok(Surface::Revolved { frame, profile: of_kind(table.require("profile")?, &CURVES, &[])? })
}

fn extruded(table: Table<'_>) -> Result<Surface, Fault> {
    let curve = of_kind(table.require("curve")?, &CURVES, &[])?;
    Ok(Surface::Extruded { curve, direction: vector(table, "direction")? })
}

fn offset(table: Table<'_>) -> Result<Surface, Fault> {
    let base = of_kind(table.require("base")?, &SURFACES, &[])?;
    Ok(offset_surface(base, table.require("distance")?.number()?))
}
