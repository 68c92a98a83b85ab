//! egui in the window: its input from winit, and what it asks of the window.

use egui::{Ui, ViewportId};
use patchlight_viewer::host::{self, Layout};
use winit::event::WindowEvent;
use winit::window::Window;

use crate::gpu::Gpu;

pub(super) struct Overlay {
    pub(super) egui: host::Overlay,
    events: egui_winit::State,
}

impl Overlay {
    pub(super) fn new(window: &Window, gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let egui = host::Overlay::new(&gpu.device, format);
        let events = egui_winit::State::new(
            egui.context().clone(),
            ViewportId::ROOT,
            window,
            Some(window.scale_factor() as f32),
            None,
            Some(gpu.max_side_px() as usize),
        );
        Self { egui, events }
    }

    /// Keeps `event` for the next pass. Returns whether it calls for a frame.
    pub(super) fn handle(&mut self, window: &Window, event: &WindowEvent) -> bool {
        self.events.on_window_event(window, event).repaint
    }

    pub(super) fn lay_out(&mut self, window: &Window, contents: impl FnMut(&mut Ui)) -> Layout {
        let mut layout = self.egui.lay_out(self.events.take_egui_input(window), contents);
        self.events.handle_platform_output(window, std::mem::take(&mut layout.platform));
        layout
    }
}
