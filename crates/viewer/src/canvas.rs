//! The picture of the model, kept in a texture and redrawn only when it would differ.

use crate::document::Document;
use patchlight_patches::{Element, Sketch};
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use glam::UVec2;
use patchlight_render::{
    Appearance, Error, FrameStats, Mode, Model, Part, Picture, Renderer, Style, View,
};
use patchlight_scene::Scene;
use web_time::Instant;

use crate::stopwatch::{InFlight, Stopwatch};
use crate::text::plain;

/// How long the view must stay still before it is drawn with all that would slow a moving frame.
const REST: Duration = Duration::from_millis(200);
/// Past this size the multisampled targets alone would take over a gigabyte.
const MAX_MULTISAMPLED_PIXELS: u64 = 1 << 25;
pub(crate) const HISTORY_FRAMES: usize = 100;

/// How often to look after the renderer while it builds pipelines or levels of detail.
const TENDING: Duration = Duration::from_millis(15);
/// The host prepares one frame while the GPU draws another. More would lag behind the mouse.
const MOST_IN_FLIGHT: usize = 2;

/// What the renderer was last told of, so that it hears only of changes.
#[derive(Debug, Default)]
struct Told {
    hidden: Option<u64>,
    appearances: Option<(u64, Option<u64>)>,
    lit: Vec<(Element, egui::Color32)>,
}

#[derive(Debug)]
pub(crate) struct Canvas {
    told: Told,
    /// There is none until a model has loaded.
    renderer: Option<Renderer>,
    stopwatch: Stopwatch,
    device: wgpu::Device,
    queue: wgpu::Queue,
    format: wgpu::TextureFormat,
    pub(crate) adapter_name: String,
    is_software: bool,
    picture: Option<wgpu::TextureView>,
    /// What `picture` shows.
    drawn: Option<(View, Style)>,
    /// The last style that had its pipelines. It stands in while those of a new one are built.
    ready_style: Option<Style>,
    /// Whether only colours have changed since. That is no movement, and so calls for no draft.
    is_stale: bool,
    /// Whether `picture` is behind what was last asked for.
    is_behind: bool,
    /// When the draft in `picture` is to be refined.
    rest_at: Option<Instant>,
    pub(crate) stats: Option<FrameStats>,
    /// Recent frame times, the newest last.
    pub(crate) frame_ms: VecDeque<f64>,
}

impl Canvas {
    pub(crate) fn new(
        adapter: &wgpu::AdapterInfo,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        wake: impl Fn() + Send + 'static,
    ) -> Self {
        Self {
            told: Told::default(),
            renderer: None,
            stopwatch: Stopwatch::new(device.clone(), queue.clone(), wake),
            device: device.clone(),
            queue: queue.clone(),
            format,
            adapter_name: plain(&format!("{}, {:?}", adapter.name, adapter.backend)),
            is_software: adapter.device_type == wgpu::DeviceType::Cpu,
            picture: None,
            drawn: None,
            ready_style: None,
            is_stale: false,
            is_behind: false,
            rest_at: None,
            stats: None,
            frame_ms: VecDeque::new(),
        }
    }

    /// The nearest size that the device can draw.
    pub(crate) fn possible(&self, size_px: UVec2) -> UVec2 {
        size_px.clamp(UVec2::ONE, UVec2::splat(self.device.limits().max_texture_dimension_2d))
    }

    /// Sends a document to the GPU, and waits for the compute pipelines.
    pub(crate) fn upload(&mut self, document: &Document) -> Result<(), Error> {
        let (scene, patches) = (document.scene.clone(), document.patches.clone());
        // The picture of the last model must not pass for that of one which was refused.
        let model = Model::new(&self.device, &self.queue, scene, patches)
            .inspect_err(|_| self.picture = None)?;
        let mut renderer = Renderer::new(&self.device, &self.queue, self.format);
        renderer.set_model(model);
        self.set_renderer(Some(renderer));
        Ok(())
    }

    pub(crate) fn set_renderer(&mut self, renderer: Option<Renderer>) {
        (self.renderer, self.told) = (renderer, Told::default());
        self.renderer.iter_mut().for_each(|renderer| renderer.set_reuse(true));

        (self.drawn, self.ready_style) = (None, None);
        self.stats = None;
        self.frame_ms.clear();
    }

    pub(crate) fn model(&self) -> Option<&Model> {
        self.renderer.as_ref()?.model()
    }

    /// Shows an edited version of the model's scene.
    pub(crate) fn edit(&mut self, scene: Arc<Scene>) -> Result<(), Error> {
        self.drawn = None;
        self.renderer.as_mut().ok_or(Error::NoModel)?.update(scene)
    }

    pub(crate) fn set_hidden(&mut self, revision: u64, parts: impl FnOnce() -> Vec<Part>) {
        if let Some(renderer) = &mut self.renderer
            && self.told.hidden.replace(revision) != Some(revision)
        {
            renderer.set_hidden(&parts());
            self.drawn = None;
        }
    }

    pub(crate) fn set_appearances(
        &mut self,
        revision: (u64, Option<u64>),
        appearances: impl FnOnce() -> Vec<(Part, Appearance)>,
    ) {
        if let Some(renderer) = &mut self.renderer
            && self.told.appearances.replace(revision) != Some(revision)
        {
            renderer.set_appearances(&appearances());
            self.is_stale = true;
        }
    }

    pub(crate) fn set_highlights(
        &mut self,
        lit: &[(Element, egui::Color32)],
        sketches: impl FnOnce() -> Vec<(Sketch, [u8; 3])>,
    ) {
        if let Some(renderer) = &mut self.renderer
            && self.told.lit != lit
        {
            renderer.set_highlights(&sketches());
            (self.told.lit, self.is_stale) = (lit.to_vec(), true);
        }
    }

    /// The floor and the range that suit the model, if `mode` shows a curvature.
    pub(crate) fn curvature_scale(&self, mode: Mode) -> Option<[f64; 2]> {
        let model = self.model().filter(|_| matches!(mode, Mode::Gaussian | Mode::Mean))?;
        Some([model.curvature_floor(mode), model.curvature_range(mode)])
    }

    /// When to call [`Self::update`] again even if nothing changes.
    pub(crate) fn wake_at(&self) -> Option<Instant> {
        let is_busy = self.is_behind || self.renderer.as_ref().is_some_and(|r| !r.is_settled());
        self.rest_at.into_iter().chain(is_busy.then(|| Instant::now() + TENDING)).min()
    }

    /// Takes in the frames that have finished: their times and counts, and whether they were whole.
    pub(crate) fn collect(&mut self) {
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
    pub(crate) fn update(
        &mut self,
        view: View,
        mut style: Style,
        may_draft: bool,
    ) -> wgpu::TextureView {
        let now = Instant::now();
        let moved = self.drawn.is_none_or(|(drawn, _)| drawn != view);
        self.rest_at.take_if(|rest_at| *rest_at <= now && self.stopwatch.in_flight == 0);
        let drafts = may_draft && self.is_software;
        if moved && (drafts || style.silhouettes || style.ambient_occlusion) {
            self.rest_at = Some(now + REST);
        }
        let huge = view.size_px.as_u64vec2().element_product() > MAX_MULTISAMPLED_PIXELS;
        if (self.rest_at.is_some() && drafts) || huge {
            style.samples = 1;
        }
        if self.rest_at.is_some() {
            (style.silhouettes, style.ambient_occlusion) = (false, false);
        }

        let fits = |picture: &wgpu::TextureView| {
            [picture.texture().width(), picture.texture().height()] == view.size_px.to_array()
        };
        let (picture, is_blank) = match self.picture.take().filter(fits) {
            Some(picture) => (picture, false),
            None => (self.blank(view.size_px, &style), true),
        };
        self.picture = Some(picture.clone());
        self.drawn = self.drawn.filter(|_| !is_blank);
        self.is_behind = false;
        let Some(renderer) =
            self.renderer.as_mut().filter(|_| self.is_stale || self.drawn != Some((view, style)))
        else {
            return picture;
        };
        if renderer.is_ready(&style) {
            self.ready_style = Some(style);
        }
        let has_room = self.stopwatch.in_flight < MOST_IN_FLIGHT || is_blank;
        let ready = self.ready_style.filter(|_| has_room).map(|style| (view, style));
        if let Some((view, style)) = ready.filter(|_| self.is_stale || ready != self.drawn) {
            renderer.draw(&view, &style, &picture);
            // A model's first frame also grows buffers, and counts only for want of a typical one.
            let is_first = self.frame_ms.is_empty() && self.stopwatch.in_flight == 0;
            let started = (is_first || moved && self.drawn.is_some()).then_some(now);
            self.stopwatch.watch(InFlight { started, submission: self.queue.submit([]) });
            (self.drawn, self.is_stale) = (ready, false);
        }
        self.is_behind = self.is_stale || self.drawn != Some((view, style));
        picture
    }

    pub(crate) async fn screenshot(
        &mut self,
        view: &View,
        style: &Style,
    ) -> Result<Picture, Error> {
        self.renderer.as_mut().ok_or(Error::NoModel)?.picture_async(view, style).await
    }

    /// A picture of the background alone.
    fn blank(&self, size_px: UVec2, style: &Style) -> wgpu::TextureView {
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("picture"),
            size: wgpu::Extent3d { width: size_px.x, height: size_px.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: self.format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT
                | wgpu::TextureUsages::COPY_SRC
                | wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        let picture = texture.create_view(&Default::default());
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let load = wgpu::LoadOp::Clear(style.clear_color(self.format));
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &picture,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        self.queue.submit([encoder.finish()]);
        picture
    }
}
