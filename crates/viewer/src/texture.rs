//! The picture as a texture that egui can paint.

use std::sync::Arc;

use egui::TextureId;
use egui::mutex::RwLock;
use egui_wgpu::RenderState;
use wgpu::{FilterMode, TextureView};

/// What egui takes native textures in. The renderer encodes sRGB itself.
pub(crate) const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// A texture's entry with egui's painter, which ends when this is dropped.
pub(crate) struct NativeTexture {
    painter: Arc<RwLock<egui_wgpu::Renderer>>,
    id: TextureId,
    view: TextureView,
}

impl NativeTexture {
    pub(crate) fn new(gpu: &RenderState, view: &TextureView) -> Self {
        let id =
            gpu.renderer.write().register_native_texture(&gpu.device, view, FilterMode::Nearest);
        Self { painter: gpu.renderer.clone(), id, view: view.clone() }
    }

    /// Points the entry at `view`, which is another after each change of size.
    pub(crate) fn follow(&mut self, device: &wgpu::Device, view: TextureView) -> TextureId {
        if self.view != view {
            self.painter.write().update_egui_texture_from_wgpu_texture(
                device,
                &view,
                FilterMode::Nearest,
                self.id,
            );
            self.view = view;
        }
        self.id
    }
}

impl Drop for NativeTexture {
    fn drop(&mut self) {
        self.painter.write().free_texture(&self.id);
    }
}
