//! A cage, or a part of one, as triangles.

use glam::{DVec2, DVec3};
use patchlight_scene::{Creasing, HalfEdges};
use patchlight_spline::{TensorPatch, TrianglePatch};
use rustc_hash::FxHashMap;

use super::cage::Cage;
use super::seam::{Seam, Sewing};
use crate::Patch;
use crate::texture_net::bilinear;

/// A corner of a triangle, and the side that leaves it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub(super) point: DVec3,
    /// The sharpness of the vertex.
    pub(super) pin: f64,
    /// The sharpness of the side. Infinite if it has no twin.
    pub(super) sharpness: f64,
    pub(super) seam: Seam,
}

/// Three corners in a row to a triangle.
#[derive(Default)]
pub(super) struct Triangles {
    pub(super) halves: HalfEdges,
    pub(super) corners: Vec<Corner>,
    /// For each triangle.
    pub(super) objects: Vec<u32>,
    pub(super) creasing: Creasing,
    /// For each corner, or empty, as in [`Cage::texture`].
    pub(super) texture: Vec<DVec2>,
}

/// As [`HalfEdges::next`], which among triangles needs no look-up.
pub(super) fn next(corner: usize) -> usize {
    corner - corner % 3 + (corner + 1) % 3
}

pub(super) fn previous(corner: usize) -> usize {
    corner - corner % 3 + (corner + 2) % 3
}

impl Triangles {
    /// The triangles whose corners are at these half-edges of a cage, three by three.
    pub(super) fn new(cage: &Cage, halves: &[u32], sewing: &mut Sewing) -> Self {
        let is_edge = |corner: usize| cage.next(halves[corner]) == halves[next(corner)];
        let mut sides = vec![None; cage.origins.len()];
        for corner in (0..halves.len()).filter(|&corner| is_edge(corner)) {
            sides[halves[corner] as usize] = Some(corner);
        }
        let mut topology = HalfEdges::default();
        for _ in 0..halves.len() / 3 {
            topology.add_face(3);
        }
        let mut diagonals = FxHashMap::default();
        let mut corners: Vec<Corner> = Vec::with_capacity(halves.len());
        for (corner, &half) in halves.iter().enumerate() {
            let (sharpness, seam) = if is_edge(corner) {
                topology.set_twin(corner, cage.twin(half).and_then(|twin| sides[twin as usize]));
                (cage.sharpness[half as usize], Seam::along(cage, half))
            } else if let Some(twin) = diagonals.remove(&[halves[next(corner)], half]) {
                let other: &mut Corner = &mut corners[twin];
                other.sharpness = 0.0;
                topology.pair(corner, twin);
                (0.0, other.seam.reversed())
            } else {
                diagonals.insert([half, halves[next(corner)]], corner);
                (f64::INFINITY, sewing.new_seam())
            };
            let pin = cage.vertex_sharpness[cage.origin(half) as usize];
            corners.push(Corner { point: cage.point(half), pin, sharpness, seam });
        }
        let object = |&half: &u32| cage.objects[cage.face_of(half) as usize];
        let texture =
            halves.iter().filter_map(|&half| cage.texture.get(half as usize)).copied().collect();
        Self {
            halves: topology,
            corners,
            texture,
            objects: halves.iter().step_by(3).map(object).collect(),
            creasing: cage.rules.creasing,
        }
    }

    pub(super) fn point(&self, corner: usize) -> DVec3 {
        self.corners[corner].point
    }

    /// The corner that faces a side from the other triangle.
    pub(super) fn across(&self, side: usize) -> Option<DVec3> {
        self.halves.twin(side).map(|twin| self.point(previous(twin)))
    }

    /// Visits the corners round each vertex, counter-clockwise from a border or else a crease.
    pub(super) fn for_each_fan(&self, mut visit: impl FnMut(&[usize])) {
        let all = 0..self.corners.len();
        let borders = all.clone().filter(|&corner| self.halves.twin(corner).is_none());
        let creases = all.clone().filter(|&corner| self.corners[corner].sharpness > 0.0);
        let (mut seen, mut fan) = (vec![false; all.end], Vec::new());
        for first in borders.chain(creases).chain(all) {
            fan.clear();
            let round = self.halves.fan(first);
            fan.extend(round.take_while(|&corner| !std::mem::replace(&mut seen[corner], true)));
            if !fan.is_empty() {
                visit(&fan);
            }
        }
    }

    /// The parts of a fan between its sharp edges.
    pub(super) fn sectors<'a>(&'a self, fan: &'a [usize]) -> impl Iterator<Item = &'a [usize]> {
        fan.chunk_by(|_, &corner| self.corners[corner].sharpness == 0.0)
    }

    /// Adds a triangle's patch. Its rows run from the first corner's side to the third's, and end
    /// at the second corner.
    pub(super) fn sew<'a>(
        &self,
        triangle: usize,
        degree: usize,
        points: &[DVec3],
        sewing: &'a mut Sewing,
    ) -> &'a mut Patch {
        let net = TrianglePatch::new(degree, points).expect("the points match the degree");
        let [a, b, c] = [0, 1, 2].map(|k| Some(self.corners[3 * triangle + k].seam));
        let patch = sewing.add(&net.to_tensor(), self.objects[triangle], [a, None, b, c]);
        patch.texture = self.texture_net(3 * triangle).map(Box::new);
        patch
    }

    /// Adds a triangle as strips, each with its range of u, which ascends from the side that arrives
    /// at the corner `first` to the tip across from it.
    pub(super) fn sew_strips(
        &self,
        first: usize,
        strips: &[([f64; 2], TensorPatch<DVec3>)],
        sewing: &mut Sewing,
    ) {
        let [out, back, mut near] =
            [first, next(first), previous(first)].map(|k| self.corners[k].seam);
        for &([from, to], ref net) in strips {
            let far = (to < 1.0).then(|| sewing.new_seam());
            let seams = [
                Some(out.part([from, to])),
                far,
                Some(back.part([1.0 - to, 1.0 - from])),
                Some(near),
            ];
            sewing.add(net, self.objects[first / 3], seams).texture =
                self.texture_net(first).map(|net| Box::new(net.segment([from, to], [0.0, 1.0])));
            near = far.map_or(near, Seam::reversed);
        }
    }

    fn texture_net(&self, first: usize) -> Option<TensorPatch<DVec2>> {
        let own = *self.texture.get(first)?;
        let [tip, last] = [next(first), previous(first)].map(|k| self.texture[k]);
        Some(bilinear([own, tip, tip, last]))
    }
}
