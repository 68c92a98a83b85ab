// What the passes beyond plain shading share, and the shadows.

struct Effects {
    // To each light's shadow map: texture coordinates, and reversed depth.
    shadow_from_model: array<mat4x4f, 4>,
    // The mode's colour scale, in sRGB.
    ramp: array<vec4f, 5>,
    // Gives a point's height, in units of the contours' spacing.
    contours: vec4f,
    direction: vec3f,
    stripes: f32,
    // The ground is a disc, whose axes are of unit length. The radius is zero if there is none.
    ground_center: vec3f,
    ground_radius: f32,
    ground_x: vec3f,
    // Zero for ground with no grid.
    grid_spacing: f32,
    ground_y: vec3f,
    // The size of a texel of the shadow maps.
    shadow_texel: f32,
    // The centre of the ground, in cells of the grid.
    grid_origin: vec2f,
    // One over the curvature at the end of the scale.
    curvature_scale: f32,
    error_px: f32,
    // A pixel's size in a parallel view. Otherwise zero.
    parallel_pixel: f32,
    // Where the tags of the solids begin.
    solids_at: u32,
    // How far the triangles of two solids that touch may reach into each other.
    contact_px: f32,
    // The share of the curvature scale that is left out on either side of zero.
    curvature_floor: f32,
    // Gives how much nearer than the model's centre a point is, in diagonals.
    nearness: vec4f,
    // For each clipping plane, from (x, y, 1) on the screen: three columns give the homogeneous point
    // of the plane there, and the fourth its depth. All are zero unless the plane faces the eye.
    cap_from_screen: array<mat4x4f, 3>,
    // To axes in which z is up, and x the middle of the panorama.
    environment_from_model: mat3x3f,
}

// How many of the lights have a shadow map.
override SHADOW_MAPS = 0u;

@group(1) @binding(0) var<uniform> effects: Effects;
@group(1) @binding(1) var heap: texture_2d<u32>;
@group(1) @binding(3) var shadow_maps: texture_depth_2d_array;
@group(1) @binding(4) var shadow_sampler: sampler_comparison;

const PI = 3.14159265;

fn pixel_size(point: vec3f) -> f32 {
    return view.pixel_slope * length(point) + effects.parallel_pixel;
}

fn towards_eye(point: vec3f) -> vec3f {
    return select(view.back, -unit_or_zero(point), view.pixel_slope > 0.0);
}

// The part of each light that reaches a point.
fn daylight(point: vec3f, normal: vec3f) -> vec4f {
    var reaching = vec4f(1.0);
    // The casters have other triangles than the picture, so the point is lifted clear of both.
    let lift = 2.5 * effects.shadow_texel + effects.error_px * pixel_size(point);
    let lifted = vec4f(point + normal * lift, 1.0);
    if SHADOW_MAPS > 0u { reaching.x = unshadowed(0, lifted); }
    if SHADOW_MAPS > 1u { reaching.y = unshadowed(1, lifted); }
    if SHADOW_MAPS > 2u { reaching.z = unshadowed(2, lifted); }
    if SHADOW_MAPS > 3u { reaching.w = unshadowed(3, lifted); }
    return reaching;
}

// A tent filter, which also evens out the pattern of holes that glass leaves in the map.
fn unshadowed(light: i32, point: vec4f) -> f32 {
    let at = (effects.shadow_from_model[light] * point).xyz;
    let texel = 1.0 / vec2f(textureDimensions(shadow_maps));
    let depth = max(at.z + texel.x, texel.x);
    var sum = 0.0;
    for (var k = 0; k < 9; k++) {
        let step = vec2f(vec2i(k % 3, k / 3) - 1);
        let weight = (2.0 - abs(step.x)) * (2.0 - abs(step.y));
        sum += weight * textureSampleCompareLevel(shadow_maps, shadow_sampler, at.xy + step * texel, light, depth);
    }
    return sum / 16.0;
}

// The part of a pixel that lines at whole values cover, if the value changes by `per_px` across it.
// Lines too close together to tell apart fade out.
fn ruled(value: f32, per_px: f32, half_width_px: f32) -> f32 {
    let distance_px = abs(value - round(value)) / max(per_px, 1e-20);
    let crowding = smoothstep(0.12, 0.45, per_px * view.line_scale);
    return saturate(half_width_px * view.line_scale + 0.5 - distance_px) * (1.0 - crowding);
}

fn change_per_px(value: f32) -> f32 {
    return length(vec2f(dpdx(value), dpdy(value)));
}
