//! One pass of egui: input, tools and cards. Nothing here draws the model.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use egui::{Pos2, Ui};
use glam::Vec2;
use patchlight_scene::Scene;

use crate::action::{Action, Request};
use crate::bookmark;
use crate::canvas::Canvas;
use crate::input::Claims;
use crate::overlay::{self, Status};
use crate::projector::Projector;
use crate::stage::Stage;
use crate::state::Tab;
use crate::viewer::Viewer;

/// A glide takes no more than this from one frame, so that a stall does not swallow it.
const LONGEST_STEP_S: f64 = 0.08;

impl Viewer {
    /// The half of [`Self::show`] that needs no GPU: it takes the input, and lays out handles and
    /// panels over all the room that is left in `ui`. The host puts the picture from [`Self::draw`]
    /// under them.
    #[must_use = "only the host can carry out the requests"]
    pub fn controls(&mut self, ui: &mut Ui) -> Vec<Request> {
        self.pass(&Stage::allocate(ui))
    }

    pub(crate) fn pass(&mut self, stage: &Stage) -> Vec<Request> {
        let (context, mut requests) = (&stage.context, Vec::new());
        self.canvas.iter_mut().for_each(Canvas::collect);
        self.lay_out(stage);
        let (style, current) = (self.state.style, self.state.assembly.current);
        self.glide(context.input(|input| input.time));
        self.notices.show(stage);
        self.take_input(stage, &mut requests);
        for action in self.show_overlay(stage) {
            requests.extend(self.perform(action));
            context.request_repaint();
        }
        self.state.settings.follow(&style, &self.state.style);
        if self.state.assembly.current != current {
            self.tell_editor();
        }
        self.was_typing = context.text_edit_focused();
        if self.state.is_gliding() {
            context.request_repaint();
        }
        requests
    }

    fn lay_out(&mut self, stage: &Stage) {
        let scale = stage.context.pixels_per_point();
        let size_px = (Vec2::new(stage.rect.width(), stage.rect.height()) * scale)
            .round()
            .max(Vec2::ONE)
            .as_uvec2();
        self.state.resize(self.canvas.as_ref().map_or(size_px, |canvas| canvas.possible(size_px)));
        self.state.panel_px = overlay::covered_px(stage, &self.state);
        self.state.style.line_scale = stage.context.native_pixels_per_point().unwrap_or(scale);
        if let Some(first_view) = self.first_view.take() {
            self.state.begin(first_view);
        }
        if let Some(text) = self.bookmark.take() {
            let refused = bookmark::restore(&text, &mut self.state);
            if !refused.is_empty() {
                let keys: String = refused.join(", ").chars().take(200).collect();
                self.report(&format!("These parts of the view are not understood: {keys}"));
            }
        }
    }

    fn glide(&mut self, now: f64) {
        let step = self.glided_at.map_or(0.0, |then| (now - then).min(LONGEST_STEP_S));
        self.state.advance(Duration::try_from_secs_f64(step).unwrap_or_default());
        self.glided_at = self.state.is_gliding().then_some(now);
    }

    /// The editor has the first choice. The camera then goes through the events in order, since a
    /// slow frame can hold a whole drag.
    fn take_input(&mut self, stage: &Stage, requests: &mut Vec<Request>) {
        // Escape takes the focus away as the pass begins, and is still the field's.
        let keys = self.was_typing || stage.context.text_edit_focused();
        let pointer =
            self.editor.as_mut().is_some_and(|editor| editor.take_input(stage, &self.state, keys));
        if !pointer {
            self.input.pinch(stage, &mut self.state);
        }
        for event in stage.context.input(|input| input.events.clone()) {
            let action =
                self.input.handle(&event, stage, Claims { pointer, keys }, &mut self.state);
            match action {
                // Escape closes a menu, and no more.
                Some(Action::Dismiss)
                    if egui::Popup::is_any_open(&stage.context) || self.state.menu_at.is_some() =>
                {
                    continue;
                }
                Some(Action::Probe { toggles: false }) if self.pick_joint(stage) => continue,
                Some(Action::Probe { .. }) => self.aim(stage, Some(self.input.cursor)),
                Some(Action::Menu) => self.state.menu_at = Some(self.input.cursor),
                _ => {}
            }
            requests.extend(action.and_then(|action| self.perform(action)));
        }
        // Aiming casts rays, which must not slow a moving view.
        let (has_news, is_dragging) = stage.context.input(|i| {
            (!i.events.is_empty(), i.pointer.is_decidedly_dragging() && i.pointer.any_down())
        });
        if is_dragging || self.state.is_gliding() {
            self.aim(stage, None);
        } else if has_news {
            self.aim(stage, stage.pointer());
        }
        if stage.pointer().is_some() {
            // The wheel has zoomed, and is not to scroll an area around the viewer too.
            stage.context.input_mut(|input| input.smooth_scroll_delta = egui::Vec2::ZERO);
        }
    }

    /// Picks the joint under the cursor, if joints are shown, and tells whether there is one.
    fn pick_joint(&mut self, stage: &Stage) -> bool {
        let (state, place) = (&mut self.state, self.input.cursor);
        let is_wanted = state.style.joints && !state.measure.is_on;
        let Some(document) = state.document.as_ref().filter(|_| is_wanted) else { return false };
        let projector = Projector::new(state.view().camera, stage.rect);
        let (hit, model) =
            (state.pick_at(stage.in_px(place)), (&*document.patches, &state.assembly.hidden));
        let joint = state.fairing.joint_at(model, &projector, place, hit);
        let is_found = joint.is_some();
        if is_found {
            state.drop_picks();
            self.editor
                .iter_mut()
                .for_each(|editor| (editor.kept.note, editor.kept.had_no_effect) = (None, false));
        }
        // While editing, a click on a surface chooses it, and the joint's figures stay in sight.
        if state.tab != Tab::Edit && is_found {
            state.assembly.deselect();
        }
        if state.tab != Tab::Edit || is_found {
            state.fairing.joint = joint;
        }
        is_found
    }

    /// Points the measuring tool, if it is on, at a place in the window.
    fn aim(&mut self, stage: &Stage, place: Option<Pos2>) {
        let state = &mut self.state;
        let mut snapper = std::mem::take(&mut state.measure.snapper);
        let target = place.zip(state.document.as_ref()).filter(|_| state.measure.is_on).and_then(
            |(place, document)| {
                let projector = Projector::new(state.view().camera, stage.rect);
                snapper.snap((&document.patches, &state.style), &projector, place, |place| {
                    state.pick_at(stage.in_px(place))
                })
            },
        );
        state.measure.snapper = snapper;
        state.measure.point_at(target);
    }

    fn show_overlay(&mut self, stage: &Stage) -> Vec<Action> {
        let Some(editor) = &mut self.editor else { return Vec::new() };
        editor.show_handles(stage, &self.state);
        let (canvas, no_frames) = (self.canvas.as_ref(), VecDeque::new());
        let status = Status {
            adapter: canvas.map_or("", |canvas| &canvas.adapter_name),
            stats: canvas.and_then(|canvas| canvas.stats.as_ref()),
            frame_ms: canvas.map_or(&no_frames, |canvas| &canvas.frame_ms),
            curvature_scale: canvas
                .and_then(|canvas| canvas.curvature_scale(self.state.style.mode)),
            offered: &self.offered,
            recent: &self.recent,
        };
        self.overlay.show(stage, &mut self.state, editor, &status)
    }

    /// Does what the viewer can do itself, and returns what it cannot.
    fn perform(&mut self, action: Action) -> Option<Request> {
        match action {
            Action::Request(request) => {
                let has_subject = self.editor.is_some()
                    || matches!(request, Request::Open | Request::OpenRecent(_) | Request::Quit);
                return (has_subject && action.is_possible(&self.offered)).then_some(request);
            }
            Action::Smooth(kind) => {
                let mut scene = Scene::clone(self.scene()?);
                scene.set_smoothing(kind);
                self.edit(Arc::new(scene));
            }
            Action::Probe { .. } if !self.state.measure.is_on => {
                self.state.apply(action);
                // Another click on the same part moves its handles there.
                self.tell_editor();
            }
            _ => self.state.apply(action),
        }
        None
    }

    /// Gives the editor the part that was clicked last.
    fn tell_editor(&mut self) {
        let (Some(document), Some(editor)) = (&self.state.document, &mut self.editor) else {
            return;
        };
        match self
            .state
            .assembly
            .current
            .and_then(|part| Some((document.scene_instance(part)?, part.object)))
        {
            Some((instance, object)) => editor.select(instance, object.unwrap_or(0)),
            None => editor.deselect(),
        }
    }
}
