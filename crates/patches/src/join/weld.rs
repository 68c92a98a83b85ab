//! Gives corners that coincide one index.

use std::hash::BuildHasher;
use std::ops::ControlFlow;

use glam::DVec3;
use patchlight_scene::Aabb;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::point_tree::{Item, PointTree};
use super::sets::Sets;
use super::tolerance::Tolerance;
use crate::Patch;

/// Sets the corner indices of all patches, and returns the points in order of first use.
pub(super) fn corners(patches: &mut [Patch], tolerances: &[Tolerance]) -> Vec<DVec3> {
    let (points, gaps) = merge_by_cell(patches, tolerances);
    let mut sets = Sets::new(points.len());
    merge_neighbours(&points, &gaps, &mut sets);
    for (patch, tolerance) in patches.iter().zip(tolerances) {
        for side in (0..4).filter(|&side| tolerance.poles[side]) {
            let [start, end] = patch.side_corners(side);
            sets.unite(start, end);
        }
    }

    let mut corners = Vec::new();
    let mut numbers = Vec::with_capacity(points.len());
    for (id, &point) in (0..).zip(&points) {
        let first = sets.first(id);
        if first == id {
            numbers.push(corners.len() as u32);
            corners.push(point);
        } else {
            numbers.push(numbers[first as usize]);
        }
    }
    for patch in patches {
        patch.corners = patch.corners.map(|id| numbers[id as usize]);
    }
    corners
}

/// Merges corners that fall in one cell of a grid finer than their tolerance. That is nearly all
/// the welding there is to do, at one look-up a corner. Returns the points and their tolerances.
fn merge_by_cell(patches: &mut [Patch], tolerances: &[Tolerance]) -> (Vec<DVec3>, Vec<f64>) {
    let (mut points, mut gaps) = (Vec::<DVec3>::new(), Vec::<f64>::new());
    let mut cells = FxHashMap::with_capacity_and_hasher(patches.len(), FxBuildHasher);
    for (patch, &Tolerance { gap, .. }) in patches.iter_mut().zip(tolerances) {
        // A power of two, so that patches with similar tolerances use the same grid.
        let cell_size = f64::from_bits(gap.to_bits() & f64::INFINITY.to_bits()) / 2.0;
        patch.corners = [0, 1, 2, 3].map(|corner| {
            let point = patch.corner_point(corner);
            // The shift keeps round numbers away from the walls of the cells.
            let cell = (point / cell_size + 0.382).as_i64vec3();
            let fresh = points.len() as u32;
            let id =
                *cells.entry(FxBuildHasher.hash_one((cell, cell_size.to_bits()))).or_insert(fresh);
            if id != fresh && points[id as usize].distance(point) <= gap.min(gaps[id as usize]) {
                return id;
            }
            points.push(point);
            gaps.push(gap);
            fresh
        });
    }
    (points, gaps)
}

/// Merges the points that a cell wall or a different grid kept apart.
fn merge_neighbours(points: &[DVec3], gaps: &[f64], sets: &mut Sets) {
    let tree = PointTree::new((0..).zip(points.iter().copied()));
    let search = |item: &Item, found: &mut dyn FnMut(u32) -> ControlFlow<()>| {
        let gap = gaps[item.id as usize];
        tree.search(Aabb::of([item.point]), gap, |other| {
            let touches = other.id != item.id
                && other.point.distance(item.point) <= gap.min(gaps[other.id as usize]);
            if touches { found(other.id) } else { ControlFlow::Continue(()) }
        })
    };
    let has_neighbour = |item: &&Item| search(item, &mut |_| ControlFlow::Break(())).is_break();
    let crowded: Vec<_> = tree.items().par_iter().filter(has_neighbour).collect();
    for item in crowded {
        let _ = search(item, &mut |other| {
            sets.unite(item.id, other);
            ControlFlow::Continue(())
        });
    }
}
