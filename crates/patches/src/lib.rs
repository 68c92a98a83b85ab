//! Turns a scene into Bézier patches with shared edges and error bounds.
//!
//! A [`PatchSet`] is what the renderer draws. It needs no GPU, and also tells a model's box, its open
//! edges, where a ray hits it, where planes cut it, and its exact measures.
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
//! let hit = set.pick(DVec3::new(0.25, 0.25, 2.0), DVec3::NEG_Z);
//! assert!(hit.is_some_and(|hit| (hit.point.z - 0.5).abs() < 1e-9));
//! # Ok::<(), patchlight_scene::MeshError>(())
//! ```
//!
//! Items that these pages do not show serve Patchlight's other crates, and may change in any release.

mod bounds;
mod build;
mod bvh;
mod cad;
mod circle;
mod complex;
mod continuity;
mod edit;
mod explode;
mod extract;
mod facets;
mod inspect;
mod join;
mod joint;
mod joints;
mod measure;
mod orient;
mod outline;
mod patch;
mod pick;
mod polygon;
mod section;
mod set;
mod shape;
mod size;
mod smooth;
mod sort;
mod texture;
mod texture_net;
mod textured;
mod tight_box;
mod tolerances;
mod topology;
mod trim;
mod volume;
mod warning;

pub use edit::Change;
pub use inspect::Inspection;
pub use measure::{
    CurveForm, EdgeMeasure, Element, FaceMeasure, MassProperties, Relation, Sketch, SurfaceForm,
};
pub use pick::Hit;
pub use set::PatchSet;
pub use size::SizeError;
pub use warning::{Warning, WarningKind};

// The patches themselves, whose layout follows the renderer's needs.
#[doc(hidden)]
pub use {
    bounds::{Bend, Bounds},
    bvh::{Bvh, Extent},
    continuity::{Continuity, Mismatch},
    facets::{Facet, Facets},
    joint::{Joint, PatchSide},
    patch::Patch,
    shape::{Edge, EdgeUse, PatchShape},
};
