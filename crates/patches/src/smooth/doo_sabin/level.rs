//! Corner-edges round the cells that are still to do, and one step of subdivision over them.

use std::f64::consts::TAU;
use std::ops::Range;

use glam::{DVec2, DVec3};
use patchlight_scene::HalfEdges;

use crate::smooth::seam::{Seam, Sewing};

/// A corner of a face, and the side that leaves it.
pub(super) struct Corner {
    pub(super) point: DVec3,
    /// The side of its vertex's cell that crosses it, from the face on its right to its own.
    pub(super) seam: Seam,
}

/// A vertex with faces all round it.
pub(super) struct Cell {
    /// One that leaves it.
    pub(super) half: usize,
    pub(super) object: u32,
}

#[derive(Default)]
pub(super) struct Level {
    pub(super) corners: Vec<Corner>,
    pub(super) halves: HalfEdges,
}

impl Level {
    /// Gives the first of its half-edges, which have no twins yet.
    pub(super) fn add_face(&mut self, corners: impl IntoIterator<Item = (DVec3, Seam)>) -> usize {
        self.corners.extend(corners.into_iter().map(|(point, seam)| Corner { point, seam }));
        self.halves.add_face(self.corners.len() - self.halves.count())
    }

    /// Makes twins, whose seam is that of the first.
    pub(super) fn pair(&mut self, first: usize, second: usize) {
        self.halves.pair(first, second);
        self.corners[second].seam = self.corners[first].seam.reversed();
    }

    pub(super) fn target(&self, half: usize) -> DVec3 {
        self.corners[self.halves.next(half)].point
    }

    pub(super) fn center(&self, face: Range<usize>) -> DVec3 {
        self.corners[face.clone()].iter().map(|half| half.point).sum::<DVec3>() / face.len() as f64
    }

    /// The half-edges that leave a vertex, if it has exactly four faces all round.
    pub(super) fn four_round(&self, first: usize) -> Option<[usize; 4]> {
        let mut fan = self.halves.fan(first);
        let four = [fan.next()?, fan.next()?, fan.next()?, fan.next()?];
        (self.halves.turn(four[3]) == Some(first)).then_some(four)
    }

    /// The parts of `cells`, in a level of just the faces that they need.
    pub(super) fn step(&self, cells: &[Cell], sewing: &mut Sewing) -> (Self, Vec<Cell>) {
        let mut finer = Self::default();
        // For each half-edge, its copy in the shrunken face.
        let mut copies = vec![None; self.corners.len()];
        for half in cells.iter().flat_map(|cell| self.halves.fan(cell.half)) {
            if copies[half].is_none() {
                let face = self.halves.face(self.halves.face_of(half));
                let seams = self.corners[face.clone()].iter().map(|half| half.seam.halves()[1]);
                let first = finer.add_face(self.shrunk(face.clone()).zip(seams));
                face.zip(first..).for_each(|(half, copy)| copies[half] = Some(copy));
            }
        }
        // For each half-edge, the side of its edge's new face that crosses it near its origin.
        let mut crossings = vec![None; self.corners.len()];
        for (half, &copy) in copies.iter().enumerate() {
            if let Some(twin) = self.halves.twin(half).filter(|&twin| twin > half)
                && let (Some(a), Some(b)) = (copy, copies[twin])
            {
                let corners = [finer.halves.next(a), a, finer.halves.next(b), b];
                let first =
                    finer.add_face(corners.map(|k| (finer.corners[k].point, sewing.new_seam())));
                finer.pair(a, first);
                finer.pair(b, first + 2);
                (crossings[half], crossings[twin]) = (Some(first + 1), Some(first + 3));
            }
        }
        let mut parts = Vec::new();
        for cell in cells {
            let fan: Vec<_> =
                self.halves.fan(cell.half).filter_map(|half| crossings[half]).collect();
            if let [a, b] = fan[..] {
                finer.pair(a, b);
            } else {
                let corners: Vec<_> =
                    fan.iter().map(|&k| (finer.target(k), Seam::default())).collect();
                let first = finer.add_face(corners);
                fan.into_iter()
                    .zip(first..)
                    .for_each(|(crossing, side)| finer.pair(crossing, side));
            }
            let halves = self.halves.fan(cell.half).filter_map(|half| copies[half]);
            parts.extend(halves.map(|half| Cell { half, object: cell.object }));
        }
        (finer, parts)
    }

    /// A face's new points. Doo and Sabin's weights quarter the offsets from its centre, all but
    /// the part that is an affine image of a regular polygon, which they halve.
    fn shrunk(&self, face: Range<usize>) -> impl Iterator<Item = DVec3> {
        let (center, n) = (self.center(face.clone()), face.len() as f64);
        let offsets = self.corners[face].iter().enumerate();
        let offsets = offsets
            .map(move |(k, half)| (DVec2::from_angle(TAU * k as f64 / n), half.point - center));
        let [x, y] = [0, 1].map(|axis| offsets.clone().map(|(t, p)| p * t[axis]).sum::<DVec3>());
        offsets.map(move |(t, offset)| center + offset / 4.0 + (x * t.x + y * t.y) / (2.0 * n))
    }
}
