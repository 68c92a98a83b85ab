use glam::UVec2;
use wgpu::{Texture, TextureFormat, TextureUsages, TextureView};

use crate::{TargetError, View};

/// An application's textures, with its own picture in them, for
/// [`Renderer::draw_over`](crate::Renderer::draw_over).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Target<'a> {
    /// Of a texture with 1 sample a pixel or 4. Resolving them is left to the application.
    pub color: &'a TextureView,
    /// Its depths hide the model, and the model's surfaces write theirs to it.
    ///
    /// It may have any depth format, and a stencil is left alone. It needs the usages
    /// `RENDER_ATTACHMENT` and `TEXTURE_BINDING`, and a view [from matrices](View::from_matrices).
    pub depth: Option<&'a Texture>,
}

impl<'a> Target<'a> {
    /// Colours alone, which the model covers wherever it is.
    pub fn new(color: &'a TextureView) -> Self {
        Self { color, depth: None }
    }

    /// The same with a [depth buffer](Self::depth).
    #[must_use]
    pub fn with_depth(self, depth: &'a Texture) -> Self {
        Self { depth: Some(depth), ..self }
    }

    pub(crate) fn samples(&self) -> u32 {
        self.color.texture().sample_count()
    }

    pub(crate) fn check(&self, view: &View, format: TextureFormat) -> Result<(), TargetError> {
        let require = |holds: bool, fault| if holds { Ok(()) } else { Err(fault) };
        let color = self.color.texture();
        for texture in [color].into_iter().chain(self.depth) {
            let (size_px, samples) =
                (UVec2::new(texture.width(), texture.height()), texture.sample_count());
            require(size_px == view.size_px, TargetError::Size)?;
            require(matches!(samples, 1 | 4) && samples == self.samples(), TargetError::Samples)?;
            require(
                texture.usage().contains(TextureUsages::RENDER_ATTACHMENT),
                TargetError::Usage,
            )?;
        }
        // A view may differ from its texture in being sRGB.
        require(
            color.format().remove_srgb_suffix() == format.remove_srgb_suffix(),
            TargetError::Format,
        )?;
        let Some(depth) = self.depth else { return Ok(()) };
        require(depth.format().has_depth_aspect(), TargetError::Format)?;
        require(depth.usage().contains(TextureUsages::TEXTURE_BINDING), TargetError::Usage)?;
        require(view.projection.is_some(), TargetError::NoProjection)
    }
}
