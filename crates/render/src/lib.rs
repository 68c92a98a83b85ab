//! Draws spline surfaces on wgpu, tessellated for the view.
//!
//! A [`Model`] holds a scene's patches on the GPU. A [`Renderer`] turns it into just the triangles
//! that a [`View`] needs, in compute shaders, and draws them into any texture of yours.
//!
//! ```
//! use std::sync::Arc;
//!
//! use glam::{DVec3, DVec4, UVec2};
//! use patchlight_patches::PatchSet;
//! use patchlight_render::{Model, Renderer, Style, View, device_descriptor};
//! use patchlight_scene::{BezierPatch, Camera, Geometry, Object, Scene};
//! use patchlight_spline::TensorPatch;
//!
//! let corners = [(0., 0., 0.), (0., 1., 1.), (1., 0., 1.), (1., 1., 0.)];
//! let saddle = TensorPatch::new([1, 1], corners.map(|(x, y, z)| DVec4::new(x, y, z, 1.)))?;
//! let geometry = Geometry::Patches(vec![BezierPatch::Tensor(saddle)]);
//! let scene = Arc::new(Scene::from_objects(vec![Object::new("saddle", geometry)]));
//! let patches = Arc::new(PatchSet::new(&scene));
//!
//! let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
//! let (device, queue) = pollster::block_on(adapter.request_device(&device_descriptor(&adapter)))?;
//! let mut renderer = Renderer::new(&device, &queue, wgpu::TextureFormat::Rgba8Unorm);
//! renderer.set_model(Model::new(&device, &queue, scene, patches)?);
//!
//! let camera = Camera::new(DVec3::new(3., -2., 2.), DVec3::splat(0.5), DVec3::Z);
//! let picture = renderer.picture(&View::new(camera, UVec2::new(320, 240)), &Style::default())?;
//! assert!(picture.stats.triangles > 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod appearance;
mod curvature;
mod curves;
mod draw;
mod error;
mod export;
mod gpu;
mod keep;
mod layout;
mod legend;
mod model;
mod nets;
mod part;
mod picture;
mod plan;
mod projection;
mod renderer;
mod revise;
mod stats;
mod style;
mod target;
mod tessellate;
mod tolerances;
mod view;

pub use appearance::Appearance;
#[doc(hidden)]
pub use curves::curve_half_width;
pub use error::{Error, ProjectionError, TargetError};
pub use export::Accuracy;
#[doc(hidden)]
pub use gpu::block_on;
pub use gpu::device_descriptor;
pub use model::Model;
pub use part::Part;
pub use picture::Picture;
pub use renderer::Renderer;
pub use stats::FrameStats;
pub use style::{Mode, Style};
pub use target::Target;
pub use view::View;
