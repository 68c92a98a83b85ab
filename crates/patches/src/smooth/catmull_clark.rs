//! The Catmull-Clark limit surface as bicubic patches.
//!
//! A quadrilateral with four regular corners is one exact patch, or beside a semi-sharp crease
//! a few exact strips. The other faces are subdivided,
//! which leaves ever smaller ones round each irregular vertex, until the patches of those are close
//! enough to the limit to stay as a *cap*.
//!
//! ```text
//! ┌───────┬───────┐
//! │       │       │
//! ├───┬───┤       │
//! ├─┬─┤   │       │     ● an irregular vertex, in its part of the cap
//! ●─┴─┴───┴───────┘
//! ```

mod cap;
mod corner;
mod level;
mod net;
mod ridge;
mod rules;

use glam::DVec3;
use patchlight_scene::Aabb;
use patchlight_spline::TensorPatch;
use rayon::prelude::*;

use self::corner::Corner;
use self::level::{GRAIN, Level};
use super::cage::Cage;
use crate::Patch;
use crate::complex::{CellComplex, Coedge};
use crate::tolerances;

/// Caps stay at this depth whatever their error. Sound cages never get here.
const MAX_DEPTH: usize = 24;
/// The size is rounded down to one of this many steps in a doubling, so that most edits keep it.
const SIZE_STEPS: f64 = 16.0;

pub(super) fn patches(cage: &Cage) -> CellComplex {
    patches_of(cage, (0..cage.face_count()).collect()).0
}

/// The patches of some faces, ascending, and the size that their caps are judged by. They are those
/// of the whole cage wherever all the faces round their own are given too.
pub(super) fn patches_of(cage: &Cage, faces: Vec<u32>) -> (CellComplex, f64) {
    let (mut complex, mut level) = (CellComplex::default(), Level::of(cage, faces));
    let size = size(&level);
    for depth in 0.. {
        let is_irregular = |half| !level.corner(half).is_regular;
        let rough = level.faces_with(is_irregular);
        let (mut finer, children) = level.subdivided(&rough);
        let stays = |vertex| {
            depth == MAX_DEPTH
                || (depth >= level.cage.least_depth()
                    && cap::fits(&level, vertex, &finer, &children, size))
        };
        let is_settled = |(vertex, corner): (usize, &Corner)| {
            !level.is_open[vertex] || corner.is_regular || stays(vertex as u32)
        };
        let settled: Vec<_> =
            level.corners.par_iter().enumerate().with_min_len(GRAIN).map(is_settled).collect();
        let split = level.faces_with(|half| !settled[level.cage.origin(half) as usize]);
        let mut whole = level.open.clone();
        let mut rest = split.iter().peekable();
        whole.retain(|face| rest.next_if_eq(&face).is_none());
        let ridges: Vec<_> =
            whole.iter().filter_map(|&face| ridge::side_of(&level, face)).collect();
        whole.retain(|&face| ridges.is_empty() || ridge::side_of(&level, face).is_none());
        lay(&mut complex, &level, &whole);
        for first in ridges {
            lay_strips(&mut complex, &level, first, &mut finer.path_count);
        }
        if split.is_empty() {
            complex.path_lengths = vec![1.0; finer.path_count as usize];
            break;
        }
        let quarters = split.iter().flat_map(|&face| level.cage.face(face));
        finer.open_only(quarters.map(|half| children[half as usize]).collect());
        level = finer;
    }
    (complex, size)
}

/// The diagonal of the surface, which may be much smaller than its cage, from below: by the limits of
/// the vertices that reach farthest towards the sides and corners of a cube. It stays clear of rounding.
fn size(top: &Level) -> f64 {
    let points = &top.cage.points;
    let diagonals = [1.0, -1.0].map(|y| [1.0, -1.0].map(|z| DVec3::new(1.0, y, z)));
    let directions = DVec3::AXES.iter().chain(diagonals.as_flattened()).flat_map(|&d| [d, -d]);
    let farthest = |direction: DVec3| {
        let heights = points.iter().map(|point| point.dot(direction)).zip(0..);
        Some(heights.reduce(|best, next| if next.0 > best.0 { next } else { best })?.1)
    };
    let vertices: Vec<u32> = directions.filter_map(farthest).collect();
    let cage = Aabb::of(vertices.iter().map(|&vertex| points[vertex as usize]));
    let least = (0.01 * cage.diagonal()).max(tolerances::SAME_VALUE * cage.center().length());
    let diagonal = Aabb::of(vertices.iter().map(|&vertex| top.limit(vertex))).diagonal().max(least);
    ((SIZE_STEPS * diagonal.log2()).floor() / SIZE_STEPS).exp2()
}

/// Adds a patch for each of `faces`. Nodes of different levels become one along their paths.
fn lay(complex: &mut CellComplex, level: &Level, faces: &[u32]) {
    let (cage, first_node) = (&*level.cage, complex.nodes.len() as u32);
    let node = |half: u32| first_node + cage.origin(half);
    complex.nodes.extend(level.corners.iter().map(|corner| corner.limit));
    complex.coedges.reserve(4 * faces.len());
    for (cell, &face) in (complex.patches.len() as u32..).zip(faces) {
        complex.coedges.extend((0..).zip(cage.face(face)).map(|(side, half)| {
            let (path, [from, to]) = level.courses[half as usize];
            let ends = [(from, node(half)), (to, node(cage.next(half)))];
            Coedge { cell, side, start: 0.0, path: Some(path), ends }
        }));
    }
    complex.patches.par_extend(faces.par_iter().with_min_len(GRAIN).map(|&face| {
        let first = cage.face(face).start;
        let points = net::of(level, first).map(|point: DVec3| point.extend(1.0));
        Patch {
            corners: [0, 1, 2, 3].map(|k| node(first + k)),
            object: cage.objects[face as usize],
            face: level.roots[face as usize],
            texture: cage.texture_net(first).map(Box::new),
            ..Patch::loose(TensorPatch::new([3, 3], points).expect("a bicubic has 16 points"))
        }
    }));
}

/// Adds the strips beside the crease `first`, with new paths between them.
fn lay_strips(complex: &mut CellComplex, level: &Level, first: u32, path_count: &mut u32) {
    let cage = &*level.cage;
    let halves = std::iter::successors(Some(first), |&half| Some(cage.next(half)));
    let mut courses = halves.map(|half| level.courses[half as usize]);
    let [mut near, right, far, left] = [(); 4].map(|()| courses.next().unwrap_or_default());
    for ([from, to], net) in ridge::strips(level, first) {
        let part = |(path, [a, b]): (u32, [f64; 2]), range: [f64; 2]| {
            (path, range.map(|t| a + (b - a) * t))
        };
        let next = (*path_count, [0.0, 1.0]);
        *path_count += 1;
        let end = if to == 1.0 { far } else { part(next, [1.0, 0.0]) };
        let sides = [near, part(right, [from, to]), end, part(left, [1.0 - to, 1.0 - from])];
        let (cell, corners) =
            (complex.patches.len() as u32, [0, 1, 2, 3].map(|k| complex.nodes.len() as u32 + k));
        let [object, face] =
            [&cage.objects, &level.roots].map(|all| all[cage.face_of(first) as usize]);
        let texture =
            cage.texture_net(first).map(|net| Box::new(net.segment([0.0, 1.0], [from, to])));
        let patch = Patch {
            corners,
            object,
            face,
            texture,
            ..Patch::loose(net.map(|point| point.extend(1.0)))
        };
        for (side, (path, range)) in sides.into_iter().enumerate() {
            complex.nodes.push(patch.corner_point(side));
            let ends = [0, 1].map(|end| (range[end], corners[(side + end) % 4]));
            complex.coedges.push(Coedge {
                cell,
                side: side as u8,
                start: 0.0,
                path: Some(path),
                ends,
            });
        }
        complex.patches.push(patch);
        near = next;
    }
}
