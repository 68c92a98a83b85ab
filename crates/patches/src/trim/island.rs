//! Gives each *island*, a set of faces that hang together, tolerances that suit its size.
//!
//! They follow the whole shape's diagonal, unless that would swallow the island: a screw a long way
//! from another, or a sliver by itself.

use glam::{DVec2, DVec3};
use patchlight_scene::Aabb;
use rayon::prelude::*;

use super::accuracy::{ACCURACY, Tolerances};
use super::border::{Borders, Bounded};
use super::chart::{Axis, Chart};
use super::interval::lerp;
use super::sew;
use crate::join::Sets;
use crate::tolerances;

/// An island counts as part of a shape that is at most this many times its size.
const MOST_SURROUNDINGS: f64 = 100.0;
/// An island of so few faces is measured inside them too: a ball is far larger than its stalk.
const FEW_FACES: usize = 8;
/// Finer tolerances may part an island into smaller ones, so they are set this often at most.
const MOST_ROUNDS: usize = 3;

/// `stated` is the distance within which the file takes two points for one.
pub(super) fn set_tolerances(borders: &mut Borders, faces: &mut [Bounded], stated: f64) {
    let used = borders.all.par_iter().with_min_len(64);
    let boxes: Vec<_> =
        used.map(|b| if b.uses > 0 { Aabb::of(b.samples()) } else { Aabb::EMPTY }).collect();
    let mut islands = vec![(0..faces.len()).collect::<Vec<_>>()];
    let size = measure(borders, &boxes, faces, &islands[0]).0.diagonal();
    let loose = sew::loose(borders);
    for round in 0..=MOST_ROUNDS {
        let mut is_finer = false;
        for island in &islands {
            let (bounds, width) = measure(borders, &boxes, faces, island);
            let tolerances = suiting(bounds, width, size, stated);
            for &face in island {
                is_finer |= tolerances.near < 0.1 * faces[face].tolerances.near;
                faces[face].tolerances = tolerances;
                for walk in faces[face].walks() {
                    borders.all[walk.border as usize].tolerances = tolerances;
                }
            }
        }
        if faces.len() == 1 || (round > 0 && (!is_finer || loose.is_empty())) {
            return;
        }
        islands = find(borders, faces, sew::welds(borders, &loose));
    }
}

fn suiting(bounds: Aabb, width: f64, shape_size: f64, stated: f64) -> Tolerances {
    // An island of no size has nothing to go by.
    let own = Some(bounds.diagonal()).filter(|&own| own > 0.0).unwrap_or(shape_size);
    let size = shape_size.min(MOST_SURROUNDINGS * own);
    // Below this, rounding takes over.
    let finest = tolerances::FINEST_LENGTH * bounds.min.abs().max(bounds.max.abs()).max_element();
    let fit = (ACCURACY * size).min((0.01 * width).max(tolerances::FINE_SHARE * ACCURACY * size));
    let fit = fit.max(finest.min(ACCURACY * shape_size));
    let near = stated.min(0.1 * width).max(10.0 * fit).min(1000.0 * fit);
    Tolerances { fit, near, size }
}

/// The faces of each island. `sets` has the vertices that are welded.
fn find(borders: &Borders, faces: &[Bounded], mut sets: Sets) -> Vec<Vec<usize>> {
    let vertices = |face: usize| faces[face].walks().flat_map(|walk| borders.ends(walk));
    for face in 0..faces.len() {
        vertices(face).zip(vertices(face).skip(1)).for_each(|(a, b)| sets.unite(a, b));
    }
    let key = |face: usize| (vertices(face).next().map(|vertex| sets.first(vertex)), face);
    let mut keys: Vec<_> = (0..faces.len()).map(key).collect();
    keys.sort_unstable();
    let islands = keys.chunk_by(|a, b| a.0.is_some() && a.0 == b.0);
    islands.map(|island| island.iter().map(|key| key.1).collect()).collect()
}

/// The box of some faces, and how far they reach from a straight line through them.
fn measure(borders: &Borders, boxes: &[Aabb], faces: &[Bounded], which: &[usize]) -> (Aabb, f64) {
    let faces = which.iter().map(|&face| &faces[face]);
    let walks = faces.clone().flat_map(Bounded::walks);
    let bounds =
        walks.clone().fold(Aabb::EMPTY, |all, walk| all.union(boxes[walk.border as usize]));
    if which.len() > FEW_FACES && bounds.diagonal() > 0.0 {
        return (bounds, bounds.diagonal());
    }
    let is_whole = |face: &&Bounded| bounds.diagonal() == 0.0 || may_be_whole(borders, face);
    let inside = faces.filter(is_whole).flat_map(surface_samples);
    let along = walks.flat_map(|walk| borders[walk.border].samples());
    let points: Vec<_> = along.chain(inside).filter(|point| point.is_finite()).collect();
    let furthest = |from: DVec3| {
        let distance = |point: &DVec3| point.distance_squared(from).to_bits();
        points.iter().copied().max_by_key(distance).unwrap_or_default()
    };
    let start = furthest(bounds.min);
    let way = (furthest(start) - start).normalize_or_zero();
    let width = points.iter().map(|&point| (point - start).cross(way).length()).fold(0.0, f64::max);
    (Aabb::of(points), width)
}

/// Whether a face may cover most of its surface without its borders showing it.
fn may_be_whole(borders: &Borders, face: &Bounded) -> bool {
    let is_closed = || {
        let bounds = Aabb::of(surface_samples(face).filter(|point| point.is_finite()));
        let rough = suiting(bounds, bounds.diagonal(), bounds.diagonal(), 0.0);
        let middles = face.walks().map(|walk| borders[walk.border].point(0.4));
        Chart::new(&face.face.surface, middles, rough).is_ok_and(|chart| chart.is_closed())
    };
    face.walks().next().is_none() || (face.face.loops.len() < 2 && is_closed())
}

/// A few points of a face's surface. None is finite unless its domain is.
fn surface_samples(face: &Bounded) -> impl Iterator<Item = DVec3> {
    let (surface, steps) = (&face.face.surface, [0.0, 0.3, 0.65]);
    let [u, v] = Axis::of(surface).map(|axis| axis.range);
    let row = move |s: f64| steps.map(|t| surface.point(DVec2::new(lerp(u, s), lerp(v, t))));
    steps.into_iter().flat_map(row)
}
