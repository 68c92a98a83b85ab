//! The egui layer over the picture. Its parts set the style directly, and ask for the rest
//! with actions.

mod browser;
mod dialog;
mod figures;
mod inspect;
mod look;
mod marks;
mod notices;
mod panel;
mod readouts;
mod tree;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use egui::ViewportId;
use patchlight_render::FrameStats;
use winit::event::WindowEvent;
use winit::window::Window;

pub(super) use self::browser::Browser;
pub(super) use self::dialog::{Dialog, Reply};
use self::panel::Panel;
use super::edit::Editor;
use super::loader::Progress;
use super::probe::Probe;
use super::projector::Projector;
use super::state::{Action, State, Tab};
use super::theme;
use crate::gpu::Gpu;

const ANNOUNCEMENT: Duration = Duration::from_secs(4);
/// In a window smaller than this, in points, the overlay would hide the model.
const SMALLEST_WINDOW: egui::Vec2 = egui::vec2(460.0, 300.0);

/// What the overlay shows besides the [`State`].
#[derive(Debug)]
pub(super) struct Status<'a> {
    pub(super) adapter: &'a str,
    pub(super) stats: Option<&'a FrameStats>,
    pub(super) frame_ms: &'a VecDeque<f64>,
    pub(super) loading: Option<Progress>,
    /// The automatic range, in the modes that show a curvature.
    pub(super) curvature_range: Option<f64>,
}

/// What the overlay may change.
pub(super) struct Subject<'a> {
    pub(super) state: &'a mut State,
    pub(super) editor: Option<&'a mut Editor>,
    pub(super) dialog: Option<&'a mut Dialog>,
}

/// One frame of the overlay, ready to paint.
pub(super) struct Layout {
    shapes: Vec<egui::epaint::ClippedShape>,
    pixels_per_point: f32,
    pub(super) repaint_after: Duration,
    /// Whether the pointer is busy with a control or a handle, and so not with the camera.
    pub(super) holds_pointer: bool,
}

pub(super) struct Overlay {
    context: egui::Context,
    events: egui_winit::State,
    painter: egui_wgpu::Renderer,
    /// Changes to egui's textures that are not on the GPU yet.
    textures: egui::TexturesDelta,
    /// A passing message, and when it goes.
    announcement: Option<(String, Instant)>,
    /// A message that stays until it is dismissed or put right.
    error: Option<String>,
    panel: Panel,
}

impl Overlay {
    pub(super) fn new(window: &Window, gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let context = egui::Context::default();
        theme::install(&context);
        // A typed number takes effect before the press that ends the typing can change its subject.
        context.options_mut(|options| {
            options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses;
        });
        let events = egui_winit::State::new(
            context.clone(),
            ViewportId::ROOT,
            window,
            Some(window.scale_factor() as f32),
            None,
            Some(gpu.max_side_px() as usize),
        );
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let painter = egui_wgpu::Renderer::new(&gpu.device, format, options);
        Self {
            context,
            events,
            painter,
            textures: Default::default(),
            announcement: None,
            error: None,
            panel: Panel::default(),
        }
    }

    pub(super) fn handle(
        &mut self,
        window: &Window,
        event: &WindowEvent,
    ) -> egui_winit::EventResponse {
        let mut response = self.events.on_window_event(window, event);
        if matches!(event, WindowEvent::KeyboardInput { .. }) {
            // egui claims every key while a button has the focus; only typing should.
            response.consumed = self.context.text_edit_focused();
        }
        response
    }

    pub(super) fn announce(&mut self, text: String) {
        self.announcement = Some((text, Instant::now() + ANNOUNCEMENT));
    }

    pub(super) fn show_error(&mut self, text: String) {
        (self.error, self.announcement) = (Some(text), None);
    }

    pub(super) fn dismiss_error(&mut self) {
        self.error = None;
    }

    fn messages(&mut self, context: &egui::Context, status: &Status<'_>) {
        let now = Instant::now();
        self.announcement.take_if(|(_, until)| *until <= now);
        if let Some(progress) = &status.loading {
            notices::loading(context, progress);
        }
        if let Some((text, until)) = &self.announcement {
            notices::announcement(context, text);
            context.request_repaint_after(*until - now);
        } else {
            self.error.take_if(|text| notices::error(context, text));
        }
    }

    pub(super) fn lay_out(
        &mut self,
        window: &Window,
        subject: Subject<'_>,
        status: &Status<'_>,
    ) -> (Layout, Vec<Action>, Option<Reply>) {
        let Subject { state, mut editor, mut dialog } = subject;
        let (mut actions, mut reply, mut editing) = (Vec::new(), None, false);
        // Asked now, since Escape takes the focus away as the pass begins.
        let is_typing = self.context.text_edit_focused();
        let input = self.events.take_egui_input(window);
        let mut output = self.context.clone().run_ui(input, |ui| {
            let context = ui.ctx();
            let has_room = (context.content_rect().size() - SMALLEST_WINDOW).min_elem() >= 0.0;
            state.panel_px = if has_room { panel::covered_px(context, state) } else { 0.0 };
            self.messages(context, status);
            if let (Some(document), Some(editor)) = (&state.document, &mut editor) {
                if dialog.is_none() {
                    editing = editor.viewport(context, state, &document.patches, is_typing);
                }
                let (projector, bounds) =
                    (Projector::new(&state.view(), context.pixels_per_point()), state.bounds());
                if let Some(plane) = &mut state.style.clip_plane {
                    marks::clip_plane(context, &projector, bounds, plane);
                }
                if let Some(Probe { found, .. }) = &state.probe
                    && state.tab != Tab::Edit
                {
                    marks::point(context, &projector, found.point, found.normal);
                }
                if has_room {
                    self.panel.show(context, state, editor, status, &mut actions);
                    readouts::show(context, state, status);
                    if state.help {
                        notices::help(context);
                    }
                }
            }
            reply = reply.take().or(dialog.as_mut().and_then(|dialog| dialog.show(context)));
        });
        self.events.handle_platform_output(window, output.platform_output);
        self.textures.append(std::mem::take(&mut output.textures_delta));
        let viewport = output.viewport_output.get(&ViewportId::ROOT);
        let layout = Layout {
            shapes: output.shapes,
            holds_pointer: editing
                || self.context.is_pointer_over_egui()
                || self.context.egui_is_using_pointer(),
            pixels_per_point: output.pixels_per_point,
            repaint_after: viewport.map_or(Duration::MAX, |viewport| viewport.repaint_delay),
        };
        (layout, actions, reply)
    }

    /// Paints over `target` after whatever is in `encoder`, and submits it all.
    pub(super) fn paint(
        &mut self,
        gpu: &Gpu,
        mut encoder: wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        layout: Layout,
    ) {
        let Gpu { device, queue, .. } = gpu;
        let Layout { shapes, pixels_per_point, .. } = layout;
        let primitives = self.context.tessellate(shapes, pixels_per_point);
        let size_in_pixels = [target.texture().width(), target.texture().height()];
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point };
        for (id, deltas) in self.textures.set.drain() {
            deltas.iter().for_each(|delta| self.painter.update_texture(device, queue, id, delta));
        }
        let uploads =
            self.painter.update_buffers(device, queue, &mut encoder, &primitives, &screen);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("overlay"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: target,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), &primitives, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.textures.free.drain().for_each(|id| self.painter.free_texture(&id));
    }
}

impl Drop for Overlay {
    /// egui asserts that no change to a texture is dropped unseen.
    fn drop(&mut self) {
        self.textures.clear();
    }
}
