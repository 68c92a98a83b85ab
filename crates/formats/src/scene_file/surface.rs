use patchlight_scene::construction::Recipe;
use patchlight_scene::{BezierPatch, Geometry};
use patchlight_spline::{BSplineSurface, TensorPatch, TrianglePatch};

use self::Reader::{Given, Swept};
use super::document::Document;
use super::node::{Node, Table};
use super::{beta, brep, mesh, spline, sweep, trim};
use crate::source::Fault;

#[derive(Clone, Copy)]
enum Reader {
    Given(fn(Table<'_>, &mut Document<'_, '_, '_>) -> Result<Geometry, Fault>),
    Swept(fn(Table<'_>, &mut Document<'_, '_, '_>) -> Result<Recipe, Fault>),
}

/// Each kind with its own keys and its reader.
const KINDS: [(&str, (&[&str], Reader)); 12] = [
    ("bezier", (&["points", "patches"], Given(|table, _| patches(table, tensor)))),
    ("triangle", (&["points", "patches"], Given(|table, _| patches(table, triangle)))),
    ("bspline", (&["points", "degree", "knots"], Given(|table, _| bspline(table)))),
    ("beta", (beta::KEYS, Given(|table, _| beta::surface(table)))),
    ("revolve", (&["profile", "section", "axis", "angle"], Swept(sweep::revolve))),
    ("extrude", (&["profile", "offset"], Swept(sweep::extrude))),
    ("ruled", (&["curves", "align"], Swept(sweep::ruled))),
    ("loft", (&["curves"], Swept(sweep::loft))),
    ("sweep", (&["profile", "rail"], Swept(sweep::rail))),
    ("mesh", (mesh::KEYS, Given(|table, _| mesh::read(table)))),
    ("plane", (&["origin", "axes"], Given(trim::plane))),
    ("brep", (brep::KEYS, Given(brep::read))),
];

/// Reads a `[surface.NAME]` table, but for its name, material and symmetry. A surface that is made
/// from curves comes with its recipe.
pub(super) fn read(
    table: Table<'_>,
    document: &mut Document<'_, '_, '_>,
) -> Result<(Geometry, Option<Recipe>), Fault> {
    let (keys, reader) = super::node::kind(table, &KINDS)?;
    let more: &[&str] = if keys == brep::KEYS { &[] } else { &["symmetry", "outline", "holes"] };
    table.allow(&[keys, &["kind", "name", "material"], more].concat())?;
    let (geometry, recipe) = match reader {
        Given(read) => (read(table, document)?, None),
        Swept(read) => {
            let recipe = read(table, document)?;
            (sweep::surface(&recipe, table, document)?, Some(recipe))
        }
    };
    match geometry {
        Geometry::Brep(_) => Ok((geometry, recipe)),
        whole => Ok((trim::apply(whole, table, document)?, recipe)),
    }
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
    let (degrees, knots) = (spline::pair(table.get("degree"))?, spline::pair(table.get("knots"))?);
    let u = spline::knots(degrees[0], knots[0], rows.len(), node)?;
    let v = spline::knots(degrees[1], knots[1], rows[0].len(), node)?;
    let rows = rows.iter().cycle().take(u.point_count());
    let points = rows.flat_map(|row| row.iter().copied().cycle().take(v.point_count())).collect();
    BSplineSurface::new([u, v], points).map(Geometry::Surface).map_err(|error| node.fault(error))
}
