use patchlight_patches::Sketch;
use wgpu::TextureView;

use crate::draw::{Canvas, Painter};
use crate::gpu::{Gpu, block_on};
use crate::keep::Keeper;
use crate::model::Appearances;
use crate::tessellate::{Tessellator, until_complete};
use crate::{Appearance, Error, FrameStats, Model, Part, Style, Target, View};

const DEFAULT_BUDGET: u64 = 1 << 30;

/// Tessellates a [`Model`] and draws it, on your device and into your texture.
#[derive(Debug)]
pub struct Renderer {
    pub(crate) gpu: Gpu,
    pub(crate) tessellator: Tessellator,
    pub(crate) painter: Painter,
    pub(crate) model: Option<Model>,
    pub(crate) keeper: Keeper,
    /// A model whose edit could not be uploaded. It is not drawn, but can be edited on.
    pub(crate) refused: Option<Model>,
    budget: u64,
    reuses: bool,
    timed: bool,
}

/// Where a frame's triangles are drawn.
#[derive(Clone, Copy)]
enum Output<'a> {
    Cleared(&'a TextureView),
    Over(Target<'a>),
    Nothing,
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
            tessellator: Tessellator::new(&gpu, DEFAULT_BUDGET),
            keeper: Keeper::new(&gpu, 0),
            painter: Painter::new(&gpu, format),
            gpu,
            model: None,
            refused: None,
            budget: DEFAULT_BUDGET,
            reuses: false,
            timed: false,
        }
    }

    /// Replaces what is drawn. The model must be on this renderer's device.
    pub fn set_model(&mut self, model: Model) {
        self.painter.reset(&model);
        (self.model, self.refused) = (Some(model), None);
        self.start_afresh();
    }

    /// Hides these parts and shows all others, until the next [`Self::set_model`].
    ///
    /// A mesh for a view leaves them out too; one for a tolerance leaves out only the instances that
    /// the scene hides, which are also those that a new model starts with. A part that the model does
    /// not have is ignored.
    pub fn set_hidden(&mut self, hidden: &[Part]) {
        if let Some(model) = &mut self.model {
            model.hide(hidden);
            self.tessellator.invalidate();
            self.painter.reset(model);
        }
    }

    /// Shows these parts so and all others as they are, until the next [`Self::set_model`].
    ///
    /// An object has its own colour or else its instance's, the product of their opacities, and is
    /// selected if either is. A part that the model does not have is ignored.
    pub fn set_appearances(&mut self, appearances: &[(Part, Appearance)]) {
        if let Some(model) = &mut self.model {
            model.appearances = Appearances::new(appearances);
        }
    }

    /// Lights up faces and edges in sRGB colours, until the next call or [`Self::set_model`].
    ///
    /// The sketches must be within about a pixel of the surface. Nothing is tessellated again.
    pub fn set_highlights(&mut self, highlights: &[(Sketch, [u8; 3])]) {
        if let Some(model) = &mut self.model {
            model.highlights = highlights.to_vec();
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
    ///
    /// It covers what is kept between frames too.
    pub fn set_memory_budget(&mut self, bytes: u64) {
        self.budget = bytes;
        self.start_afresh();
    }

    /// Whether frames may draw triangles that were made for earlier ones. It is off at first.
    ///
    /// Turn it on for anything interactive. Distant instances then share levels of detail, which
    /// are made on a thread as views need them, and in which faces smaller than the error are
    /// merged. Every frame is as accurate as without, but its triangles depend on those before it.
    /// A model with more patches than one frame can hold is always drawn this way.
    pub fn set_reuse(&mut self, on: bool) {
        if std::mem::replace(&mut self.reuses, on) != on {
            self.start_afresh();
        }
    }

    /// Whether all levels of detail are made that the last frame would have liked to reuse.
    ///
    /// If not, go on calling [`Self::poll`] now and then, and the next frames will be faster.
    pub fn is_settled(&self) -> bool {
        self.keeper.is_settled()
    }

    /// Waits until [`Self::is_settled`], except in a browser.
    pub fn settle(&mut self) {
        if let Some(model) = &mut self.model {
            self.keeper.settle(&self.tessellator, model);
        }
    }

    /// Whether the render pipelines for `style` are built. If not, a thread starts to build them.
    ///
    /// A frame builds what it lacks, which may take a driver a second. To keep a window alive, go
    /// on with the style before, and ask again.
    pub fn is_ready(&mut self, style: &Style) -> bool {
        self.model.as_ref().is_none_or(|model| self.painter.is_ready(model, style))
    }

    /// Submits a frame and does not wait. `target` must have the view's size.
    ///
    /// The triangles are kept while the view stays the same. Call [`Self::poll`] between frames.
    pub fn draw(&mut self, view: &View, style: &Style, target: &TextureView) {
        self.submit(view, style, Output::Cleared(target));
        self.advance();
    }

    /// As [`Self::draw`], into a picture of your own that is not cleared.
    ///
    /// With a depth buffer, the model's surfaces and your geometry hide each other, whichever is
    /// drawn first. Submit what comes before the model before you call this. The target's samples
    /// stand in for [`Style::samples`], which [`Self::is_ready`] still goes by.
    pub fn draw_over(&mut self, view: &View, style: &Style, target: Target) -> Result<(), Error> {
        target.check(view, self.painter.format)?;
        self.submit(view, &Style { samples: target.samples(), ..*style }, Output::Over(target));
        self.advance();
        Ok(())
    }

    /// The figures of the newest tessellation that has finished since the last call.
    ///
    /// This is also where buffers grow: if the frame was not complete, draw again.
    pub fn poll(&mut self) -> Option<FrameStats> {
        self.gpu.device.poll(wgpu::PollType::Poll).ok()?;
        self.advance();
        self.tessellator.poll().map(|stats| self.with_shadows(stats))
    }

    /// Whether [`Self::poll`] has yet to report a frame.
    pub fn is_pending(&self) -> bool {
        self.tessellator.is_pending()
    }

    /// Tessellates anew, draws, and waits until the frame is complete.
    ///
    /// With [`Self::set_reuse`], it tessellates only what no kept triangles serve.
    pub fn draw_and_wait(
        &mut self,
        view: &View,
        style: &Style,
        target: &TextureView,
    ) -> Result<FrameStats, Error> {
        block_on(self.draw_async(view, style, target))
    }

    /// As [`Self::draw_and_wait`], in a form that a browser allows. Elsewhere, this and the other
    /// asynchronous calls wait for the device when they are polled.
    pub async fn draw_async(
        &mut self,
        view: &View,
        style: &Style,
        target: &TextureView,
    ) -> Result<FrameStats, Error> {
        let stats = self.complete(view, style, Output::Cleared(target)).await?;
        self.advance();
        Ok(stats)
    }

    /// As [`Self::draw_and_wait`], in the way of [`Self::draw_over`]. Its passes are not timed.
    pub fn draw_over_and_wait(
        &mut self,
        view: &View,
        style: &Style,
        target: Target,
    ) -> Result<FrameStats, Error> {
        block_on(self.draw_over_async(view, style, target))
    }

    /// As [`Self::draw_over_and_wait`], in the way of [`Self::draw_async`].
    pub async fn draw_over_async(
        &mut self,
        view: &View,
        style: &Style,
        target: Target<'_>,
    ) -> Result<FrameStats, Error> {
        target.check(view, self.painter.format)?;
        let style = &Style { samples: target.samples(), ..*style };
        // No clear would take back an attempt that came out incomplete.
        let stats = self.complete(view, style, Output::Nothing).await?;
        self.gpu.clone().checked(|| self.submit(view, style, Output::Over(target))).await?;
        self.gpu.finished().await?;
        self.advance();
        Ok(stats)
    }

    async fn complete(
        &mut self,
        view: &View,
        style: &Style,
        output: Output<'_>,
    ) -> Result<FrameStats, Error> {
        self.model.as_ref().ok_or(Error::NoModel)?;
        Error::check_accuracy(view.error_px)?;
        let gpu = self.gpu.clone();
        until_complete(async || {
            self.tessellator.invalidate();
            gpu.checked(|| self.submit(view, style, output)).await?;
            self.tessellator.wait().await.map(|stats| self.with_shadows(stats))
        })
        .await
    }

    fn keeps(&self) -> bool {
        self.reuses || self.model.as_ref().is_some_and(|model| model.is_crowd(&self.gpu))
    }

    /// Forgets all triangles, and shares the budget out anew.
    fn start_afresh(&mut self) {
        let keeps = self.keeps();
        let for_keeping = if keeps { self.budget / 8 * 3 } else { 0 };
        self.keeper = Keeper::new(&self.gpu, for_keeping);
        self.tessellator.budget = self.budget - for_keeping;
        if let Some(model) = &mut self.model {
            model.kept.clear(&self.gpu);
            self.tessellator.reset(model);
            self.tessellator.prepare(model, keeps);
        }
    }

    fn advance(&mut self) {
        if let Some(model) = &mut self.model {
            self.keeper.advance(&self.tessellator, model);
        }
    }

    /// A frame is complete only if its shadows are too, and the levels that it could not do without.
    fn with_shadows(&mut self, stats: FrameStats) -> FrameStats {
        let is_whole = self.painter.poll_shadows() && !self.keeper.is_behind;
        if !is_whole {
            self.tessellator.invalidate();
        }
        let merged_materials = self.model.as_ref().map_or(0, |model| model.palette.merged);
        let reduced_images = self.model.as_ref().map_or(0, |model| model.images.reduced);
        FrameStats {
            complete: stats.complete && is_whole,
            merged_materials,
            reduced_images,
            ..stats
        }
    }

    fn submit(&mut self, view: &View, style: &Style, output: Output) {
        let (target, clears) = match output {
            Output::Cleared(color) => (Some(Target::new(color)), true),
            Output::Over(target) => (Some(target), false),
            Output::Nothing => (None, false),
        };
        let view =
            &self.model.as_ref().map_or(*view, |model| view.centered_on(model.patches().bounds()));
        let keeps = self.keeps();
        let Self { gpu, tessellator, painter, keeper, model, timed, .. } = self;
        let mut encoder = gpu.encoder();
        let report = model.as_mut().and_then(|model| {
            let goal = painter.prepare(model, (tessellator, keeper), (view, style), keeps);
            (!tessellator.holds(&goal, model)).then(|| {
                keeper.plan(tessellator, model, &goal);
                tessellator.encode(&mut encoder, model, *timed && target.is_some())
            })
        });
        if let Some(target) = target {
            let timestamps = report.as_ref().and_then(|report| report.draw_timestamps());
            let canvas = Canvas { view, style, target, clears, timestamps };
            painter.encode(&mut encoder, model.as_ref(), tessellator, canvas);
        }
        if let Some(report) = report {
            tessellator.finish(&mut encoder, report);
        }
        gpu.queue.submit([encoder.finish()]);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use glam::{DVec3, UVec2};
    use patchlight_patches::PatchSet;
    use patchlight_scene::Camera;

    use crate::{Model, Renderer, Style, View};

    use crate::gpu::tests::{LARGEST_BUFFER, open};

    #[test]
    fn a_frame_coarsens_when_the_device_runs_out_of_memory() {
        let ((device, queue), scene) = (open(), Arc::new(patchlight_testkit::sphere()));
        let patches = Arc::new(PatchSet::new(&scene));
        let mut renderer = Renderer::new(&device, &queue, wgpu::TextureFormat::Rgba8Unorm);
        renderer.set_model(Model::new(&device, &queue, scene, patches).unwrap());
        let camera = Camera::new(DVec3::splat(2.0), DVec3::ZERO, DVec3::Z);
        let view = View { error_px: 1e-3, ..View::new(camera, UVec2::new(320, 240)) };
        LARGEST_BUFFER.set(1 << 20);
        let stats = renderer.picture(&view, &Style::default()).unwrap().stats;
        assert!(stats.coarsening > 1.0 && stats.triangles > 5000, "{stats:?}");
    }
}
