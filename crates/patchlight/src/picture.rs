//! Drawing a document, and saving the picture.

use std::io::{self, Write};
use std::path::Path;

use glam::UVec2;
use patchlight_render::{Model, Picture, Renderer, Style, View};
use patchlight_scene::Camera;

use crate::{Document, Error};

impl Document {
    /// A renderer of this model on your device, for targets of one format.
    pub fn renderer(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
    ) -> Result<Renderer, Error> {
        let mut renderer = Renderer::new(device, queue, format);
        renderer.set_model(Model::new(
            device,
            queue,
            self.scene().clone(),
            self.patches().clone(),
        )?);
        Ok(renderer)
    }

    /// The scene's own view, or else one that the model fills.
    pub fn view(&self, size_px: impl Into<UVec2>) -> View {
        let size_px = size_px.into();
        let aspect = f64::from(size_px.x) / f64::from(size_px.y);
        let fitted = || {
            let camera = Camera::fitting(self.patches().bounds(), self.scene().up, aspect, 40.0);
            camera.framing(self.patches().outline(), aspect)
        };
        View::new(self.scene().camera.unwrap_or_else(fitted), size_px)
    }

    /// One picture of [`Self::view`], on a device of its own. For more, keep a [`Self::renderer`].
    pub fn picture(&self, size_px: impl Into<UVec2>) -> Result<Picture, Error> {
        let failed = |cause: &dyn ToString| patchlight_render::Error::Device(cause.to_string());
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle().with_env());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()))
            .map_err(|e| failed(&e))?;
        let opened = adapter.request_device(&patchlight_render::device_descriptor(&adapter));
        let (device, queue) = pollster::block_on(opened).map_err(|e| failed(&e))?;
        let mut style = Style::default();
        (style.edges, style.samples) = (true, 4);
        Ok(self
            .renderer(&device, &queue, wgpu::TextureFormat::Rgba8Unorm)?
            .picture(&self.view(size_px), &style)?)
    }
}

/// Saves a picture as PNG, with an alpha channel only if some of it is transparent.
pub fn save_png(picture: &Picture, path: impl AsRef<Path>) -> Result<(), Error> {
    Ok(patchlight_formats::write_atomically(path.as_ref(), |out| write_png(picture, out))?)
}

pub(crate) fn write_png(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let pixels = picture.rgba.as_chunks::<4>().0;
    let (color, bytes) = match pixels.iter().all(|pixel| pixel[3] == u8::MAX) {
        true => (png::ColorType::Rgb, pixels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect()),
        false => (png::ColorType::Rgba, picture.rgba.clone()),
    };

    let mut encoder = png::Encoder::new(out, picture.size_px.x, picture.size_px.y);
    encoder.set_color(color);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    Ok(writer.finish()?)
}
