//! Copies of a surface that are joined to it, unlike instances.

use glam::{DMat3, DVec3};

use super::node::Node;
use super::transform::{reflection, rotation};
use crate::source::Fault;

/// The identity and the other maps: mirrors first, then turns of all that.
pub(super) fn read(node: Node<'_>, up: DVec3) -> Result<Vec<DMat3>, Fault> {
    let table = node.table_with(&["mirror", "turns", "axis"])?;
    let mut maps = vec![DMat3::IDENTITY];
    if let Some(node) = table.get("mirror") {
        let normals =
            node.direction().map(|n| vec![n]).or_else(|_| node.list_of(Node::direction))?;
        if normals.len() > 3 {
            return Err(node.expected("at most 3 mirrors"));
        }
        for normal in normals {
            maps.extend(maps.clone().into_iter().map(|map| reflection(normal) * map));
        }
    }
    let turns = table.optional("turns", |node| node.whole(1..=360))?.unwrap_or(1);
    let axis = table.optional("axis", Node::direction)?.unwrap_or(up);
    let turns = (0..turns).map(|i| rotation(axis, 360.0 * i as f64 / turns as f64));
    Ok(turns.flat_map(|turn| maps.iter().map(move |&map| turn * map)).collect())
}
