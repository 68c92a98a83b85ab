//! A device, and the canvas that it draws to.

use std::sync::{Arc, OnceLock};

use patchlight::egui::{RawInput, Ui};
use patchlight::glam::UVec2;
use patchlight::viewer::Viewer;
use patchlight::viewer::host::{Layout, Overlay};
use patchlight::wgpu::{self, CurrentSurfaceTexture as Current};
use web_sys::OffscreenCanvas;

/// Screenshots have this format too, and so need no pipelines of their own.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

pub(crate) struct Screen {
    overlay: Overlay,
    device: wgpu::Device,
    queue: wgpu::Queue,
    surface: wgpu::Surface<'static>,
    /// Of no size until the surface has been configured.
    config: wgpu::SurfaceConfiguration,
    /// The first error that wgpu reported. Those after it are mostly its echoes.
    fault: Arc<OnceLock<String>>,
}

impl Screen {
    /// Opens a device for `viewer`. `wake` is called when a frame is done, or the device fails.
    pub(crate) async fn open(
        canvas: OffscreenCanvas,
        viewer: &mut Viewer,
        wake: fn(),
    ) -> Result<Self, String> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let power_preference = wgpu::PowerPreference::HighPerformance;
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        let adapter =
            instance.request_adapter(&options).await.map_err(|error| error.to_string())?;
        let opened = adapter.request_device(&patchlight::render::device_descriptor(&adapter)).await;
        let (device, queue) = opened.map_err(|error| error.to_string())?;

        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.get_or_init(|| error.to_string());
            wake();
        }));
        device.set_device_lost_callback(move |_, message| {
            on_loss.get_or_init(|| format!("It was lost. {message}"));
            wake();
        });

        let surface = instance.create_surface(wgpu::SurfaceTarget::OffscreenCanvas(canvas));
        let surface = surface.map_err(|error| error.to_string())?;
        let mut config =
            surface.get_default_config(&adapter, 0, 0).ok_or("It cannot draw to a canvas.")?;
        (config.format, config.usage) = (FORMAT, config.usage | wgpu::TextureUsages::COPY_DST);
        viewer.attach(&adapter, &device, &queue, FORMAT, wake);
        Ok(Self { overlay: Overlay::new(&device, FORMAT), device, queue, surface, config, fault })
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        self.fault.get().cloned().map_or(Ok(()), Err)
    }

    pub(crate) fn max_side_px(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    pub(crate) fn lay_out(&mut self, input: RawInput, contents: impl FnMut(&mut Ui)) -> Layout {
        self.overlay.lay_out(input, contents)
    }

    /// Shows `picture` under the overlay.
    pub(crate) fn present(
        &mut self,
        picture: &wgpu::Texture,
        layout: Layout,
    ) -> Result<(), String> {
        let size_px = UVec2::new(picture.width(), picture.height());
        if size_px != UVec2::new(self.config.width, self.config.height) {
            [self.config.width, self.config.height] = size_px.into();
            self.surface.configure(&self.device, &self.config);
        }
        let (Current::Success(image) | Current::Suboptimal(image)) =
            self.surface.get_current_texture()
        else {
            return Err("The canvas has no image to draw to.".into());
        };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_texture(
            picture.as_image_copy(),
            image.texture.as_image_copy(),
            picture.size(),
        );
        let target = image.texture.create_view(&Default::default());
        self.overlay.paint((&self.device, &self.queue), encoder, &target, layout);
        self.queue.present(image);
        Ok(())
    }
}
