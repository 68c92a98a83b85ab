//! A mesh in which edges can be collapsed.

use glam::Vec3;
use smallvec::SmallVec;

use crate::{Mesh, Triangle};

/// The triangles around a vertex.
pub(super) type Star = SmallVec<[u32; 6]>;

/// In place of the region of a triangle that has been collapsed.
const GONE: u32 = u32::MAX;
/// The work for a vertex goes as the square of its triangles, so one with more is left alone.
const MOST_VALENCE: usize = 48;

pub(super) struct Stars<'a> {
    pub(super) mesh: &'a mut Mesh,
    stars: Vec<Star>,
    /// The vertex that each was merged into, or itself.
    successors: Vec<u32>,
}

impl<'a> Stars<'a> {
    pub(super) fn new(mesh: &'a mut Mesh) -> Self {
        let mut stars = vec![Star::new(); mesh.positions.len()];
        for (triangle, k) in mesh.triangles.iter().zip(0..) {
            triangle.corners.iter().for_each(|&corner| stars[corner as usize].push(k));
        }
        Self { successors: (0..stars.len() as u32).collect(), stars, mesh }
    }

    pub(super) fn position(&self, vertex: u32) -> Vec3 {
        self.mesh.positions[vertex as usize]
    }

    pub(super) fn star(&self, vertex: u32) -> &Star {
        &self.stars[vertex as usize]
    }

    pub(super) fn around(&self, vertex: u32) -> impl Iterator<Item = &Triangle> + Clone {
        self.star(vertex).iter().map(|&k| &self.mesh.triangles[k as usize])
    }

    pub(super) fn is_crowded(&self, vertex: u32) -> bool {
        self.star(vertex).len() > MOST_VALENCE
    }

    pub(super) fn triangles(&self) -> impl Iterator<Item = &Triangle> {
        self.mesh.triangles.iter().filter(|triangle| triangle.region != GONE)
    }

    /// The vertex that now stands for one.
    pub(super) fn current(&self, mut vertex: u32) -> u32 {
        while self.successors[vertex as usize] != vertex {
            vertex = self.successors[vertex as usize];
        }
        vertex
    }

    /// Whether collapsing an edge keeps the mesh's topology, by the link condition (Dey et al.,
    /// "Topology preserving edge contraction", 1999). So a solid keeps at least four triangles.
    ///
    /// Each triangle on the edge becomes a line, which another of its group must still cover.
    pub(super) fn can_collapse(&self, a: u32, b: u32) -> bool {
        let has = |triangle: &Triangle, vertex| triangle.corners.contains(&vertex);
        let others =
            |triangle: &Triangle| triangle.corners.into_iter().filter(|&v| v != a && v != b);
        let only_a = self.around(a).filter(|triangle| !has(triangle, b));
        let only_b = self.around(b).filter(|triangle| !has(triangle, a));
        let mut apexes = SmallVec::<[u32; 2]>::new();
        for lost in self.around(a).filter(|triangle| has(triangle, b)) {
            let Some(apex) = others(lost).next() else { return false };
            let covers = |t: &Triangle| has(t, apex) && self.mesh.group(t) == self.mesh.group(lost);
            if apexes.contains(&apex) || !only_a.clone().chain(only_b.clone()).any(covers) {
                return false;
            }
            apexes.push(apex);
        }
        let beside_b: SmallVec<[u32; 32]> = only_b.clone().flat_map(others).collect();
        let is_stray = |vertex: u32| beside_b.contains(&vertex) && !apexes.contains(&vertex);
        let spans_apexes = |triangle: &Triangle| others(triangle).all(|v| apexes.contains(&v));
        (1..=2).contains(&apexes.len())
            && !only_a.clone().flat_map(others).any(is_stray)
            && !(only_a.clone().any(spans_apexes) && only_b.clone().any(spans_apexes))
    }

    /// Merges vertex `from` into `to`, which moves to `position`.
    pub(super) fn collapse(&mut self, from: u32, to: u32, position: Vec3) {
        let star = std::mem::take(&mut self.stars[from as usize]);
        // A region that had the edge goes on with the normal that it had at the end that stays.
        let mut renamed = SmallVec::<[(u32, u32, u32); 2]>::new();
        for &k in &star {
            let triangle = &mut self.mesh.triangles[k as usize];
            if let (Some(old), Some(new)) = (triangle.corner(from), triangle.corner(to)) {
                renamed.push((triangle.region, triangle.surfaces[old], triangle.surfaces[new]));
                triangle.region = GONE;
                for corner in triangle.corners {
                    self.stars[corner as usize].retain(|other| *other != k);
                }
            }
        }
        for &k in &star {
            let triangle = &mut self.mesh.triangles[k as usize];
            if let Some(at) = triangle.corner(from).filter(|_| triangle.region != GONE) {
                let own = (triangle.region, triangle.surfaces[at]);
                let new = renamed.iter().find(|&&(region, old, _)| (region, old) == own);
                triangle.surfaces[at] = new.map_or(own.1, |&(.., new)| new);
                triangle.corners[at] = to;
                self.stars[to as usize].push(k);
            }
        }
        self.successors[from as usize] = to;
        self.mesh.positions[to as usize] = position;
    }

    /// Moves the lines to the vertices that are left, and drops those that fall together.
    pub(super) fn follow_with_lines(&mut self) {
        let mut lines = std::mem::take(&mut self.mesh.lines);
        lines.iter_mut().for_each(|line| line.ends = line.ends.map(|end| self.current(end)));
        lines.retain(|line| line.ends[0] != line.ends[1]);
        let key = |[a, b]: [u32; 2]| (a.min(b), a.max(b));
        let room = |room: Option<f32>| std::cmp::Reverse(room.map(f32::to_bits));
        lines.sort_by_key(|line| (key(line.ends), room(line.room)));
        lines.dedup_by_key(|line| key(line.ends));
        self.mesh.lines = lines;
    }

    pub(super) fn finish(mut self) {
        self.follow_with_lines();
        self.mesh.triangles.retain(|triangle| triangle.region != GONE);
    }
}

impl Triangle {
    /// Which of its corners a vertex is.
    pub(super) fn corner(&self, vertex: u32) -> Option<usize> {
        self.corners.iter().position(|&corner| corner == vertex)
    }
}
