//! Drawing the model: through egui's painter, or for a host that presents the picture itself.

use std::sync::Arc;
use std::time::Duration;

use egui::{Color32, Rect, Shape, Ui};
use egui_wgpu::RenderState;
use glam::UVec2;
use patchlight_patches::PatchSet;
use patchlight_render::Renderer;
use patchlight_scene::Scene;
use web_time::Instant;

use crate::action::Request;
use crate::canvas::Canvas;
use crate::measure;
use crate::pose::Poser;
use crate::stage::Stage;
use crate::texture::{self, NativeTexture};
use crate::viewer::Viewer;

/// Finer than the picture, so that a highlight still fits after some zooming.
const SKETCH_ERROR_PX: f64 = 0.1;

/// What [`Viewer::draw`] gives.
#[derive(Debug)]
#[non_exhaustive]
pub struct Frame {
    /// The model, to be copied or sampled.
    pub picture: wgpu::TextureView,
    /// When to draw again, even with no input.
    pub due: Option<Instant>,
}

impl Viewer {
    /// Fills the room that is left in `ui` with the model, its handles and its panels.
    ///
    /// The first call attaches the viewer to the device of `gpu`. After a change of device, call
    /// [`Self::detach`].
    #[must_use = "only the host can carry out the requests"]
    pub fn show(&mut self, ui: &mut Ui, gpu: &RenderState) -> Vec<Request> {
        if self.canvas.is_none() {
            let (context, viewport) = (ui.ctx().clone(), ui.ctx().viewport_id());
            // With no delay at all, egui would paint twice.
            let wake = move || context.request_repaint_after_for(Duration::from_nanos(1), viewport);
            self.attach(&gpu.adapter, &gpu.device, &gpu.queue, texture::FORMAT, wake);
        }
        let stage = Stage::allocate(ui);
        // The picture lies under the handles, but is drawn after the input that moves both.
        let slot = stage.painter.add(Shape::Noop);
        let requests = self.pass(&stage);
        if let Some(Frame { picture, due }) = self.draw(self.state.size_px) {
            let texture = self.texture.get_or_insert_with(|| NativeTexture::new(gpu, &picture));
            let (id, all) =
                (texture.follow(&gpu.device, picture), Rect::from_x_y_ranges(0.0..=1.0, 0.0..=1.0));
            stage.painter.set(slot, Shape::image(id, stage.rect, all, Color32::WHITE));
            if let Some(due) = due {
                stage.context.request_repaint_after(due.saturating_duration_since(Instant::now()));
            }
        }
        requests
    }

    /// Readies [`Self::draw`] to give pictures in `format`. Another thread calls `wake` whenever the
    /// GPU has finished one, and the host should then draw again.
    pub fn attach(
        &mut self,
        adapter: &wgpu::Adapter,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        wake: impl Fn() + Send + 'static,
    ) {
        self.detach();
        self.canvas = Some(Canvas::new(&adapter.get_info(), device, queue, format, wake));
    }

    /// Lets go of the device, as after its loss. The document, its edits and the view stay.
    pub fn detach(&mut self) {
        self.texture = None;
        if self.canvas.take().is_some()
            && let (Some(document), Some(editor)) = (&mut self.state.document, &mut self.editor)
        {
            // An edit that was on its way to the device may have taken the patches with it.
            document.scene = editor.take_change().unwrap_or_else(|| editor.scene().clone());
            document.patches = Arc::new(PatchSet::new(&document.scene));
            (self.needs_upload, self.poser) = (true, Poser::default());
            self.state.forget_geometry();
        }
    }

    /// Takes a renderer that already holds the model of the document just opened, for the device and
    /// format that were attached. A host can so upload on another thread what the next frame would
    /// otherwise wait for.
    pub fn set_renderer(&mut self, renderer: Renderer) {
        if let Some(canvas) = &mut self.canvas {
            canvas.set_renderer(Some(renderer));

            self.needs_upload = false;
        }
    }

    /// The other half of [`Self::show`], to follow [`Self::controls`]: the model's picture, drawn
    /// only if it is out of date. It is `None` while no device is attached.
    ///
    /// This does not wait for the GPU. A model that the device cannot take is reported to the user.
    pub fn draw(&mut self, size_px: UVec2) -> Option<Frame> {
        let has_changed = self.publish_changes();
        self.publish_marks(true);
        let canvas = self.canvas.as_mut()?;
        self.state.resize(canvas.possible(size_px));
        let picture = canvas.update(self.state.view(), self.state.style, self.may_draft);
        Some(Frame { picture, due: has_changed.then(Instant::now).or(canvas.wake_at()) })
    }

    /// Tells the renderer how the parts are to look, with or without the selection and the picks.
    pub(crate) fn publish_marks(&mut self, is_live: bool) {
        let (Some(canvas), Some(document)) = (&mut self.canvas, &self.state.document) else {
            return;
        };
        let (state, assembly) = (&self.state, &self.state.assembly);
        canvas.set_hidden(assembly.hidden.revision(), || assembly.hidden.list());
        let marks = is_live && state.marks_selection();
        canvas.set_appearances(assembly.appearance_revision(marks), || assembly.appearances(marks));
        let lit = if is_live { state.measure.lit() } else { Vec::new() };
        canvas.set_highlights(&lit, || {
            let camera = state.view().camera;
            let pixel = 2.0 * camera.distance() * (0.5 * camera.fov_deg).to_radians().tan()
                / f64::from(state.size_px.y);
            measure::highlights(document, &lit, SKETCH_ERROR_PX * pixel)
        });
    }

    /// Hands the renderer what was opened, edited or posed. Returns whether the cards are now behind.
    fn publish_changes(&mut self) -> bool {
        let (Some(canvas), Some(document)) = (&mut self.canvas, &mut self.state.document) else {
            return false;
        };
        let is_new = std::mem::take(&mut self.needs_upload);
        let mut outcome = if is_new { canvas.upload(document) } else { Ok(()) };
        let change = self.editor.as_mut().filter(|_| canvas.model().is_some()).and_then(|editor| {
            let is_behind = editor.take_change().is_some() || self.poser.applied != self.state.pose;
            is_behind.then(|| self.poser.posed(document, editor.scene(), self.state.pose))
        });
        let is_edited = change.is_some();
        if let Some(scene) = change {
            // The renderer changes the patches in place only if nobody else holds them.
            document.patches = Arc::new(PatchSet::new(&Scene::new()));
            outcome = canvas.edit(scene);
            if let Some(model) = canvas.model() {
                (document.scene, document.patches) =
                    (model.scene().clone(), model.patches().clone());
            }
            self.state.forget_geometry();
        }
        if let Err(error) = outcome {
            log::warn!("the renderer refused a model: {error}");
            self.report(&error.to_string());
        }
        is_new || is_edited
    }
}
