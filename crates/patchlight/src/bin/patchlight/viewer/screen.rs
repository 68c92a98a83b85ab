//! The window's surface, kept valid through resizing, minimising and loss.

use std::sync::Arc;

use anyhow::{Context, Result};
use glam::UVec2;
use wgpu::{CurrentSurfaceTexture as Current, TextureFormat, TextureUsages};
use winit::window::Window;

use crate::flags::GpuFlags;
use crate::gpu::Gpu;

/// Renderer and overlay both encode sRGB themselves when the format is plain.
const PLAIN_FORMATS: [TextureFormat; 2] = [TextureFormat::Bgra8Unorm, TextureFormat::Rgba8Unorm];

#[derive(Debug)]
pub(super) struct Screen {
    pub(super) window: Arc<Window>,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    configured: bool,
    was_suboptimal: bool,
    /// Only for a surface that cannot be copied to.
    blitter: Option<wgpu::util::TextureBlitter>,
}

impl Screen {
    pub(super) fn open(window: Arc<Window>, flags: &GpuFlags) -> Result<(Self, Gpu)> {
        let instance = Gpu::instance();
        let surface = instance.create_surface(window.clone());
        // With no driver at all the surface fails too, and the adapter's message helps more.
        let gpu = Gpu::open(&instance, flags, surface.as_ref().ok())?;
        let surface = surface.context("cannot draw to the window")?;

        let capabilities = surface.get_capabilities(&gpu.adapter);
        let mut config = surface
            .get_default_config(&gpu.adapter, 1, 1)
            .with_context(|| format!("{} cannot draw to the window", gpu.name()))?;
        let plain = PLAIN_FORMATS.into_iter().find(|format| capabilities.formats.contains(format));
        config.format = plain.unwrap_or(config.format);
        config.present_mode = wgpu::PresentMode::Fifo;
        config.usage |= capabilities.usages & TextureUsages::COPY_DST;
        let blitter = (!config.usage.contains(TextureUsages::COPY_DST))
            .then(|| wgpu::util::TextureBlitter::new(&gpu.device, config.format));
        Ok((
            Self {
                window,
                instance,
                surface,
                config,
                configured: false,
                was_suboptimal: false,
                blitter,
            },
            gpu,
        ))
    }

    pub(super) fn format(&self) -> TextureFormat {
        self.config.format
    }

    /// The size to draw at, or `None` while there is nothing to see.
    pub(super) fn size_px(&self, gpu: &Gpu) -> Option<UVec2> {
        let size = self.window.inner_size();
        let size = UVec2::new(size.width, size.height).min(UVec2::splat(gpu.max_side_px()));
        (size.min_element() > 0).then_some(size)
    }

    /// The next image to draw, or `None` if it is worth trying again a little later.
    pub(super) fn acquire(
        &mut self,
        gpu: &Gpu,
        size_px: UVec2,
    ) -> Result<Option<wgpu::SurfaceTexture>> {
        if !self.configured {
            // A device that is lost may say so only when it is polled.
            gpu.device.poll(wgpu::PollType::Poll).ok();
        }
        if !self.configured || size_px != UVec2::new(self.config.width, self.config.height) {
            [self.config.width, self.config.height] = size_px.into();
            // Configuring can lose a race with the window system, or with the loader's uploads.
            let scope = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
            self.surface.configure(&gpu.device, &self.config);
            let failure = pollster::block_on(scope.pop());
            failure.iter().for_each(|error| log::debug!("cannot configure the surface: {error}"));
            self.configured = failure.is_none();
            if !self.configured {
                return Ok(None);
            }
        }
        match self.surface.get_current_texture() {
            Current::Success(image) => {
                self.was_suboptimal = false;
                return Ok(Some(image));
            }
            // It is configured again for the next frame, unless that has just failed to help.
            Current::Suboptimal(image) => {
                self.configured = std::mem::replace(&mut self.was_suboptimal, true);
                return Ok(Some(image));
            }
            Current::Timeout | Current::Occluded => {}
            Current::Outdated | Current::Validation => self.configured = false,
            Current::Lost => {
                log::info!("the surface was lost, and is made again");
                let surface = self.instance.create_surface(self.window.clone());
                self.surface = surface.context("the window's surface was lost")?;
                self.configured = false;
            }
        }
        Ok(None)
    }

    /// Fills `image` with `picture`, which has the same size and format.
    pub(super) fn fill(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        picture: &wgpu::TextureView,
        image: &wgpu::TextureView,
    ) {
        match &self.blitter {
            Some(blitter) => blitter.copy(&gpu.device, encoder, picture, image),
            None => encoder.copy_texture_to_texture(
                picture.texture().as_image_copy(),
                image.texture().as_image_copy(),
                image.texture().size(),
            ),
        }
    }
}
