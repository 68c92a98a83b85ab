//! Images, and how materials wear them.

use std::fmt;
use std::sync::Arc;

use glam::{DVec2, UVec2, Vec2, Vec3};

/// A picture of eight bits to a channel.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    size_px: UVec2,
    rgba: Vec<u8>,
    file: Option<Vec<u8>>,
}

impl Image {
    /// An image from its rows, the top one first. `None` unless there are four bytes to a pixel.
    pub fn new(size_px: UVec2, rgba: Vec<u8>) -> Option<Self> {
        let count = size_px.as_u64vec2().element_product();
        let is_whole = count > 0 && count.checked_mul(4) == Some(rgba.len() as u64);
        is_whole.then_some(Self { size_px, rgba, file: None })
    }

    /// This image with the PNG or JPEG file that it was decoded from, which writers pass on.
    #[doc(hidden)]
    pub fn with_file(self, file: Vec<u8>) -> Self {
        Self { file: Some(file), ..self }
    }

    /// Its width and height.
    pub fn size_px(&self) -> UVec2 {
        self.size_px
    }

    /// Its rows, the top one first.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    /// The file that it was decoded from.
    #[doc(hidden)]
    pub fn file(&self) -> Option<&[u8]> {
        self.file.as_deref()
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({} × {})", self.size_px.x, self.size_px.y)
    }
}

/// The images of a [`Material`](crate::Material), as glTF has them. Each of the first three
/// multiplies the material's own value. Texture coordinates start at an image's lower left corner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Textures {
    /// The base colour, in sRGB.
    pub color: Option<Arc<Image>>,
    /// The roughness, in the green channel.
    pub roughness: Option<Arc<Image>>,
    /// The metalness, in the blue channel.
    pub metallic: Option<Arc<Image>>,
    /// Normals, with red to the image's right and green to its top.
    pub normal: Option<Arc<Image>>,
    /// Multiplies how far those normals lean.
    pub normal_strength: f32,
    /// Multiplies the texture coordinates.
    pub scale: Vec2,
    /// Is added to them after that.
    pub offset: Vec2,
    /// For each direction, whether the images end in their outer pixels instead of repeating.
    pub clamped: [bool; 2],
}

impl Textures {
    /// The colour, the roughness, the metalness and the normals.
    pub fn images(&self) -> [Option<&Arc<Image>>; 4] {
        [&self.color, &self.roughness, &self.metallic, &self.normal].map(Option::as_ref)
    }

    /// Whether there is no image.
    pub fn is_empty(&self) -> bool {
        self.images().iter().all(Option::is_none)
    }

    /// The place in the images that texture coordinates stand for.
    pub fn place(&self, coordinates: DVec2) -> DVec2 {
        coordinates * self.scale.as_dvec2() + self.offset.as_dvec2()
    }
}

impl Default for Textures {
    fn default() -> Self {
        Self {
            color: None,
            roughness: None,
            metallic: None,
            normal: None,
            normal_strength: 1.0,
            scale: Vec2::ONE,
            offset: Vec2::ZERO,
            clamped: [false; 2],
        }
    }
}

/// What surrounds a scene, lights it, and shows in its reflections.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Environment {
    /// A grey room with soft boxes, which adds to the lights that follow the camera.
    Studio,
    /// A picture of all directions, which replaces those lights.
    Panorama(Arc<Panorama>),
}

/// The light from all directions, by longitude and latitude, with the zenith in the first row.
#[derive(Clone, PartialEq)]
pub struct Panorama {
    size_px: UVec2,
    radiances: Vec<Vec3>,
}

impl Panorama {
    /// A panorama from its rows, in linear RGB. `None` unless there is one colour to a pixel.
    pub fn new(size_px: UVec2, radiances: Vec<Vec3>) -> Option<Self> {
        let count = size_px.as_u64vec2().element_product();
        (count > 0 && count == radiances.len() as u64).then_some(Self { size_px, radiances })
    }

    /// Its width and height.
    pub fn size_px(&self) -> UVec2 {
        self.size_px
    }

    /// Its rows.
    pub fn radiances(&self) -> &[Vec3] {
        &self.radiances
    }
}

impl fmt::Debug for Panorama {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Panorama({} × {})", self.size_px.x, self.size_px.y)
    }
}
