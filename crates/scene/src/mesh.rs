use glam::{DMat3, DVec2, DVec3};

use crate::{CageRules, Smoothing};

/// Polygons over shared vertices. Every index is in range and every coordinate is finite.
///
/// A face of two vertices is a line segment. *Corners* are numbered through the faces in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    positions: Vec<DVec3>,
    face_sizes: Vec<u32>,
    indices: Vec<u32>,
    normals: Vec<DVec3>,
    /// One for each corner, or none at all.
    normal_indices: Vec<u32>,
    texture_points: Vec<DVec2>,
    /// Likewise.
    texture_indices: Vec<u32>,
    smoothing: Smoothing,
    creases: Vec<([u32; 2], f64)>,
    sharp_vertices: Vec<(u32, f64)>,
    rules: CageRules,
    holes: Vec<u32>,
}

/// Why some data is not a [`Mesh`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// A face has fewer than two vertices.
    #[error("a face has fewer than two vertices")]
    SmallFace,
    /// There is not one index for each corner.
    #[error("the faces need {expected} indices, but there are {found}")]
    IndexCount {
        /// The number of corners.
        expected: usize,
        /// The number of indices.
        found: usize,
    },
    /// There is not one position for each vertex.
    #[error("the mesh has {expected} vertices, but there are {found} positions")]
    PositionCount {
        /// The number of vertices.
        expected: usize,
        /// The number of positions.
        found: usize,
    },
    /// An index names no position or normal.
    #[error("index {index} is out of range: there are {count} points")]
    IndexRange {
        /// The index, from 0.
        index: u32,
        /// The number of positions or normals.
        count: usize,
    },
    /// A coordinate is infinite or NaN.
    #[error("a coordinate is not a finite number")]
    NotFinite,
    /// A sharpness is negative or NaN.
    #[error("a sharpness must be 0 or more")]
    Sharpness,
    /// A hole names no face.
    #[error("there is no face {0} to be a hole")]
    Hole(u32),
}

impl Mesh {
    /// A mesh whose faces take `face_sizes[0]`, `face_sizes[1]`, … of `indices` in turn.
    pub fn new(
        positions: Vec<DVec3>,
        face_sizes: Vec<u32>,
        indices: Vec<u32>,
    ) -> Result<Self, MeshError> {
        if face_sizes.iter().any(|&size| size < 2) {
            return Err(MeshError::SmallFace);
        }
        check(&positions, &indices, face_sizes.iter().map(|&size| size as usize).sum())?;
        Ok(Self { positions, face_sizes, indices, ..Self::default() })
    }

    /// A mesh with three indices to a face.
    pub fn from_triangles(positions: Vec<DVec3>, indices: Vec<u32>) -> Result<Self, MeshError> {
        Self::new(positions, vec![3; indices.len().div_ceil(3)], indices)
    }

    /// This mesh with a normal at each corner. A zero vector stands for no normal.
    pub fn with_normals(
        self,
        normals: Vec<DVec3>,
        corner_normal_indices: Vec<u32>,
    ) -> Result<Self, MeshError> {
        check(&normals, &corner_normal_indices, self.indices.len())?;
        Ok(Self { normals, normal_indices: corner_normal_indices, ..self })
    }

    /// This mesh with texture coordinates at each corner.
    pub fn with_texture_points(
        self,
        texture_points: Vec<DVec2>,
        texture_indices: Vec<u32>,
    ) -> Result<Self, MeshError> {
        let in_space: Vec<_> = texture_points.iter().map(|point| point.extend(0.0)).collect();
        check(&in_space, &texture_indices, self.indices.len())?;
        Ok(Self { texture_points, texture_indices, ..self })
    }

    /// This mesh with its vertices moved.
    pub fn with_positions(&self, positions: Vec<DVec3>) -> Result<Self, MeshError> {
        let (expected, found) = (self.positions.len(), positions.len());
        if expected != found {
            return Err(MeshError::PositionCount { expected, found });
        }
        check(&positions, &[], 0)?;
        Ok(Self { positions, ..self.clone() })
    }

    /// This mesh under a turn or a mirror. What would pass the largest number stops there.
    pub(crate) fn turned(&self, map: DMat3) -> Self {
        let turned = |&point: &DVec3| (map * point).clamp(DVec3::MIN, DVec3::MAX);
        Self { positions: self.positions.iter().map(turned).collect(), ..self.clone() }
    }

    /// This mesh as the cage of a smooth surface.
    pub fn with_smoothing(self, smoothing: Smoothing) -> Self {
        Self { smoothing, ..self }
    }

    /// This mesh with sharp edges, each between two vertices, and sharp vertices.
    ///
    /// A sharpness is the number of subdivision steps that it stays sharp for. From 10 on it is for ever.
    pub fn with_creases(
        self,
        creases: Vec<([u32; 2], f64)>,
        sharp_vertices: Vec<(u32, f64)>,
    ) -> Result<Self, MeshError> {
        let ends = creases.iter().flat_map(|&(ends, sharpness)| ends.map(|end| (end, sharpness)));
        for (index, sharpness) in ends.chain(sharp_vertices.iter().copied()) {
            if index as usize >= self.positions.len() {
                return Err(MeshError::IndexRange { index, count: self.positions.len() });
            }
            if sharpness.is_nan() || sharpness < 0.0 {
                return Err(MeshError::Sharpness);
            }
        }
        Ok(Self { creases, sharp_vertices, ..self })
    }

    /// This mesh with other rules for its subdivision.
    pub fn with_rules(self, rules: CageRules) -> Self {
        Self { rules, ..self }
    }

    /// This mesh with faces that shape its smooth surface, but have no part of it. As plain polygons they are drawn.
    pub fn with_holes(self, mut holes: Vec<u32>) -> Result<Self, MeshError> {
        holes.sort_unstable();
        holes.dedup();
        match holes.last() {
            Some(&face) if face as usize >= self.face_count() => Err(MeshError::Hole(face)),
            _ => Ok(Self { holes, ..self }),
        }
    }

    /// The rules for its subdivision.
    pub fn rules(&self) -> CageRules {
        self.rules
    }

    /// The indices of the faces that are holes, ascending.
    pub fn holes(&self) -> &[u32] {
        &self.holes
    }

    /// The surface that it stands for.
    pub fn smoothing(&self) -> Smoothing {
        self.smoothing
    }

    /// The sharp edges, each as two vertices and a sharpness.
    pub fn creases(&self) -> &[([u32; 2], f64)] {
        &self.creases
    }

    /// The sharp vertices, each with its sharpness.
    pub fn sharp_vertices(&self) -> &[(u32, f64)] {
        &self.sharp_vertices
    }

    /// The vertices.
    pub fn positions(&self) -> &[DVec3] {
        &self.positions
    }

    /// Each face's indices into [`positions`](Self::positions).
    pub fn faces(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        let mut rest = self.indices.as_slice();
        self.face_sizes.iter().map(move |&size| {
            let face;
            (face, rest) = rest.split_at(size as usize);
            face
        })
    }

    /// The number of faces.
    pub fn face_count(&self) -> usize {
        self.face_sizes.len()
    }

    /// The normals that corners refer to; empty if the mesh has none.
    pub fn normals(&self) -> &[DVec3] {
        &self.normals
    }

    /// Each corner's index into [`normals`](Self::normals); empty if the mesh has none.
    pub fn normal_indices(&self) -> &[u32] {
        &self.normal_indices
    }

    /// The texture coordinates that corners refer to; empty if the mesh has none.
    pub fn texture_points(&self) -> &[DVec2] {
        &self.texture_points
    }

    /// Each corner's index into [`texture_points`](Self::texture_points); empty if the mesh has none.
    pub fn texture_indices(&self) -> &[u32] {
        &self.texture_indices
    }

    /// The texture coordinates of a corner, if the mesh has any.
    pub fn corner_texture_point(&self, corner: usize) -> Option<DVec2> {
        Some(self.texture_points[*self.texture_indices.get(corner)? as usize])
    }

    /// The normal given for a corner, if any. It need not have unit length.
    pub fn corner_normal(&self, corner: usize) -> Option<DVec3> {
        let normal = self.normals[*self.normal_indices.get(corner)? as usize];
        (normal != DVec3::ZERO).then_some(normal)
    }
}

fn check(points: &[DVec3], indices: &[u32], corner_count: usize) -> Result<(), MeshError> {
    if indices.len() != corner_count {
        return Err(MeshError::IndexCount { expected: corner_count, found: indices.len() });
    }
    if let Some(&index) = indices.iter().find(|&&index| index as usize >= points.len()) {
        return Err(MeshError::IndexRange { index, count: points.len() });
    }
    if points.iter().all(|point| point.is_finite()) { Ok(()) } else { Err(MeshError::NotFinite) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faces_and_normals_follow_the_corners() {
        let mesh = Mesh::new(vec![DVec3::ZERO; 4], vec![2, 3], vec![0, 1, 1, 2, 3]).unwrap();
        assert_eq!(mesh.faces().collect::<Vec<_>>(), [&[0, 1][..], &[1, 2, 3]]);
        assert_eq!(mesh.corner_normal(2), None);
        let mesh = mesh.with_normals(vec![DVec3::ZERO, DVec3::Z], vec![0, 0, 1, 1, 1]).unwrap();
        assert_eq!([1, 2, 5].map(|c| mesh.corner_normal(c)), [None, Some(DVec3::Z), None]);
    }

    #[test]
    fn faulty_data_is_refused() {
        let error = |point, indices| Mesh::from_triangles(vec![point; 3], indices).unwrap_err();
        assert_eq!(error(DVec3::X, vec![0, 1]), MeshError::IndexCount { expected: 3, found: 2 });
        assert_eq!(error(DVec3::X, vec![0, 1, 3]), MeshError::IndexRange { index: 3, count: 3 });
        assert_eq!(error(DVec3::NAN, vec![0, 1, 2]), MeshError::NotFinite);
    }
}
