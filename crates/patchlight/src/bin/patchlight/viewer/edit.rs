//! Editing in the window. What an edit does is in [`patchlight_scene::edit`].
//!
//! `aim` finds what is under the pointer, `gesture` turns presses and drags into edits, and
//! `handles` and `paint` show what can be grabbed. `panel` and `knot_bar` hold the widgets.

mod aim;
mod gesture;
mod handles;
mod knot_bar;
mod paint;
mod panel;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use egui::{Context, Key, Modifiers};
use glam::DVec3;
use patchlight_formats::Revisions;
use patchlight_patches::PatchSet;
use patchlight_scene::edit::{EditError, History, PointId};
use patchlight_scene::{Scene, Shape};

use self::aim::{Aim, Viewport};
use self::gesture::Drag;
use self::handles::Handles;
use self::knot_bar::KnotBar;
use self::panel::Sliders;
use super::projector::Projector;
use super::state::{State, Tab};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tool {
    Points,
    Pull,
    Insert,
    Draw,
}

/// An object as one instance places it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Selection {
    instance: usize,
    object: usize,
    /// The index of the chosen control point.
    point: Option<usize>,
    /// Where it was clicked, in its own coordinates. `None` until the next frame finds out.
    focus: Option<DVec3>,
}

pub(super) struct Editor {
    history: History,
    /// The scene that [`Self::take_change`] last gave.
    shown: Arc<Scene>,
    file: Option<PathBuf>,
    revisions: Revisions,
    /// With none, the window only looks.
    tool: Option<Tool>,
    /// The world axis that drags keep to, or else the view plane.
    axis: Option<usize>,
    selection: Option<Selection>,
    handles: Option<Handles>,
    hover: Option<Aim>,
    drag: Option<Drag>,
    /// The control points of the curve that is being drawn, in world coordinates.
    sketch: Vec<DVec3>,
    knot_bar: KnotBar,
    sliders: Sliders,
    /// Why the last edit was not made.
    refusal: Option<String>,
}

impl Editor {
    pub(super) fn new(scene: Arc<Scene>, files: &[PathBuf]) -> Self {
        let is_scene =
            |file: &Path| file.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
        Self {
            revisions: Revisions::default(),
            history: History::new(scene.clone()),
            shown: scene,
            file: files.first().filter(|file| files.len() == 1 && is_scene(file)).cloned(),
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

    pub(super) fn select(&mut self, instance: usize, object: usize) {
        self.end_step();
        self.selection = Some(Selection { instance, object, point: None, focus: None });
        self.refusal = None;
    }

    pub(super) fn deselect(&mut self) {
        self.end_step();
        (self.selection, self.refusal) = (None, None);
    }

    /// Takes this frame's input and paints the handles. Returns whether the editor holds the pointer.
    ///
    /// While the user `is_typing` in a field, keys are the field's, and a press only ends the typing.
    pub(super) fn viewport(
        &mut self,
        context: &Context,
        state: &State,
        patches: &PatchSet,
        is_typing: bool,
    ) -> bool {
        let viewport = Viewport {
            projector: Projector::new(&state.view(), context.pixels_per_point()),
            patches,
            state,
        };
        if !is_typing {
            self.take_keys(context);
        }
        // Handles would be in the way of inspecting.
        if state.tab != Tab::Edit && !state.style.nets {
            self.end_step();
            return false;
        }
        self.refresh_handles(context, &viewport);
        self.take_pointer(context, &viewport, is_typing);
        self.show_knot_bar(context);
        if !context.input(|input| input.pointer.primary_down()) {
            self.end_step();
        }
        self.refresh_handles(context, &viewport);
        self.paint(context, &viewport.projector);
        if !Arc::ptr_eq(&self.shown, self.history.scene()) {
            context.request_repaint();
        }
        // Panning works over a handle as anywhere else.
        let pans = context.input(|input| {
            input.modifiers.shift || input.pointer.secondary_down() || input.pointer.middle_down()
        });
        self.drag.is_some() || (self.hover.is_some() && !pans)
    }

    /// The scene, if it has changed since the last call.
    pub(super) fn take_change(&mut self) -> Option<Arc<Scene>> {
        let old = std::mem::replace(&mut self.shown, self.history.scene().clone());
        (!Arc::ptr_eq(&old, &self.shown)).then(|| self.shown.clone())
    }

    /// The scene with all the edits so far.
    pub(super) fn scene(&self) -> &Arc<Scene> {
        self.history.scene()
    }

    /// Takes a scene that was changed elsewhere, as a step that can be undone.
    pub(super) fn replace(&mut self, scene: Arc<Scene>) {
        self.end_step();
        self.history.change(scene);
        self.history.commit();
        self.handles = None;
    }

    pub(super) fn is_modified(&self) -> bool {
        self.history.is_modified()
    }

    /// The scene file that Save may overwrite.
    pub(super) fn own_file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Returns warnings.
    pub(super) fn save(&mut self, path: &Path) -> Result<Vec<String>> {
        self.end_step();
        let warnings = self.revisions.save(self.history.scene(), self.file.as_deref(), path)?;
        self.history.mark_saved();
        self.file = Some(path.to_owned());
        Ok(warnings)
    }

    fn take_keys(&mut self, context: &Context) {
        let pressed = |modifiers, key| context.input_mut(|input| input.consume_key(modifiers, key));
        if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
            || pressed(Modifiers::COMMAND, Key::Y)
        {
            self.redo();
        } else if pressed(Modifiers::COMMAND, Key::Z) {
            self.undo();
        } else if !self.sketch.is_empty() && pressed(Modifiers::NONE, Key::Enter) {
            self.finish_sketch(false);
        } else if context.input(|input| input.key_pressed(Key::Escape)) {
            if self.drag.take().is_some() {
                self.history.cancel();
            } else if std::mem::take(&mut self.sketch).is_empty() {
                self.deselect();
            }
        }
    }

    fn undo(&mut self) {
        if self.sketch.pop().is_none() {
            self.end_step();
            self.history.undo();
        }
    }

    fn redo(&mut self) {
        self.end_step();
        self.history.redo();
    }

    /// Lets go of whatever is held, so that the next change is a new step.
    fn end_step(&mut self) {
        self.drag = None;
        self.knot_bar.release();
        self.sliders.release();
        self.history.commit();
    }

    /// The selected shape, if the scene still has the selected object.
    fn shape(&self) -> Option<&Shape> {
        let (scene, selection) = (self.history.scene(), self.selection?);
        let shape = scene.shapes.get(scene.instances.get(selection.instance)?.shape)?;
        (selection.object < shape.objects.len()).then_some(shape)
    }

    fn point(&self) -> Option<PointId> {
        let Selection { object, point, .. } = self.selection?;
        Some(PointId { object, index: point? })
    }

    /// Changes the selected shape, or else notes why not.
    fn edit(&mut self, change: impl FnOnce(&mut Shape) -> Result<(), EditError>) {
        let Some(selection) = self.selection.filter(|_| self.shape().is_some()) else { return };
        let mut scene = Scene::clone(self.history.scene());
        let outcome = change(&mut scene.shapes[scene.instances[selection.instance].shape]);
        if self.accept(outcome).is_some() {
            self.history.change(Arc::new(scene));
        }
    }

    fn accept<T>(&mut self, outcome: Result<T, EditError>) -> Option<T> {
        self.refusal = outcome.as_ref().err().map(ToString::to_string);
        outcome.ok()
    }
}
