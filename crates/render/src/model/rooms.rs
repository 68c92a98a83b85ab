//! How much room the faces leave beside each border. One with too little in a view is not drawn.

use glam::DVec3;
use patchlight_patches::{Patch, PatchShape};
use patchlight_scene::Aabb;
use patchlight_spline::project;
use rustc_hash::FxHashMap;

use crate::layout::USE_ROOM_SHIFT;

#[derive(Clone, Copy)]
struct Face {
    area: f64,
    perimeter: f64,
    bounds: Aabb,
}

/// For each edge, the code that `Use::room` in `heap.wgsl` describes.
///
/// A border shows while one face beside it is wide and neither is tiny. So a thin plate keeps its
/// outline, and loses the rims of its small holes. A face's width is twice its area over its
/// perimeter, which is exact for a long strip.
pub(super) fn of_edges(shape: &PatchShape) -> Vec<u8> {
    let borders = |patch: &Patch| {
        let uses = [0, 1, 2, 3].map(|side| shape.side(patch, side)).into_iter().flatten();
        uses.map(|edge_use| edge_use.edge as usize).filter(|&edge| shape.edges[edge].is_border)
    };
    let mut codes = vec![0; shape.edges.len()];
    if !shape.edges.iter().any(|edge| edge.is_border) {
        return codes;
    }
    let mut faces = FxHashMap::default();
    for patch in shape.patches.iter().filter(|patch| !patch.is_curve()) {
        let empty = Face { area: 0.0, perimeter: 0.0, bounds: Aabb::EMPTY };
        let face = faces.entry((patch.object, patch.face)).or_insert(empty);
        face.area += net_area(patch);
        face.bounds = face.bounds.union(Aabb::of(patch.net.points().iter().copied().map(project)));
        for edge in borders(patch) {
            let [start, end] = shape.edges[edge].corners.map(|k| shape.corners[k as usize]);
            face.perimeter += start.distance(end);
        }
    }
    let mut sides = vec![(0.0, f64::INFINITY); shape.edges.len()];
    for patch in shape.patches.iter().filter(|patch| !patch.is_curve()) {
        let Face { area, perimeter, bounds } = faces[&(patch.object, patch.face)];
        for edge in borders(patch) {
            let (widest, smallest): &mut (f64, f64) = &mut sides[edge];
            *widest = widest.max(2.0 * area / perimeter);
            *smallest = smallest.min(bounds.diagonal());
            let half_octaves = 2.0 * (2.0 * shape.bounds.diagonal() / widest.min(*smallest)).log2();
            codes[edge] = (half_octaves.round() as u32).clamp(1, u32::MAX >> USE_ROOM_SHIFT) as u8;
        }
    }
    codes
}

/// The area of the control net, which is near the patch's.
fn net_area(patch: &Patch) -> f64 {
    let [m, n] = patch.net.degrees();
    let at = |i: usize, j: usize| -> DVec3 { project(patch.net.points()[i * (n + 1) + j]) };
    let cell = |i, j| (at(i + 1, j + 1) - at(i, j)).cross(at(i, j + 1) - at(i + 1, j)).length();
    0.5 * (0..m).flat_map(|i| (0..n).map(move |j| cell(i, j))).sum::<f64>()
}
