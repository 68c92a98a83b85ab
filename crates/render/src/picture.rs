use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages};

use crate::draw::Painter;
use crate::gpu::block_on;
use crate::{Error, FrameStats, Renderer, Style, View};

/// A frame, read back.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// Its width and height.
    pub size_px: UVec2,
    /// Four bytes a pixel in sRGB with straight alpha, row by row from the top.
    pub rgba: Vec<u8>,
    /// What it held and cost.
    pub stats: FrameStats,
}

const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

impl Renderer {
    /// Draws a complete frame off screen and reads it back.
    pub fn picture(&mut self, view: &View, style: &Style) -> Result<Picture, Error> {
        block_on(self.picture_async(view, style))
    }

    /// As [`Self::picture`], in the way of [`Self::draw_async`].
    pub async fn picture_async(&mut self, view: &View, style: &Style) -> Result<Picture, Error> {
        let (size_px, limits) = (view.size_px, self.gpu.device.limits());
        let limit = limits
            .max_texture_dimension_2d
            .min((limits.max_buffer_size / 4).isqrt().min(1 << 20) as u32 / 64 * 64);
        if size_px.min_element() == 0 || size_px.max_element() > limit {
            return Err(Error::PictureSize { limit });
        }
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let texture = self.gpu.texture("picture", size_px.into(), FORMAT, 1, usage);

        // Pipelines are made for one format, so a renderer for another borrows a painter.
        let own = (self.painter.format != FORMAT).then(|| {
            let mut painter = Painter::new(&self.gpu, FORMAT);
            self.model.iter().for_each(|model| painter.reset(model));
            std::mem::replace(&mut self.painter, painter)
        });
        let stats = self.draw_async(view, style, &texture.create_view(&Default::default())).await;
        if let Some(own) = own {
            self.painter = own;
        }
        let stats = stats?;

        let row = 4 * size_px.x;
        let stride = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let padded: Vec<u8> = self
            .gpu
            .read(u64::from(stride) * u64::from(size_px.y), |encoder, buffer| {
                let layout = wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(stride),
                    ..Default::default()
                };
                encoder.copy_texture_to_buffer(
                    texture.as_image_copy(),
                    wgpu::TexelCopyBufferInfo { buffer, layout },
                    texture.size(),
                );
            })
            .await?;
        let rows: Vec<_> =
            padded.chunks(stride as usize).map(|line| &line[..row as usize]).collect();
        let mut rgba = rows.concat();
        if style.transparent {
            rgba.as_chunks_mut().0.iter_mut().for_each(unpremultiply);
        }
        Ok(Picture { size_px, rgba, stats })
    }
}

fn unpremultiply([color @ .., alpha]: &mut [u8; 4]) {
    let alpha = u32::from(*alpha).max(1);
    *color = color.map(|byte| ((255 * u32::from(byte) + alpha / 2) / alpha).min(255) as u8);
}
