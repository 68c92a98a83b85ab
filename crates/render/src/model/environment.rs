//! The surroundings, blurred for each roughness. `textures.wgsl` reads them.
//!
//! Each mipmap suits twice the GGX alpha of the one before, with the eye taken to look along the
//! normal (Karis, 2013). The last is the diffuse light.

use std::f32::consts::{PI, TAU};

use glam::{DMat3, DVec3, UVec2, Vec2, Vec3};
use patchlight_scene::{Environment, Panorama, Scene};
use rayon::prelude::*;
use wgpu::TextureFormat;

use crate::gpu::Gpu;
use crate::layout::SHARPEST_REFLECTION;

const SIZE_PX: UVec2 = UVec2::new(1024, 512);
const LEVELS: u32 = 7;
/// In the levels before this one, the lobe is about a texel wide and halving is blur enough.
const FIRST_CONVOLVED: u32 = 3;
/// The most that the shared exponent holds.
const BRIGHTEST: f32 = 65_000.0;

/// The studio's soft boxes: longitude and elevation, half their extents, in radians, and their light.
const SOFT_BOXES: [([f32; 2], [f32; 2], [f32; 3]); 4] = [
    ([-2.2, 0.65], [0.42, 0.26], [3.4, 3.2, 2.9]),
    ([-0.3, 0.3], [0.1, 0.5], [2.0, 2.2, 2.6]),
    ([1.3, 0.8], [0.6, 0.14], [2.6, 2.6, 2.6]),
    ([2.8, 0.2], [0.14, 0.36], [1.5, 1.45, 1.35]),
];

#[derive(Debug)]
pub(crate) struct Surroundings {
    pub(crate) view: wgpu::TextureView,
    pub(crate) sampler: wgpu::Sampler,
    /// Whether there is an environment at all.
    pub(crate) is_present: bool,
    /// Whether it stands in for the lights that follow the camera.
    pub(crate) replaces_lights: bool,
}

impl Surroundings {
    pub(crate) fn new(gpu: &Gpu, scene: &Scene) -> Self {
        let has_metal = scene.materials.iter().any(|m| m.metallic > 0.0 && !m.textures.is_empty());
        let (first, replaces_lights) = match &scene.environment {
            Some(Environment::Panorama(given)) => (Some(resampled(given)), scene.lights.is_empty()),
            other => ((other.is_some() || has_metal).then(|| Map::of(SIZE_PX, studio)), false),
        };
        let (size, levels) = if first.is_some() { (SIZE_PX, LEVELS) } else { (UVec2::ONE, 1) };
        let texture = gpu.mipmapped(
            "environment",
            size.extend(1).into(),
            levels,
            TextureFormat::Rgb9e5Ufloat,
        );
        let is_present = first.is_some();
        let plain: Vec<_> =
            std::iter::successors(first, |map| Some(map.halved())).take(LEVELS as usize).collect();
        for (level, map) in (0..).zip(&plain) {
            let blurred = (level >= FIRST_CONVOLVED).then(|| {
                let alpha = if level + 1 == LEVELS {
                    1.0
                } else {
                    (1 << level) as f32 / SHARPEST_REFLECTION as f32
                };
                plain[level.min(FIRST_CONVOLVED + 1) as usize].convolved(map.size_px, alpha)
            });
            let words: Vec<_> = blurred.as_ref().unwrap_or(map).texels.iter().map(pack).collect();
            gpu.write_level(&texture, level, 0, bytemuck::cast_slice(&words));
        }
        let sampler = gpu.mipmap_sampler(wgpu::AddressMode::ClampToEdge);
        Self {
            view: texture.create_view(&Default::default()),
            sampler,
            is_present,
            replaces_lights,
        }
    }
}

/// To axes in which z is up. Where it is already, they are the world's, as in Blender.
pub(crate) fn axes(up: DVec3) -> DMat3 {
    DMat3::from_quat(glam::DQuat::from_rotation_arc(up, DVec3::Z))
}

/// Light by longitude and latitude.
struct Map {
    size_px: UVec2,
    texels: Vec<Vec3>,
}

/// The longitude and the elevation of a texel's centre.
fn angles(size_px: UVec2, texel: UVec2) -> Vec2 {
    (0.5 - (texel.as_vec2() + 0.5) / size_px.as_vec2()) * Vec2::new(TAU, PI)
}

fn direction(angles: Vec2) -> Vec3 {
    (Vec2::from_angle(angles.x) * angles.y.cos()).extend(angles.y.sin())
}

impl Map {
    fn of(size_px: UVec2, light: impl Fn(UVec2) -> Vec3 + Sync) -> Self {
        let all = (0..size_px.element_product()).into_par_iter();
        Self {
            size_px,
            texels: all.map(|k| light(UVec2::new(k % size_px.x, k / size_px.x))).collect(),
        }
    }

    fn halved(&self) -> Self {
        let at = |texel: UVec2| self.texels[(texel.y * self.size_px.x + texel.x) as usize];
        let four = [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE];
        Self::of(self.size_px / 2, |texel| {
            four.iter().map(|&k| at(2 * texel + k)).sum::<Vec3>() / 4.0
        })
    }

    /// Its means over GGX lobes. With an `alpha` of 1 that is over the cosine.
    fn convolved(&self, size_px: UVec2, alpha: f32) -> Self {
        let from = Self::of(self.size_px, |texel| direction(angles(self.size_px, texel))).texels;
        let areas: Vec<_> = from.iter().map(|from| from.truncate().length()).collect();
        Self::of(size_px, |texel| {
            let towards = direction(angles(size_px, texel));
            let (mut sum, mut total) = (Vec3::ZERO, 0.0);
            for ((from, area), light) in from.iter().zip(&areas).zip(&self.texels) {
                let cosine = from.dot(towards);
                if cosine > 0.0 {
                    let spread = 0.5 * (1.0 + cosine) * (alpha * alpha - 1.0) + 1.0;
                    let weight = area * cosine / (spread * spread);
                    (sum, total) = (sum + weight * light, total + weight);
                }
            }
            sum / total
        })
    }
}

/// Each texel is the mean of the pixels under it, so that a small sun keeps its light.
fn resampled(panorama: &Panorama) -> Map {
    let size = panorama.size_px().as_u64vec2();
    Map::of(SIZE_PX, |texel| {
        let [low, high] = [texel, texel + 1].map(|k| k.as_u64vec2() * size / SIZE_PX.as_u64vec2());
        let high = high.max(low + 1);
        let pixels = (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| y * size.x + x));
        let sound = |c: f32| if c > 0.0 { c.min(BRIGHTEST) } else { 0.0 };
        let sum: Vec3 = pixels.map(|k| panorama.radiances()[k as usize].map(sound)).sum();
        sum / (high - low).element_product() as f32
    })
}

fn studio(texel: UVec2) -> Vec3 {
    let at = angles(SIZE_PX, texel);
    let ease = |t: f32| t.clamp(0.0, 1.0).powi(2) * (3.0 - 2.0 * t.clamp(0.0, 1.0));
    let floor = Vec3::new(0.13, 0.125, 0.12) * (1.0 - 0.6 * ease(1.0 + 1.5 * at.y));
    let wall = Vec3::new(0.27, 0.285, 0.31) * (1.0 - 0.55 * ease(at.y));
    let of_box = |(center, half, light): ([f32; 2], [f32; 2], [f32; 3])| {
        let offset = at - Vec2::from(center);
        let inside = Vec2::from(half) - offset.with_x((offset.x + PI).rem_euclid(TAU) - PI).abs();
        Vec3::from(light) * ease(inside.x / 0.06) * ease(inside.y / 0.06)
    };
    floor.lerp(wall, ease(0.5 + 8.0 * at.y)) + SOFT_BOXES.into_iter().map(of_box).sum::<Vec3>()
}

/// Three mantissas of nine bits under an exponent that is biased by 15.
fn pack(light: &Vec3) -> u32 {
    let exponent = (light.max_element().log2().floor() + 16.0).clamp(0.0, 31.0);
    let code = (light * (24.0 - exponent).exp2()).round().min(Vec3::splat(511.0)).as_uvec3();
    code.x | code.y << 9 | code.z << 18 | (exponent as u32) << 27
}
