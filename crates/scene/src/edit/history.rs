//! Undo and redo.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::Scene;

const MAX_STEPS: usize = 1000;
/// A large scene keeps fewer steps: so many control points in all, but at least `MIN_STEPS`.
const MAX_POINTS: usize = 32_000_000;
const MIN_STEPS: usize = 8;

/// A scene with its earlier and later states.
#[derive(Clone, Debug)]
pub struct History {
    past: VecDeque<Arc<Scene>>,
    present: Arc<Scene>,
    future: Vec<Arc<Scene>>,
    /// The scene before the step that is under way.
    before: Option<Arc<Scene>>,
    saved: Arc<Scene>,
}

impl History {
    /// Starts from a scene that counts as saved.
    pub fn new(scene: Arc<Scene>) -> Self {
        let (past, future) = Default::default();
        Self { past, present: scene.clone(), future, before: None, saved: scene }
    }

    /// The scene as it is now.
    pub fn scene(&self) -> &Arc<Scene> {
        &self.present
    }

    /// Changes the scene. All changes up to the next [`Self::commit`] are one step.
    pub fn change(&mut self, scene: Arc<Scene>) {
        let old = std::mem::replace(&mut self.present, scene);
        self.before.get_or_insert(old);
    }

    /// Ends the step that is under way, if there is one.
    pub fn commit(&mut self) {
        let Some(before) = self.before.take() else { return };
        let objects = before.shapes.iter().flat_map(|shape| &shape.objects);
        let size: usize = objects.map(|object| object.geometry.point_count()).sum();
        self.past.push_back(before);
        self.future.clear();
        let kept = (MAX_POINTS / size.max(1)).clamp(MIN_STEPS, MAX_STEPS);
        self.past.drain(..self.past.len().saturating_sub(kept));
    }

    /// Takes back the step that is under way, and leaves no trace of it.
    pub fn cancel(&mut self) {
        if let Some(before) = self.before.take() {
            self.present = before;
        }
    }

    /// Goes one step back, if it can.
    pub fn undo(&mut self) {
        self.commit();
        if let Some(scene) = self.past.pop_back() {
            self.future.push(std::mem::replace(&mut self.present, scene));
        }
    }

    /// Goes one step forward, if it can.
    pub fn redo(&mut self) {
        self.commit();
        if let Some(scene) = self.future.pop() {
            self.past.push_back(std::mem::replace(&mut self.present, scene));
        }
    }

    /// Whether there is a step to take back.
    pub fn can_undo(&self) -> bool {
        self.before.is_some() || !self.past.is_empty()
    }

    /// Whether there is a step to take again.
    pub fn can_redo(&self) -> bool {
        self.before.is_none() && !self.future.is_empty()
    }

    /// Notes that the scene as it is now has been saved.
    pub fn mark_saved(&mut self) {
        self.commit();
        self.saved = self.present.clone();
    }

    /// Whether the scene is in another state than the saved one.
    pub fn is_modified(&self) -> bool {
        !Arc::ptr_eq(&self.present, &self.saved)
    }
}
