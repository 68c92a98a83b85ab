//! Editing in the window.
#![allow(dead_code)]

mod lens;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use egui::{Button, Color32, Context, Key, LayerId, Modifiers, Pos2, Ui};
use patchlight_patches::PatchSet;
use patchlight_render::View;
use patchlight_scene::Scene;
use patchlight_scene::edit::{Grab, History, PointId, control_points};

use self::lens::Lens;

pub(super) struct Editor {
    history: History,
    shown: Arc<Scene>,
    file: Option<PathBuf>,
    selection: Option<(usize, usize)>,
    drag: Option<(Grab, Pos2)>,
}

impl Editor {
    pub(super) fn new(scene: Arc<Scene>, files: &[PathBuf]) -> Self {
        let file = match files {
            [file] if file.extension().is_some_and(|end| end == "toml") => Some(file.clone()),
            _ => None,
        };
        Self {
            history: History::new(scene.clone()),
            shown: scene,
            file,
            selection: None,
            drag: None,
        }
    }

    pub(super) fn panel(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            if ui.add_enabled(self.history.can_undo(), Button::new("Undo")).clicked() {
                self.history.undo();
            }
            if ui.add_enabled(self.history.can_redo(), Button::new("Redo")).clicked() {
                self.history.redo();
            }
        });
    }

    pub(super) fn select(&mut self, instance: usize, object: usize) {
        self.selection = Some((instance, object));
    }

    /// Tells whether control nets are drawn, so that any of their points can be grabbed.
    pub(super) fn set_nets_shown(&mut self, _shown: bool) {}

    /// Returns whether the editor holds the pointer.
    pub(super) fn viewport(&mut self, context: &Context, view: &View, _: &PatchSet) -> bool {
        if context.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Z)) {
            self.history.undo();
        }
        if context.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Y)) {
            self.history.redo();
        }
        self.drag_points(context, view).is_some()
    }

    fn drag_points(&mut self, context: &Context, view: &View) -> Option<()> {
        let (scene, (instance, object)) = (self.history.scene().clone(), self.selection?);
        let instance = scene.instances.get(instance)?;
        let shape = scene.shapes.get(instance.shape)?;
        let lens = Lens::new(view, context.pixels_per_point()).within(instance.transform);
        let points = control_points(&shape.objects.get(object)?.geometry).take(2000);
        let places: Vec<_> = points.map(|p| lens.project(p.truncate() / p.w)).collect();
        for &place in places.iter().flatten() {
            context.layer_painter(LayerId::background()).circle_filled(place, 3.5, Color32::WHITE);
        }
        let pointer = context.input(|input| input.pointer.clone());
        let at = pointer.latest_pos()?;
        if let Some((grab, last)) = &mut self.drag {
            if std::mem::replace(last, at) != at {
                let (mut scene, from) = (Scene::clone(&scene), grab.position());
                let offset = lens.unproject(at, lens.depth(from)) - from;
                grab.shift(&mut scene.shapes[instance.shape], offset).ok()?;
                self.history.change(Arc::new(scene));
            }
            if !pointer.primary_down() {
                self.history.commit();
                self.drag = None;
            }
            return Some(());
        }
        let index = places.iter().position(|p| p.is_some_and(|p| p.distance(at) < 8.0))?;
        if pointer.primary_pressed() {
            self.drag = Some((Grab::control_point(shape, PointId { object, index }).ok()?, at));
        }
        (self.drag.is_some() || !pointer.any_down()).then_some(())
    }

    pub(super) fn take_change(&mut self) -> Option<Arc<Scene>> {
        let scene = self.history.scene();
        (!Arc::ptr_eq(&std::mem::replace(&mut self.shown, scene.clone()), scene))
            .then(|| scene.clone())
    }

    pub(super) fn replace(&mut self, scene: Arc<Scene>) {
        self.drag = None;
        self.history.change(scene);
        self.history.commit();
    }

    pub(super) fn is_modified(&self) -> bool {
        self.history.is_modified()
    }

    pub(super) fn own_file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    pub(super) fn save(&mut self, path: &Path) -> Result<Vec<String>> {
        patchlight_formats::save_splines(self.history.scene(), path)?;
        self.history.mark_saved();
        self.file = Some(path.to_owned());
        Ok(patchlight_formats::SplineFormat::of(path)?.losses(self.history.scene()))
    }
}
