//! What a style asks for beyond plain shading, as the shaders in `inspect/` get it.

use bytemuck::Zeroable;
use glam::{DMat4, DVec2, DVec3, DVec4};

use super::lights;
use super::uniform::clip_planes;
use crate::layout::{self, Effects};
use crate::model::environment;
use crate::model::images::Images;
use crate::{Mode, Model, Style, View};

/// In diagonals of the model.
const GROUND_RADIUS: f64 = 1.1;
/// The ground is this far below the model, so that it never fights with a flat base.
const GROUND_GAP: f64 = 1e-3;

/// The features that are compiled into a pipeline. The default is plain shading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Features {
    /// Whether the mode is one that uses no lights.
    analyses: bool,
    pub(super) clips: bool,
    contours: bool,
    pub(super) glass: bool,
    appearances: bool,
    pub(super) see_through: bool,
    pub(super) shadow_maps: u32,
    /// The size classes and the kinds of the images that are shown.
    images: [u32; 2],
    environment: bool,
    unlit: bool,
}

impl Features {
    pub(super) fn of(model: &Model, style: &Style) -> Self {
        let is_lit = style.mode == Mode::Shaded;
        let casts = is_lit
            && style.shadows
            && !model.instances.is_empty()
            && !model.surroundings.replaces_lights;
        let appearances = style.mode != Mode::Normals && !model.appearances.is_empty();
        let Images { classes, kinds, .. } = model.images;
        let kinds = match style.mode {
            Mode::Shaded => kinds,
            Mode::Albedo => kinds & 1,
            _ => 0,
        };
        Self {
            images: if kinds == 0 { [0; 2] } else { [classes, kinds] },
            environment: is_lit && model.surroundings.is_present,
            unlit: is_lit && model.surroundings.replaces_lights,
            analyses: !is_lit && style.mode != Mode::Normals,
            clips: style.clips(),
            appearances,
            see_through: appearances && model.appearances.has_see_through,
            contours: style.contour_spacing.is_some_and(f64::is_normal),
            glass: is_lit && model.palette.has_glass,
            shadow_maps: if casts { lights::shadow_map_count(model.scene()) as u32 } else { 0 },
        }
    }

    /// Whether pixels are worked out from the true surface.
    pub(super) fn need_patches(self) -> bool {
        self.analyses || self.contours || self.images[1] != 0
    }

    pub(super) fn need_tags(self) -> bool {
        self.appearances || self.clips
    }

    pub(super) fn overrides(self) -> [(&'static str, f64); 9] {
        [
            ("IMAGE_CLASSES", self.images[0].into()),
            ("IMAGE_KINDS", self.images[1].into()),
            ("HAS_ENVIRONMENT", self.environment.into()),
            ("IS_UNLIT", self.unlit.into()),
            ("CLIPS", self.clips.into()),
            ("CONTOURS", self.contours.into()),
            ("HAS_ORIGINS", self.need_patches().into()),
            ("APPEARANCES", self.appearances.into()),
            ("SHADOW_MAPS", self.shadow_maps.into()),
        ]
    }
}

/// The value of the shader's `MODE`.
pub(super) fn mode_number(mode: Mode) -> u32 {
    match mode {
        Mode::Shaded | Mode::Normals => 0,
        Mode::Albedo => layout::MODE_ALBEDO,
        Mode::Zebra => layout::MODE_ZEBRA,
        Mode::Isophotes => layout::MODE_ISOPHOTES,
        Mode::Gaussian => layout::MODE_GAUSSIAN,
        Mode::Mean => layout::MODE_MEAN,
        Mode::Draft => layout::MODE_DRAFT,
        Mode::Patches => layout::MODE_PATCHES,
        Mode::Levels => layout::MODE_LEVELS,
    }
}

/// The middle of the ground, if there is any and it is seen from above.
pub(super) fn ground_center(model: &Model, view: &View, style: &Style) -> Option<DVec3> {
    let takes_shadows = style.background.is_none() && Features::of(model, style).shadow_maps > 0;
    let (bounds, up) = (model.patches().bounds(), up(model));
    if style.transparent || !(style.grid || takes_shadows) || bounds.is_empty() {
        return None;
    }
    let drop = 0.5 * (bounds.max - bounds.min).dot(up.abs()) + GROUND_GAP * model.unit;
    let center = bounds.center() - up * drop;
    let camera = &view.camera;
    let to_eye = camera.eye - if view.is_parallel() { camera.target } else { center };
    (to_eye.dot(up) > 0.0).then_some(center)
}

fn up(model: &Model) -> DVec3 {
    model.scene().up.normalize_or(DVec3::Z)
}

/// As `Effects::cap_from_screen` in the shader, if the plane faces the eye.
fn cap_from_screen(model_from_clip: DMat4, plane: DVec4) -> Option<DMat4> {
    let in_clip = model_from_clip.transpose() * plane;
    let depth = -DVec3::new(in_clip.x, in_clip.y, in_clip.w) / in_clip.z;
    let DMat4 { x_axis, y_axis, z_axis, w_axis } = model_from_clip;
    let matrix = DMat4::from_cols(
        x_axis + z_axis * depth.x,
        y_axis + z_axis * depth.y,
        w_axis + z_axis * depth.z,
        depth.extend(0.0),
    );
    // Depths are reversed, so the eye is the point at infinity along z.
    (in_clip.z > 0.0 && matrix.as_mat4().is_finite()).then_some(matrix)
}

/// Everything but the fields of the shadows and the solids.
pub(super) fn uniform(model: &Model, view: &View, style: &Style) -> Effects {
    let mut effects = Effects::zeroed();
    let direction = style.direction.and_then(DVec3::try_normalize).unwrap_or(up(model));
    effects.direction = direction.as_vec3().into();
    effects.environment_from_model =
        environment::axes(up(model)).as_mat3().to_cols_array_2d().map(|[x, y, z]| [x, y, z, 0.0]);
    effects.stripes = style.stripes.max(1) as f32;
    effects.error_px = view.error_px as f32;
    if view.is_parallel() {
        effects.parallel_pixel = (view.pixel_size() / model.unit) as f32;
    }
    let back = -view.camera.axes()[2];
    let center = (model.patches().bounds().center() - view.origin()) / model.unit;
    effects.nearness = back.extend(-back.dot(center)).as_vec4().into();
    let (planes, model_from_clip) =
        (clip_planes(model, view.origin(), style), model.clip_from_gpu(view).inverse());
    for (k, &plane) in planes.iter().enumerate().take(style.unit_clip_planes().count()) {
        effects.cap_from_screen[k] = cap_from_screen(model_from_clip, plane)
            .unwrap_or(DMat4::ZERO)
            .as_mat4()
            .to_cols_array_2d();
    }
    if let Some(ramp) = style.mode.ramp() {
        effects.ramp = ramp.map(|[r, g, b]| [r, g, b, 0].map(|byte| f32::from(byte) / 255.0));
    }
    if let Mode::Gaussian | Mode::Mean = style.mode {
        let given = style.curvature_range.filter(|&range| range > 0.0);
        let range = given.unwrap_or_else(|| model.curvature_range(style.mode));
        let unit = model.unit.powi(if style.mode == Mode::Gaussian { 2 } else { 1 });
        effects.curvature_scale = (range * unit).recip().min(1e20) as f32;
        if given.is_none() {
            effects.curvature_floor = (model.curvature_floor(style.mode) / range) as f32;
        }
    }
    if let Some(spacing) = style.contour_spacing {
        let phase = (direction.dot(view.origin()) / spacing).fract();
        effects.contours = (direction * (model.unit / spacing)).extend(phase).as_vec4().into();
    }
    if let Some(center) = ground_center(model, view, style) {
        let up = up(model);
        let x = if up.x.abs() < 0.9 { DVec3::X } else { DVec3::Y }.reject_from(up).normalize();
        let y = up.cross(x);
        effects.ground_center = ((center - view.origin()) / model.unit).as_vec3().into();
        effects.ground_radius = GROUND_RADIUS as f32;
        (effects.ground_x, effects.ground_y) = (x.as_vec3().into(), y.as_vec3().into());
        if style.grid {
            // A power of ten that gives from 4 to 40 cells across the model.
            let spacing = 10_f64.powf((model.unit / 4.0).log10().floor());
            let cells = DVec2::new(center.dot(x), center.dot(y)) / spacing;
            // Far from the axes, only the place among the heavier lines matters.
            let near = cells.map(|c| if c.abs() > 1e3 { 1e3 + c.rem_euclid(10.0) } else { c });
            effects.grid_spacing = (spacing / model.unit) as f32;
            effects.grid_origin = near.as_vec2().into();
        }
    }
    effects
}
