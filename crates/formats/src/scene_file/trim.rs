//! Trimmed surfaces in their short form: an `outline` and `holes` on a surface.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3, DVec4};
use patchlight_scene::brep::{Brep, Curve, Face, Loop, Segment, Surface};
use patchlight_scene::{BezierPatch, Geometry};
use patchlight_spline::{BSplineSurface, Error, Knots};

use super::document::Document;
use super::node::{Node, Table};
use super::{curve, size, transform};
use crate::source::Fault;
use crate::tolerances;

const KEYS: [&str; 2] = ["outline", "holes"];

/// A flat face, whose loops are measured along its `axes`.
pub(super) fn plane(table: Table<'_>, file: &mut Document<'_, '_, '_>) -> Result<Geometry, Fault> {
    let origin = table.optional("origin", Node::vector)?.unwrap_or_default();
    let [x, y] = table.optional("axes", curve::axes)?.unwrap_or([DVec3::X, DVec3::Y]);
    table.require("outline")?;
    face(Surface::Plane(DAffine3::from_cols(x, y, x.cross(y), origin)), table, file)
}

/// Cuts `geometry` as `table` asks, if it does.
pub(super) fn apply(
    geometry: Geometry,
    table: Table<'_>,
    file: &mut Document<'_, '_, '_>,
) -> Result<Geometry, Fault> {
    let Some(key) = KEYS.into_iter().find(|key| table.get(key).is_some()) else {
        return Ok(geometry);
    };
    let key = table.key(key);
    let refusal = || key.fault("only a plane, a spline surface or one Bézier patch can be trimmed");
    let spline = match &*geometry.without_beta() {
        Geometry::Surface(spline) => {
            let [u, v] = spline.knots().each_ref().map(|knots| knots.rescaled([0.0, 1.0]));
            over(u, v, spline.points())
        }
        Geometry::Patches(patches) => {
            let [BezierPatch::Tensor(patch)] = &patches[..] else { return Err(refusal()) };
            let [u, v] = patch.degrees().map(|d| Knots::clamped(d, d + 1)?.rescaled([0.0, 1.0]));
            over(u, v, patch.points())
        }
        _ => return Err(refusal()),
    };
    face(Surface::Spline(spline.map_err(|error| key.fault(error))?), table, file)
}

fn over(
    u: Result<Knots, Error>,
    v: Result<Knots, Error>,
    points: &[DVec4],
) -> Result<BSplineSurface<DVec4>, Error> {
    BSplineSurface::new([u?, v?], points.to_vec())
}

fn face(
    surface: Surface,
    table: Table<'_>,
    file: &mut Document<'_, '_, '_>,
) -> Result<Geometry, Fault> {
    let outline = table.optional("outline", |node| chain(node, file).map(Loop::Domain))?;
    let mut loops = vec![outline.unwrap_or_else(|| Loop::rectangle([0.0, 1.0], [0.0, 1.0]))];
    for hole in table.optional("holes", Node::list)?.unwrap_or_default() {
        match hole.table().ok().filter(|table| table.get("of").is_some()) {
            Some(table) => loops.extend(copies(table, file)?),
            None => loops.push(Loop::Domain(chain(hole, file)?)),
        }
    }
    let mut brep = Brep::default();
    brep.faces.push(Face::new(surface, loops));
    Ok(Geometry::Brep(brep))
}

/// A loop that is placed and repeated as an instance is.
fn copies(table: Table<'_>, file: &mut Document<'_, '_, '_>) -> Result<Vec<Loop>, Fault> {
    table.allow(&[&["of", "repeat"][..], &transform::KEYS].concat())?;
    let segments = chain(table.require("of")?, file)?;
    let (count, step) =
        table.optional("repeat", transform::repeat)?.unwrap_or((1, DAffine3::IDENTITY));
    file.library
        .budget
        .spend_points(count.saturating_mul(size::of_segments(&segments)), table.node)?;
    let placings = std::iter::successors(Some(transform::read(table)?), |&last| Some(step * last));
    let copy = |placing| {
        let placing = transform::checked(placing, table.node)?;
        let moved = |s: &Segment| Segment::new(s.curve.transformed(&placing), s.range);
        Ok(Loop::Domain(segments.iter().map(moved).collect()))
    };
    placings.take(count).map(copy).collect()
}

/// One curve, or a list of curves and corners with straight lines between them.
fn chain(node: Node<'_>, file: &mut Document<'_, '_, '_>) -> Result<Vec<Segment>, Fault> {
    let parts = node.list().unwrap_or_else(|_| vec![node]);
    let mut stops = Vec::new();
    for part in parts {
        stops.push(if part.as_str().is_some() || part.table().is_ok() {
            let segment = segment(part, file)?;
            (segment.range.map(|t| segment.curve.point(t).with_z(0.0)), Some(segment))
        } else {
            ([place(part)?; 2], None)
        });
    }
    if stops.len() < 3 && stops.iter().all(|(_, segment)| segment.is_none()) {
        return Err(node.expected("a curve, or at least 3 corners"));
    }
    let starts: Vec<_> = stops.iter().map(|([start, _], _)| *start).collect();
    let mut segments = Vec::new();
    for (([_, end], segment), &next) in stops.into_iter().zip(starts.iter().cycle().skip(1)) {
        segments.extend(segment);
        if end.distance(next) > tolerances::ROUNDING * end.length().max(1.0) {
            segments.push(Segment::line(end, next));
        }
    }
    Ok(segments)
}

fn segment(node: Node<'_>, file: &mut Document<'_, '_, '_>) -> Result<Segment, Fault> {
    let spline = match node.table() {
        Ok(table) if table.get("kind").is_none() => {
            table.allow(&["center", "radius"])?;
            let [a, b] = curve::radii(table.require("radius")?)?;
            let center = table.optional("center", place)?.unwrap_or_default();
            let ellipse = Curve::Ellipse { center, axes: [DVec3::X * a, DVec3::Y * b] };
            return Ok(Segment::new(ellipse, [0.0, TAU]));
        }
        Ok(table) => curve::read(table)?.spline().map_err(|error| node.fault(error))?,
        Err(_) => file.use_curve(node)?.form.spline().map_err(|error| node.fault(error))?,
    };
    file.library.budget.spend_points(spline.points().len(), node)?;
    let range = spline.knots().domain();
    Ok(Segment::new(Curve::Spline(spline.map(|point| point.with_z(0.0))), range))
}

fn place(node: Node<'_>) -> Result<DVec3, Fault> {
    node.numbers("[u, v]").map(|uv| DVec2::from(uv).extend(0.0))
}
