use glam::{DVec3, DVec4};
use patchlight_spline::project;

use crate::Mesh;

/// Control points and the lines between them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Net {
    /// The points, with their weights divided out.
    pub points: Vec<DVec3>,
    /// Pairs of indices into `points`.
    pub segments: Vec<[u32; 2]>,
}

impl Net {
    /// The net of homogeneous `points` that lie in rows of `width`.
    #[doc(hidden)]
    pub fn grid(points: &[DVec4], width: usize) -> Self {
        let mut net = Self::default();
        net.add_grid(points, width.max(1));
        net
    }

    /// A grid whose last row is joined to its first, and its last column likewise, where `closed`.
    pub(crate) fn looped(points: &[DVec4], width: usize, closed: [bool; 2]) -> Self {
        let mut net = Self::grid(points, width);
        if closed[0] {
            (0..width).for_each(|j| net.join(points.len() - width + j, j));
        }
        if closed[1] {
            (0..points.len()).step_by(width).for_each(|i| net.join(i + width - 1, i));
        }
        net
    }

    pub(crate) fn of_mesh(mesh: &Mesh) -> Self {
        let mut segments = Vec::new();
        for face in mesh.faces() {
            let next = face.iter().cycle().skip(1);
            segments.extend(face.iter().zip(next).map(|(&a, &b)| [a.min(b), a.max(b)]));
        }
        segments.sort_unstable();
        segments.dedup();
        Self { points: mesh.positions().to_vec(), segments }
    }

    /// Adds rows of `width` points each.
    pub(crate) fn add_grid(&mut self, points: &[DVec4], width: usize) {
        let first = self.add_points(points);
        for i in 0..points.len() {
            if (i + 1) % width != 0 {
                self.join(first + i, first + i + 1);
            }
            if i + width < points.len() {
                self.join(first + i, first + i + width);
            }
        }
    }

    /// Adds rows of `degree + 1`, `degree`, …, 1 points.
    pub(crate) fn add_triangle(&mut self, points: &[DVec4], degree: usize) {
        let mut row = self.add_points(points);
        for width in (2..=degree + 1).rev() {
            for i in row..row + width - 1 {
                self.join(i, i + 1);
                self.join(i, i + width);
                self.join(i + 1, i + width);
            }
            row += width;
        }
    }

    /// Returns the index of the first point added.
    fn add_points(&mut self, points: &[DVec4]) -> usize {
        let first = self.points.len();
        self.points.extend(points.iter().map(|&point| project(point)));
        first
    }

    fn join(&mut self, a: usize, b: usize) {
        self.segments.push([a as u32, b as u32]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grids_and_triangles_join_their_neighbours() {
        let mut net = Net::default();
        net.add_grid(&[DVec4::splat(2.0); 6], 3);
        assert_eq!(net.segments, [[0, 1], [0, 3], [1, 2], [1, 4], [2, 5], [3, 4], [4, 5]]);
        net.add_triangle(&[DVec4::ONE; 6], 2);
        assert_eq!(net.segments.len(), 7 + 9);
        assert_eq!(net.segments[13..], [[9, 10], [9, 11], [10, 11]]);
        assert_eq!(net.points, [DVec3::ONE; 12]);
    }

    #[test]
    fn a_shared_mesh_edge_is_listed_once() {
        let mesh = Mesh::from_triangles(vec![DVec3::ZERO; 4], vec![0, 1, 2, 2, 1, 3]).unwrap();
        assert_eq!(Net::of_mesh(&mesh).segments.len(), 5);
    }
}
