//! Names for nodes, faces and edges. They are the same whenever the same files are opened.

/// A node of the [`Tree`](crate::Tree).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NodeId {
    /// An index into [`Scene::assemblies`](crate::Scene::assemblies).
    Assembly(usize),
    /// An index into [`Scene::instances`](crate::Scene::instances). Only these hold geometry.
    Instance(usize),
}

/// A face of a shape, and so of every instance of that shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct FaceId {
    /// An index into [`Scene::shapes`](crate::Scene::shapes).
    pub shape: usize,
    /// An index into that shape's objects.
    pub object: usize,
    /// The index of a trimmed face, of a Bézier patch in its list, or of a flat piece of a polygon
    /// mesh. A spline surface or a smoothed cage is one face, number 0.
    pub face: usize,
}

/// A curve along which a face ends, or meets another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct EdgeId {
    /// An index into [`Scene::shapes`](crate::Scene::shapes).
    pub shape: usize,
    /// Its number in that shape. The edges of trimmed faces come first, as the objects list them.
    pub edge: usize,
}

impl FaceId {
    /// A face of an object of a shape.
    pub const fn new(shape: usize, object: usize, face: usize) -> Self {
        Self { shape, object, face }
    }
}

impl EdgeId {
    /// An edge of a shape.
    pub const fn new(shape: usize, edge: usize) -> Self {
        Self { shape, edge }
    }
}
