//! The camera, as the drawing shaders get it.

use glam::{DMat4, DVec3};

use super::lights::lighting_from_world;
use crate::model::Model;
use crate::{Style, View, layout};

pub(super) fn view_uniform(model: &Model, view: &View, style: &Style) -> layout::View {
    let (scene, bounds) = (model.scene(), model.patches().bounds());
    let is_parallel = view.camera.orthographic;
    // Clip space may have any scale. This one keeps w near 1 for models of any size.
    let clip_scale = if is_parallel { 1.0 } else { model.unit.recip() };
    let clip_from_model =
        view.clip_from_origin(bounds) * DMat4::from_scale(DVec3::splat(model.unit)) * clip_scale;
    let pixel = view.pixel_size();
    layout::View {
        clip_from_model: clip_from_model.as_mat4().to_cols_array_2d(),
        lighting_from_model: lighting_from_world(scene, view, style.mode)
            .as_mat3()
            .to_cols_array_2d()
            .map(|[x, y, z]| [x, y, z, 0.0]),
        back: if is_parallel { (-view.camera.axes()[2]).as_vec3().into() } else { [0.0; 3] },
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
