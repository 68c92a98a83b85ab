//! Beta-spline curves and surfaces.

use patchlight_scene::Geometry;
use patchlight_spline::{BetaBasis, BetaShape, BetaSpline, BetaSurface};

use super::node::{Node, Table};
use super::spline;
use crate::source::Fault;

pub(super) const KEYS: &[&str] = &["points", "degree", "closed", "bias", "tension"];

pub(super) fn curve(table: Table<'_>) -> Result<Geometry, Fault> {
    let node = table.require("points")?;
    let points = node.list_of(spline::point)?;
    let basis = basis(|key| Ok(table.get(key)), points.len(), node)?;
    check_tension(table, basis.degree())?;
    BetaSpline::new(basis, points).map(Geometry::BetaCurve).map_err(|error| node.fault(error))
}

pub(super) fn surface(table: Table<'_>) -> Result<Geometry, Fault> {
    let node = table.require("points")?;
    let rows = spline::grid(node)?;
    let u = basis(|key| Ok(spline::pair(table.get(key))?[0]), rows.len(), node)?;
    let v = basis(|key| Ok(spline::pair(table.get(key))?[1]), rows[0].len(), node)?;
    check_tension(table, u.degree().max(v.degree()))?;
    let surface = BetaSurface::new([u, v], rows.concat());
    surface.map(Geometry::BetaSurface).map_err(|error| node.fault(error))
}

fn check_tension(table: Table<'_>, degree: usize) -> Result<(), Fault> {
    if degree == 2 && table.get("tension").is_some() {
        let fault = table.key("tension").fault("a quadratic Beta-spline has no tension");
        return Err(fault.hint("remove this key, or set `degree = 3`"));
    }
    Ok(())
}

/// One direction with `count` points, whose keys `get` finds.
fn basis<'t>(
    get: impl Fn(&str) -> Result<Option<Node<'t>>, Fault>,
    count: usize,
    points: Node<'t>,
) -> Result<BetaBasis, Fault> {
    let degree = get("degree")?.map_or(Ok(3), |node| node.whole(2..=3))?;
    let closed = get("closed")?.map_or(Ok(false), Node::boolean)?;
    let (biases, tensions) = (each(get("bias")?, count)?, each(get("tension")?, count)?);
    let shape = |(bias, tension): (Option<Node<'_>>, Option<Node<'_>>)| {
        let value = bias.map_or(Ok(1.0), Node::number)?;
        let shape = |tension, at: Option<Node<'_>>| {
            let hint = "bias 1 and tension 0 give the B-spline";
            BetaShape::new(value, tension).map_err(|e| at.unwrap_or(points).fault(e).hint(hint))
        };
        let slack = shape(0.0, bias)?;
        tension.map_or(Ok(slack), |node| shape(node.number()?, tension))
    };
    let shapes = biases.into_iter().zip(tensions).map(shape).collect::<Result<_, _>>()?;
    BetaBasis::new(degree, closed, shapes)
        .map_err(|error| points.fault(error).hint("add points; they may repeat"))
}

/// The value at each of `count` points, from one value for all or from a list.
fn each(node: Option<Node<'_>>, count: usize) -> Result<Vec<Option<Node<'_>>>, Fault> {
    match node.map(|node| (node, node.list())) {
        Some((_, Ok(list))) if list.len() == count => Ok(list.into_iter().map(Some).collect()),
        Some((node, Ok(list))) => Err(node
            .expected(&format!("{count} numbers, found {}", list.len()))
            .hint("write one number for each point this way, or a single number for all")),
        _ => Ok(vec![node; count]),
    }
}
