use std::iter::repeat_n;

use glam::{DVec3, DVec4};
use patchlight_scene::construction::{CurveForm, Interpolation, Stops};
use patchlight_scene::{Geometry, MAX_DEGREE};
use patchlight_spline::{BSpline, Error, Knots};

use super::node::{Node, Table};
use super::{beta, spline};
use crate::source::Fault;
use crate::tolerances;

type Reader = fn(Table<'_>) -> Result<CurveForm, Fault>;

/// Each kind with its own keys and its reader.
const KINDS: [(&str, (&[&str], Reader)); 10] = [
    ("bezier", (&["points", "degree"], bezier)),
    ("bspline", (&["points", "degree", "knots"], bspline)),
    ("beta", (beta::KEYS, |table| beta::curve(table).map(CurveForm::Plain))),
    ("hermite", (&["points", "tangents", "parameters"], hermite)),
    ("cardinal", (&["points", "tension", "closed"], cardinal)),
    ("natural", (&["points", "parameters"], natural)),
    ("lagrange", (&["points", "parameters"], lagrange)),
    ("power", (&["coefficients", "range"], power)),
    ("arc", (&["center", "radius", "axes", "angles"], arc)),
    ("conic", (&["points", "weight"], conic)),
];

/// Reads a `[curve.NAME]` table, but for its name and material.
pub(super) fn read(table: Table<'_>) -> Result<CurveForm, Fault> {
    let (keys, reader) = super::node::kind(table, &KINDS)?;
    table.allow(&[keys, &["kind", "name", "material"]].concat())?;
    reader(table)
}

/// Refuses a form that makes no curve, and blames `node`.
fn checked(form: CurveForm, node: Node<'_>) -> Result<CurveForm, Fault> {
    let curve = form.spline().map_err(|error| node.fault(error))?;
    if !curve.points().iter().all(|point| point.is_finite()) {
        return Err(node.fault("the curve is too large to compute"));
    }
    Ok(form)
}

fn plain(curve: Result<BSpline<DVec4>, Error>, node: Node<'_>) -> Result<CurveForm, Fault> {
    checked(CurveForm::Plain(Geometry::Curve(curve.map_err(|error| node.fault(error))?)), node)
}

/// One Bézier piece, or with `degree` a chain of them.
fn bezier(table: Table<'_>) -> Result<CurveForm, Fault> {
    let node = table.require("points")?;
    let points = node.list_of(spline::point)?;
    let count = points.len();
    let degree = match table.get("degree") {
        Some(node) => spline::degree(node)?,
        None => spline::bezier_degree(count, node)?,
    };
    let pieces = (count.saturating_sub(1) / degree).max(1);
    let fitting = pieces * degree + 1;
    if count != fitting {
        let what = format!("{fitting} or {} points, found {count}", fitting + degree);
        let rule = format!("the first piece takes {} points, and each other {degree}", degree + 1);
        return Err(node.expected(&what).hint(rule));
    }
    let repeats = |i| repeat_n(i as f64, degree + usize::from(i == 0 || i == pieces));
    let knots = Knots::new(degree, (0..=pieces).flat_map(repeats).collect());
    plain(knots.and_then(|knots| BSpline::new(knots, points)), node)
}

fn bspline(table: Table<'_>) -> Result<CurveForm, Fault> {
    let node = table.require("points")?;
    let points = node.list_of(spline::point)?;
    let knots = spline::knots(table.get("degree"), table.get("knots"), points.len(), node)?;
    let points = points.iter().copied().cycle().take(knots.point_count()).collect();
    plain(BSpline::new(knots, points), node)
}

/// A curve through `points`, by the `method` that is read for their number.
fn through(
    table: Table<'_>,
    method: impl FnOnce(usize, Node<'_>) -> Result<Interpolation, Fault>,
) -> Result<CurveForm, Fault> {
    let node = table.require("points")?;
    let points = node.list_of(Node::vector)?;
    let parameters = table.optional("parameters", |node| {
        let values = one_each(node, points.len(), "parameters", Node::number)?;
        let rising = values.is_sorted_by(|a, b| a < b);
        rising.then_some(values).ok_or_else(|| node.expected("each number to exceed the last"))
    })?;
    let method = method(points.len(), node)?;
    checked(CurveForm::Through(Stops { points, parameters, method }), node)
}

fn one_each<'t, T>(
    node: Node<'t>,
    count: usize,
    noun: &str,
    read: fn(Node<'t>) -> Result<T, Fault>,
) -> Result<Vec<T>, Fault> {
    let values = node.list_of(read)?;
    if values.len() != count {
        let what = format!("{count} {noun}, found {}", values.len());
        return Err(node.expected(&what).hint("write one for each point"));
    }
    Ok(values)
}

fn hermite(table: Table<'_>) -> Result<CurveForm, Fault> {
    through(table, |count, _| {
        let tangents = one_each(table.require("tangents")?, count, "tangents", Node::vector)?;
        Ok(Interpolation::Hermite { tangents })
    })
}

fn cardinal(table: Table<'_>) -> Result<CurveForm, Fault> {
    through(table, |_, _| {
        let tension = table.optional("tension", Node::number)?.unwrap_or(0.0);
        let closed = table.optional("closed", Node::boolean)?.unwrap_or(false);
        Ok(Interpolation::Cardinal { tension, closed })
    })
}

fn natural(table: Table<'_>) -> Result<CurveForm, Fault> {
    through(table, |_, _| Ok(Interpolation::Natural))
}

fn lagrange(table: Table<'_>) -> Result<CurveForm, Fault> {
    through(table, |count, node| {
        check_order(count, "points", node).map_err(|fault| {
            fault.hint("kind = \"natural\" passes through any number of points")
        })?;
        Ok(Interpolation::Lagrange)
    })
}

/// Refuses a count that makes a single polynomial of a degree that cannot be drawn.
fn check_order(count: usize, noun: &str, node: Node<'_>) -> Result<(), Fault> {
    if (2..=MAX_DEGREE + 1).contains(&count) {
        return Ok(());
    }
    Err(node.expected(&format!("2 to {} {noun}, found {count}", MAX_DEGREE + 1)))
}

fn power(table: Table<'_>) -> Result<CurveForm, Fault> {
    let node = table.require("coefficients")?;
    let coefficients = node.list_of(Node::vector)?;
    let count = coefficients.len();
    check_order(count, "coefficients", node)
        .map_err(|fault| fault.hint("write an [x, y, z] for each of 1, t, t², …"))?;
    let range = table.optional("range", |node| span(node, f64::INFINITY))?.unwrap_or([0.0, 1.0]);
    checked(CurveForm::Power { coefficients, range }, node)
}

/// Two different numbers, at most `longest` apart.
fn span(node: Node<'_>, longest: f64) -> Result<[f64; 2], Fault> {
    match node.numbers("[from, to]")? {
        [from, to] if from == to => Err(node.expected("two different numbers")),
        [from, to] if (to - from).abs() > longest => {
            Err(node.expected(&format!("numbers at most {longest} apart")))
        }
        span => Ok(span),
    }
}

fn arc(table: Table<'_>) -> Result<CurveForm, Fault> {
    let center = table.optional("center", Node::vector)?.unwrap_or_default();
    let radii = table.optional("radius", radii)?.unwrap_or([1.0; 2]);
    let axes = table.optional("axes", axes)?.unwrap_or([DVec3::X, DVec3::Y]);
    let angles = table.optional("angles", |node| span(node, 360.0))?.unwrap_or([0.0, 360.0]);
    checked(CurveForm::Arc { center, radii, axes, angles }, table.node)
}

pub(super) fn radii(node: Node<'_>) -> Result<[f64; 2], Fault> {
    let radii = node.number().map(|r| [r; 2]).or_else(|_| node.numbers("a number or [a, b]"))?;
    radii
        .iter()
        .all(|&r| r > 0.0)
        .then_some(radii)
        .ok_or_else(|| node.expected("a positive radius"))
}

/// Two directions in a plane, with the second made perpendicular to the first.
pub(super) fn axes(node: Node<'_>) -> Result<[DVec3; 2], Fault> {
    let hint = "write the directions of 0 and 90 degrees, as in [\"x\", \"z\"]";
    match node.list_of(Node::direction).map_err(|fault| fault.hint(hint))?[..] {
        [x, y] if x.cross(y).length() > tolerances::SAME_DIRECTION => {
            Ok([x, y.reject_from_normalized(x).normalize()])
        }
        _ => Err(node.expected("two directions that are not parallel").hint(hint)),
    }
}

fn conic(table: Table<'_>) -> Result<CurveForm, Fault> {
    let node = table.require("points")?;
    let [start, apex, end] = node.list_of(Node::vector)?[..] else {
        let hint = "write the start, the point where the end tangents meet, and the end";
        return Err(node.expected("3 points").hint(hint));
    };
    let weight = table.optional("weight", Node::number)?.unwrap_or(1.0);
    checked(
        CurveForm::Conic { points: [start, apex, end], weight },
        table.get("weight").unwrap_or(node),
    )
}
