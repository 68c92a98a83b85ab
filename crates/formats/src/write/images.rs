//! Images as files.

use std::borrow::Cow;
use std::io;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use image::codecs::hdr::HdrEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, Rgb};
use patchlight_scene::{Image, Panorama, Textures};

/// `png` or `jpeg`: the extension of [`file`], and its media subtype.
pub(super) fn kind(image: &Image) -> &'static str {
    if image.file().is_some_and(|file| file.starts_with(&[0xff, 0xd8])) { "jpeg" } else { "png" }
}

/// The file that it came from, or else a new one.
pub(super) fn file(image: &Image) -> io::Result<Cow<'_, [u8]>> {
    if let Some(file) = image.file() {
        return Ok(file.into());
    }
    let ((width, height), mut file) = (image.size_px().into(), Vec::new());
    let encoder = PngEncoder::new(&mut file);
    encoder
        .write_image(image.rgba(), width, height, ExtendedColorType::Rgba8)
        .map_err(io::Error::other)?;
    Ok(file.into())
}

pub(super) fn data_uri(image: &Image) -> io::Result<String> {
    Ok(format!("data:image/{};base64,{}", kind(image), STANDARD.encode(file(image)?)))
}

pub(super) fn panorama_uri(panorama: &Panorama) -> io::Result<String> {
    let pixels: Vec<_> = panorama.radiances().iter().map(|light| Rgb(light.to_array())).collect();
    let (size, mut file) = (panorama.size_px().as_usizevec2(), Vec::new());
    HdrEncoder::new(&mut file).encode(&pixels, size.x, size.y).map_err(io::Error::other)?;
    Ok(format!("data:image/vnd.radiance;base64,{}", STANDARD.encode(file)))
}

/// One channel of an image, in grey.
pub(super) fn grey(image: &Image, channel: usize) -> Cow<'_, Image> {
    let pixels = image.rgba().as_chunks::<4>().0.iter();
    if pixels.clone().all(|pixel| pixel[..3] == [pixel[channel]; 3]) {
        return Cow::Borrowed(image);
    }
    let rgba = pixels.flat_map(|pixel| [pixel[channel], pixel[channel], pixel[channel], 255]);
    Image::new(image.size_px(), rgba.collect()).map_or(Cow::Borrowed(image), Cow::Owned)
}

/// The roughness and the metalness in one image, as glTF has them.
pub(super) fn finish(textures: &Textures) -> Option<Cow<'_, Image>> {
    let both = [&textures.roughness, &textures.metallic].map(Option::as_deref);
    if both[0] == both[1] {
        return both[0].map(Cow::Borrowed);
    }
    let size = both.iter().flatten().map(|image| image.size_px()).reduce(|a, b| a.max(b))?;
    let pixel = |k: u32| {
        let nearest = |channel: usize| {
            both[channel - 1].map_or(255, |image| {
                let at = glam::UVec2::new(k % size.x, k / size.x) * image.size_px() / size;
                image.rgba()[4 * (at.y * image.size_px().x + at.x) as usize + channel]
            })
        };
        [255, nearest(1), nearest(2), 255]
    };
    Image::new(size, (0..size.element_product()).flat_map(pixel).collect()).map(Cow::Owned)
}
