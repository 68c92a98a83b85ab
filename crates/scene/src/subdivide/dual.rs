//! Doo-Sabin subdivision, which makes a point for each corner.
//!
//! The points of borders and creases count twice, as the end of a quadratic B-spline may. So these
//! have their corners cut as curves of their own, and the surface reaches them.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::adjacency::{Adjacency, Edge};
use super::polygons::Polygons;
use crate::crease::INFINITELY_SHARP;

pub(super) fn doo_sabin(cage: &Adjacency) -> Polygons {
    let (mesh, mut finer) = (cage.mesh, Polygons::default());
    for face in cage.halves.faces() {
        let turn = |k: usize| DVec2::from_angle(TAU * k as f64 / face.len() as f64);
        let center = cage.center(&face);
        let offsets = face.clone().map(|corner| cage.point(corner) - center).enumerate();
        let wave = |axis: usize| offsets.clone().map(|(k, p)| p * turn(k)[axis]).sum::<DVec3>();
        let [x, y] = [0, 1].map(|axis| wave(axis) / (2 * face.len()) as f64);
        for (k, offset) in offsets {
            finer.add_point(center + offset / 4.0 + x * turn(k).x + y * turn(k).y);
        }
        finer.add_face(face.clone().map(|corner| corner as u32));
    }

    let is_sharp =
        |e: &Edge| e.sharpness >= 1.0 || cage.vertex(e.sides[0]) == cage.vertex(e.sides[1]);
    let mut sharp_counts = vec![0; mesh.points.len()];
    // The two new points on each sharp edge.
    let mut cuts = vec![[0; 2]; cage.edges.len()];
    for (edge, cuts) in cage.edges.iter().zip(&mut cuts) {
        if is_sharp(edge) {
            let [a, b] = edge.ends.map(|end| mesh.points[end as usize]);
            *cuts = [0.25, 0.75].map(|t| finer.add_point(a.lerp(b, t)));
            finer.creases.extend((edge.uses == 2).then_some((*cuts, INFINITELY_SHARP)));
            edge.ends.into_iter().for_each(|end| sharp_counts[end as usize] += 1);
        } else {
            let [a, b] = edge.sides;
            finer.add_face(
                [cage.halves.next(a), a, cage.halves.next(b), b].map(|corner| corner as u32),
            );
        }
    }
    let edge = |side: usize| &cage.edges[cage.edge_of[side]];
    let cut = |side: usize, vertex: usize| {
        cuts[cage.edge_of[side]][usize::from(edge(side).ends[1] as usize == vertex)]
    };

    let mut pins = vec![None; mesh.points.len()];
    let mut seen = vec![false; mesh.corners.len()];
    let (open, closed): (Vec<_>, Vec<_>) = (0..seen.len()).partition(|&c| is_sharp(edge(c)));
    for first in open.into_iter().chain(closed) {
        let (vertex, mut corner, mut ring) = (cage.vertex(first), first, Vec::new());
        while !std::mem::replace(&mut seen[corner], true) {
            ring.push(corner as u32);
            let side = cage.halves.previous(corner);
            if !is_sharp(edge(side)) {
                corner = edge(side).sides[usize::from(edge(side).sides[0] == side)];
            }
        }
        if is_sharp(edge(first)) {
            let (next, last) = (cage.halves.next(first), cage.halves.previous(corner));
            let [start, end] = [first, last].map(|side| cut(side, vertex));
            finer.add_face([next as u32, first as u32, start, cut(first, cage.vertex(next))]);
            let is_pinned = sharp_counts[vertex] != 2 || mesh.sharpness[vertex] >= 1.0;
            let pin = is_pinned
                .then(|| *pins[vertex].get_or_insert_with(|| finer.add_point(mesh.points[vertex])));
            pin.into_iter().for_each(|pin| finer.sharpness[pin as usize] = INFINITELY_SHARP);
            for (side, ends) in
                [(first, [start, pin.unwrap_or(end)]), (last, [pin.unwrap_or(start), end])]
            {
                finer.creases.extend((edge(side).uses == 2).then_some((ends, INFINITELY_SHARP)));
            }
            ring.extend([end].into_iter().chain(pin).chain([start]));
        }
        if ring.len() > 2 {
            finer.add_face(ring);
        }
    }
    finer.creases.iter_mut().for_each(|(ends, _)| ends.sort_unstable());
    finer.creases.sort_by_key(|crease| crease.0);
    finer.creases.dedup();
    finer
}
