use std::iter::repeat_n;

use glam::DVec4;
use patchlight_spline::{BSpline, Knots};

use super::node::{Node, Table};
use super::spline;
use crate::source::Fault;

/// A kind's keys, and how it finds the knots for a number of points.
type Kind = (&'static [&'static str], fn(Table<'_>, usize, Node<'_>) -> Result<Knots, Fault>);

const KINDS: [(&str, Kind); 2] = [
    ("bezier", (&["kind", "points", "degree", "material"], bezier)),
    ("bspline", (&["kind", "points", "degree", "knots", "material"], bspline)),
];

/// Reads a `[curve.NAME]` table.
pub(super) fn read(table: Table<'_>) -> Result<BSpline<DVec4>, Fault> {
    let (keys, knots) = super::kind(table, &KINDS)?;
    table.allow(keys)?;
    let node = table.require("points")?;
    let points = node.list_of(spline::point)?;
    let knots = knots(table, points.len(), node)?;
    let points = points.iter().copied().cycle().take(knots.point_count()).collect();
    BSpline::new(knots, points).map_err(|error| node.fault(error))
}

/// One Bézier piece, or with `degree` a chain of them.
fn bezier(table: Table<'_>, count: usize, points: Node<'_>) -> Result<Knots, Fault> {
    let degree = match table.get("degree") {
        Some(node) => spline::degree(node)?,
        None => spline::bezier_degree(count, points)?,
    };
    let pieces = (count.saturating_sub(1) / degree).max(1);
    let fitting = pieces * degree + 1;
    if count != fitting {
        let what = format!("{fitting} or {} points, found {count}", fitting + degree);
        let rule = format!("the first piece takes {} points, and each other {degree}", degree + 1);
        return Err(points.expected(&what).hint(rule));
    }
    let repeats = |i| repeat_n(i as f64, degree + usize::from(i == 0 || i == pieces));
    Knots::new(degree, (0..=pieces).flat_map(repeats).collect()).map_err(|e| points.fault(e))
}

fn bspline(table: Table<'_>, count: usize, points: Node<'_>) -> Result<Knots, Fault> {
    spline::knots(table.get("degree"), table.get("knots"), count, points)
}
