use glam::{DAffine3, DMat3, DMat4, DVec3, DVec4};

use super::node::{Node, Table};
use crate::limits::MAX_INSTANCES;
use crate::source::Fault;

/// The keys of a transform, in the order in which they apply.
pub(super) const KEYS: [&str; 5] = ["matrix", "scale", "mirror", "rotate", "translate"];

/// The transform that the [`KEYS`] of `table` describe.
pub(super) fn read(table: Table<'_>) -> Result<DAffine3, Fault> {
    let linear = [
        table.optional("scale", scale)?,
        table.optional("mirror", |node| node.direction().map(reflection))?,
        table.optional("rotate", rotate)?,
    ];
    let linear = linear.into_iter().flatten().fold(DMat3::IDENTITY, |before, next| next * before);
    let translation = table.optional("translate", Node::vector)?.unwrap_or_default();
    let first = table.optional("matrix", matrix)?.unwrap_or_default();
    checked(DAffine3::from_mat3_translation(linear, translation) * first, table.node)
}

/// Refuses a transform that cannot be inverted.
pub(super) fn checked(transform: DAffine3, node: Node<'_>) -> Result<DAffine3, Fault> {
    if transform.is_finite() && transform.matrix3.determinant().is_normal() {
        Ok(transform)
    } else {
        Err(node.fault("the transform flattens everything, or is too large to compute"))
    }
}

fn scale(node: Node<'_>) -> Result<DMat3, Fault> {
    node.number().map(DVec3::splat).or_else(|_| node.vector()).map(DMat3::from_diagonal)
}

fn rotate(node: Node<'_>) -> Result<DMat3, Fault> {
    if node.table().is_ok() {
        let table = node.table_with(&["axis", "angle"])?;
        return Ok(rotation(
            table.require("axis")?.direction()?,
            table.require("angle")?.number()?,
        ));
    }
    let [x, y, z] = node.numbers("[x, y, z] in degrees, or { axis = \"z\", angle = 30 }")?;
    Ok(rotation(DVec3::Z, z) * rotation(DVec3::Y, y) * rotation(DVec3::X, x))
}

pub(super) fn matrix(node: Node<'_>) -> Result<DAffine3, Fault> {
    let rows = node.list_of(|row| row.numbers("a row [a, b, c, translation]").map(DVec4::from))?;
    match rows[..] {
        [x, y, z] | [x, y, z, DVec4::W] => {
            Ok(DAffine3::from_mat4(DMat4::from_cols(x, y, z, DVec4::W).transpose()))
        }
        _ => Err(node.expected("3 rows").hint("a fourth row is allowed if it is [0, 0, 0, 1]")),
    }
}

/// The mirror in the plane through the origin with this unit normal.
pub(super) fn reflection(normal: DVec3) -> DMat3 {
    from_images(|v| v.reflect(normal))
}

/// A turn about a unit axis. Quarter turns about a coordinate axis are exact.
pub(super) fn rotation(axis: DVec3, degrees: f64) -> DMat3 {
    let (mut sin, mut cos) = (degrees % 360.0).to_radians().sin_cos();
    if degrees % 90.0 == 0.0 {
        (sin, cos) = (sin.round(), cos.round());
    }
    from_images(|v| {
        let along = v.project_onto_normalized(axis);
        along + cos * (v - along) + sin * axis.cross(v)
    })
}

fn from_images(image: impl Fn(DVec3) -> DVec3) -> DMat3 {
    DMat3::from_cols(image(DVec3::X), image(DVec3::Y), image(DVec3::Z))
}

/// How many copies there are, and the step from each to the next.
pub(super) fn repeat(node: Node<'_>) -> Result<(usize, DAffine3), Fault> {
    let table = node.table_with(&[&["count"][..], &KEYS].concat())?;
    Ok((table.require("count")?.whole(1..=MAX_INSTANCES)?, read(table)?))
}
