//! Tells the meshes that only repeat a part's exact bodies from those that add to them.

use glam::{DVec2, DVec3, I64Vec3};
use patchlight_scene::brep::Brep;
use patchlight_scene::{Aabb, Mesh};
use rustc_hash::FxHashMap;

/// Meshes are often written with the digits of single precision. As a share of their diagonal.
const NEAR: f64 = 1e-4;

/// For each mesh, whether it is a copy. An exact body is copied if nearly all its vertices are among
/// those of the meshes, and then by every mesh that has one of them.
pub(super) fn find<'a>(meshes: &[&Mesh], exact: impl Iterator<Item = &'a Brep>) -> Vec<bool> {
    let points = meshes.iter().flat_map(|mesh| mesh.positions());
    let step = NEAR * Aabb::of(points.copied()).diagonal();
    let cell =
        |point: DVec3| (point / step).clamp(DVec3::splat(-1e18), DVec3::splat(1e18)).as_i64vec3();
    let mut owners = FxHashMap::<_, Vec<usize>>::default();
    for (index, mesh) in meshes.iter().enumerate() {
        for &point in mesh.positions() {
            let list = owners.entry(cell(point)).or_default();
            list.extend((list.last() != Some(&index)).then_some(index));
        }
    }
    let near = |point: DVec3| {
        let around = (0..27).map(move |k| cell(point) + I64Vec3::new(k % 3, k / 3 % 3, k / 9) - 1);
        around.filter_map(|cell| owners.get(&cell)).flatten()
    };
    let mut are_copies = vec![false; meshes.len()];
    for brep in exact {
        // A whole ball or torus has no vertex, but its mesh starts where its parameters do.
        let starts = brep.faces.iter().filter(|_| brep.vertices.is_empty());
        let points =
            brep.vertices.iter().copied().chain(starts.map(|f| f.surface.point(DVec2::ZERO)));
        let met = points.clone().filter(|&point| near(point).next().is_some());
        if 10 * met.clone().count() >= 9 * points.count() {
            met.flat_map(near).for_each(|&index| are_copies[index] = true);
        }
    }
    are_copies
}
