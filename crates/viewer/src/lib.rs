//! An egui widget to look at, inspect and edit spline surfaces.
//!
//! A [`Viewer`] fills any rectangle with a [`Document`], and has its own camera, tools and panels.
//! It touches no file and no window: what the user asks of those comes back as a [`Request`].
//!
//! ```
//! use std::sync::Arc;
//!
//! use glam::DVec4;
//! use patchlight_patches::PatchSet;
//! use patchlight_scene::{BezierPatch, Geometry, Object, Scene};
//! use patchlight_spline::TensorPatch;
//! use patchlight_viewer::{Document, FirstView, Request, Viewer};
//!
//! let corners = [(0., 0., 0.), (0., 1., 1.), (1., 0., 1.), (1., 1., 0.)];
//! let saddle = TensorPatch::new([1, 1], corners.map(|(x, y, z)| DVec4::new(x, y, z, 1.)))?;
//! let geometry = Geometry::Patches(vec![BezierPatch::Tensor(saddle)]);
//! let scene = Arc::new(Scene::from_objects(vec![Object::new("saddle", geometry)]));
//! let patches = Arc::new(PatchSet::new(&scene));
//!
//! let mut viewer = Viewer::new();
//! viewer.offer(&[Request::Screenshot]);
//! viewer.open(Document::new("A saddle", scene, patches), FirstView::Automatic);
//!
//! // In each frame. With eframe, `gpu` is `frame.wgpu_render_state()`.
//! let mut frame = |ui: &mut egui::Ui, gpu: &egui_wgpu::RenderState| {
//!     for request in viewer.show(ui, gpu) {
//!         if request == Request::Screenshot && let Ok(picture) = viewer.screenshot() {
//!             println!("{} bytes of RGBA", picture.rgba.len());
//!         }
//!     }
//! };
//! # let (instance, config) = (wgpu::Instance::default(), Default::default());
//! # let gpu = egui_wgpu::RenderState::create(&config, &instance, None, Default::default());
//! # let gpu = pollster::block_on(gpu)?;
//! # let screen_rect = Some(egui::Rect::from_x_y_ranges(0.0..=320.0, 0.0..=240.0));
//! # let input = egui::RawInput { screen_rect, ..Default::default() };
//! # let context = egui::Context::default();
//! # patchlight_viewer::theme::install(&context);
//! # context.run_ui(input, |ui| frame(ui, &gpu)).textures_delta.clear();
//! # assert!(viewer.screenshot()?.stats.triangles > 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `examples/gallery.rs` is a whole program. A host that owns its surface can save egui's sampling
//! of the picture: it calls [`Viewer::controls`] and [`Viewer::draw`], and copies the picture itself.

// `state` holds what is shown, in `orbit`, `assembly`, `measure` and `pose`. `input`, `edit` and
// `overlay` change it in a `pass`, within the `stage`, and `frame` draws it on the `canvas`.
mod action;
mod assembly;
mod bookmark;
mod canvas;
mod document;
mod edit;
mod fairing;
mod figure;
mod frame;
#[doc(hidden)]
pub mod host;
mod input;
mod measure;
mod numbers;
mod orbit;
mod overlay;
mod parts;
mod pass;
mod planes;
mod pose;
mod probe;
mod projector;
mod settings;
mod stage;
mod state;
mod stopwatch;
mod task;
#[doc(hidden)]
pub mod text;
mod texture;
pub mod theme;
mod viewer;

pub use action::Request;
pub use document::Document;
pub use figure::{Figure, FigureOptions, Labels};
pub use frame::Frame;
pub use settings::{Mouse, Settings, Unit};
pub use state::FirstView;
pub use viewer::Viewer;
