//! Copies of a surface that are joined to it, unlike instances.

use glam::{DAffine3, DMat3, DVec3, DVec4};
use patchlight_scene::{BezierPatch, Geometry};

use super::budget::Budget;
use super::node::Node;
use super::size;
use super::transform::{reflection, rotation};
use crate::source::Fault;

/// `geometry` and its images under the `symmetry` table in `node`.
pub(super) fn apply(
    node: Node<'_>,
    geometry: &Geometry,
    up: DVec3,
    budget: &mut Budget,
) -> Result<Vec<Geometry>, Fault> {
    let maps = read(node, up)?;
    budget.spend_points(maps.len().saturating_mul(size::of(geometry)), node)?;
    let moved = |map: DMat3| move |point: DVec4| (map * point.truncate()).extend(point.w);
    match geometry {
        Geometry::Patches(patches) => {
            let images = maps.iter().flat_map(|&map| {
                patches.iter().map(move |patch| match patch {
                    BezierPatch::Tensor(patch) => BezierPatch::Tensor(patch.map(moved(map))),
                    BezierPatch::Triangle(patch) => BezierPatch::Triangle(patch.map(moved(map))),
                })
            });
            Ok(vec![Geometry::Patches(images.collect())])
        }
        Geometry::Surface(surface) => {
            Ok(maps.iter().map(|&map| Geometry::Surface(surface.map(moved(map)))).collect())
        }
        Geometry::BetaSurface(surface) => {
            Ok(maps.iter().map(|&map| Geometry::BetaSurface(surface.map(moved(map)))).collect())
        }
        Geometry::Mesh(mesh) => {
            let image = |&map: &DMat3| {
                mesh.with_positions(mesh.positions().iter().map(|&p| map * p).collect())
            };
            maps.iter()
                .map(|map| image(map).map(Geometry::Mesh).map_err(|e| node.fault(e)))
                .collect()
        }
        // Only faces whose loops lie in the domain can be given a symmetry.
        Geometry::Brep(brep) => {
            let image = |&map: &DMat3| {
                let mut brep = brep.clone();
                for face in &mut brep.faces {
                    face.surface = face.surface.transformed(&DAffine3::from_mat3(map)).into();
                    face.reversed ^= map.determinant() < 0.0;
                }
                Geometry::Brep(brep)
            };
            Ok(maps.iter().map(image).collect())
        }
        _ => Err(node.fault("this kind of surface cannot have a symmetry")),
    }
}

/// The identity and the other maps: mirrors first, then turns of all that.
fn read(node: Node<'_>, up: DVec3) -> Result<Vec<DMat3>, Fault> {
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
