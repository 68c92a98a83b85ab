use std::collections::BTreeSet;

use glam::{DVec2, DVec3};

use crate::Mesh;
use crate::crease::INFINITELY_SHARP;
use crate::refine::RefineError;

/// A mesh in the making.
#[derive(Default)]
pub(super) struct Polygons {
    pub(super) points: Vec<DVec3>,
    /// For each point.
    pub(super) sharpness: Vec<f64>,
    pub(super) sizes: Vec<u32>,
    pub(super) corners: Vec<u32>,
    /// For each corner, or empty. A step does not carry them; see `charts`.
    pub(super) texture: Vec<DVec2>,
    pub(super) creases: Vec<([u32; 2], f64)>,
    /// Indices of faces.
    pub(super) holes: BTreeSet<u32>,
}

impl Polygons {
    /// The faces that have an area, less their repeated corners.
    pub(super) fn of(mesh: &Mesh) -> Self {
        let (points, creases) = (mesh.positions().to_vec(), mesh.creases().to_vec());
        let sharpness = vec![0.0; points.len()];
        let mut polygons = Self { points, sharpness, creases, ..Self::default() };
        for &(vertex, sharpness) in mesh.sharp_vertices() {
            polygons.sharpness[vertex as usize] = sharpness;
        }
        let mut first = 0;
        for (index, face) in (0..).zip(mesh.faces()) {
            let kept = (0..face.len()).filter(|&k| face[k] != face[(k + 1) % face.len()]);
            if kept.clone().count() >= 3 {
                polygons
                    .texture
                    .extend(kept.clone().filter_map(|k| mesh.corner_texture_point(first + k)));
                polygons.add_face_or_hole(
                    kept.map(|k| face[k]),
                    mesh.holes().binary_search(&index).is_ok(),
                );
            }
            first += face.len();
        }
        polygons
    }

    pub(super) fn add_point(&mut self, point: DVec3) -> u32 {
        self.points.push(point);
        self.sharpness.push(0.0);
        self.points.len() as u32 - 1
    }

    pub(super) fn add_face(&mut self, corners: impl IntoIterator<Item = u32>) {
        let before = self.corners.len();
        self.corners.extend(corners);
        self.sizes.push((self.corners.len() - before) as u32);
    }

    pub(super) fn add_line(&mut self, ends: [DVec3; 2]) {
        let ends = ends.map(|end| self.add_point(end));
        self.add_face(ends);
    }

    pub(super) fn add_face_or_hole(
        &mut self,
        corners: impl IntoIterator<Item = u32>,
        is_hole: bool,
    ) {
        self.holes.extend(is_hole.then_some(self.sizes.len() as u32));
        self.add_face(corners);
    }

    /// Makes holes of the faces that touch any of `borders` which is no lasting crease.
    pub(super) fn open_faces_on(&mut self, borders: &[[u32; 2]]) {
        let lasting = self.creases.iter().filter(|crease| crease.1 >= INFINITELY_SHARP);
        let lasting: BTreeSet<_> = lasting.flat_map(|&([a, b], _)| [[a, b], [b, a]]).collect();
        let ends: BTreeSet<_> =
            borders.iter().filter(|&ends| !lasting.contains(ends)).flatten().collect();
        let mut corners = self.corners.iter();
        for (index, &size) in (0..).zip(&self.sizes) {
            let touching =
                corners.by_ref().take(size as usize).filter(|corner| ends.contains(corner));
            self.holes.extend((touching.count() > 0).then_some(index));
        }
    }

    /// Joins borders that lie exactly on each other.
    pub(super) fn close_seams(&mut self, mut borders: Vec<[u32; 2]>) {
        let place = |vertex: u32| (self.points[vertex as usize] + 0.0).to_array().map(f64::to_bits);
        borders.retain(|&[a, b]| place(a) != place(b));
        borders.iter_mut().for_each(|ends| ends.sort_by_key(|&end| place(end)));
        borders.sort_by_key(|ends| ends.map(place));
        let pairs = borders.chunk_by(|a, b| a.map(place) == b.map(place)).filter(|e| e.len() > 1);
        let mut on_seams: Vec<u32> = pairs.flatten().flatten().copied().collect();
        on_seams.sort_by_key(|&vertex| (place(vertex), vertex));
        let mut firsts: Vec<u32> = (0..self.points.len() as u32).collect();
        for same in on_seams.chunk_by(|&a, &b| place(a) == place(b)) {
            for &vertex in same {
                let (first, other) = (same[0] as usize, vertex as usize);
                firsts[other] = same[0];
                self.sharpness[first] = self.sharpness[first].max(self.sharpness[other]);
            }
        }
        self.renumber(&firsts);
    }

    fn renumber(&mut self, numbers: &[u32]) {
        let ends = self.creases.iter_mut().flat_map(|(ends, _)| ends);
        self.corners.iter_mut().chain(ends).for_each(|vertex| *vertex = numbers[*vertex as usize]);
    }

    /// The surface passes through a vertex that has one face.
    pub(super) fn pin_lone_corners(&mut self) {
        let mut counts = vec![0_u32; self.points.len()];
        self.corners.iter().for_each(|&vertex| counts[vertex as usize] += 1);
        for (sharpness, _) in self.sharpness.iter_mut().zip(counts).filter(|v| v.1 == 1) {
            *sharpness = INFINITELY_SHARP;
        }
    }

    pub(super) fn triangulate(&mut self) {
        let corners = std::mem::take(&mut self.corners);
        let (texture, holes) = (std::mem::take(&mut self.texture), std::mem::take(&mut self.holes));
        let mut first = 0;
        for (index, size) in (0..).zip(std::mem::take(&mut self.sizes)) {
            for last in first + 2..first + size as usize {
                let triangle = [first, last - 1, last];
                self.texture.extend(triangle.iter().filter_map(|&k| texture.get(k)));
                self.add_face_or_hole(triangle.map(|k| corners[k]), holes.contains(&index));
            }
            first += size as usize;
        }
    }

    /// Leaves out the points that no face uses.
    pub(super) fn into_mesh(mut self) -> Result<Mesh, RefineError> {
        let mut used = vec![false; self.points.len()];
        self.corners.iter().for_each(|&vertex| used[vertex as usize] = true);
        let (mut points, mut sharp, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
        for ((&point, &sharpness), is_used) in self.points.iter().zip(&self.sharpness).zip(used) {
            numbers.push(points.len() as u32);
            sharp.extend((is_used && sharpness > 0.0).then_some((points.len() as u32, sharpness)));
            points.extend(is_used.then_some(point));
        }
        self.renumber(&numbers);
        let mesh = Mesh::new(points, self.sizes, self.corners);
        mesh.and_then(|mesh| {
            mesh.with_creases(self.creases, sharp)?.with_holes(self.holes.into_iter().collect())
        })
        .map_err(|_| RefineError::Overflow)
    }
}
