//! The images and panoramas that models refer to. `docs/limits.md` states the figures.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use glam::{UVec2, Vec3};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use patchlight_scene::{Image, Panorama};
use rustc_hash::FxHashMap;

use crate::Diagnostic;
use crate::includes::{read_linked, resolve};
use crate::limits::check_room;
use crate::resolver::{Disk, Resolver};
use crate::source::quoted;

const MAX_SIDE_PX: u32 = 16_384;
/// Decoded, for all the images of one file: 2 GiB.
const MAX_BYTES: u64 = 1 << 31;

/// Decodes each image of a file once. An error is the reason why there is no image.
pub(crate) struct Images<'a> {
    resolver: &'a dyn Resolver,
    known: FxHashMap<PathBuf, Result<Arc<Image>, String>>,
    room: u64,
    /// Those that have been read.
    pub(crate) files: Vec<PathBuf>,
}

impl<'a> Images<'a> {
    pub(crate) fn new(resolver: &'a dyn Resolver) -> Self {
        Self { resolver, known: FxHashMap::default(), room: MAX_BYTES, files: Vec::new() }
    }

    /// The image that `from` names: in its folder or below, or in a `data:` URI.
    pub(crate) fn linked(&mut self, from: &Path, name: &str) -> Result<Arc<Image>, String> {
        let key = if name.starts_with("data:") { name.into() } else { resolve(from, name) };
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let bytes = self.bytes(from, name);
        let image = bytes.and_then(|bytes| self.decode(bytes).map_err(|why| about(name, &why)));
        self.known.entry(key).or_insert(image).clone()
    }

    /// The same for a Radiance file.
    pub(crate) fn panorama(&mut self, from: &Path, name: &str) -> Result<Panorama, String> {
        panorama(&self.bytes(from, name)?).map_err(|why| about(name, &why))
    }

    /// The image in a PNG or JPEG file.
    pub(crate) fn decode(&mut self, file: Vec<u8>) -> Result<Arc<Image>, String> {
        let format = image::guess_format(&file).ok();
        let format = format.filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg));
        let pixels = pixels(&file, format.ok_or("it is neither PNG nor JPEG")?, &mut self.room)?;
        let size_px = UVec2::new(pixels.width(), pixels.height());
        let image = Image::new(size_px, pixels.into_rgba8().into_raw()).ok_or("it is empty")?;
        Ok(Arc::new(image.with_file(file)))
    }

    fn bytes(&mut self, from: &Path, name: &str) -> Result<Vec<u8>, String> {
        if let Some(bytes) = embedded(name) {
            return bytes.map_err(|error| format!("its data is not base64: {error}"));
        }
        let (path, bytes) = read_linked(from, name, self.resolver)?;
        self.files.push(path);
        Ok(bytes)
    }
}

/// The bytes in a `data:` URI, if this is one.
pub(crate) fn embedded(uri: &str) -> Option<Result<Vec<u8>, base64::DecodeError>> {
    let (_, digits) = uri.strip_prefix("data:")?.split_once(',')?;
    let digits: String = digits.trim_end().trim_end_matches('=').split_ascii_whitespace().collect();
    Some(STANDARD_NO_PAD.decode(digits))
}

fn about(name: &str, why: &str) -> String {
    format!("cannot read {}: {why}", quoted(name))
}

/// Takes the memory from `room`, and checks it before anything is decoded.
fn pixels(file: &[u8], format: ImageFormat, room: &mut u64) -> Result<DynamicImage, String> {
    let reader = ImageReader::with_format(Cursor::new(file), format);
    let decoder = reader.into_decoder().map_err(|error| error.to_string())?;
    let (width, height) = decoder.dimensions();
    if width.max(height) > MAX_SIDE_PX {
        return Err(format!(
            "it has {width} × {height} pixels, and the limit is {MAX_SIDE_PX} to a side"
        ));
    }
    let bytes = decoder.total_bytes().max(4 * u64::from(width) * u64::from(height));
    let too_many = || format!("the images take more than the limit of {} GiB", MAX_BYTES >> 30);
    *room = room.checked_sub(bytes).ok_or_else(too_many)?;
    check_room(2 * bytes)?;
    DynamicImage::from_decoder(decoder).map_err(|error| error.to_string())
}

fn panorama(file: &[u8]) -> Result<Panorama, String> {
    if !file.starts_with(b"#?") {
        return Err("it is not a Radiance .hdr file".into());
    }
    let pixels = pixels(file, ImageFormat::Hdr, &mut { MAX_BYTES })?.into_rgb32f();
    let radiances = pixels.pixels().map(|pixel| Vec3::from(pixel.0)).collect();
    Ok(Panorama::new(pixels.dimensions().into(), radiances).ok_or("it is empty")?)
}

/// Reads a Radiance `.hdr` file, for [`Scene::environment`](patchlight_scene::Scene::environment).
pub fn load_panorama(path: &Path) -> Result<Panorama, Diagnostic> {
    let refusal = |error| Diagnostic::io(path, "open", &error);
    let mut file = Vec::new();
    Disk.open(path).and_then(|mut stream| stream.read_to_end(&mut file)).map_err(refusal)?;
    panorama(&file).map_err(|why| Diagnostic::new(path, why))
}
