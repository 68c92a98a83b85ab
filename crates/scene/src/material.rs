use glam::{DVec3, Vec3};

use crate::Textures;

/// How a surface reflects light, in the metallic-roughness model of glTF.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The name that the file gives it.
    pub name: String,
    /// The base colour, in linear RGB.
    pub color: Vec3,
    /// From 0, polished, to 1, matt.
    pub roughness: f32,
    /// From 0, paint or glaze, to 1, bare metal.
    pub metallic: f32,
    /// From 0, opaque, to 1, clear as glass.
    pub transmission: f32,
    /// The index of refraction of what light passes through.
    pub ior: f32,
    /// The images that vary these over a surface.
    pub textures: Textures,
}

impl Material {
    /// A satin finish in a linear `color`.
    pub fn new(name: impl Into<String>, color: Vec3) -> Self {
        Self {
            name: name.into(),
            color,
            roughness: 0.38,
            metallic: 0.0,
            transmission: 0.0,
            ior: 1.5,
            textures: Textures::default(),
        }
    }
}

impl Default for Material {
    /// Warm, pale stoneware.
    fn default() -> Self {
        Self::new("default", Vec3::new(0.66, 0.60, 0.52))
    }
}

/// A distant light, fixed in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// The direction towards the light.
    pub direction: DVec3,
    /// Linear RGB, times the intensity.
    pub color: Vec3,
}

impl Light {
    /// How many of a scene's lights are used.
    pub const MAX_COUNT: usize = 4;

    /// A light that lies in `direction`.
    pub fn new(direction: DVec3, color: Vec3) -> Self {
        Self { direction, color }
    }
}

impl Default for Light {
    fn default() -> Self {
        Self::new(DVec3::Z, Vec3::ONE)
    }
}
