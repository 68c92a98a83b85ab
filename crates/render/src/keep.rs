//! Decides which levels of detail to make, and makes them beside the frames.
//!
//! The passes that tessellate a frame make a batch of levels too. A thread then reads the triangles
//! back, merges and clusters them, and a later frame takes them into the pool. Until then, frames
//! draw a finer level or the patches themselves, so they are accurate either way.

mod maker;
mod read;

use std::sync::Arc;
use std::time::Duration;

use patchlight_patches::Change;
use rustc_hash::FxHashMap;
use web_time::Instant;

use self::maker::{Made, Maker};
use crate::gpu::Gpu;
use crate::model::Model;
use crate::model::kept::{Key, Primitive, STEPS_PER_OCTAVE};
use crate::plan::Goal;
use crate::tessellate::Tessellator;

/// A batch has about this many triangles, so that making it delays no frame much.
const BATCH_TRIANGLES: f64 = 40_000.0;
/// A small budget has smaller batches: this many of the pool's bytes for each triangle.
const BATCH_BYTES_EACH: f64 = 2000.0;
/// A shape that was edited this recently is likely to be edited again.
const EDIT_PAUSE: Duration = Duration::from_millis(500);
/// A level for which there was no room is not tried again for this long.
const REFUSAL_PAUSE: Duration = Duration::from_secs(10);
/// A zoom finds a level ready that is one to two octaves finer than the view needed.
const RESERVE_STEPS: [i32; 2] = [STEPS_PER_OCTAVE, 2 * STEPS_PER_OCTAVE];

#[derive(Debug)]
pub(crate) struct Keeper {
    gpu: Gpu,
    maker: Maker,
    /// The most that the pool may take.
    budget: u64,
    /// The levels that the newest frame lacked, the most urgent last.
    wishes: Vec<Key>,
    /// Whether the newest frame went without levels that it would have waited for.
    pub(crate) is_behind: bool,
    /// Whether no frame has yet been planned in full.
    is_starting: bool,
    /// The levels of the batch under way, less those that an edit has outdated.
    awaited: Vec<Key>,
    edited_at: FxHashMap<usize, Instant>,
    refused_at: FxHashMap<Key, Instant>,
}

impl Keeper {
    /// Of `budget`, a third is for making levels and the rest for keeping them.
    pub(crate) fn new(gpu: &Gpu, budget: u64) -> Self {
        Self {
            gpu: gpu.clone(),
            maker: Maker::new(gpu, budget / 3),
            budget: budget - budget / 3,
            wishes: Vec::new(),
            is_behind: false,
            is_starting: true,
            awaited: Vec::new(),
            edited_at: FxHashMap::default(),
            refused_at: FxHashMap::default(),
        }
    }

    pub(crate) fn follow(&mut self, changes: &[Change]) {
        let is_kept = |key: &Key| changes[key.shape] == Change::Kept;
        self.wishes.retain(is_kept);
        self.awaited.retain(is_kept);
        self.refused_at.retain(|key, _| is_kept(key));
        let edited = (0..changes.len()).filter(|&shape| changes[shape] != Change::Kept);
        self.edited_at.extend(edited.map(|shape| (shape, Instant::now())));
        self.maker.follow(changes);
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.wishes.is_empty() && !self.maker.is_busy()
    }

    /// Plans a frame, and notes the levels that it lacks. It waits for them only if the plan does.
    pub(crate) fn plan(&mut self, frames: &mut Tessellator, model: &mut Model, goal: &Goal) {
        self.collect(model, false);
        model.kept.begin_frame();
        frames.plan(model, goal, true);
        let needed = self.wish(frames, model);
        self.is_behind = false;
        if frames.plan.awaits_levels {
            self.wishes.drain(..self.wishes.len() - needed);
            self.settle(frames, model);
            self.is_behind = !self.is_settled();
            // With no picture yet to keep whole, all those patches would only hold up the levels.
            if self.is_behind && self.is_starting && !matches!(goal, Goal::Everything(..)) {
                return;
            }
            frames.plan(model, goal, false);
            self.wish(frames, model);
        }
        self.is_starting &= matches!(goal, Goal::Everything(..));
    }

    /// Takes in a batch that is ready, and starts the next. This never waits.
    pub(crate) fn advance(&mut self, frames: &Tessellator, model: &mut Model) {
        self.collect(model, false);
        self.edited_at.retain(|_, time| time.elapsed() < EDIT_PAUSE);
        self.start(frames, model, false);
    }

    /// Makes all the levels that are wished for, or in a browser those that need no wait.
    pub(crate) fn settle(&mut self, frames: &Tessellator, model: &mut Model) {
        self.edited_at.clear();
        while !self.is_settled() {
            self.start(frames, model, true);
            self.collect(model, true);
            if self.maker.is_busy() {
                return;
            }
        }
    }

    /// Replaces the wishes, and says how many of them the frame needs now.
    fn wish(&mut self, frames: &Tessellator, model: &mut Model) -> usize {
        self.refused_at.retain(|_, time| time.elapsed() < REFUSAL_PAUSE);
        let mut asked = Vec::from_iter(frames.plan.asked.iter().copied());
        asked.sort_unstable();
        // In the order of urgency: nothing serves, only a finer level does, or there is no reserve.
        let mut wishes: [Vec<Key>; 3] = Default::default();
        for (k, &key) in asked.iter().enumerate() {
            match model.kept.want(key) {
                None => wishes[0].push(key),
                Some(serving) if serving != key && key.primitive == Primitive::Facets => {
                    wishes[0].push(key);
                }
                Some(serving) if serving != key => wishes[1].push(key),
                _ => {}
            }
            let is_finest = k == 0 || asked[k - 1].shape != key.shape;
            let [near, far] = RESERVE_STEPS.map(|steps| Key { step: key.step - steps, ..key });
            if is_finest && model.kept.want(near).is_none() {
                wishes[2].extend([far, near].into_iter().find(|&key| model.can_keep(key)));
            }
        }
        for keys in &mut wishes {
            keys.retain(|key| !self.refused_at.contains_key(key));
        }
        self.wishes = wishes.iter().flatten().rev().copied().collect();
        wishes[0].len()
    }

    fn start(&mut self, frames: &Tessellator, model: &mut Model, is_awaited: bool) {
        if self.maker.is_busy() {
            return;
        }
        self.wishes.retain(|&key| model.kept.serving(key).is_none_or(|level| level.key != key));
        let mut room = BATCH_TRIANGLES.min(self.budget as f64 / BATCH_BYTES_EACH);
        let mut batch = Vec::new();
        for &key in self.wishes.iter().rev().filter(|key| !self.edited_at.contains_key(&key.shape))
        {
            room -= model.triangle_estimate(key);
            room = if key.primitive == Primitive::Facets { -1.0 } else { room };
            if room < 0.0 && !batch.is_empty() {
                break;
            }
            batch.push(key);
        }
        if self.wishes.is_empty() {
            self.maker.rest();
        } else if !batch.is_empty() {
            self.awaited.clone_from(&batch);
            self.maker.start(frames, model, Arc::from(batch), is_awaited);
        }
    }

    fn collect(&mut self, model: &mut Model, waits: bool) {
        let made = match self.maker.finish(waits) {
            None | Some(Made::NotYet) => return,
            Some(Made::Levels(levels)) => levels,
            Some(Made::Nothing) => Vec::new(),
        };
        let mut made: FxHashMap<_, _> = made.into_iter().collect();
        self.wishes.retain(|key| !self.awaited.contains(key));
        for key in self.awaited.drain(..) {
            let add = |level| model.kept.add(&self.gpu, (key, key.tolerance()), level, self.budget);
            if !made.remove(&key).is_some_and(add) {
                self.refused_at.insert(key, Instant::now());
            }
        }
    }
}
