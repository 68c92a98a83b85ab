//! Turns a scene into Bézier patches with shared edges and error bounds.
//!
//! Every surface and curve becomes rational tensor-product [`Patch`]es. An [`Edge`] is a curve
//! stored once, and a patch side is a chain of edges, which covers T-junctions, seams and
//! neighbours of other degrees alike.
//!
//! ```
//! use patchlight_patches::PatchSet;
//! use patchlight_scene::{Geometry, Mesh, Object, Scene};
//! use patchlight_spline::glam::DVec3;
//!
//! let corners = vec![DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
//! let tetrahedron = Mesh::from_triangles(corners, vec![0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3])?;
//! let scene = Scene::from_objects(vec![Object::new("tip", Geometry::Mesh(tetrahedron))]);
//!
//! let set = PatchSet::new(&scene);
//! assert_eq!((set.patch_count(), set.open_edge_count()), (4, 0));
//! assert_eq!(set.shapes()[0].edges.len(), 6);
//! # Ok::<(), patchlight_scene::MeshError>(())
//! ```

mod bounds;
mod edit;
mod extent;
mod extract;
mod inspect;
mod join;
mod joints;
mod orient;
mod outline;
mod patch;
mod pick;
mod polygon;
mod quilt;
mod section;
mod set;
mod shape;
mod smooth;
mod topology;
mod trim;
mod volume;
mod warning;

pub use bounds::{Bend, Bounds};
pub use edit::Change;
pub use inspect::Inspection;
pub use joints::Continuity;
pub use patch::Patch;
pub use pick::Hit;
pub use set::PatchSet;
pub use shape::{Edge, EdgeUse, PatchShape};
pub use warning::Warning;
