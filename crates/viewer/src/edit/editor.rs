//! The editor's state, and the steps of its history.

use std::sync::Arc;

use egui::Pos2;
use glam::{DMat4, DVec3, DVec4};
use patchlight_scene::edit::{Draft, EditError, Grab, History, PointId};
use patchlight_scene::{Geometry, Scene, Shape};
use patchlight_spline::{BSpline, Direction};

use super::controls::{KnotBar, Sliders};
use super::drag::Drag;
use super::handles::Handles;
use super::matching::{Kept, Match};
use super::selection::{Aim, Selection, Tool};

pub(crate) struct Editor {
    pub(super) history: History,
    /// The present scene as it is edited, with constructions taken apart into their sources.
    pub(super) draft: Draft,
    /// The scene that [`Self::take_change`] last gave.
    pub(super) shown: Arc<Scene>,

    /// With none, the viewer only looks.
    pub(super) tool: Option<Tool>,
    /// The world axis that drags keep to, or else the view plane.
    pub(super) axis: Option<usize>,
    pub(super) selection: Option<Selection>,
    /// The selected points with all that lie on them, ascending, if they are in several places.
    /// The selection's own point is then among them.
    pub(super) group: Vec<usize>,
    /// The corners of the box that is being dragged around points.
    pub(super) selection_box: Option<[Pos2; 2]>,
    pub(super) placement: Option<Placement>,
    /// The direction of the button for deleting rows that the pointer is on.
    pub(super) doomed_rows: Option<Direction>,
    pub(super) handles: Option<Handles>,
    pub(super) hover: Option<Aim>,
    pub(super) drag: Option<Drag>,
    /// The control points of the curve that is being drawn, in world coordinates.
    pub(super) sketch: Vec<DVec3>,
    pub(super) knot_bar: KnotBar,
    pub(super) sliders: Sliders,
    pub(crate) kept: Kept,
    /// Why the last edit was not made.
    pub(super) refusal: Option<String>,
    /// What there is to tell about the last edit that was made.
    pub(super) outcome: Option<String>,
}

/// The numbers that have moved, turned and scaled the selected points since any other change.
pub(super) struct Placement {
    pub(super) grab: Grab,
    pub(super) centre: DVec3,
    /// In degrees about x, then y, then z.
    pub(super) turn: DVec3,
    pub(super) stretch: DVec3,
    pub(super) scale: f64,
}

impl Editor {
    pub(crate) fn new(scene: Arc<Scene>) -> Self {
        Self {
            history: History::new(scene.clone()),
            draft: Draft::of(&scene),
            shown: scene,
            tool: Some(Tool::Points),
            axis: None,
            selection: None,
            group: Vec::new(),
            selection_box: None,
            placement: None,
            doomed_rows: None,
            handles: None,
            hover: None,
            drag: None,
            sketch: Vec::new(),
            knot_bar: KnotBar::default(),
            sliders: Sliders::default(),
            kept: Kept::default(),
            refusal: None,
            outcome: None,
        }
    }

    pub(crate) fn select(&mut self, instance: usize, object: usize) {
        self.end_step();
        self.choose(Some(Selection { instance, object, point: None, focus: None }));
    }

    pub(crate) fn deselect(&mut self) {
        self.end_step();
        self.choose(None);
    }

    /// Selects an object with one point at most.
    pub(super) fn choose(&mut self, selection: Option<Selection>) {
        (self.selection, self.group, self.placement) = (selection, Vec::new(), None);
        (self.refusal, self.outcome) = (None, None);
    }

    /// Changes the history, and with it all that was worked out from its present scene.
    pub(super) fn travel(&mut self, change: impl FnOnce(&mut History)) {
        let sizes = |scene: &Scene| {
            let objects = scene.shapes.iter().map(|shape| shape.objects.len());
            (scene.instances.len(), objects.sum::<usize>())
        };
        let before = sizes(self.draft.scene());
        change(&mut self.history);
        self.draft = Draft::of(self.history.scene());
        (self.placement, self.refusal, self.outcome) = (None, None, None);
        // Objects are numbered anew when some come or go.
        if sizes(self.draft.scene()) != before {
            self.choose(None);
            self.kept.let_go();
        }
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
        self.travel(|history| history.change(scene));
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
            self.travel(History::undo);
        }
    }

    pub(super) fn redo(&mut self) {
        self.end_step();
        self.travel(History::redo);
    }

    /// Lets go of whatever is held, so that the next change is a new step.
    pub(super) fn end_step(&mut self) {
        (self.drag, self.selection_box) = (None, None);
        self.knot_bar.release();
        self.sliders.release();
        self.history.commit();
    }

    /// The index of the selected shape.
    pub(super) fn shape_index(&self) -> Option<usize> {
        Some(self.draft.scene().instances.get(self.selection?.instance)?.shape)
    }

    /// The selected shape in the draft, if that still has the selected object.
    pub(super) fn shape(&self) -> Option<&Shape> {
        let shape = self.draft.scene().shapes.get(self.shape_index()?)?;
        (self.selection?.object < shape.objects.len()).then_some(shape)
    }

    pub(super) fn geometry(&self) -> Option<&Geometry> {
        Some(&self.shape()?.objects[self.selection?.object].geometry)
    }

    /// The curve that the selection stands for, if it is part of a construction.
    pub(super) fn source(&self) -> Option<Geometry> {
        self.draft.curve(self.shape_index()?, self.selection?.object)
    }

    /// The indices of all the selected points, with the selection's own first.
    pub(super) fn points(&self) -> Vec<usize> {
        let own = self.selection.and_then(|selection| selection.point);
        own.into_iter()
            .chain(self.group.iter().copied().filter(|&index| Some(index) != own))
            .collect()
    }

    pub(super) fn point(&self) -> Option<PointId> {
        let Selection { object, point, .. } = self.selection?;
        Some(PointId { object, index: point? })
    }

    /// Changes the selected shape, or else notes why not.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Shape) -> Result<(), EditError>) {
        let Some(shape) = self.shape().and(self.shape_index()) else { return };
        self.adopt(self.draft.edited(shape, change));
    }

    /// Goes on with an edited scene, or else notes why there is none.
    pub(super) fn adopt(&mut self, edited: Result<Scene, EditError>) {
        if let Some(scene) = self.accept(edited) {
            let scene = self.kept.restored(self.history.scene(), Arc::new(scene));
            self.travel(|history| history.change(scene));
        }
    }

    /// In world coordinates, the selected curve if it is not drawn but only makes a surface.
    pub(crate) fn source_curve(&self) -> Option<BSpline<DVec4>> {
        let (scene, selection, shape) =
            (self.history.scene(), self.selection?, self.shape_index()?);
        let owner =
            scene.shapes.get(shape)?.objects.get(self.draft.owner(shape, selection.object))?;
        let matrix = DMat4::from(scene.instances[selection.instance].transform);
        match self.source().filter(|_| !matches!(owner.geometry, Geometry::Curve(_)))? {
            Geometry::Curve(curve) => Some(curve.map(|point| matrix * point)),
            _ => None,
        }
    }

    /// Makes a match as a step of its own. Returns whether anything moved, or `None` if it is refused.
    pub(crate) fn make_match(&mut self, wanted: Match) -> Option<bool> {
        self.end_step();
        let scene = self.kept.make(wanted, self.history.scene())?;
        let has_moved = !Arc::ptr_eq(&scene, self.history.scene());
        if has_moved {
            self.replace(scene);
        }
        Some(has_moved)
    }

    pub(super) fn accept<T>(&mut self, outcome: Result<T, EditError>) -> Option<T> {
        self.refusal = outcome.as_ref().err().map(ToString::to_string);
        outcome.ok()
    }
}
