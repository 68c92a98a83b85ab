//! Which pipelines a style draws with.

use super::effects::Features;
use super::lights::Lights;
use super::pipelines::{AmbientStep, Kind, Layer, Look};
use crate::gpu::Gpu;
use crate::{Mode, Model, Style};

pub(super) fn sample_count(style: &Style) -> u32 {
    if style.samples > 1 { 4 } else { 1 }
}

pub(super) fn has_borders(model: &Model, style: &Style) -> bool {
    style.edges && model.shapes.iter().any(|shape| shape.has_borders)
}

pub(super) fn has_ambient_occlusion(style: &Style) -> bool {
    style.ambient_occlusion && style.mode == Mode::Shaded
}

/// Those for the curves, and for the borders of faces unless they are `inked` already.
pub(super) fn line_kinds(
    gpu: &Gpu,
    model: &Model,
    style: &Style,
    samples: u32,
    inked: bool,
) -> impl Iterator<Item = Kind> + use<> {
    let is_thin = gpu.is_software && samples == 1 && style.line_scale < 1.5;
    let clips = style.clips();
    let borders = if is_thin { Kind::Hairlines { clips } } else { Kind::Borders { clips } };
    let borders = (!inked && has_borders(model, style)).then_some(borders);
    let curves = model.shapes.iter().any(|shape| shape.has_curves).then_some(Kind::Lines { clips });
    borders.into_iter().chain(curves)
}

/// All that some view may need, each with its samples, apart from the splatter's.
pub(super) fn of_style(gpu: &Gpu, model: &Model, style: &Style) -> Vec<(Kind, u32)> {
    let &Style { mode, wireframe, .. } = style;
    let (lights, features) = (Lights::of(model.scene()), Features::of(model, style));
    let inspect = |layer| Kind::Inspect(Look { mode, lights, wireframe, features }, layer);
    let surface = |culls_backs| Kind::Surface { mode, lights, wireframe, culls_backs };
    let (is_plain, has_shadows) = (features == Features::default(), features.shadow_maps > 0);
    let ground = Kind::Ground { lights, shadow_maps: features.shadow_maps };
    let (samples, is_occluded) = (sample_count(style), has_ambient_occlusion(style));
    let ambient = |step| Kind::Ambient { step, depth_samples: samples };
    let has_holes = features.clips || model.palette.has_glass;
    let of_picture = [
        (is_plain, surface(false)),
        (is_plain && !wireframe, surface(true)),
        (!is_plain && !features.glass, inspect(Layer::All)),
        (features.glass, inspect(Layer::Opaque)),
        (features.glass, inspect(Layer::Glass)),
        (style.grid || has_shadows, ground),
        (features.clips, Kind::Section { mode }),
        (features.clips, Kind::Caps { mode, lights }),
        (features.see_through, inspect(Layer::SeeThrough)),
        (features.see_through, Kind::Blend),
        (style.silhouettes, Kind::Silhouettes { clips: features.clips }),
        (is_occluded, ambient(AmbientStep::Darken)),
        (!model.highlights.is_empty(), Kind::Fills),
        (!model.highlights.is_empty(), Kind::Marks),
        (style.axes || style.open_edges || style.joints, Kind::Marks),
        (style.nets, Kind::Nets { hidden: true }),
        (style.nets, Kind::Nets { hidden: false }),
    ];
    let of_earlier_passes = [
        (has_shadows, Kind::Casters { has_holes }),
        (features.clips, Kind::Windings),
        (is_occluded, ambient(AmbientStep::Estimate)),
        (is_occluded, ambient(AmbientStep::Smooth)),
        (features.glass, inspect(Layer::Opaque)),
        (features.glass, inspect(Layer::Exits)),
        (features.glass && (style.grid || has_shadows), ground),
    ];
    let wanted = |(is_wanted, kind): (bool, Kind)| is_wanted.then_some(kind);
    let of_picture = of_picture.into_iter().filter_map(wanted);
    let of_picture = of_picture.chain(line_kinds(gpu, model, style, samples, false));
    let of_earlier_passes = of_earlier_passes.into_iter().filter_map(wanted);
    of_picture.map(|kind| (kind, samples)).chain(of_earlier_passes.map(|kind| (kind, 1))).collect()
}
