//! Runs the compute passes for a goal, and keeps their buffers the right size.

pub(crate) mod buffers;
mod occlusion;
pub(crate) mod origins;
pub(crate) mod output;
mod passes;
pub(crate) mod reports;

use glam::{DAffine3, DVec3, UVec2};
use patchlight_patches::Change;
use patchlight_tessellate::Frustum;

use self::buffers::{Buffers, Sizes};
use self::occlusion::Occlusion;
use self::passes::{Bindings, Passes, Work};
use self::reports::{Outcome, Report, Reports, Tally};
use crate::gpu::{Gpu, Verdict};
use crate::layout::{FRAME_CULLS_BACKS, FRAME_HAS_OCCLUDERS, Frame, Vertex};
use crate::model::{Model, frame_capacity};
use crate::plan::{Goal, Limits, Plan};
use crate::{Error, FrameStats};

/// The most pieces of split patches in a frame. Each has hundreds of triangles.
const MOST_PIECES: usize = 1 << 16;
/// Small pieces follow curvature and depth closely and save a tenth of the triangles, but cost the
/// host time in every frame. That pays only where the host draws the triangles too.
const SOFTWARE_SPLIT_LEVEL: f64 = 16.0;
/// A view that does not fit even this much coarser is at its fewest triangles: the budget gives way.
const HOPELESS: f64 = 1e9;
/// Every redo at least doubles a buffer or the error, so this many always suffice.
const MOST_REDOS: usize = 64;

#[derive(Debug)]
pub(crate) struct Tessellator {
    gpu: Gpu,
    passes: Passes,
    bindings: Option<Bindings>,
    occlusion: Occlusion,
    reports: Reports,
    pub(crate) buffers: Buffers,
    pub(crate) plan: Plan,
    /// What the plan is for.
    planned: (Goal, Frustum),
    /// The version of the heap's tail that the plan went into, while the buffers hold its triangles
    /// or will once the queue gets there.
    encoded_in: Option<u64>,
    /// What had been uploaded for the model by then.
    uploaded_bytes: u64,
    pub(crate) budget: u64,
    pub(crate) coarsening: f64,
    origin: DVec3,
    stamp: u8,
}

impl Tessellator {
    pub(crate) fn new(gpu: &Gpu, budget: u64) -> Self {
        Self::with_passes(gpu, Passes::new(gpu), budget)
    }

    /// Another, with the same pipelines and buffers of its own.
    pub(crate) fn sibling(&self, budget: u64) -> Self {
        Self::with_passes(&self.gpu, self.passes.clone(), budget)
    }

    fn with_passes(gpu: &Gpu, passes: Passes, budget: u64) -> Self {
        Self {
            gpu: gpu.clone(),
            passes,
            bindings: None,
            occlusion: Occlusion::new(gpu),
            reports: Reports::default(),
            buffers: Buffers::new(gpu),
            plan: Plan::default(),
            planned: (Goal::Levels([].into()), Frustum::uniform(1.0)),
            encoded_in: None,
            uploaded_bytes: 0,
            budget,
            coarsening: 1.0,
            origin: DVec3::ZERO,
            stamp: 0,
        }
    }

    /// Starts afresh with a model.
    pub(crate) fn reset(&mut self, model: &Model) {
        self.reports.discard_unread();
        (self.plan, self.encoded_in, self.coarsening) = (Plan::default(), None, 1.0);
        self.uploaded_bytes = model.uploaded_bytes();
        self.buffers.resize(&self.gpu, Sizes::default());
        self.buffers.forget_geometry(&self.gpu);
    }

    /// Builds the compute pipelines that a model needs, unless they are there.
    pub(crate) fn prepare(&mut self, model: &Model, takes_kept: bool) {
        self.passes.prepare(&self.gpu, model.classes(), takes_kept || model.facet_count > 0);
    }

    /// Carries on with an edited model, in the same buffers.
    pub(crate) fn follow(&mut self, changes: &[Change]) {
        self.plan.forget(changes);
        self.invalidate();
    }

    /// Has the next frame tessellate, whatever its goal.
    pub(crate) fn invalidate(&mut self) {
        self.encoded_in = None;
    }

    /// Whether the buffers hold a goal's triangles, and the heap what those refer to.
    pub(crate) fn holds(&self, goal: &Goal, model: &Model) -> bool {
        self.planned.0 == *goal && self.encoded_in == Some(model.heap.tail_version)
    }

    pub(crate) fn takes_kept(&self) -> bool {
        self.planned.0.needs().takes_kept
    }

    /// Plans a frame, coarser if it would have too many pieces.
    pub(crate) fn plan(&mut self, model: &Model, goal: &Goal, may_wait: bool) {
        for _ in 0..MOST_REDOS {
            if self.try_plan(model, goal, may_wait) {
                return;
            }
            self.coarsening *= 4.0;
        }
        // Only a camera that is not finite gets here.
        (self.plan, self.coarsening) = (Plan::default(), 1.0);
        self.planned.1 = Frustum::uniform(1.0);
    }

    /// Encodes the plan. The report must go to [`Self::finish`] before the encoder is submitted.
    pub(crate) fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        model: &mut Model,
        timed: bool,
    ) -> Report {
        let classes = model.classes();
        self.prepare(model, self.takes_kept());
        if self.buffers.capacity == Sizes::default() {
            let guess = Sizes::guess(&self.plan, classes, self.planned.0.flags());
            self.buffers.resize(&self.gpu, guess.scaled(self.load(&guess).recip().min(1.0)));
        }
        model.heap.write_tail(&self.gpu, &self.plan.tail);
        self.stamp = self.stamp % u8::MAX + 1;
        if self.stamp == 1 {
            encoder.clear_buffer(&self.buffers.slots, 0, None);
        }
        let frame = self.frame(model);
        self.gpu.queue.write_buffer(&self.buffers.frame, 0, bytemuck::bytes_of(&frame));
        encoder.clear_buffer(&self.buffers.counters, 0, None);
        let occluders = self.plan.fetched.occluders.len() as u32;
        if let Some(view) = self.planned.0.view().filter(|_| occluders > 0) {
            let samples = if self.planned.0.needs().is_multisampled { 4 } else { 1 };
            let inputs = (&self.buffers.frame, &*model);
            self.occlusion.encode(encoder, inputs, (view.size_px, samples), occluders);
        }
        (self.encoded_in, self.origin) = (Some(model.heap.tail_version), self.planned.0.origin());

        let textures = self.occlusion.with_tiles(model);
        self.bindings.take_if(|bindings| !bindings.are_for(&self.buffers, textures));
        let bindings = self
            .bindings
            .get_or_insert_with(|| self.passes.bind(&self.gpu, &self.buffers, textures));
        let work = Work { bindings, commands: &self.buffers.commands, frame: &frame, classes };
        let mut report = self.reports.begin(&self.gpu, timed);
        let uploaded_before = std::mem::replace(&mut self.uploaded_bytes, model.uploaded_bytes());
        report.tally = Tally {
            coarsening: self.coarsening,
            piece_load: self.plan.piece_count() as f64 / MOST_PIECES as f64,
            job_count: self.plan.job_count,
            kept_bytes: model.kept.bytes(),
            omitted: self.plan.omitted,
            rounding_px: self.plan.rounding_px,
            dispatches: self.passes.encode(encoder, &work, &report) + 2 * u32::from(occluders > 0),
            uploaded_bytes: self.uploaded_bytes.saturating_sub(uploaded_before)
                + size_of_val(&frame) as u64,
        };
        report
    }

    /// Submits the plan on its own, and does not wait.
    pub(crate) fn submit(&mut self, model: &mut Model) {
        let mut encoder = self.gpu.encoder();
        let report = self.encode(&mut encoder, model, false);
        self.finish(&mut encoder, report);
        self.gpu.queue.submit([encoder.finish()]);
    }

    pub(crate) fn finish(&mut self, encoder: &mut wgpu::CommandEncoder, report: Report) {
        self.reports.end(encoder, &self.buffers, report);
    }

    pub(crate) fn is_pending(&self) -> bool {
        self.reports.are_pending()
    }

    /// Takes in the newest finished frame, and makes room if that was short of it.
    pub(crate) fn poll(&mut self) -> Option<FrameStats> {
        let outcome = self.reports.newest(&self.gpu)?;
        let complete = !self.adapt(&outcome);
        if !complete {
            self.invalidate();
        }
        let Outcome { counters, tally, pass_ms, .. } = outcome;
        Some(FrameStats {
            triangles: counters.triangles.map(u64::from).iter().sum(),
            vertices: counters.vertices.into(),
            patches: counters.patches.into(),
            complete,
            coarsening: tally.coarsening,
            pass_ms,
            patches_touched: tally.job_count.into(),
            kept_triangles: counters.kept_triangles.into(),
            kept_bytes: tally.kept_bytes,
            dispatches: tally.dispatches,
            uploaded_bytes: tally.uploaded_bytes,
            omitted_instances: tally.omitted,
            rounding_px: tally.rounding_px,
            merged_materials: 0,
            reduced_images: 0,
        })
    }

    /// Waits for what has been submitted, and takes it in.
    pub(crate) async fn wait(&mut self) -> Result<FrameStats, Error> {
        loop {
            self.gpu.finished().await?;
            self.reports.await_callbacks(&self.gpu).await?;
            if !self.reports.resolve_times(&self.gpu) {
                break;
            }
        }
        self.poll().ok_or_else(|| Error::device("a frame never finished"))
    }

    /// Submits a goal, and does not wait. Where a frame would coarsen, this gives up at once.
    pub(crate) fn submit_exactly(
        &mut self,
        model: &mut Model,
        goal: &Goal,
    ) -> Result<Verdict, Error> {
        if self.coarsening > 1.0 || !self.try_plan(model, goal, false) || self.plan.omitted > 0 {
            self.coarsening = 1.0;
            return Err(Error::TooManyTriangles);
        }
        Ok(self.gpu.clone().checked(|| self.submit(model)))
    }

    /// As [`Self::submit_exactly`], until the frame is complete.
    pub(crate) async fn exactly(
        &mut self,
        model: &mut Model,
        goal: &Goal,
    ) -> Result<FrameStats, Error> {
        let of_frames = std::mem::replace(&mut self.coarsening, 1.0);
        self.reports.discard_unread();
        let outcome = until_complete(async || {
            self.submit_exactly(model, goal)?.await?;
            self.wait().await
        })
        .await;
        self.coarsening = of_frames;
        outcome
    }

    fn load(&self, sizes: &Sizes) -> f64 {
        let budget = if self.coarsening < HOPELESS { self.budget.max(1) } else { u64::MAX };
        sizes.load(budget.min(self.buffers.most_bytes), self.gpu.max_binding())
    }

    /// Grows the buffers or changes the coarsening, and says whether the frame should be redone.
    fn adapt(&mut self, outcome: &Outcome) -> bool {
        let needed = Sizes::needed(&outcome.counters);
        let load = self.load(&needed);
        if load > 1.0 {
            // Triangles go as one over the error.
            self.coarsening = outcome.tally.coarsening * (1.25 * load).max(1.5);
            return true;
        }
        if !outcome.fits {
            let roomy = needed.scaled((0.99 / load).clamp(1.0, needed.headroom()));
            let merged = roomy.zip(self.buffers.capacity, u64::max);
            self.buffers.resize(&self.gpu, if self.load(&merged) <= 1.0 { merged } else { roomy });
            return true;
        }
        let load = load.max(outcome.tally.piece_load);
        let can_refine =
            outcome.tally.coarsening > 1.0 && outcome.tally.coarsening < HOPELESS && load < 0.2;
        if can_refine {
            self.coarsening = (outcome.tally.coarsening * (2.5 * load).max(0.01)).max(1.0);
        }
        can_refine
    }

    /// Plans the frame at the present coarsening, and says whether there is room for the plan.
    fn try_plan(&mut self, model: &Model, goal: &Goal, may_wait: bool) -> bool {
        let mut frustum = goal.frustum(model).coarsened(self.coarsening);
        if self.gpu.is_software && goal.view().is_some() {
            frustum.split_level = SOFTWARE_SPLIT_LEVEL;
        }
        (self.planned, self.encoded_in) = ((goal.clone(), frustum), None);
        let [jobs, slots] = frame_capacity(&self.gpu);
        // Too many vertices make the frame coarsen, for as long as that helps.
        let fitting = self.gpu.max_binding() / size_of::<Vertex>() as u64 / 4;
        let vertices = if self.coarsening < HOPELESS { 1 << 28 } else { fitting };
        let (plan, limits) =
            (&mut self.plan, Limits { pieces: MOST_PIECES, jobs, slots, vertices });
        plan.make(model, (goal, &frustum), limits, may_wait).is_ok()
            && plan.tail.len() <= model.heap.max_tail(&self.gpu)
            && self.buffers.reserve(
                &self.gpu,
                plan.job_count + plan.fetched.count(),
                plan.slot_count,
            )
    }

    fn frame(&self, model: &Model) -> Frame {
        let (goal, frustum) = &self.planned;
        let world_from_gpu = DAffine3::from_translation(goal.origin())
            * DAffine3::from_scale(DVec3::splat(model.unit));
        let frustum = frustum.within(world_from_gpu, model.unit);
        let capacity = &self.buffers.capacity;
        let mut next_row = 0;
        let has_occluders = !self.plan.fetched.occluders.is_empty();
        Frame {
            clip_from_model: goal
                .view()
                .map(|view| model.clip_from_gpu(view))
                .unwrap_or_default()
                .as_mat4()
                .to_cols_array_2d(),
            planes: frustum.planes.map(|plane| plane.as_vec4().into()),
            forward: frustum.depth.truncate().as_vec3().into(),
            error_per_depth: frustum.error_per_depth as f32,
            previous_origin: ((self.origin - goal.origin()) / model.unit).as_vec3().into(),
            least_error: frustum.least_error as f32,
            row_ranges: capacity.rows.map(|count| {
                next_row += count as u32;
                [next_row - count as u32, count as u32, 0, 0]
            }),
            vertex_capacity: capacity.vertices as u32,
            index_capacity: capacity.indices as u32,
            segment_capacity: capacity.segments as u32,
            stamp: u32::from(self.stamp) << 24,
            batches_at: self.plan.batches_at,
            batch_count: self.plan.batches.len() as u32,
            job_count: self.plan.job_count,
            flags: goal.flags()
                | (u32::from(self.plan.culls_backs) * FRAME_CULLS_BACKS)
                | (u32::from(has_occluders) * FRAME_HAS_OCCLUDERS),
            fetches_at: self.plan.fetches_at,
            fetch_count: self.plan.fetched.count(),
            size_px: goal
                .view()
                .map_or([1.0; 2], |view| view.size_px.max(UVec2::ONE).as_vec2().into()),
        }
    }
}

/// Calls `frame` until the frame that it waits for is complete.
pub(crate) async fn until_complete(
    mut frame: impl AsyncFnMut() -> Result<FrameStats, Error>,
) -> Result<FrameStats, Error> {
    for _ in 0..MOST_REDOS {
        let stats = frame().await?;
        if stats.complete {
            return Ok(stats);
        }
    }
    Err(Error::device("a frame never fitted the buffers that it asked for"))
}
