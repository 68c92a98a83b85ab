//! Patches that are joined by their sides alone, each along a part of a path.

use glam::DVec3;
use patchlight_scene::Aabb;
use patchlight_spline::TensorPatch;

use super::cage::Cage;
use crate::Patch;
use crate::complex::{CellComplex, Coedge};
use crate::tolerances;

/// The part of a path that a side runs along. Halving it is exact, so ends meet exactly.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Seam {
    pub(super) path: u32,
    pub(super) range: [f64; 2],
}

impl Seam {
    pub(super) fn whole(path: u32) -> Self {
        Self { path, range: [0.0, 1.0] }
    }

    /// Along a half-edge of a cage, whose edges are the first paths.
    pub(super) fn along(cage: &Cage, half: u32) -> Self {
        let seam = Self::whole(cage.edges[half as usize]);
        if cage.is_forward(half) { seam } else { seam.reversed() }
    }

    pub(super) fn reversed(self) -> Self {
        Self { range: [self.range[1], self.range[0]], ..self }
    }

    /// Between two shares of the way along it.
    pub(super) fn part(self, shares: [f64; 2]) -> Self {
        let [from, to] = self.range;
        Self { range: shares.map(|share| from + (to - from) * share), ..self }
    }

    pub(super) fn halves(self) -> [Self; 2] {
        [[0.0, 0.5], [0.5, 1.0]].map(|shares| self.part(shares))
    }
}

/// Gathers patches and their seams.
pub(super) struct Sewing(CellComplex);

impl Sewing {
    pub(super) fn new(cage: &Cage) -> Self {
        Self(CellComplex { path_lengths: vec![1.0; cage.edges.len()], ..CellComplex::default() })
    }

    /// All of a new path.
    pub(super) fn new_seam(&mut self) -> Seam {
        self.0.path_lengths.push(1.0);
        Seam::whole(self.0.path_lengths.len() as u32 - 1)
    }

    /// A side without a seam is collapsed.
    pub(super) fn add(
        &mut self,
        net: &TensorPatch<DVec3>,
        object: u32,
        seams: [Option<Seam>; 4],
    ) -> &mut Patch {
        let CellComplex { patches, coedges, nodes, .. } = &mut self.0;
        let corners = [0, 1, 2, 3].map(|corner| nodes.len() as u32 + corner);
        let patch = Patch { object, corners, ..Patch::loose(net.map(|point| point.extend(1.0))) };
        for (side, seam) in seams.into_iter().enumerate() {
            nodes.push(patch.corner_point(side));
            let range = seam.unwrap_or_default().range;
            coedges.push(Coedge {
                cell: patches.len() as u32,
                side: side as u8,
                start: 0.0,
                path: seam.map(|seam| seam.path),
                ends: [0, 1].map(|end| (range[end], corners[(side + end) % 4])),
            });
        }
        patches.push_mut(patch)
    }

    pub(super) fn finish(self) -> CellComplex {
        self.0
    }
}

/// How far a cap may be from the limit surface, given some points that lie on it.
pub(super) fn tolerance(cage: &Cage, on_surface: impl IntoIterator<Item = DVec3>) -> f64 {
    let least = Aabb::of(cage.points.iter().copied()).diagonal() / 16.0;
    tolerances::CAP_ERROR * Aabb::of(on_surface).diagonal().max(least)
}

/// How far points are from the plane with a normal through `center`, or else from `center`.
pub(super) fn height(center: DVec3, normal: DVec3, points: impl Iterator<Item = DVec3>) -> f64 {
    let normal = normal.try_normalize();
    let of = |offset: DVec3| normal.map_or(offset.length(), |normal| offset.dot(normal).abs());
    points.map(|point| of(point - center)).fold(0.0, f64::max)
}
