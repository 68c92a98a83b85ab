//! Makes a [`Cage`] of any polygons: closes seams, turns flipped faces, and cuts what is no manifold.

use crate::sort;
use patchlight_scene::crease::INFINITELY_SHARP;
use patchlight_scene::{Boundary, Mesh};
use rayon::prelude::*;

use super::cage::{Cage, NONE};
use crate::join::Sets;
use crate::tolerances::MAX_COORDINATE;
use crate::warning::Fault;

/// Half-edges in order of the two vertices that they join.
type ByEnds = Vec<([u32; 2], u32)>;

impl Cage {
    /// One cage of meshes that have the same rules, each with the index of its object. Also tells each object's faults.
    pub(crate) fn new(meshes: &[(u32, &Mesh)], is_textured: bool) -> (Self, Vec<(u32, Fault)>) {
        let mut cage = Self { rules: meshes[0].1.rules(), ..Self::default() };
        let (mut creases, mut faults, mut holes) = (Vec::new(), Vec::new(), Vec::new());
        let has_normals = meshes.iter().any(|(_, mesh)| !mesh.normals().is_empty());
        for &(object, mesh) in meshes {
            if mesh.positions().iter().any(|point| point.abs().max_element() > MAX_COORDINATE) {
                faults.push((object, Fault::Coordinate));
                continue;
            }
            let base = cage.points.len() as u32;
            creases.extend(mesh.creases().iter().map(|&(ends, s)| (ends.map(|v| v + base), s)));
            cage.add(object, mesh, [has_normals, is_textured], &mut holes);
        }
        let mut by_ends = cage.by_ends();
        if let Some(mut sets) = cage.seams(&by_ends) {
            cage.weld(&mut sets);
            creases.iter_mut().for_each(|(ends, _)| *ends = ends.map(|end| sets.first(end)));
            by_ends = cage.by_ends();
        }
        cage.pair(&by_ends);
        if cage.orient(&mut faults) {
            by_ends = cage.by_ends();
            cage.pair(&by_ends);
        }
        let cuts = cage.cut_edges(&by_ends, &mut faults);
        cage.sharpen(&by_ends, &creases);
        if cage.rules.boundary == Boundary::None {
            holes.extend(cage.faces_on_soft_borders());
        }
        for half in (0..by_ends.len()).filter(|&half| cage.halves.twin(half).is_none()) {
            cage.sharpness[half] = f64::INFINITY;
        }
        cage.cut_vertices(&cuts, &mut faults);
        holes.into_iter().for_each(|face: u32| cage.objects[face as usize] = NONE);
        faults.sort_unstable();
        faults.dedup();
        (cage, faults)
    }

    /// Leaves out repeated corners, and faces that then have no area.
    fn add(
        &mut self,
        object: u32,
        mesh: &Mesh,
        [has_normals, is_textured]: [bool; 2],
        holes: &mut Vec<u32>,
    ) {
        let base = self.points.len();
        self.points.extend(mesh.positions());
        self.vertex_sharpness.resize(self.points.len(), 0.0);
        for &(vertex, sharpness) in mesh.sharp_vertices() {
            self.vertex_sharpness[base + vertex as usize] = lasting(sharpness);
        }
        let mut first_corner = 0;
        for (index, face) in (0..).zip(mesh.faces()) {
            let kept = (0..face.len()).filter(|&k| face[k] != *face.get(k + 1).unwrap_or(&face[0]));
            if kept.clone().count() >= 3 {
                self.origins.extend(kept.clone().map(|k| base as u32 + face[k]));
                if is_textured {
                    let at = |k| mesh.corner_texture_point(first_corner + k).unwrap_or_default();
                    self.texture.extend(kept.clone().map(at));
                }
                if has_normals {
                    let normal = |k| mesh.corner_normal(first_corner + k).unwrap_or_default();
                    self.normals.extend(kept.map(|k| normal(k).normalize_or_zero()));
                }
                self.halves.add_face(self.origins.len() - self.halves.count());
                holes.extend(mesh.holes().binary_search(&index).map(|_| self.face_count()));
                self.objects.push(object);
            }
            first_corner += face.len();
        }
    }

    /// A counting sort by the first vertex leaves only a few to compare at each.
    fn by_ends(&self) -> ByEnds {
        let halves = 0..self.origins.len() as u32;
        let all = halves.map(|half| (ascending([self.origin(half), self.target(half)]), half));
        let all: ByEnds = all.collect();
        let mut by_ends = sort::by_index(&all, self.points.len(), |([first, _], _)| *first);
        by_ends.chunk_by_mut(|a, b| a.0[0] == b.0[0]).for_each(<[_]>::sort_unstable);
        by_ends
    }

    /// The vertices that are one because borders through them lie exactly on each other, if any.
    /// Coincident vertices elsewhere are a modeller's way to tighten a surface, and stay apart.
    fn seams(&self, by_ends: &ByEnds) -> Option<Sets> {
        let place = |vertex: u32| (self.points[vertex as usize] + 0.0).to_array().map(f64::to_bits);
        let lone = by_ends.chunk_by(|a, b| a.0 == b.0).filter(|halves| halves.len() == 1);
        let mut borders: Vec<_> = lone
            .map(|halves| halves[0].0)
            .filter(|&[a, b]| place(a) != place(b))
            .map(|[a, b]| if place(a) < place(b) { [a, b] } else { [b, a] })
            .collect();
        borders.par_sort_by_key(|ends| ends.map(place));
        let mut sets = None;
        for pair in borders.windows(2).filter(|pair| pair[0].map(place) == pair[1].map(place)) {
            let sets = sets.get_or_insert_with(|| Sets::new(self.points.len()));
            (0..2).for_each(|end| sets.unite(pair[0][end], pair[1][end]));
        }
        sets
    }

    fn weld(&mut self, sets: &mut Sets) {
        for vertex in 0..self.points.len() {
            let first = sets.first(vertex as u32) as usize;
            self.vertex_sharpness[first] =
                self.vertex_sharpness[first].max(self.vertex_sharpness[vertex]);
        }
        // An edge of no length keeps its two ends.
        for half in 0..self.origins.len() as u32 {
            let first = sets.first(self.origin(half));
            if first != self.target(half) && first != self.origin(self.previous(half)) {
                self.origins[half as usize] = first;
            }
        }
    }

    /// Makes twins of the halves of each edge between two faces, whichever way they run.
    fn pair(&mut self, by_ends: &ByEnds) {
        self.edges = vec![0; by_ends.len()];
        (0..by_ends.len()).for_each(|half| self.halves.set_twin(half, None));
        for halves in by_ends.chunk_by(|a, b| a.0 == b.0) {
            halves.iter().for_each(|&(_, half)| self.edges[half as usize] = halves[0].1);
            if let &[(_, a), (_, b)] = halves
                && self.face_of(a) != self.face_of(b)
            {
                self.halves.pair(a as usize, b as usize);
            }
        }
    }

    /// Winds each connected part as most of its faces are wound. Tells whether any face was turned.
    fn orient(&mut self, faults: &mut Vec<(u32, Fault)>) -> bool {
        if !(0..self.origins.len() as u32).any(|half| self.disagrees(half)) {
            return false;
        }
        let mut flipped = vec![None; self.objects.len()];
        let (mut part, mut turned) = (Vec::new(), Vec::new());
        for seed in 0..self.face_count() {
            if flipped[seed as usize].is_some() {
                continue;
            }
            flipped[seed as usize] = Some(false);
            part.clear();
            part.push((seed, false));
            let mut done = 0;
            while let Some(&(face, is_flipped)) = part.get(done) {
                done += 1;
                for (half, twin) in self.face(face).filter_map(|h| Some((h, self.twin(h)?))) {
                    let other = self.face_of(twin);
                    flipped[other as usize].get_or_insert_with(|| {
                        part.push_mut((other, is_flipped != self.disagrees(half))).1
                    });
                }
            }
            let most = 2 * part.iter().filter(|(_, is_flipped)| *is_flipped).count() > part.len();
            turned.extend(part.iter().filter(|face| face.1 != most).map(|face| face.0));
        }
        for &face in &turned {
            let halves = self.face(face);
            let halves = halves.start as usize..halves.end as usize;
            self.origins[halves.clone()].reverse();
            self.texture.get_mut(halves.clone()).unwrap_or_default().reverse();
            self.normals.get_mut(halves).unwrap_or_default().reverse();
            faults.push((self.objects[face as usize], Fault::Flipped));
        }
        !turned.is_empty()
    }

    fn disagrees(&self, half: u32) -> bool {
        self.twin(half).is_some_and(|twin| self.origin(twin) == self.origin(half))
    }

    /// Parts the twins that still run the same way, as on a Möbius strip. Gives the number of edges
    /// at each vertex that are cut: shared by faces that are not neighbours across them.
    fn cut_edges(&mut self, by_ends: &ByEnds, faults: &mut Vec<(u32, Fault)>) -> Vec<u32> {
        let mut cuts = vec![0; self.points.len()];
        for halves in by_ends.chunk_by(|a, b| a.0 == b.0).filter(|halves| halves.len() > 1) {
            let (ends, first) = halves[0];
            if self.twin(first).is_none() || self.disagrees(first) {
                halves.iter().for_each(|&(_, half)| self.halves.set_twin(half as usize, None));
                ends.into_iter().for_each(|end| cuts[end as usize] += 1);
                faults.push((self.object_at(first), Fault::NonManifold));
            }
        }
        cuts
    }

    fn sharpen(&mut self, by_ends: &ByEnds, creases: &[([u32; 2], f64)]) {
        self.sharpness = vec![0.0; by_ends.len()];
        for &(ends, sharpness) in creases {
            let ends = ascending(ends);
            let from = &by_ends[by_ends.partition_point(|half| half.0 < ends)..];
            for &(_, half) in from.iter().take(2).filter(|half| half.0 == ends) {
                self.sharpness[half as usize] = lasting(sharpness);
            }
        }
    }

    /// The faces that touch a border which is no lasting crease.
    fn faces_on_soft_borders(&self) -> Vec<u32> {
        let mut is_on = vec![false; self.points.len()];
        for half in 0..self.origins.len() as u32 {
            let is_soft = self.twin(half).is_none() && self.sharpness[half as usize].is_finite();
            for end in [self.origin(half), self.target(half)] {
                is_on[end as usize] |= is_soft;
            }
        }
        self.faces_with(0..self.face_count(), |half| is_on[self.origin(half) as usize])
    }

    /// Gives each fan a vertex of its own, and drops unused vertices. Fans of one vertex stay
    /// together because they are pinned, or because all follow the same crease through it.
    fn cut_vertices(&mut self, cuts: &[u32], faults: &mut Vec<(u32, Fault)>) {
        let halves = 0..self.origins.len() as u32;
        let mut origins = vec![NONE; self.origins.len()];
        let mut shared = vec![false; self.origins.len()];
        for half in halves.clone().filter(|&half| self.edges[half as usize] != half) {
            (shared[half as usize], shared[self.edges[half as usize] as usize]) = (true, true);
        }
        // For each vertex of the source: its first fan, and whether all its fans follow a crease.
        let mut sources = vec![(NONE, true); self.points.len()];
        let mut pinned = vec![false; self.points.len()];
        let borders: Vec<_> = halves.clone().filter(|&half| self.twin(half).is_none()).collect();
        for first in borders.into_iter().chain(halves) {
            if origins[first as usize] != NONE {
                continue;
            }
            let (vertex, source) = (self.leaving.len() as u32, self.origin(first) as usize);
            self.leaving.push(first);
            let (mut last, mut is_creased) = (first, false);
            for half in self.fan(vertex) {
                is_creased |= half != first && self.sharpness[half as usize] > 0.0;
                (origins[half as usize], last) = (vertex, half);
            }
            let is_cut = |half: u32| self.twin(half).is_none() && shared[half as usize];
            let (site, follows) = &mut sources[source];
            *follows &= cuts[source] == 2 && is_cut(first) && is_cut(self.previous(last));
            *follows &= !is_creased;
            if *site == NONE {
                *site = vertex;
                pinned[source] = cuts[source] > 0
                    || (first == last && self.rules.boundary == Boundary::EdgeAndCorner);
            } else {
                pinned[source] = true;
                faults.push((self.object_at(first), Fault::NonManifold));
            }
            self.sites.push(*site);
        }
        let of_vertices = self.leaving.iter().map(|&half| self.origin(half) as usize);
        (self.points, self.vertex_sharpness) = of_vertices
            .map(|source| {
                let is_pinned = pinned[source] && !sources[source].1;
                let sharpness = self.vertex_sharpness[source];
                (self.points[source], if is_pinned { f64::INFINITY } else { sharpness })
            })
            .unzip();
        self.origins = origins;
    }

    fn object_at(&self, half: u32) -> u32 {
        self.objects[self.face_of(half) as usize]
    }
}

fn ascending([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

fn lasting(sharpness: f64) -> f64 {
    if sharpness < INFINITELY_SHARP { sharpness } else { f64::INFINITY }
}
