//! One shape's triangles and lines, in units of a tolerance.

use glam::Vec3;

/// Triangles that share their positions, and the lines that are drawn on them.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// The tolerance is 1.
    pub positions: Vec<Vec3>,
    /// Counter-clockwise from outside.
    pub triangles: Vec<Triangle>,
    /// Curves, and the borders of faces.
    pub lines: Vec<Line>,
    /// The group of each region: a face of a solid, or else a whole object. A region has one
    /// material, and keeps its outline.
    pub regions: Vec<Group>,
}

/// A triangle, and how true it is.
#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    /// Indices of positions.
    pub corners: [u32; 3],
    /// The packed normal and the material at each corner.
    pub surfaces: [u32; 3],
    /// The index of its region.
    pub region: u32,
    /// Neither it nor the part of the surface that it stands for is further from the other.
    pub error: f32,
}

/// What all of a cluster has in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Group {
    /// The index of an object of the shape.
    pub object: u32,
    /// Whether it is part of a shell that encloses a volume.
    pub is_closed: bool,
}

/// A segment of a curve or of a border.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// Indices of positions.
    pub ends: [u32; 2],
    /// The words that describe the surfaces to its left and right.
    pub sides: [u32; 2],
    /// For a border, the width of the faces beside it. It is not drawn while that is too small.
    pub room: Option<f32>,
    /// What it is hidden with.
    pub group: Group,
}

impl Mesh {
    pub(crate) fn points(&self, triangle: &Triangle) -> [Vec3; 3] {
        triangle.corners.map(|corner| self.positions[corner as usize])
    }

    pub(crate) fn group(&self, triangle: &Triangle) -> Group {
        self.regions[triangle.region as usize]
    }
}

/// The normal of a triangle, as long as its area.
pub(crate) fn area_normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    0.5 * (b - a).cross(c - a)
}
