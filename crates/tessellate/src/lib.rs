//! The part of Patchlight's tessellation that needs no GPU.
//!
//! - A `Frustum` says what error is allowed where. `Pieces` splits the patches that are too large for
//!   it, and `Seams` gives each piece the ring along which it meets its neighbours.
//! - `Selection` finds with those what a frame needs of one instance.
//! - `triangulate` makes the triangles for a tolerance from those, in f64.
//! - `Mesh` merges triangles that are smaller than a tolerance, and `Clusters` cuts the rest into
//!   groups that can be culled.
//!
//! Everything here is private to Patchlight's other crates, and changes with them.

#![doc(hidden)]

mod cluster;
mod frustum;
mod hidden;
mod merge;
mod mesh;
mod mesher;
mod normal;
mod pieces;
mod polygons;
mod ring;
mod seams;
mod selection;
mod stretch;
mod survey;
mod tolerances;
mod triangulation;

pub use cluster::{Cluster, Clusters, Contents};
pub use frustum::{Frustum, PRECISION, least};
pub use hidden::Mask;
pub use mesh::{Group, Line, Mesh, Triangle};
pub use mesher::{MeshingError, triangulate};
pub use normal::{NORMAL_FLAT, pack_normal, unpack_normal};
pub use pieces::{Leaf, Piece, Pieces};
pub use polygons::{
    MaterialGroup, Numbering, facet_mesh, group_object, material_group, with_normals,
};
pub use ring::{RingUse, edge_stretches, side_point, whole_ring};
pub use seams::{Marks, Seams};
pub use selection::{Selection, Subject, TooFine};
pub use stretch::largest_stretch;
pub use survey::Survey;
pub use triangulation::{MeshTriangle, Triangulation};
