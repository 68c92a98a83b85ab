//! Surfaces that are made from named curves.

use glam::{DVec3, DVec4};
use patchlight_scene::Geometry;
use patchlight_spline::{BSpline, BSplineSurface, Error};

use super::document::Document;
use super::node::{Node, Table};
use crate::source::Fault;

/// Carries the profile around the axis, along a circle or along another `section`.
pub(super) fn revolve(
    table: Table<'_>,
    file: &mut Document<'_, '_, '_>,
) -> Result<Geometry, Fault> {
    let axis = table.optional("axis", Node::direction)?.unwrap_or(file.up);
    let profile = file.use_curve(table.require("profile")?)?;
    let Some(section) = table.optional("section", |node| file.use_curve(node))? else {
        let angle = table.optional("angle", angle)?.unwrap_or(360.0).to_radians();
        return finish(BSplineSurface::revolution(&profile, DVec3::ZERO, axis, angle), table, file);
    };
    if table.get("angle").is_some() {
        return Err(table.key("angle").fault("give either `section` or `angle`, not both"));
    }
    let count = profile.points().len().saturating_mul(section.points().len());
    file.library.budget.spend_points(count, table.node)?;
    swung(&profile, &section, axis).map(Geometry::Surface).map_err(|error| table.node.fault(error))
}

fn angle(node: Node<'_>) -> Result<f64, Fault> {
    let angle = node.number_in(-360.0..=360.0)?;
    if angle == 0.0 { Err(node.expected("an angle other than 0")) } else { Ok(angle) }
}

fn swung(
    profile: &BSpline<DVec4>,
    section: &BSpline<DVec4>,
    axis: DVec3,
) -> Result<BSplineSurface<DVec4>, Error> {
    let carry = |around: DVec4, point: DVec4| {
        let along = point.truncate().project_onto_normalized(axis);
        let out = point.truncate() - along;
        (around.w * along + around.x * out + around.y * axis.cross(out)).extend(around.w * point.w)
    };
    let rows = section.points().iter();
    let points = rows.flat_map(|&a| profile.points().iter().map(move |&p| carry(a, p))).collect();
    BSplineSurface::new([section.knots().clone(), profile.knots().clone()], points)
}

pub(super) fn extrude(
    table: Table<'_>,
    file: &mut Document<'_, '_, '_>,
) -> Result<Geometry, Fault> {
    let profile = file.use_curve(table.require("profile")?)?;
    let node = table.require("offset")?;
    let offset = node.vector()?;
    if offset == DVec3::ZERO {
        return Err(node.fault("the offset cannot be zero"));
    }
    finish(BSplineSurface::extrusion(&profile, offset), table, file)
}

pub(super) fn ruled(table: Table<'_>, file: &mut Document<'_, '_, '_>) -> Result<Geometry, Fault> {
    let node = table.require("curves")?;
    let [first, second] = &node.list_of(|name| file.use_curve(name))?[..] else {
        return Err(node.expected("the names of 2 curves"));
    };
    finish(BSplineSurface::ruled(first, second), table, file)
}

/// Counts a surface whose size is a small multiple of its curves'.
fn finish(
    surface: Result<BSplineSurface<DVec4>, Error>,
    table: Table<'_>,
    file: &mut Document<'_, '_, '_>,
) -> Result<Geometry, Fault> {
    let surface = surface.map_err(|error| table.node.fault(error))?;
    file.library.budget.spend_points(surface.points().len(), table.node)?;
    Ok(Geometry::Surface(surface))
}
