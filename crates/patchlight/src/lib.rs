//! Patchlight opens Bézier, NURBS, subdivision and CAD models, and meshes, picks, cuts and draws
//! them. Start with a [`Document`].
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! # std::fs::write("part.step", include_str!("../tests/can.step"))?;
//! use patchlight::{Document, glam::DVec3};
//!
//! let part = Document::open("part.step")?;
//! part.warnings().for_each(|warning| eprintln!("{warning}"));
//! for node in part.tree().nodes() {
//!     println!("{}{}", "  ".repeat(node.depth), node.label());
//! }
//! part.mesh(0.01)?.save("part.stl")?;
//! let hit = part.pick(DVec3::new(0.0, 0.0, 100.0), DVec3::NEG_Z);
//! let outlines = part.section(DVec3::Z, 1.0, 0.01)?;
//! # assert!(hit.is_some() && outlines.len() == 1);
//! # #[cfg(feature = "gpu")]
//! patchlight::save_png(&part.picture([1280, 720])?, "part.png")?;
//! # Ok(()) }
//! ```
//!
//! | Feature | Adds |
//! |---|---|
//! | none | reading, writing, the tree, meshes, picks and sections, with no wgpu, winit or egui |
//! | `gpu` | the renderer, on wgpu |
//! | `viewer` | the viewer, as an egui widget |
//! | `cli` | the `patchlight` program |
//!
//! All are on by default. The modules are the crates underneath, for whatever [`Document`] lacks.

mod document;
mod error;
#[cfg(feature = "viewer")]
#[doc(hidden)]
pub mod export;
mod filter;
mod mesh;
#[cfg(feature = "viewer")]
#[doc(hidden)]
pub mod meshing;
mod options;
#[cfg(feature = "gpu")]
mod picture;
mod step;

pub use document::{Document, Warning};
pub use error::Error;
pub use filter::Filter;
pub use mesh::Mesh;
pub use options::Options;
pub use patchlight_patches::{Element, Hit, MassProperties, Relation};
pub use patchlight_scene::{EdgeId, FaceId, Node, NodeId, Scene, Tree};
pub use patchlight_tessellate::{MeshTriangle, MeshingError};
#[cfg(feature = "gpu")]
pub use picture::save_png;
#[doc(hidden)]
pub use step::save_step;
#[cfg(feature = "viewer")]
pub use {egui, egui_wgpu, patchlight_viewer as viewer};
pub use {
    glam, patchlight_formats as formats, patchlight_patches as patches, patchlight_scene as scene,
    patchlight_spline as spline,
};
#[cfg(feature = "gpu")]
pub use {patchlight_render as render, wgpu};
