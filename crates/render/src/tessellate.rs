//! Runs the compute passes for a goal, and keeps their buffers the right size.

pub(crate) mod buffers;
pub(crate) mod origins;
mod passes;
pub(crate) mod reports;

use glam::{DAffine3, DVec3};
use patchlight_patches::Change;

use self::buffers::{Buffers, Sizes};
use self::passes::{Bindings, Passes, Work};
use self::reports::{Outcome, Report, Reports};
use crate::gpu::Gpu;
use crate::layout::{FRAME_CULLS_BACKS, FRAME_KEEPS_ROUND, FRAME_KEEPS_UNSEEN, Frame, Slot};
use crate::model::{MAX_JOBS, Model};
use crate::plan::sight::Sight;
use crate::plan::{Goal, Plan};
use crate::{Error, FrameStats};

const DEFAULT_BUDGET: u64 = 1 << 30;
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
    reports: Reports,
    pub(crate) buffers: Buffers,
    pub(crate) plan: Plan,
    /// What the buffers hold, or will once the queue gets there.
    pub(crate) goal: Option<Goal>,
    pub(crate) budget: u64,
    coarsening: f64,
    origin: DVec3,
    stamp: u8,
}

impl Tessellator {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            passes: Passes::new(gpu),
            bindings: None,
            reports: Reports::default(),
            buffers: Buffers::new(gpu),
            plan: Plan::default(),
            goal: None,
            budget: DEFAULT_BUDGET,
            coarsening: 1.0,
            origin: DVec3::ZERO,
            stamp: 0,
        }
    }

    /// Starts afresh with a model.
    pub(crate) fn reset(&mut self, model: &Model) {
        self.passes.prepare(&self.gpu, model.classes());
        self.reports.discard_unread();
        (self.plan, self.goal, self.coarsening) = (Plan::default(), None, 1.0);
        self.stamp = 0;
        let guess = Sizes::guess(model.job_count, model.classes());
        self.buffers.resize(&self.gpu, guess.scaled(self.load(&guess).recip().min(1.0)));
        self.buffers.forget_geometry(&self.gpu);
    }

    /// Carries on with an edited model, in the same buffers.
    pub(crate) fn follow(&mut self, model: &Model, changes: &[Change]) {
        self.passes.prepare(&self.gpu, model.classes());
        self.plan.forget(changes);
        self.goal = None;
        if changes.contains(&Change::Rebuilt) {
            self.stamp = 0;
        }
    }

    /// Encodes the passes. The report must go to [`Self::finish`] before the encoder is submitted.
    pub(crate) fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        model: &mut Model,
        goal: Goal,
        timed: bool,
    ) -> Report {
        let sight = self.make_plan(model, &goal);
        self.encode_plan(encoder, model, goal, &sight, timed)
    }

    fn encode_plan(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        model: &mut Model,
        goal: Goal,
        sight: &Sight,
        timed: bool,
    ) -> Report {
        model.heap.write_tail(&self.gpu, &self.plan.tail);
        // Corners leave position bits where an edge keeps its level, so a slot that may change its
        // role is cleared: all for a new model, and those of pieces in every frame.
        self.stamp = self.stamp % u8::MAX + 1;
        let first = if self.stamp == 1 { 0 } else { model.slot_count };
        let [first, end] = [first, self.plan.slot_count.max(first)]
            .map(|k| u64::from(k) * size_of::<Slot>() as u64);
        if self.stamp == 1 || first < end {
            encoder.clear_buffer(
                &self.buffers.slots,
                first,
                (self.stamp > 1).then_some(end - first),
            );
        }
        let frame = self.frame(model, &goal, sight);
        self.gpu.queue.write_buffer(&self.buffers.frame, 0, bytemuck::bytes_of(&frame));
        encoder.clear_buffer(&self.buffers.counters, 0, None);
        (self.goal, self.origin) = (Some(goal), goal.origin());

        self.bindings.take_if(|bindings| !bindings.are_for(&self.buffers, &model.heap.view));
        let bindings = self
            .bindings
            .get_or_insert_with(|| self.passes.bind(&self.gpu, &self.buffers, &model.heap.view));
        let mut report = self.reports.begin(&self.gpu, timed);
        report.coarsening = self.coarsening;
        report.piece_load = self.plan.piece_count() as f64 / MOST_PIECES as f64;
        let work = Work {
            bindings,
            commands: &self.buffers.commands,
            job_count: self.plan.job_count,
            classes: model.classes(),
        };
        self.passes.encode(encoder, &work, &report);
        report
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
            self.goal = None;
        }
        let Outcome { counters, coarsening, pass_ms, .. } = outcome;
        Some(FrameStats {
            triangles: counters.triangles.map(u64::from).iter().sum(),
            vertices: counters.vertices.into(),
            patches: counters.patches.into(),
            complete,
            coarsening,
            pass_ms,
        })
    }

    /// Calls `submit` until the frame that it submits is complete.
    pub(crate) fn until_complete(
        &mut self,
        mut submit: impl FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<FrameStats, Error> {
        for _ in 0..MOST_REDOS {
            submit(self)?;
            self.gpu.wait()?;
            self.reports.await_callbacks();
            let stats = self.poll().ok_or_else(|| Error::device("a frame never finished"))?;
            if stats.complete {
                return Ok(stats);
            }
        }
        Err(Error::device("a frame never fitted the buffers that it asked for"))
    }

    /// Tessellates and waits. Where a frame would coarsen, this gives up at once.
    pub(crate) fn exactly(&mut self, model: &mut Model, goal: Goal) -> Result<FrameStats, Error> {
        let of_frames = std::mem::replace(&mut self.coarsening, 1.0);
        self.reports.discard_unread();
        self.goal = None;
        let gpu = self.gpu.clone();
        let mut attempt = |this: &mut Self| {
            let sight = if this.coarsening > 1.0 { None } else { this.try_plan(model, &goal) };
            let sight = sight.ok_or(Error::TooManyTriangles)?;
            let mut encoder = this.gpu.encoder();
            let report = this.encode_plan(&mut encoder, model, goal, &sight, false);
            this.finish(&mut encoder, report);
            this.gpu.queue.submit([encoder.finish()]);
            Ok(())
        };
        let outcome = self.until_complete(|this| gpu.checked(|| attempt(this))?);
        self.coarsening = of_frames;
        outcome
    }

    fn load(&self, sizes: &Sizes) -> f64 {
        let budget = if self.coarsening < HOPELESS { self.budget.max(1) } else { u64::MAX };
        sizes.load(budget, self.gpu.max_binding())
    }

    /// Grows the buffers or changes the coarsening, and says whether the frame should be redone.
    fn adapt(&mut self, outcome: &Outcome) -> bool {
        let needed = Sizes::needed(&outcome.counters);
        let load = self.load(&needed);
        if load > 1.0 {
            // Triangles go as one over the error.
            self.coarsening = outcome.coarsening * (1.25 * load).max(1.5);
            return true;
        }
        if !outcome.fits {
            let roomy = needed.scaled((0.99 / load).clamp(1.0, needed.headroom()));
            let merged = roomy.zip(self.buffers.capacity, u64::max);
            self.buffers.resize(&self.gpu, if self.load(&merged) <= 1.0 { merged } else { roomy });
            return true;
        }
        let load = load.max(outcome.piece_load);
        let can_refine = outcome.coarsening > 1.0 && outcome.coarsening < HOPELESS && load < 0.2;
        if can_refine {
            self.coarsening = (outcome.coarsening * (2.5 * load).max(0.01)).max(1.0);
        }
        can_refine
    }

    /// Plans the frame, coarser if it would have too many pieces.
    fn make_plan(&mut self, model: &Model, goal: &Goal) -> Sight {
        for _ in 0..MOST_REDOS {
            if let Some(sight) = self.try_plan(model, goal) {
                return sight;
            }
            self.coarsening *= 4.0;
        }
        // Only a camera that is not finite gets here.
        (self.plan, self.coarsening) = (Plan::default(), 1.0);
        Sight::uniform(1.0)
    }

    /// Plans the frame at the present coarsening, if there is room for the plan.
    fn try_plan(&mut self, model: &Model, goal: &Goal) -> Option<Sight> {
        let mut sight = goal.sight().coarsened(self.coarsening);
        if self.gpu.is_software && !matches!(goal, Goal::Shapes(_)) {
            sight.split_level = SOFTWARE_SPLIT_LEVEL;
        }
        let plan = &mut self.plan;
        let fits = plan.make(model, goal, &sight, MOST_PIECES).is_ok()
            && plan.tail.len() <= model.heap.max_tail(&self.gpu)
            && u64::from(plan.job_count) <= MAX_JOBS
            && self.buffers.reserve(&self.gpu, plan.job_count, plan.slot_count);
        fits.then_some(sight)
    }

    fn frame(&self, model: &Model, goal: &Goal, sight: &Sight) -> Frame {
        let world_from_gpu = DAffine3::from_translation(goal.origin())
            * DAffine3::from_scale(DVec3::splat(model.unit));
        let sight = sight.within(world_from_gpu, model.unit);
        let capacity = &self.buffers.capacity;
        let mut next_row = 0;
        Frame {
            planes: sight.planes.map(|plane| plane.as_vec4().into()),
            forward: sight.depth.truncate().as_vec3().into(),
            error_per_depth: sight.error_per_depth as f32,
            previous_origin: ((self.origin - goal.origin()) / model.unit).as_vec3().into(),
            least_error: sight.least_error as f32,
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
            flags: if self.plan.culls_backs { FRAME_CULLS_BACKS } else { 0 }
                | if goal.culls() { 0 } else { FRAME_KEEPS_UNSEEN }
                | if matches!(goal, Goal::Shapes(_)) { FRAME_KEEPS_ROUND } else { 0 },
        }
    }
}
