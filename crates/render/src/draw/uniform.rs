//! The camera, as the drawing shaders get it.

use bytemuck::Zeroable;
use glam::DVec3;

use super::lights::lighting_from_world;
use crate::model::Model;
use crate::{Style, View, layout};

/// For coordinates relative to `origin`. With no plane, everything is on its negative side.
pub(super) fn clip_plane(model: &Model, origin: DVec3, style: &Style) -> [f32; 4] {
    style.unit_clip_plane().map_or([0.0, 0.0, 0.0, -1.0], |plane| {
        let offset = (plane.dot(origin.extend(1.0)) / model.unit).clamp(-1e20, 1e20);
        plane.truncate().extend(offset).as_vec4().into()
    })
}

pub(super) fn view_uniform(model: &Model, view: &View, style: &Style) -> layout::View {
    let (scene, bounds) = (model.scene(), model.patches().whole_bounds());
    let is_parallel = view.is_parallel();
    let pixel = view.pixel_size();
    layout::View {
        clip_from_model: model.clip_from_gpu(view).as_mat4().to_cols_array_2d(),
        lighting_from_model: lighting_from_world(scene, view, style.mode)
            .as_mat3()
            .to_cols_array_2d()
            .map(|[x, y, z]| [x, y, z, 0.0]),
        back: if is_parallel { (-view.camera.axes()[2]).as_vec3().into() } else { [0.0; 3] },
        clip_plane: clip_plane(model, view.origin(), style),
        line_scale: style.line_scale,
        size_px: view.size_px.as_vec2().into(),
        pixel_slope: if is_parallel { 0.0 } else { pixel as f32 },
        parallel_depth_per_px: if is_parallel {
            (pixel / view.parallel_depth_span(bounds)) as f32
        } else {
            0.0
        },
        px_per_unit: (if is_parallel { model.unit } else { 1.0 } / pixel) as f32,
        ..Zeroable::zeroed()
    }
}
