//! The lights, which are compiled into the surface pipeline.
//!
//! Shading is done in the space where they stand still. They can then be constants, and a software
//! adapter spends a third less time on each pixel than if it had to load them.

use glam::{DMat3, DVec3, Vec3};
use patchlight_scene::Scene;

use crate::{Mode, View};

/// For scenes with no lights: a warm key and a cool fill that move with the camera.
const STUDIO: [(Vec3, Vec3); 2] = [
    (Vec3::new(-0.45, 0.62, 0.64), Vec3::new(0.92, 0.87, 0.79)),
    (Vec3::new(0.85, -0.08, 0.52), Vec3::new(0.20, 0.23, 0.28)),
];
const STUDIO_UP: Vec3 = Vec3::new(0.0, 0.93, 0.37);

/// Further lights are left out.
pub(super) const MOST: usize = 4;

const NAMES: [&str; 1 + 2 * MOST] = [
    "SKY",
    "TO_LIGHT_0",
    "LIGHT_0",
    "TO_LIGHT_1",
    "LIGHT_1",
    "TO_LIGHT_2",
    "LIGHT_2",
    "TO_LIGHT_3",
    "LIGHT_3",
];

/// The values of the overrides in [`NAMES`], each three fractions of ten bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lights([u32; NAMES.len()]);

impl Lights {
    pub(super) fn of(scene: &Scene) -> Self {
        let pack = |v: Vec3| {
            let code = v.round().clamp(Vec3::ZERO, Vec3::splat(1023.0)).as_uvec3();
            code.x | code.y << 10 | code.z << 20
        };
        let direction = |v: Vec3| pack(v.normalize_or(Vec3::Z) * 511.0 + 512.0);
        let is_studio = scene.lights.is_empty();
        let own = scene
            .lights
            .iter()
            .map(|light| (light.direction.normalize_or(DVec3::Z).as_vec3(), light.color));
        let mut values = [0; NAMES.len()];
        values[0] = direction(if is_studio { STUDIO_UP } else { scene.up.as_vec3() });
        let lights = own.chain(STUDIO.into_iter().filter(|_| is_studio));
        for (pair, (towards, color)) in values[1..].chunks_mut(2).zip(lights) {
            pair.copy_from_slice(&[direction(towards), pack(color * 128.0)]);
        }
        Self(values)
    }

    pub(super) fn overrides(self) -> impl Iterator<Item = (&'static str, f64)> {
        NAMES.into_iter().zip(self.0.map(f64::from))
    }
}

/// Towards each light, in the world.
pub(super) fn directions(scene: &Scene, view: &View) -> impl Iterator<Item = DVec3> {
    let world_from_view = view.view_from_world().transpose();
    let studio = STUDIO.map(|(towards, _)| world_from_view * towards.as_dvec3());
    let own = scene.lights.iter().map(|light| light.direction);
    own.chain(studio.into_iter().filter(|_| scene.lights.is_empty()))
        .map(|towards| towards.normalize_or(DVec3::Z))
}

pub(super) fn lighting_from_world(scene: &Scene, view: &View, mode: Mode) -> DMat3 {
    if scene.lights.is_empty() && mode != Mode::Normals {
        view.view_from_world()
    } else {
        DMat3::IDENTITY
    }
}

/// One for each of the scene's lights, or one for the studio's key light.
pub(super) fn shadow_map_count(scene: &Scene) -> usize {
    scene.lights.len().clamp(1, MOST)
}
