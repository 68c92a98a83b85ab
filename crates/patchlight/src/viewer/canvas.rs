//! The picture of the model, kept in a texture and redrawn only when it would differ.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use patchlight_render::{Accuracy, FrameStats, Mode, Model, Part, Picture, Renderer, Style, View};
use patchlight_scene::Scene;

use crate::gpu::Gpu;
use crate::meshing::DEFAULT_TOLERANCE;

/// How long the view must stay still before a software adapter draws it with all samples.
const REST: Duration = Duration::from_millis(200);
/// Past this size the multisampled targets alone would take over a gigabyte.
const MAX_MULTISAMPLED_PIXELS: u64 = 1 << 25;
pub(super) const HISTORY_FRAMES: usize = 100;

/// A frame that the GPU is working on.
#[derive(Debug)]
pub(super) struct InFlight {
    /// Set for a frame that was tessellated, and so says something about speed.
    started: Option<Instant>,
    submission: wgpu::SubmissionIndex,
}

#[derive(Debug)]
pub(super) struct Canvas {
    renderer: Renderer,
    format: wgpu::TextureFormat,
    /// Whether to draw one sample while the view moves.
    drafts: bool,
    picture: Option<wgpu::TextureView>,
    /// What `picture` shows.
    drawn: Option<(View, Style)>,
    /// When the draft in `picture` is to be refined.
    rest_at: Option<Instant>,
    pub(super) stats: Option<FrameStats>,
    /// Recent frame times, the newest last.
    pub(super) frame_ms: VecDeque<f64>,
}

impl Canvas {
    pub(super) fn new(gpu: &Gpu, format: wgpu::TextureFormat, may_draft: bool) -> Self {
        Self {
            renderer: gpu.renderer(format),
            format,
            drafts: may_draft && gpu.is_software(),
            picture: None,
            drawn: None,
            rest_at: None,
            stats: None,
            frame_ms: VecDeque::new(),
        }
    }

    pub(super) fn set_model(&mut self, model: Model) {
        self.renderer.set_model(model);
        self.drawn = None;
        self.stats = None;
        self.frame_ms.clear();
    }

    pub(super) fn model(&self) -> Option<&Model> {
        self.renderer.model()
    }

    /// Shows an edited version of the model's scene.
    pub(super) fn edit(&mut self, scene: Arc<Scene>) -> Result<()> {
        self.drawn = None;
        self.renderer.update(scene)?;
        Ok(())
    }

    pub(super) fn set_hidden(&mut self, parts: &[Part]) {
        self.renderer.set_hidden(parts);
        self.drawn = None;
    }

    /// The range that suits the model, if `mode` shows a curvature.
    pub(super) fn curvature_range(&self, mode: Mode) -> Option<f64> {
        let model = self.model().filter(|_| matches!(mode, Mode::Gaussian | Mode::Mean))?;
        Some(model.curvature_range(mode))
    }

    /// When to call [`Self::update`] again even if nothing changes.
    pub(super) fn wake_at(&self) -> Option<Instant> {
        self.rest_at
    }

    /// Returns the picture of `view`, and the frame that is drawing it if it was out of date.
    pub(super) fn update(
        &mut self,
        gpu: &Gpu,
        view: View,
        mut style: Style,
    ) -> Result<(wgpu::TextureView, Option<InFlight>)> {
        let now = Instant::now();
        let moved = self.drawn.is_none_or(|(drawn, _)| drawn != view);
        self.rest_at.take_if(|rest_at| *rest_at <= now);
        if moved && self.drafts {
            self.rest_at = Some(now + REST);
        }
        let huge = view.size_px.as_u64vec2().element_product() > MAX_MULTISAMPLED_PIXELS;
        if self.rest_at.is_some() || huge || self.renderer.model().is_none() {
            style.samples = 1;
        }

        let fits = |picture: &wgpu::TextureView| {
            [picture.texture().width(), picture.texture().height()] == view.size_px.to_array()
        };
        let picture = match self.picture.take().filter(fits) {
            Some(picture) => picture,
            None => gpu.target(view.size_px, self.format)?,
        };
        self.picture = Some(picture.clone());
        if self.drawn == Some((view, style)) {
            return Ok((picture, None));
        }
        // A model's first frame also compiles pipelines, and is not typical.
        let typical = moved && self.drawn.is_some() && self.renderer.model().is_some();
        self.renderer.draw(&view, &style, &picture);
        self.drawn = Some((view, style));
        let frame = InFlight { started: typical.then_some(now), submission: gpu.queue.submit([]) };
        Ok((picture, Some(frame)))
    }

    /// Waits for `frame` and notes its time and counts.
    ///
    /// Call it once all of the window's work is submitted: the GPU then never waits for the CPU,
    /// and with a single frame in flight the picture keeps up with the mouse.
    pub(super) fn finish(&mut self, gpu: &Gpu, frame: InFlight) -> Result<()> {
        let submission_index = Some(frame.submission);
        gpu.device.poll(wgpu::PollType::Wait { submission_index, timeout: None })?;
        let now = Instant::now();
        if let Some(started) = frame.started {
            if self.frame_ms.len() == HISTORY_FRAMES {
                self.frame_ms.pop_front();
            }
            self.frame_ms.push_back((now - started).as_secs_f64() * 1e3);
        }
        // A slow frame is not a rest.
        self.rest_at = self.rest_at.map(|_| now + REST);
        while let Some(stats) = self.renderer.poll() {
            if stats.complete {
                self.stats = Some(stats);
            } else {
                self.drawn = None;
            }
        }
        Ok(())
    }

    /// The triangles that `patchlight mesh` gives for a model with this diagonal.
    pub(super) fn mesh(&mut self, diagonal: f64) -> Result<Scene> {
        Ok(self.renderer.mesh(Accuracy::Tolerance(DEFAULT_TOLERANCE * diagonal))?)
    }

    pub(super) fn screenshot(&mut self, view: &View, style: &Style) -> Result<Picture> {
        Ok(self.renderer.picture(view, style)?)
    }
}
