//! The parts that curves and surfaces are written with.

use glam::DVec4;
use patchlight_scene::MAX_DEGREE;
use patchlight_spline::{Knots, weighted};

use super::node::Node;
use crate::source::Fault;

/// `[x, y, z]`, `[x, y, z, weight]` or `{ homogeneous = [wx, wy, wz, w] }`, premultiplied.
pub(super) fn point(node: Node<'_>) -> Result<DVec4, Fault> {
    const FORM: &str = "[x, y, z] or [x, y, z, weight]";
    let point = match node.list().as_deref() {
        Ok([_, _, _, _]) => node.numbers(FORM).map(|[x, y, z, w]| weighted([x, y, z].into(), w))?,
        Err(_) if node.table().is_ok() => {
            let table = node.table_with(&["homogeneous"])?;
            table.require("homogeneous")?.numbers("[wx, wy, wz, w]")?.into()
        }
        _ => node.numbers(FORM).map(|[x, y, z]| DVec4::new(x, y, z, 1.0))?,
    };
    let weight = point.w;
    if weight <= 0.0 {
        Err(node.fault(format!("weight {weight} is not positive")))
    } else if !point.is_finite() {
        Err(node.fault("the point times its weight is too large"))
    } else {
        Ok(point)
    }
}

/// Rows of points, of which row `i` must hold `length(i, first row's length)`.
pub(super) fn rows(
    node: Node<'_>,
    length: impl Fn(usize, usize) -> usize,
    rule: &str,
) -> Result<Vec<Vec<DVec4>>, Fault> {
    let mut rows: Vec<Vec<_>> = Vec::new();
    for (i, row) in node.list()?.into_iter().enumerate() {
        let points = row.list_of(point)?;
        let (expected, found) = (length(i, rows.first().unwrap_or(&points).len()), points.len());
        if expected != found {
            let message = format!("row {} should have {expected} points, but has {found}", i + 1);
            return Err(row.fault(message).hint(rule));
        }
        rows.push(points);
    }
    if rows.len() < 2 || rows[0].len() < 2 {
        return Err(node.expected("at least 2 rows of at least 2 points"));
    }
    Ok(rows)
}

pub(super) fn grid(node: Node<'_>) -> Result<Vec<Vec<DVec4>>, Fault> {
    rows(node, |_, first| first, "all rows must be as long as the first")
}

/// A value for u and one for v: a list of two, or else one value for both.
pub(super) fn pair(node: Option<Node<'_>>) -> Result<[Option<Node<'_>>; 2], Fault> {
    let Some(node) = node else { return Ok([None; 2]) };
    match node.list().as_deref() {
        Ok(&[u, v]) => Ok([Some(u), Some(v)]),
        Ok(_) => Err(node
            .expected("one value for both directions, or a list of two")
            .hint("write [for u, for v], where u runs from row to row")),
        Err(_) => Ok([Some(node); 2]),
    }
}

pub(super) fn degree(node: Node<'_>) -> Result<usize, Fault> {
    node.whole(1..=MAX_DEGREE)
}

/// The degree of a single Bézier piece with `count` points one way.
pub(super) fn bezier_degree(count: usize, points: Node<'_>) -> Result<usize, Fault> {
    if (2..=MAX_DEGREE + 1).contains(&count) {
        return Ok(count - 1);
    }
    let what = format!("2 to {} points each way, found {count}", MAX_DEGREE + 1);
    Err(points.expected(&what).hint("kind = \"bspline\" takes any number of points"))
}

#[derive(Clone, Copy)]
enum Spacing {
    Clamped,
    Floating,
    Periodic,
}

/// The knots of one direction of a B-spline whose file gives `count` points that way.
///
/// Periodic knots call for more points than that: the caller repeats the first ones.
pub(super) fn knots(
    degree: Option<Node<'_>>,
    knots: Option<Node<'_>>,
    count: usize,
    points: Node<'_>,
) -> Result<Knots, Fault> {
    if count < 2 {
        return Err(points.expected("at least 2 points"));
    }
    let degree = degree.map_or(Ok((count - 1).min(3)), self::degree)?;
    let spacing = match knots {
        None => Spacing::Clamped,
        Some(node) if node.as_str().is_some() => node.choice(
            "kind of knots",
            &[
                ("clamped", Spacing::Clamped),
                ("floating", Spacing::Floating),
                ("periodic", Spacing::Periodic),
                ("open", Spacing::Clamped),
                ("closed", Spacing::Periodic),
            ],
        )?,
        Some(node) => return listed_knots(node, degree, count),
    };
    let knots = match spacing {
        Spacing::Clamped => Knots::clamped(degree, count),
        Spacing::Floating => Knots::uniform(degree, count),
        Spacing::Periodic => Knots::uniform(degree, count + degree),
    };
    knots.map_err(|error| points.fault(error).hint("add points, or lower the degree"))
}

pub(super) fn listed_knots(node: Node<'_>, degree: usize, count: usize) -> Result<Knots, Fault> {
    let values = node.list_of(Node::number)?;
    let expected = count + degree + 1;
    if values.len() != expected {
        let rule = format!("{count} points of degree {degree} take {count} + {degree} + 1 knots");
        return Err(node.expected(&format!("{expected} knots, found {}", values.len())).hint(rule));
    }
    Knots::new(degree, values).map_err(|error| node.fault(error))
}
