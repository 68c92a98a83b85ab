//! The picture of the model, kept in a texture and redrawn only when it would differ.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use patchlight_render::{FrameStats, Mode, Model, Part, Picture, Renderer, Style, View};
use patchlight_scene::Scene;
use winit::event_loop::EventLoopProxy;

use super::stopwatch::{InFlight, Stopwatch};
use crate::gpu::Gpu;

/// How long the view must stay still before a software adapter draws it with all samples.
const REST: Duration = Duration::from_millis(200);
/// Past this size the multisampled targets alone would take over a gigabyte.
const MAX_MULTISAMPLED_PIXELS: u64 = 1 << 25;
pub(super) const HISTORY_FRAMES: usize = 100;

/// How often to look after the renderer while it builds pipelines or levels of detail.
const TENDING: Duration = Duration::from_millis(15);
/// The host prepares one frame while the GPU draws another. More would lag behind the mouse.
const MOST_IN_FLIGHT: usize = 2;

/// A renderer that shows a model as the window wants it. Making one builds compute pipelines.
pub(super) fn renderer(gpu: &Gpu, format: wgpu::TextureFormat, model: Model) -> Renderer {
    let mut renderer = gpu.renderer(format);
    renderer.set_reuse(true);
    renderer.set_model(model);
    renderer
}

#[derive(Debug)]
pub(super) struct Canvas {
    /// There is none until a model has loaded.
    renderer: Option<Renderer>,
    stopwatch: Stopwatch,
    pub(super) format: wgpu::TextureFormat,
    /// Whether to draw one sample while the view moves.
    drafts: bool,
    picture: Option<wgpu::TextureView>,
    /// What `picture` shows.
    drawn: Option<(View, Style)>,
    /// The last style that had its pipelines. It stands in while those of a new one are built.
    ready_style: Option<Style>,
    /// Whether `picture` is behind what was last asked for.
    is_behind: bool,
    /// When the draft in `picture` is to be refined.
    rest_at: Option<Instant>,
    pub(super) stats: Option<FrameStats>,
    /// Recent frame times, the newest last.
    pub(super) frame_ms: VecDeque<f64>,
}

impl Canvas {
    pub(super) fn new(
        gpu: &Gpu,
        format: wgpu::TextureFormat,
        may_draft: bool,
        waker: EventLoopProxy<()>,
    ) -> Self {
        Self {
            renderer: None,
            stopwatch: Stopwatch::new(gpu.device.clone(), waker),
            format,
            drafts: may_draft && gpu.is_software(),
            picture: None,
            drawn: None,
            ready_style: None,
            is_behind: false,
            rest_at: None,
            stats: None,
            frame_ms: VecDeque::new(),
        }
    }

    pub(super) fn set_renderer(&mut self, renderer: Renderer) {
        self.renderer = Some(renderer);
        (self.drawn, self.ready_style) = (None, None);
        self.stats = None;
        self.frame_ms.clear();
    }

    pub(super) fn model(&self) -> Option<&Model> {
        self.renderer.as_ref()?.model()
    }

    /// Shows an edited version of the model's scene.
    pub(super) fn edit(&mut self, scene: Arc<Scene>) -> Result<()> {
        self.drawn = None;
        self.renderer()?.update(scene)?;
        Ok(())
    }

    pub(super) fn set_hidden(&mut self, parts: &[Part]) {
        self.renderer.iter_mut().for_each(|renderer| renderer.set_hidden(parts));
        self.drawn = None;
    }

    /// The range that suits the model, if `mode` shows a curvature.
    pub(super) fn curvature_range(&self, mode: Mode) -> Option<f64> {
        let model = self.model().filter(|_| matches!(mode, Mode::Gaussian | Mode::Mean))?;
        Some(model.curvature_range(mode))
    }

    /// When to call [`Self::update`] again even if nothing changes.
    pub(super) fn wake_at(&self) -> Option<Instant> {
        let is_busy = self.is_behind || self.renderer.as_ref().is_some_and(|r| !r.is_settled());
        self.rest_at.into_iter().chain(is_busy.then(|| Instant::now() + TENDING)).min()
    }

    /// Takes in the frames that have finished: their times and counts, and whether they were whole.
    pub(super) fn collect(&mut self) {
        while let Some(ms) = self.stopwatch.finished() {
            self.frame_ms.extend(ms);
            if self.frame_ms.len() > HISTORY_FRAMES {
                self.frame_ms.pop_front();
            }
            // A slow frame is not a rest.
            self.rest_at = self.rest_at.map(|_| Instant::now() + REST);
        }
        while let Some(stats) = self.renderer.as_mut().and_then(Renderer::poll) {
            if stats.complete {
                self.stats = Some(stats);
            } else {
                self.drawn = None;
            }
        }
    }

    /// The picture of `view`, which is drawn if it is out of date. This never waits for the GPU, nor
    /// for a pipeline: the picture then stays as it was.
    pub(super) fn update(
        &mut self,
        gpu: &Gpu,
        view: View,
        mut style: Style,
    ) -> Result<wgpu::TextureView> {
        let now = Instant::now();
        let moved = self.drawn.is_none_or(|(drawn, _)| drawn != view);
        self.rest_at.take_if(|rest_at| *rest_at <= now && self.stopwatch.in_flight == 0);
        if moved && self.drafts {
            self.rest_at = Some(now + REST);
        }
        let huge = view.size_px.as_u64vec2().element_product() > MAX_MULTISAMPLED_PIXELS;
        if self.rest_at.is_some() || huge {
            style.samples = 1;
        }

        let fits = |picture: &wgpu::TextureView| {
            [picture.texture().width(), picture.texture().height()] == view.size_px.to_array()
        };
        let (picture, is_blank) = match self.picture.take().filter(fits) {
            Some(picture) => (picture, false),
            None => (blank(gpu, view, self.format, &style)?, true),
        };
        self.picture = Some(picture.clone());
        self.drawn = self.drawn.filter(|_| !is_blank);
        self.is_behind = false;
        let Some(renderer) = self.renderer.as_mut().filter(|_| self.drawn != Some((view, style)))
        else {
            return Ok(picture);
        };
        if renderer.is_ready(&style) {
            self.ready_style = Some(style);
        }
        let has_room = self.stopwatch.in_flight < MOST_IN_FLIGHT || is_blank;
        let ready = self.ready_style.filter(|_| has_room).map(|style| (view, style));
        if let Some((view, style)) = ready.filter(|_| ready != self.drawn) {
            renderer.draw(&view, &style, &picture);
            // A model's first frame also grows buffers, and is not typical.
            let started = (moved && self.drawn.is_some()).then_some(now);
            self.stopwatch.watch(InFlight { started, submission: gpu.queue.submit([]) });
            self.drawn = ready;
        }
        self.is_behind = self.drawn != Some((view, style));
        Ok(picture)
    }

    fn renderer(&mut self) -> Result<&mut Renderer> {
        self.renderer.as_mut().context("no model is loaded")
    }

    pub(super) fn screenshot(&mut self, view: &View, style: &Style) -> Result<Picture> {
        Ok(self.renderer()?.picture(view, style)?)
    }
}

/// A picture of the background alone.
fn blank(
    gpu: &Gpu,
    view: View,
    format: wgpu::TextureFormat,
    style: &Style,
) -> Result<wgpu::TextureView> {
    let picture = gpu.target(view.size_px, format)?;
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    let load = wgpu::LoadOp::Clear(style.clear_color(format));
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &picture,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
        })],
        ..Default::default()
    });
    gpu.queue.submit([encoder.finish()]);
    Ok(picture)
}
