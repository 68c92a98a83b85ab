use std::sync::Arc;

use patchlight_scene::Scene;
use wgpu::TextureView;

use crate::draw::{Canvas, Painter};
use crate::gpu::Gpu;
use crate::plan::Goal;
use crate::tessellate::Tessellator;
use crate::{Error, FrameStats, Model, Part, Style, View};

/// Tessellates a [`Model`] and draws it, on your device and into your texture.
#[derive(Debug)]
pub struct Renderer {
    pub(crate) gpu: Gpu,
    pub(crate) tessellator: Tessellator,
    pub(crate) painter: Painter,
    pub(crate) model: Option<Model>,
    timed: bool,
}

impl Renderer {
    /// A renderer for targets of one format.
    ///
    /// Plain and sRGB formats both come out sRGB-correct, and floating-point ones stay linear.
    /// Plain ones are faster on software adapters.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, format: wgpu::TextureFormat) -> Self {
        Self::with_pipeline_cache(device, queue, format, None)
    }

    /// As [`Self::new`], and builds every pipeline through `cache`, which is yours to load and save.
    pub fn with_pipeline_cache(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        cache: Option<&wgpu::PipelineCache>,
    ) -> Self {
        let gpu = Gpu { cache: cache.cloned(), ..Gpu::new(device, queue) };
        Self {
            tessellator: Tessellator::new(&gpu),
            painter: Painter::new(&gpu, format),
            gpu,
            model: None,
            timed: false,
        }
    }

    /// Replaces what is drawn. The model must be on this renderer's device.
    pub fn set_model(&mut self, model: Model) {
        self.tessellator.reset(&model);
        self.painter.reset(&model);
        self.model = Some(model);
    }

    /// Shows an edited version of the model's scene. What was hidden stays hidden.
    ///
    /// Only what changed is rebuilt and uploaded. Drop your own clones of [`Model::patches`] first,
    /// or the patches have to be copied. After an error the previous scene is still shown, unless
    /// the device has failed: the renderer may then be left with no model.
    pub fn update(&mut self, scene: Arc<Scene>) -> Result<(), Error> {
        let mut model = self.model.take().ok_or(Error::NoModel)?;
        let before = Arc::clone(model.scene());
        if let Some(changes) = model.follow(&self.gpu, scene) {
            self.tessellator.follow(&model, &changes);
            let nets = self.painter.nets.take();
            self.painter.reset(&model);
            self.painter.nets =
                nets.and_then(|nets| nets.follow(&self.gpu, &before, &model, &changes));
            self.model = Some(model);
            return Ok(());
        }
        let outcome = model.uploaded_again(&self.gpu).map(|fresh| self.set_model(fresh));
        if outcome.is_err() {
            model.revert(before);
            self.set_model(model.uploaded_again(&self.gpu)?);
        }
        outcome
    }

    /// Hides these parts and shows all others, until the next [`Self::set_model`].
    ///
    /// A mesh for a view leaves them out too; one for a tolerance does not. A part that the model
    /// does not have is ignored.
    pub fn set_hidden(&mut self, hidden: &[Part]) {
        if let Some(model) = &mut self.model {
            model.hide(hidden);
            self.tessellator.goal = None;
            self.painter.reset(model);
        }
    }

    /// What is drawn.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()
    }

    /// Whether to fill [`FrameStats::pass_ms`]. It costs a little time, so it is off at first.
    pub fn set_timing(&mut self, on: bool) {
        self.timed = on;
    }

    /// Limits the memory for triangles, 1 GiB at first. A view that needs more coarsens evenly.
    pub fn set_memory_budget(&mut self, bytes: u64) {
        self.tessellator.budget = bytes;
        if let Some(model) = &self.model {
            self.tessellator.reset(model);
        }
    }

    /// Submits a frame and does not wait. `target` must have the view's size.
    ///
    /// The triangles are kept while the view stays the same. Call [`Self::poll`] between frames.
    pub fn draw(&mut self, view: &View, style: &Style, target: &TextureView) {
        let Self { gpu, tessellator, painter, model, timed } = self;
        submit(
            gpu,
            tessellator,
            painter,
            model.as_mut(),
            *timed,
            Canvas { view, style, target, timestamps: None },
        );
    }

    /// The figures of the newest tessellation that has finished since the last call.
    ///
    /// This is also where buffers grow: if the frame was not complete, draw again.
    pub fn poll(&mut self) -> Option<FrameStats> {
        self.gpu.device.poll(wgpu::PollType::Poll).ok()?;
        self.tessellator.poll()
    }

    /// Whether [`Self::poll`] has yet to report a frame.
    pub fn is_pending(&self) -> bool {
        self.tessellator.is_pending()
    }

    /// Tessellates anew, draws, and waits until the frame is complete.
    pub fn draw_and_wait(
        &mut self,
        view: &View,
        style: &Style,
        target: &TextureView,
    ) -> Result<FrameStats, Error> {
        let Self { gpu, tessellator, painter, model, timed } = self;
        let model = model.as_mut().ok_or(Error::NoModel)?;
        Error::check_accuracy(view.error_px)?;
        tessellator.until_complete(|tessellator| {
            tessellator.goal = None;
            let canvas = Canvas { view, style, target, timestamps: None };
            gpu.checked(|| submit(gpu, tessellator, painter, Some(model), *timed, canvas))
        })
    }
}

fn submit(
    gpu: &Gpu,
    tessellator: &mut Tessellator,
    painter: &mut Painter,
    mut model: Option<&mut Model>,
    timed: bool,
    canvas: Canvas,
) {
    let mut encoder = gpu.encoder();
    let goal = match model.as_deref_mut() {
        Some(model) => painter.prepare(model, tessellator, &canvas),
        None => Goal::Frame(*canvas.view),
    };
    let stale = model.as_deref_mut().filter(|_| tessellator.goal != Some(goal));
    let report = stale.map(|model| tessellator.encode(&mut encoder, model, goal, timed));
    let timestamps = report.as_ref().and_then(|report| report.draw_timestamps());
    painter.encode(&mut encoder, model.as_deref(), tessellator, Canvas { timestamps, ..canvas });
    if let Some(report) = report {
        tessellator.finish(&mut encoder, report);
    }
    gpu.queue.submit([encoder.finish()]);
}
