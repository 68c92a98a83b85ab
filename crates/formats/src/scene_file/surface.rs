use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DVec3, DVec4};
use patchlight_scene::{BezierPatch, Geometry, Mesh};
use patchlight_spline::{BSpline, BSplineSurface, Knots, TensorPatch, TrianglePatch, weighted};

use super::document::Document;
use super::node::{Node, Table};
use super::spline;
use crate::source::Fault;

type Reader = fn(Table<'_>, &mut Document<'_, '_>) -> Result<Geometry, Fault>;

/// Each kind with its own keys and its reader.
const KINDS: [(&str, (&[&str], Reader)); 5] = [
    ("bezier", (&["points", "patches"], |table, _| patches(table, tensor))),
    ("triangle", (&["points", "patches"], |table, _| patches(table, triangle))),
    ("bspline", (&["points", "degree", "knots"], |table, _| bspline(table))),
    ("revolve", (&["profile", "section", "axis"], revolve)),
    ("mesh", (&["points", "faces"], |table, _| mesh(table))),
];

/// Reads a `[surface.NAME]` table, but for its material and symmetry.
pub(super) fn read(table: Table<'_>, document: &mut Document<'_, '_>) -> Result<Geometry, Fault> {
    let (keys, reader) = super::kind(table, &KINDS)?;
    table.allow(&[keys, &["kind", "material", "symmetry"]].concat())?;
    reader(table, document)
}

fn patches(
    table: Table<'_>,
    read: fn(Node<'_>) -> Result<BezierPatch, Fault>,
) -> Result<Geometry, Fault> {
    let patches = match (table.get("patches"), table.get("points")) {
        (Some(_), Some(_)) => {
            return Err(table.key("patches").fault("give either `points` or `patches`, not both"));
        }
        (Some(node), None) => Some(node.list_of(read)?)
            .filter(|patches| !patches.is_empty())
            .ok_or_else(|| node.expected("at least one patch"))?,
        (None, _) => vec![read(table.require("points")?)?],
    };
    Ok(Geometry::Patches(patches))
}

fn tensor(node: Node<'_>) -> Result<BezierPatch, Fault> {
    let rows = spline::grid(node)?;
    let [m, n] = [rows.len(), rows[0].len()].map(|count| spline::bezier_degree(count, node));
    TensorPatch::new([m?, n?], rows.concat()).map(BezierPatch::Tensor).map_err(|e| node.fault(e))
}

fn triangle(node: Node<'_>) -> Result<BezierPatch, Fault> {
    const RULE: &str = "each row is one point shorter than the one before, down to a single point";
    let rows = spline::rows(node, |i, first| first.saturating_sub(i), RULE)?;
    let (expected, found) = (rows[0].len(), rows.len());
    if expected != found {
        return Err(node.expected(&format!("{expected} rows, found {found}")).hint(RULE));
    }
    let patch = TrianglePatch::new(spline::bezier_degree(found, node)?, rows.concat());
    patch.map(BezierPatch::Triangle).map_err(|error| node.fault(error))
}

fn bspline(table: Table<'_>) -> Result<Geometry, Fault> {
    let node = table.require("points")?;
    let rows = spline::grid(node)?;
    let (degrees, knots) = (pair(table.get("degree"))?, pair(table.get("knots"))?);
    let u = spline::knots(degrees[0], knots[0], rows.len(), node)?;
    let v = spline::knots(degrees[1], knots[1], rows[0].len(), node)?;
    let rows = rows.iter().cycle().take(u.point_count());
    let points = rows.flat_map(|row| row.iter().copied().cycle().take(v.point_count())).collect();
    BSplineSurface::new([u, v], points).map(Geometry::Surface).map_err(|error| node.fault(error))
}

/// A value for u and one for v: a list of two, or else one value for both.
fn pair(node: Option<Node<'_>>) -> Result<[Option<Node<'_>>; 2], Fault> {
    let Some(node) = node else { return Ok([None; 2]) };
    match node.list().as_deref() {
        Ok(&[u, v]) => Ok([Some(u), Some(v)]),
        Ok(_) => Err(node
            .expected("one value for both directions, or a list of two")
            .hint("write [for u, for v], where u runs from row to row")),
        Err(_) => Ok([Some(node); 2]),
    }
}

/// Carries the profile around the axis, along a circle or along another `section`.
fn revolve(table: Table<'_>, document: &mut Document<'_, '_>) -> Result<Geometry, Fault> {
    let axis = table.optional("axis", Node::direction)?.unwrap_or(document.up);
    let profile = document.use_curve(table.require("profile")?)?;
    let section = match table.get("section") {
        Some(node) => document.use_curve(node)?,
        None => unit_circle().map_err(|error| table.node.fault(error))?,
    };
    let count = profile.points().len().saturating_mul(section.points().len());
    document.library.budget.spend_points(count, table.node)?;

    let carry = |around: DVec4, point: DVec4| {
        let along = point.truncate().project_onto_normalized(axis);
        let out = point.truncate() - along;
        (around.w * along + around.x * out + around.y * axis.cross(out)).extend(around.w * point.w)
    };
    let rows = section.points().iter();
    let points = rows.flat_map(|&a| profile.points().iter().map(move |&p| carry(a, p))).collect();
    let surface = BSplineSurface::new([section.knots().clone(), profile.knots().clone()], points);
    surface.map(Geometry::Surface).map_err(|error| table.node.fault(error))
}

/// Four quadratic arcs, whose middle points are the corners of the square around the circle.
fn unit_circle() -> Result<BSpline<DVec4>, patchlight_spline::Error> {
    let axes = [DVec3::X, DVec3::Y, DVec3::NEG_X, DVec3::NEG_Y, DVec3::X];
    let arc = |ends: &[DVec3]| [weighted(ends[0] + ends[1], FRAC_1_SQRT_2), weighted(ends[1], 1.0)];
    let points = [weighted(DVec3::X, 1.0)].into_iter().chain(axes.windows(2).flat_map(arc));
    let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from);
    BSpline::new(Knots::new(2, knots.to_vec())?, points.collect())
}

fn mesh(table: Table<'_>) -> Result<Geometry, Fault> {
    let (points, faces) = (table.require("points")?, table.require("faces")?);
    let positions = points.list_of(Node::vector)?;
    let last = positions.len().checked_sub(1).ok_or_else(|| points.expected("some points"))?;
    let corners = faces.list_of(|face| {
        let indices = face.list_of(|index| index.whole(0..=last).map(|index| index as u32))?;
        if indices.len() < 3 { Err(face.expected("at least 3 indices")) } else { Ok(indices) }
    })?;
    if corners.is_empty() {
        return Err(faces.expected("at least one face"));
    }
    let sizes = corners.iter().map(|face| face.len() as u32).collect();
    Mesh::new(positions, sizes, corners.concat()).map(Geometry::Mesh).map_err(|e| faces.fault(e))
}
