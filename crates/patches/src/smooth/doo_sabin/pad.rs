//! Cuts a cage along its sharp edges, and doubles the points there with faces of no width.
//!
//! A quadratic B-spline reaches a doubled point, so the smooth rules then do for all cells.

use std::collections::BTreeMap;

use super::level::{Cell, Level};
use crate::smooth::cage::Cage;
use crate::smooth::seam::{Seam, Sewing};

pub(super) fn padded(cage: &Cage, sewing: &mut Sewing) -> (Level, Vec<Cell>) {
    let is_sharp = |half: u32| cage.sharpness[half as usize] >= 1.0;
    let mut level = Level::default();
    for face in 0..cage.face_count() {
        level.add_face(cage.face(face).map(|half| (cage.point(half), Seam::along(cage, half))));
    }
    // For each sharp half-edge from a to b, the first side of its strip b, a, a, b.
    let mut strips = vec![0; cage.origins.len()];
    for half in 0..cage.origins.len() as u32 {
        if is_sharp(half) {
            let [a, b] = [half, cage.next(half)].map(|half| (cage.point(half), Seam::default()));
            strips[half as usize] = level.add_face([b, a, a, b]);
            level.corners[half as usize].seam = sewing.new_seam();
            level.pair(half as usize, strips[half as usize]);
        } else {
            level.halves.set_twin(half as usize, cage.halves.twin(half as usize));
        }
    }

    // The seams on sharp edges go by a site and an edge, and start at the middle of that edge.
    let mut seams = BTreeMap::new();
    let mut cells = Vec::new();
    for vertex in 0..cage.points.len() {
        let mut fan: Vec<_> = cage.fan(vertex as u32).collect();
        let first_sharp = fan.iter().position(|&half| is_sharp(half)).unwrap_or(0);
        fan.rotate_left(first_sharp);
        let sectors = fan.chunk_by(|_, &half| !is_sharp(half));
        let creases = sectors.clone().count() + usize::from(cage.twin(fan[0]).is_none());
        let is_pinned = creases != 2 || cage.vertex_sharpness[vertex] >= 1.0;
        for sector in sectors {
            let (first, last) = (sector[0], cage.previous(sector[sector.len() - 1]));
            let object = cage.objects[cage.face_of(first) as usize];
            cells.push(Cell { half: first as usize, object });
            if !is_sharp(first) {
                continue;
            }
            let (out, back) = (strips[first as usize] + 1, strips[last as usize] + 3);
            let [from, to] = [last, first].map(|half| cage.edges[half as usize]);
            let mut seam = |edge| {
                *seams.entry((cage.sites[vertex], edge)).or_insert_with(|| sewing.new_seam())
            };
            if is_pinned {
                let corner = level.add_face([(cage.points[vertex], Seam::default()); 4]);
                (level.corners[corner].seam, level.corners[out].seam) =
                    (seam(from), seam(to).reversed());
                level.pair(corner, back);
                level.pair(out, corner + 3);
            } else {
                level.corners[out].seam = if from < to { seam(from) } else { seam(to).reversed() };
                level.pair(out, back);
            }
        }
    }
    (level, cells)
}
