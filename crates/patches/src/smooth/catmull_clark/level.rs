//! A cage that is subdivided only where it needs to be.

use std::borrow::Cow;

use glam::DVec3;
use patchlight_scene::crease::{half_sharpness, softened};
use rayon::prelude::*;

use super::corner::Corner;
use super::rules;
use crate::smooth::cage::{Cage, NONE};

/// The least work that is worth a thread.
pub(super) const GRAIN: usize = 256;

/// The faces that are still *open*, with no patch yet, and those that touch them.
pub(super) struct Level<'a> {
    /// Below the top it has no `sites` or `edges`, and only open vertices have their whole fans.
    pub(super) cage: Cow<'a, Cage>,
    /// For each face.
    pub(super) centers: Vec<DVec3>,
    /// For each face, the face of the top level that it is part of.
    pub(super) roots: Vec<u32>,
    /// For each half-edge, the sharpness of its first half.
    softer: Vec<f64>,
    /// For each half-edge, its path and the path's parameters at its ends.
    pub(super) courses: Vec<(u32, [f64; 2])>,
    /// The number of paths of this level and all above it.
    pub(super) path_count: u32,
    /// The open faces, ascending.
    pub(super) open: Vec<u32>,
    /// For each vertex, whether it is on an open face.
    pub(super) is_open: Vec<bool>,
    /// For each vertex. It means nothing unless the vertex is open.
    pub(super) corners: Vec<Corner>,
}

impl<'a> Level<'a> {
    pub(super) fn of(cage: &'a Cage, open: Vec<u32>) -> Self {
        let course =
            |(half, &edge)| (edge, if cage.is_forward(half) { [0.0, 1.0] } else { [1.0, 0.0] });
        let courses = (0..).zip(&cage.edges).map(course).collect();

        let softer = (0..cage.origins.len() as u32).map(|half| rules::softer(cage, half)).collect();
        Self::new(Cow::Borrowed(cage), softer, courses, cage.edges.len() as u32, open)
    }

    fn new(
        cage: Cow<'a, Cage>,
        softer: Vec<f64>,
        courses: Vec<(u32, [f64; 2])>,
        path_count: u32,
        open: Vec<u32>,
    ) -> Self {
        let faces = (0..cage.face_count()).into_par_iter().with_min_len(16 * GRAIN);
        let centers: Vec<_> = faces.map(|face| rules::face_point(&cage, face)).collect();
        let is_open = cage.vertices_of(&open);
        let corner = |(vertex, &is_open): (usize, &bool)| {
            if is_open {
                Corner::of(&cage, &centers, &softer, vertex as u32)
            } else {
                Corner::default()
            }
        };
        let corners = is_open.par_iter().enumerate().with_min_len(GRAIN).map(corner).collect();
        Self {
            roots: (0..cage.face_count()).collect(),
            cage,
            centers,
            softer,
            courses,
            path_count,
            open,
            is_open,
            corners,
        }
    }

    /// Closes all open faces but these.
    pub(super) fn open_only(&mut self, faces: Vec<u32>) {
        (self.is_open, self.open) = (self.cage.vertices_of(&faces), faces);
    }

    /// The corner at a half-edge's origin.
    pub(super) fn corner(&self, half: u32) -> &Corner {
        &self.corners[self.cage.origin(half) as usize]
    }

    /// Where any vertex of the top level ends up.
    pub(super) fn limit(&self, vertex: u32) -> DVec3 {
        Corner::of(&self.cage, &self.centers, &self.softer, vertex).limit
    }

    /// The open faces that have a half-edge which passes `test`.
    pub(super) fn faces_with(&self, test: impl Fn(u32) -> bool) -> Vec<u32> {
        self.cage.faces_with(self.open.iter().copied(), test)
    }

    /// The next level, in which the parts of `faces` are open. Also gives, for each half-edge, the
    /// new face at its origin or [`NONE`]. That face starts with the first half of the half-edge.
    pub(super) fn subdivided(&self, faces: &[u32]) -> (Self, Vec<u32>) {
        let cage = &*self.cage;
        let is_kept = cage.vertices_of(faces);
        let halves = 0..cage.origins.len() as u32;
        let kept: Vec<_> = halves.filter(|&half| is_kept[cage.origin(half) as usize]).collect();
        let mut children = vec![NONE; cage.origins.len()];
        (0..).zip(&kept).for_each(|(child, &half)| children[half as usize] = child);
        let side = |half: Option<u32>, side: u32| match half.map(|half| children[half as usize]) {
            None | Some(NONE) => NONE,
            Some(child) => 4 * child + side,
        };

        let mut finer = Cage { rules: cage.rules, ..Cage::default() };
        let mut softer = Vec::with_capacity(4 * kept.len());
        let mut courses = Vec::with_capacity(4 * kept.len());
        let [mut of_vertex, mut of_edge, mut of_face] =
            [cage.points.len(), cage.origins.len(), cage.objects.len()].map(|n| vec![NONE; n]);

        for (child, &half) in (0..).zip(&kept) {
            let (vertex, face) = (cage.origin(half), cage.face_of(half));
            let (before, after) = (cage.previous(half), cage.next(half));
            let v = add_once(&mut finer, &mut of_vertex[vertex as usize], || {
                let sharpness = softened(cage.vertex_sharpness[vertex as usize]);
                let leaving = side(Some(cage.leaving[vertex as usize]), 0);
                (rules::vertex_point(cage, &self.centers, vertex), sharpness, leaving)
            });
            let [ahead, behind] = [half, before].map(|edge| {
                let slot = &mut of_edge[edge.min(cage.twin(edge).unwrap_or(edge)) as usize];
                add_once(&mut finer, slot, || {
                    // On a border, the fan starts with the edge's second half.
                    let second = Some(side(Some(cage.next(edge)), 3)).filter(|&half| half != NONE);
                    let point = rules::edge_point(cage, &self.centers, &self.softer, edge);
                    (point, 0.0, second.unwrap_or(4 * child + 1))
                })
            });
            let center = || (self.centers[face as usize], 0.0, 4 * child + 2);
            let f = add_once(&mut finer, &mut of_face[face as usize], center);
            finer.origins.extend([v, ahead, f, behind]);
            finer.texture.extend(cage.texture_of_quarter(half).into_iter().flatten());
            finer.objects.push(cage.objects[face as usize]);
            let twins = [
                side(cage.twin(half).map(|twin| cage.next(twin)), 3),
                side(Some(after), 2),
                side(Some(before), 1),
                side(cage.twin(before), 0),
            ];
            finer.halves.add_face_beside(twins.map(|twin| (twin != NONE).then_some(twin as usize)));
            let [last, beyond] =
                [cage.twin(before).unwrap_or(before), before].map(|h| self.softer[h as usize]);
            finer.sharpness.extend([self.softer[half as usize], 0.0, 0.0, last]);
            // The other half of that edge may not be in the finer level.
            softer.extend([
                0.0,
                0.0,
                0.0,
                half_sharpness(last, [last, beyond].into_iter(), cage.rules.creasing),
            ]);
            let [(out, [a, b]), (back, [c, d])] = [half, before].map(|h| self.courses[h as usize]);
            courses.extend([
                (out, [a, a.midpoint(b)]),
                (self.path_count + half, [0.0, 1.0]),
                (self.path_count + before, [1.0, 0.0]),
                (back, [c.midpoint(d), d]),
            ]);
        }
        for half in (0..softer.len()).step_by(4) {
            softer[half] = rules::softer(&finer, half as u32);
        }
        let open = faces.iter().flat_map(|&face| cage.face(face)).map(|h| children[h as usize]);
        let path_count = self.path_count + cage.origins.len() as u32;
        let roots = kept.iter().map(|&half| self.roots[cage.face_of(half) as usize]).collect();
        (
            Self {
                roots,
                ..Self::new(Cow::Owned(finer), softer, courses, path_count, open.collect())
            },
            children,
        )
    }
}

/// The vertex in `slot`, which is first made from its point, sharpness and leaving half-edge.
fn add_once(cage: &mut Cage, slot: &mut u32, make: impl FnOnce() -> (DVec3, f64, u32)) -> u32 {
    if *slot == NONE {
        *slot = cage.points.len() as u32;
        let (point, sharpness, leaving) = make();
        cage.points.push(point);
        cage.vertex_sharpness.push(sharpness);
        cage.leaving.push(leaving);
    }
    *slot
}
