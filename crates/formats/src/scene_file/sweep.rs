//! Surfaces that are made from named curves.

use glam::DVec3;
use patchlight_scene::Geometry;
use patchlight_scene::construction::{Recipe, Sweep};

use super::document::Document;
use super::node::{Node, Table};
use crate::source::Fault;

const MAX_SECTIONS: usize = 1000;
/// About how many rows of a sweep each control point of its rail brings.
const ROWS_A_RAIL_POINT: usize = 96;

/// Carries the profile around the axis, along a circle or along another `section`.
pub(super) fn revolve(table: Table<'_>, file: &mut Document<'_, '_, '_>) -> Result<Recipe, Fault> {
    let axis = table.optional("axis", Node::direction)?.unwrap_or(file.up);
    let profile = file.use_curve(table.require("profile")?)?;
    let Some(section) = table.optional("section", |node| file.use_curve(node))? else {
        let angle = table.optional("angle", angle)?.unwrap_or(360.0);
        return Ok(Recipe::Swept(Sweep::Revolve { axis, angle }, vec![profile]));
    };
    if table.get("angle").is_some() {
        return Err(table.key("angle").fault("give either `section` or `angle`, not both"));
    }
    Ok(Recipe::Swept(Sweep::Swing { axis }, vec![profile, section]))
}

fn angle(node: Node<'_>) -> Result<f64, Fault> {
    let angle = node.number_in(-360.0..=360.0)?;
    if angle == 0.0 { Err(node.expected("an angle other than 0")) } else { Ok(angle) }
}

pub(super) fn extrude(table: Table<'_>, file: &mut Document<'_, '_, '_>) -> Result<Recipe, Fault> {
    let profile = file.use_curve(table.require("profile")?)?;
    let node = table.require("offset")?;
    let offset = node.vector()?;
    if offset == DVec3::ZERO {
        return Err(node.fault("the offset cannot be zero"));
    }
    Ok(Recipe::Swept(Sweep::Extrude { offset }, vec![profile]))
}

pub(super) fn ruled(table: Table<'_>, file: &mut Document<'_, '_, '_>) -> Result<Recipe, Fault> {
    let node = table.require("curves")?;
    let curves = node.list_of(|name| file.use_curve(name))?;
    if curves.len() != 2 {
        let fault = node.expected("the names of 2 curves");
        return Err(fault.hint("kind = \"loft\" passes through any number of curves"));
    }
    let align = table.optional("align", Node::boolean)?.unwrap_or(false);
    Ok(Recipe::Swept(Sweep::Ruled { align }, curves))
}

pub(super) fn loft(table: Table<'_>, file: &mut Document<'_, '_, '_>) -> Result<Recipe, Fault> {
    let node = table.require("curves")?;
    let curves = node.list_of(|name| file.use_curve(name))?;
    if !(2..=MAX_SECTIONS).contains(&curves.len()) {
        return Err(node.expected(&format!("the names of 2 to {MAX_SECTIONS} curves")));
    }
    Ok(Recipe::Swept(Sweep::Loft, curves))
}

pub(super) fn rail(table: Table<'_>, file: &mut Document<'_, '_, '_>) -> Result<Recipe, Fault> {
    let profile = file.use_curve(table.require("profile")?)?;
    Ok(Recipe::Swept(Sweep::Rail, vec![profile, file.use_curve(table.require("rail")?)?]))
}

/// Follows a recipe. A surface whose size is a product is counted before it is made.
pub(super) fn surface(
    recipe: &Recipe,
    table: Table<'_>,
    file: &mut Document<'_, '_, '_>,
) -> Result<Geometry, Fault> {
    let curves = recipe.sources().iter().filter_map(|source| source.form.spline().ok());
    let sizes = curves.map(|curve| curve.points().len());
    let foreseen = match recipe {
        Recipe::Swept(Sweep::Swing { .. }, _) => sizes.fold(1, usize::saturating_mul),
        Recipe::Swept(Sweep::Rail, _) => sizes.fold(ROWS_A_RAIL_POINT, usize::saturating_mul),
        Recipe::Swept(Sweep::Loft, curves) => sizes.sum::<usize>().saturating_mul(curves.len()),
        _ => 0,
    };
    file.library.budget.spend_points(foreseen, table.node)?;
    let geometry = recipe.geometry().map_err(|error| table.node.fault(error))?;
    file.library
        .budget
        .spend_points(geometry.point_count().saturating_sub(foreseen), table.node)?;
    Ok(geometry)
}
