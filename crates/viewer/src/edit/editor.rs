//! The editor's state, and the steps of its history.

use std::sync::Arc;

use glam::DVec3;
use patchlight_scene::edit::{EditError, History, PointId};
use patchlight_scene::{Scene, Shape};

use super::controls::{KnotBar, Sliders};
use super::drag::Drag;
use super::handles::Handles;
use super::selection::{Aim, Selection, Tool};

pub(crate) struct Editor {
    pub(super) history: History,
    /// The scene that [`Self::take_change`] last gave.
    pub(super) shown: Arc<Scene>,

    /// With none, the viewer only looks.
    pub(super) tool: Option<Tool>,
    /// The world axis that drags keep to, or else the view plane.
    pub(super) axis: Option<usize>,
    pub(super) selection: Option<Selection>,
    pub(super) handles: Option<Handles>,
    pub(super) hover: Option<Aim>,
    pub(super) drag: Option<Drag>,
    /// The control points of the curve that is being drawn, in world coordinates.
    pub(super) sketch: Vec<DVec3>,
    pub(super) knot_bar: KnotBar,
    pub(super) sliders: Sliders,
    /// Why the last edit was not made.
    pub(super) refusal: Option<String>,
}

impl Editor {
    pub(crate) fn new(scene: Arc<Scene>) -> Self {
        Self {
            history: History::new(scene.clone()),
            shown: scene,
            tool: Some(Tool::Points),
            axis: None,
            selection: None,
            handles: None,
            hover: None,
            drag: None,
            sketch: Vec::new(),
            knot_bar: KnotBar::default(),
            sliders: Sliders::default(),
            refusal: None,
        }
    }

    pub(crate) fn select(&mut self, instance: usize, object: usize) {
        self.end_step();
        self.selection = Some(Selection { instance, object, point: None, focus: None });
        self.refusal = None;
    }

    pub(crate) fn deselect(&mut self) {
        self.end_step();
        (self.selection, self.refusal) = (None, None);
    }

    /// The scene, if it has changed since the last call.
    pub(crate) fn take_change(&mut self) -> Option<Arc<Scene>> {
        let old = std::mem::replace(&mut self.shown, self.history.scene().clone());
        (!Arc::ptr_eq(&old, &self.shown)).then(|| self.shown.clone())
    }

    /// The scene with all the edits so far.
    pub(crate) fn scene(&self) -> &Arc<Scene> {
        self.history.scene()
    }

    /// Takes a scene that was changed elsewhere, as a step that can be undone.
    pub(crate) fn replace(&mut self, scene: Arc<Scene>) {
        self.end_step();
        self.history.change(scene);
        self.history.commit();
        self.handles = None;
    }

    pub(crate) fn is_modified(&self) -> bool {
        self.history.is_modified()
    }

    pub(crate) fn mark_saved(&mut self) {
        self.end_step();
        self.history.mark_saved();
    }

    pub(super) fn undo(&mut self) {
        if self.sketch.pop().is_none() {
            self.end_step();
            self.history.undo();
        }
    }

    pub(super) fn redo(&mut self) {
        self.end_step();
        self.history.redo();
    }

    /// Lets go of whatever is held, so that the next change is a new step.
    pub(super) fn end_step(&mut self) {
        self.drag = None;
        self.knot_bar.release();
        self.sliders.release();
        self.history.commit();
    }

    /// The selected shape, if the scene still has the selected object.
    pub(super) fn shape(&self) -> Option<&Shape> {
        let (scene, selection) = (self.history.scene(), self.selection?);
        let shape = scene.shapes.get(scene.instances.get(selection.instance)?.shape)?;
        (selection.object < shape.objects.len()).then_some(shape)
    }

    pub(super) fn point(&self) -> Option<PointId> {
        let Selection { object, point, .. } = self.selection?;
        Some(PointId { object, index: point? })
    }

    /// Changes the selected shape, or else notes why not.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Shape) -> Result<(), EditError>) {
        let Some(selection) = self.selection.filter(|_| self.shape().is_some()) else { return };
        let mut scene = Scene::clone(self.history.scene());
        let outcome = change(&mut scene.shapes[scene.instances[selection.instance].shape]);
        if self.accept(outcome).is_some() {
            self.history.change(Arc::new(scene));
        }
    }

    pub(super) fn accept<T>(&mut self, outcome: Result<T, EditError>) -> Option<T> {
        self.refusal = outcome.as_ref().err().map(ToString::to_string);
        outcome.ok()
    }
}
