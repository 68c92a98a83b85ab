//! The camera, as the drawing shaders get it.

use bytemuck::Zeroable;
use glam::{DVec3, DVec4};

use super::lights::lighting_from_world;
use crate::curves::curve_half_width;
use crate::model::Model;
use crate::{Style, View, layout};

/// Planes move this far into what they keep, as a part of the largest coordinate. It is some tens of
/// f32's steps, so a face that lies in a plane is cut away whole and not in specks.
const PLANE_INSET: f64 = 4e-6;

/// For coordinates relative to `origin`. Everything is on the negative side of those that are not set.
pub(super) fn clip_planes(model: &Model, origin: DVec3, style: &Style) -> [DVec4; 3] {
    let inset =
        PLANE_INSET * (1.0 + model.patches().bounds().center().distance(origin) / model.unit);
    let mut planes = [DVec4::NEG_W; 3];
    for (slot, plane) in planes.iter_mut().zip(style.unit_clip_planes()) {
        *slot =
            plane.with_w((plane.dot(origin.extend(1.0)) / model.unit + inset).clamp(-1e20, 1e20));
    }
    planes
}

pub(super) fn view_uniform(model: &Model, view: &View, style: &Style) -> layout::View {
    let (scene, bounds) = (model.scene(), model.patches().whole_bounds());
    let is_parallel = view.is_parallel();
    let pixel = view.pixel_size();
    let has_curves = model.shapes.iter().any(|shape| shape.has_curves);
    layout::View {
        clip_from_model: model.clip_from_gpu(view).as_mat4().to_cols_array_2d(),
        lighting_from_model: lighting_from_world(scene, view, style.mode)
            .as_mat3()
            .to_cols_array_2d()
            .map(|[x, y, z]| [x, y, z, 0.0]),
        back: if is_parallel { (-view.camera.axes()[2]).as_vec3().into() } else { [0.0; 3] },
        clip_planes: clip_planes(model, view.origin(), style).map(|p| p.as_vec4().into()),
        line_scale: style.line_scale,
        size_px: view.size_px.as_vec2().into(),
        pixel_slope: if is_parallel { 0.0 } else { pixel as f32 },
        parallel_depth_per_px: if is_parallel {
            (pixel / view.parallel_depth_span(bounds)) as f32
        } else {
            0.0
        },
        px_per_unit: (if is_parallel { model.unit } else { 1.0 } / pixel) as f32,
        curve_half_width: if has_curves { curve_half_width(scene, model.patches()) } else { 0.0 },
        curve_color: style.curve_color(None).into(),
        palest_curve: style.palest_curve(),
        ..Zeroable::zeroed()
    }
}
