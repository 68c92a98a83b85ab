//! Saving a picture as PNG.

use std::path::Path;

use anyhow::Result;
use patchlight_render::Picture;

pub(crate) fn save(picture: &Picture, path: &Path) -> Result<()> {
    let rgb: Vec<u8> = picture.rgba.chunks_exact(4).flat_map(|p| [p[0], p[1], p[2]]).collect();
    patchlight_formats::write_atomically(path, |file| {
        let mut encoder = png::Encoder::new(file, picture.size_px.x, picture.size_px.y);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&rgb)?;
        Ok(writer.finish()?)
    })?;
    Ok(())
}
