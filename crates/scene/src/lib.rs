//! Scenes of spline surfaces: what the readers produce and the renderer draws.
//!
//! A [`Scene`] holds [`Shape`]s, and [`Instance`]s that place them. A shape is a list of
//! [`Object`]s whose surfaces are joined wherever they meet. Only instances are drawn.
//! [`Assembly`]s gather them into a [`Tree`].
//!
//! ```
//! use patchlight_scene::{BezierPatch, Geometry, Instance, Object, Scene};
//! use patchlight_spline::glam::{DAffine3, DVec3};
//! use patchlight_spline::{TensorPatch, weighted};
//!
//! let corners = [DVec3::ZERO, DVec3::Y, DVec3::X, DVec3::ONE].map(|p| weighted(p, 1.0));
//! let saddle = BezierPatch::Tensor(TensorPatch::new([1, 1], corners.to_vec())?);
//! let mut scene = Scene::from_objects(vec![Object::new("saddle", Geometry::Patches(vec![saddle]))]);
//!
//! // A mirror image, which shares the control points.
//! scene.instances.push(Instance::new(0, DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0))));
//! assert_eq!(scene.shapes[0].objects[0].geometry.net().segments.len(), 4);
//! # Ok::<(), patchlight_spline::Error>(())
//! ```
//!
//! Items that these pages do not show serve Patchlight's other crates, and may change in any release.

mod aabb;
pub mod brep;
mod camera;
mod constructed;
#[doc(hidden)]
pub mod construction;
#[doc(hidden)]
pub mod crease;
#[doc(hidden)]
pub mod edit;
mod geometry;
mod half_edges;
mod id;
#[doc(hidden)]
pub mod limits;
mod material;
mod mesh;
mod net;
mod refine;
mod scene;
mod smoothing;
mod subdivide;
mod texture;
mod tolerances;
mod tree;

pub use aabb::Aabb;
pub use camera::Camera;
pub use geometry::{BezierPatch, Geometry};
#[doc(hidden)]
pub use half_edges::HalfEdges;
pub use id::{EdgeId, FaceId, NodeId};
pub use material::{Light, Material};
pub use mesh::{Mesh, MeshError};
pub use net::Net;
pub use refine::RefineError;
pub use scene::{Assembly, Instance, Object, SavedView, Scene, Shape};
pub use smoothing::{Boundary, CageRules, Creasing, Smoothing};
pub use texture::{Environment, Image, Panorama, Textures};
pub use tree::{Node, Tree};

/// The highest degree that can be drawn, in each parameter direction.
pub const MAX_DEGREE: usize = 15;
