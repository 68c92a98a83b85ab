//! The keys that describe each kind of geometry.
//!
//! Nothing here knows of the rest of the file but its materials, and each value parses by itself as a
//! `toml_edit::Value`, so one table of an existing file can be rewritten in place.

use std::{io, slice};

use glam::DVec4;
use patchlight_scene::{BezierPatch, Boundary, Creasing, Geometry, Mesh, Smoothing};
use patchlight_spline::{BSpline, BSplineSurface, BetaBasis, BetaShape, Knots};

use super::value::{self, Keys};

/// The content of one `[section.NAME]`. The first key is `kind`.
pub(super) struct Table {
    pub(super) section: &'static str,
    pub(super) keys: Keys,
}

impl Table {
    fn new(section: &'static str, kind: &str, mut keys: Keys) -> Self {
        keys.insert(0, ("kind", value::string(kind)));
        Self { section, keys }
    }
}

/// One table, but two for a mixture of tensor and triangular patches, and none for nothing.
pub(super) fn tables(geometry: &Geometry, materials: &[String]) -> io::Result<Vec<Table>> {
    Ok(match geometry {
        Geometry::Patches(all) => patches(all)?,
        Geometry::Surface(spline) => vec![surface(spline)?],
        Geometry::Curve(spline) => vec![curve(spline)?],
        Geometry::BetaSurface(spline) => {
            let points = value::rows(spline.points().chunks(spline.counts()[1]))?;
            vec![beta("surface", spline.bases(), points)?]
        }
        Geometry::BetaCurve(spline) => {
            vec![beta("curve", slice::from_ref(spline.basis()), value::points(spline.points())?)?]
        }
        Geometry::Mesh(polygons) if polygons.face_count() == 0 => Vec::new(),
        Geometry::Mesh(polygons) => vec![mesh(polygons)?],
        Geometry::Brep(brep) if brep.faces.is_empty() => Vec::new(),
        Geometry::Brep(brep) => {
            vec![Table::new("surface", "brep", super::brep::keys(brep, materials)?)]
        }
        _ => return Err(io::Error::other("a scene file cannot hold this kind of geometry")),
    })
}

fn patches(patches: &[BezierPatch]) -> io::Result<Vec<Table>> {
    let (mut tensors, mut triangles) = (Vec::new(), Vec::new());
    for patch in patches {
        match patch {
            BezierPatch::Tensor(patch) => {
                tensors.push(value::rows(patch.points().chunks(patch.degrees()[1] + 1))?);
            }
            BezierPatch::Triangle(patch) => {
                let (mut rest, lengths) = (patch.points(), (1..=patch.degree() + 1).rev());
                triangles.push(value::rows(lengths.filter_map(|n| rest.split_off(..n)))?);
            }
        }
    }
    let table = |(kind, mut nets): (_, Vec<_>)| {
        let key = match nets.len() {
            0 => return None,
            1 => ("points", nets.pop()?),
            _ => ("patches", value::list(nets)),
        };
        Some(Table::new("surface", kind, vec![key]))
    };
    Ok([("bezier", tensors), ("triangle", triangles)].into_iter().filter_map(table).collect())
}

fn curve(curve: &BSpline<DVec4>) -> io::Result<Table> {
    let points = curve.points();
    let (knots, count) = knots(curve.knots(), |period| repeats(points, period))?;
    let degree = curve.knots().degree().to_string();
    let points = value::points(&points[..count])?;
    Ok(Table::new(
        "curve",
        "bspline",
        vec![("degree", degree), ("knots", knots), ("points", points)],
    ))
}

fn surface(surface: &BSplineSurface<DVec4>) -> io::Result<Table> {
    let [u, v] = surface.knots();
    let rows: Vec<_> = surface.points().chunks(v.point_count()).collect();
    let (u_knots, height) = knots(u, |period| repeats(&rows, period))?;
    let (v_knots, width) = knots(v, |period| rows.iter().all(|row| repeats(row, period)))?;
    let keys = vec![
        ("degree", value::pair([u, v].map(|knots| knots.degree().to_string()))),
        ("knots", value::pair([u_knots, v_knots])),
        ("points", value::rows(rows[..height].iter().map(|row| &row[..width]))?),
    ];
    Ok(Table::new("surface", "bspline", keys))
}

/// The knots, by name where they have one, and how many points to write with them.
fn knots(knots: &Knots, repeats_after: impl Fn(usize) -> bool) -> io::Result<(String, usize)> {
    let (degree, count) = (knots.degree(), knots.point_count());
    Ok(if Knots::clamped(degree, count).as_ref() == Ok(knots) {
        (value::string("clamped"), count)
    } else if Knots::uniform(degree, count).as_ref() != Ok(knots) {
        (value::numbers(knots.values())?, count)
    } else if count - degree >= 2 && repeats_after(count - degree) {
        (value::string("periodic"), count - degree)
    } else {
        (value::string("floating"), count)
    })
}

fn repeats<T: PartialEq>(items: &[T], period: usize) -> bool {
    items.starts_with(&items[period..])
}

/// A Beta-spline with one basis for each direction.
fn beta(section: &'static str, bases: &[BetaBasis], points: String) -> io::Result<Table> {
    let each = |write: &dyn Fn(&BetaBasis) -> io::Result<String>| {
        let values = bases.iter().map(write).collect::<io::Result<Vec<_>>>()?;
        io::Result::Ok(<[String; 2]>::try_from(values).map_or_else(|one| one.concat(), value::pair))
    };
    let mut keys = vec![
        ("degree", each(&|basis| Ok(basis.degree().to_string()))?),
        ("closed", each(&|basis| Ok(basis.is_closed().to_string()))?),
        ("bias", each(&|basis| shapes(basis, BetaShape::bias))?),
    ];
    if bases.iter().any(|basis| basis.degree() > 2) {
        keys.push(("tension", each(&|basis| shapes(basis, BetaShape::tension))?));
    }
    keys.push(("points", points));
    Ok(Table::new(section, "beta", keys))
}

/// One number if `part` is the same at every knot, or else a list.
fn shapes(basis: &BetaBasis, part: fn(BetaShape) -> f64) -> io::Result<String> {
    let values: Vec<_> = basis.shapes().iter().copied().map(part).collect();
    if repeats(&values, 1) { value::number(values[0]) } else { value::numbers(&values) }
}

fn mesh(mesh: &Mesh) -> io::Result<Table> {
    let points = mesh.positions().iter().map(|&point| value::vector(point));
    let points = value::list(points.collect::<io::Result<Vec<_>>>()?);
    let faces = value::list(mesh.faces().map(|face| value::list(face.iter().map(u32::to_string))));
    let mut keys = vec![("points", points), ("faces", faces)];
    if mesh.smoothing() != Smoothing::None {
        keys.insert(0, ("smooth", value::string(mesh.smoothing().name())));
    }
    if !mesh.texture_points().is_empty() {
        let points = mesh.texture_points().iter().map(|point| value::tuple(&point.to_array()));
        keys.push(("texture_points", value::list(points.collect::<io::Result<Vec<_>>>()?)));
        let mut indices = mesh.texture_indices().iter().map(u32::to_string);
        keys.push((
            "texture_faces",
            value::list(mesh.faces().map(|face| value::list(indices.by_ref().take(face.len())))),
        ));
    }
    let entry = |points: &[u32], sharpness: f64| {
        Ok(format!(
            "{{ points = {points:?}, sharpness = {} }}",
            value::number(sharpness.min(10.0))?
        ))
    };
    let creases = mesh.creases().iter().map(|(ends, sharpness)| entry(ends, *sharpness));
    let corners =
        mesh.sharp_vertices().iter().map(|&(point, sharpness)| entry(&[point], sharpness));
    let lists: [io::Result<Vec<_>>; 2] = [creases.collect(), corners.collect()];
    for (key, entries) in ["creases", "corners"].into_iter().zip(lists) {
        keys.extend(
            Some(entries?).filter(|all| !all.is_empty()).map(|all| (key, value::list(all))),
        );
    }
    keys.extend(
        (!mesh.holes().is_empty())
            .then(|| ("hole_faces", value::list(mesh.holes().iter().map(u32::to_string)))),
    );
    let boundary = Boundary::NAMED
        .into_iter()
        .find(|&(_, rule)| rule == mesh.rules().boundary && rule != Boundary::default());
    keys.extend(boundary.map(|(name, _)| ("boundary", value::string(name))));
    keys.extend(
        (mesh.rules().creasing == Creasing::Chaikin)
            .then(|| ("creasing", value::string("chaikin"))),
    );
    Ok(Table::new("surface", "mesh", keys))
}
