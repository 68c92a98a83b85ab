//! The one mesh topology that every subdivision scheme works on.

use std::ops::Range;

const NO_TWIN: u32 = u32::MAX;

/// Polygons as half-edges, numbered through the faces in order. Each also stands for the corner of
/// its face that it leaves, so a scheme keeps points and sharpness in lists beside this.
///
/// ```text
///        ●─────────●
///        │         ↑ next
///        │  face   │
///        ↓ previous│
///        ●──half──→●
///         ←──twin──
/// ```
#[derive(Clone, Debug)]
pub struct HalfEdges {
    /// Each face's first half-edge, and then the number of half-edges.
    starts: Vec<u32>,
    faces: Vec<u32>,
    twins: Vec<u32>,
}

impl Default for HalfEdges {
    fn default() -> Self {
        Self { starts: vec![0], faces: Vec::new(), twins: Vec::new() }
    }
}

impl HalfEdges {
    /// Adds a face whose sides have no twins yet, and gives the first of them.
    #[inline]
    pub fn add_face(&mut self, sides: usize) -> usize {
        let first = self.count();
        self.faces.resize(first + sides, self.face_count() as u32);
        self.twins.resize(first + sides, NO_TWIN);
        self.starts.push((first + sides) as u32);
        first
    }

    /// Adds a face with these twins of its sides, which may be in faces that are yet to come.
    #[inline]
    pub fn add_face_beside<const N: usize>(&mut self, twins: [Option<usize>; N]) {
        let first = self.add_face(N);
        twins.into_iter().zip(first..).for_each(|(twin, half)| self.set_twin(half, twin));
    }

    /// The number of half-edges.
    #[inline]
    pub fn count(&self) -> usize {
        self.faces.len()
    }

    /// The number of faces.
    #[inline]
    pub fn face_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The half-edges round a face.
    #[inline]
    pub fn face(&self, face: usize) -> Range<usize> {
        self.starts[face] as usize..self.starts[face + 1] as usize
    }

    /// The half-edges round each face.
    pub fn faces(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        (0..self.face_count()).map(|face| self.face(face))
    }

    /// The face on a half-edge's left.
    #[inline]
    pub fn face_of(&self, half: usize) -> usize {
        self.faces[half] as usize
    }

    /// The half-edge after this one in its face.
    #[inline]
    pub fn next(&self, half: usize) -> usize {
        let face = self.face(self.face_of(half));
        if half + 1 == face.end { face.start } else { half + 1 }
    }

    /// The half-edge before this one in its face.
    #[inline]
    pub fn previous(&self, half: usize) -> usize {
        let face = self.face(self.face_of(half));
        if half == face.start { face.end - 1 } else { half - 1 }
    }

    /// The opposite half-edge, unless this is on a border.
    #[inline]
    pub fn twin(&self, half: usize) -> Option<usize> {
        Some(self.twins[half]).filter(|&twin| twin != NO_TWIN).map(|twin| twin as usize)
    }

    /// Sets the twin of one half-edge, but not that twin's own.
    #[inline]
    pub fn set_twin(&mut self, half: usize, twin: Option<usize>) {
        self.twins[half] = twin.map_or(NO_TWIN, |twin| twin as u32);
    }

    /// Makes two half-edges each other's twins.
    #[inline]
    pub fn pair(&mut self, a: usize, b: usize) {
        (self.twins[a], self.twins[b]) = (b as u32, a as u32);
    }

    /// The next half-edge that leaves the same vertex, counter-clockwise.
    #[inline]
    pub fn turn(&self, half: usize) -> Option<usize> {
        self.twin(self.previous(half))
    }

    /// The half-edges that leave a vertex, from `first` once round or up to a border.
    #[inline]
    pub fn fan(&self, first: usize) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(first), move |&half| self.turn(half).filter(|&h| h != first))
    }
}
