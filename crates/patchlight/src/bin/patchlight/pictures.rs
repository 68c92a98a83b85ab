//! The kinds of picture file, and writing those that the library does not.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use glam::UVec2;
use patchlight_formats::write_atomically;
use patchlight_viewer::Figure;

/// How long an animation lasts, in hundredths of a second.
const DURATION_CS: u32 = 600;
/// Browsers play a shorter frame as a far longer one.
const SHORTEST_FRAME_CS: u32 = 2;
/// One pixel in so many teaches the quantiser a frame's colours. Its author advises this number.
const GIF_SAMPLING: i32 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PictureFormat {
    Png,
    Gif,
    Svg,
}

impl PictureFormat {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let all = [("png", Self::Png), ("gif", Self::Gif), ("svg", Self::Svg)];
        let extension = path.extension()?;
        all.into_iter()
            .find_map(|(name, format)| extension.eq_ignore_ascii_case(name).then_some(format))
    }
}

pub(crate) fn save_svg(figure: &Figure, path: &Path) -> Result<()> {
    Ok(write_atomically(path, |file| file.write_all(figure.to_svg().as_bytes()))?)
}

/// Frames that loop for ever.
#[derive(Debug)]
pub(crate) struct Animation {
    pub(crate) size_px: UVec2,
    pub(crate) count: u32,
    pub(crate) is_transparent: bool,
}

impl Animation {
    /// Writes a GIF or an animated PNG, and holds only one frame at a time. `frame` gives each as RGBA.
    pub(crate) fn save(
        &self,
        path: &Path,
        mut frame: impl FnMut(u32) -> Result<Vec<u8>>,
    ) -> Result<()> {
        let mut failure = None;
        let frames = (0..self.count).map(|index| {
            frame(index).map_err(|error| {
                failure = Some(error);
                io::Error::other("a frame was not drawn")
            })
        });
        let written = write_atomically(path, |file| match PictureFormat::of(path) {
            Some(PictureFormat::Gif) => self.write_gif(frames, file),
            _ => self.write_png(frames, file),
        });
        failure.map_or_else(|| Ok(written?), Err)
    }

    fn delay_cs(&self) -> u16 {
        (DURATION_CS / self.count).max(SHORTEST_FRAME_CS) as u16
    }

    fn write_png(
        &self,
        frames: impl Iterator<Item = io::Result<Vec<u8>>>,
        file: &mut dyn Write,
    ) -> io::Result<()> {
        let mut encoder = png::Encoder::new(file, self.size_px.x, self.size_px.y);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        encoder.set_animated(self.count, 0)?;
        encoder.set_frame_delay(self.delay_cs(), 100)?;
        let mut writer = encoder.write_header()?;
        for rgba in frames {
            writer.write_image_data(&rgba?)?;
        }
        Ok(writer.finish()?)
    }

    fn write_gif(
        &self,
        frames: impl Iterator<Item = io::Result<Vec<u8>>>,
        file: &mut dyn Write,
    ) -> io::Result<()> {
        let [width, height] =
            self.size_px.to_array().map(|side| u16::try_from(side).map_err(io::Error::other));
        let (width, height) = (width?, height?);
        let mut encoder = gif::Encoder::new(file, width, height, &[]).map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        for rgba in frames {
            let mut rgba = rgba?;
            // A GIF's pixel is clear or opaque.
            rgba.as_chunks_mut::<4>()
                .0
                .iter_mut()
                .filter(|pixel| pixel[3] < 128)
                .for_each(|pixel| *pixel = [0; 4]);
            let mut frame = gif::Frame::from_rgba_speed(width, height, &mut rgba, GIF_SAMPLING);
            frame.delay = self.delay_cs();
            if self.is_transparent {
                frame.dispose = gif::DisposalMethod::Background;
            }
            encoder.write_frame(&frame).map_err(io::Error::other)?;
        }
        encoder.into_inner().map(drop).map_err(io::Error::other)
    }
}
