//! What a frame is drawn on, and how colours are stored there.

use wgpu::TextureFormat;

use crate::{Style, Target, View};

const SLATE: [u8; 3] = [0x23, 0x27, 0x2e];

/// What one frame shows, and where.
pub(crate) struct Canvas<'a> {
    pub(crate) view: &'a View,
    pub(crate) style: &'a Style,
    pub(crate) target: Target<'a>,
    /// If so, the target has one sample a pixel. If not, it has as many as the style.
    pub(crate) clears: bool,
    pub(crate) timestamps: Option<wgpu::RenderPassTimestampWrites<'a>>,
}

/// Whether shaders must encode sRGB themselves for a target. Floating-point targets stay linear.
pub(super) fn encodes_srgb(format: TextureFormat) -> bool {
    use TextureFormat::*;
    !format.is_srgb() && !matches!(format, Rgba16Float | Rgba32Float | Rg11b10Ufloat)
}

impl Style {
    /// What a target of this format is cleared to.
    pub fn clear_color(&self, format: TextureFormat) -> wgpu::Color {
        if self.transparent {
            return wgpu::Color::TRANSPARENT;
        }
        let [r, g, b] =
            self.background.unwrap_or(SLATE).map(|byte| match f64::from(byte) / 255.0 {
                encoded if encodes_srgb(format) => encoded,
                encoded if encoded < 0.04045 => encoded / 12.92,
                encoded => ((encoded + 0.055) / 1.055).powf(2.4),
            });
        wgpu::Color { r, g, b, a: 1.0 }
    }
}
