//! The camera and the lights, as the drawing shaders get them.

use glam::{DMat4, DVec3, Vec3};

use crate::model::Model;
use crate::{Style, View, layout};

/// For scenes with no lights: a warm key and a cool fill that move with the camera.
const STUDIO: [(Vec3, Vec3); 2] = [
    (Vec3::new(-0.45, 0.62, 0.64), Vec3::new(0.92, 0.87, 0.79)),
    (Vec3::new(0.85, -0.08, 0.52), Vec3::new(0.20, 0.23, 0.28)),
];

pub(super) fn light_count(model: &Model) -> usize {
    match model.scene().lights.len() {
        0 => STUDIO.len(),
        count => count.min(4),
    }
}

pub(super) fn view_uniform(model: &Model, view: &View, style: &Style) -> layout::View {
    let (scene, bounds) = (model.scene(), model.patches().bounds());
    let view_from_world = view.view_from_world();
    let to_view = |direction: DVec3| (view_from_world * direction).normalize_or_zero().as_vec3();
    let lights: [_; 4] = std::array::from_fn(|k| match scene.lights.is_empty() {
        true => STUDIO.get(k).copied().unwrap_or_default(),
        false => scene
            .lights
            .get(k)
            .map(|light| (to_view(light.direction), light.color))
            .unwrap_or_default(),
    });
    let is_parallel = view.camera.orthographic;
    // Clip space may have any scale. This one keeps w near 1 for models of any size.
    let clip_scale = if is_parallel { 1.0 } else { model.unit.recip() };
    let clip_from_model =
        view.clip_from_origin(bounds) * DMat4::from_scale(DVec3::splat(model.unit)) * clip_scale;
    let pixel = view.pixel_size();
    layout::View {
        clip_from_model: clip_from_model.as_mat4().to_cols_array_2d(),
        view_from_model: view_from_world
            .as_mat3()
            .to_cols_array_2d()
            .map(|[x, y, z]| [x, y, z, 0.0]),
        light_directions: lights
            .map(|(direction, _)| direction.normalize_or_zero().extend(0.0).into()),
        light_colors: lights.map(|(_, color)| color.extend(0.0).into()),
        up: to_view(view.camera.up).into(),
        line_scale: style.line_scale,
        size_px: view.size_px.as_vec2().into(),
        pixel_slope: if is_parallel { 0.0 } else { pixel as f32 },
        parallel_depth_per_px: if is_parallel {
            (pixel / view.parallel_depth_span(bounds)) as f32
        } else {
            0.0
        },
    }
}
