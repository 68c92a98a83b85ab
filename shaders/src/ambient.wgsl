// Ambient occlusion from the depth buffer, after McGuire, Mara and Luebke (2012): estimated at half
// the picture's size, smoothed there, and enlarged along the depths. Lengths are in pixels.
//
// The taps turn in a pattern that repeats every four texels, and the filter is exactly that wide,
// so the pattern cancels and leaves no noise.

@group(1) @binding(0) var depths: Depths;
// The result of the step before: the occlusion, and the depth that it is for.
@group(1) @binding(1) var estimates: texture_2d<f32>;

const TAPS = 12;
// As a part of the picture's shorter side.
const RADIUS = 0.06;
// The sine of the least elevation that counts. Below it are the creases between triangles.
const LEAST_SINE = 0.15;
const STRENGTH = 2.4;
const DARKEST = 0.3;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(screen_corner(index), 1.0, 1.0);
}

fn depth_at(pixel: vec2f) -> f32 {
    return textureLoad(depths, vec2u(clamp(pixel, vec2f(), view.size_px - 1.0)), 0);
}

fn estimate_at(texel: vec2f) -> vec2f {
    return textureLoad(estimates, vec2u(clamp(texel, vec2f(), vec2f(textureDimensions(estimates)) - 1.0)), 0).xy;
}

// How much nearer than `own` another depth is.
fn rise(own: f32, other: f32) -> f32 {
    if view.pixel_slope > 0.0 {
        return (1.0 - own / max(other, 1e-3 * own)) / view.pixel_slope;
    }
    return (other - own) / view.parallel_depth_per_px;
}

// From the surface at a pixel to that a step away, with z towards the eye.
fn towards(pixel: vec2f, own: f32, step: vec2f) -> vec3f {
    let z = rise(own, depth_at(pixel + step));
    return vec3f(step - (pixel + step - 0.5 * view.size_px) * z * view.pixel_slope, z);
}

// From the side where the surface runs on straighter, which is not across an edge.
fn tangent(pixel: vec2f, own: f32, step: vec2f) -> vec3f {
    let ahead = abs(2.0 * depth_at(pixel + step) - depth_at(pixel + 2.0 * step) - own);
    let behind = abs(2.0 * depth_at(pixel - step) - depth_at(pixel - 2.0 * step) - own);
    let side = select(-1.0, 1.0, select(ahead < behind, dot(pixel, step) < 2.0, is_at_border(pixel, step)));
    return side * towards(pixel, own, side * step);
}

fn is_within(pixel: vec2f) -> bool {
    return all(pixel >= vec2f()) && all(pixel < view.size_px);
}

fn is_at_border(pixel: vec2f, step: vec2f) -> bool {
    return !is_within(pixel + 2.0 * step) || !is_within(pixel - 2.0 * step);
}

@fragment
fn estimate_fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let pixel = 2.0 * floor(at.xy);
    let own = depth_at(pixel);
    if own == 0.0 {
        return vec4f();
    }
    let normal = unit_or_zero(cross(tangent(pixel, own, vec2f(1.0, 0.0)), tangent(pixel, own, vec2f(0.0, 1.0))));
    let radius = RADIUS * min(view.size_px.x, view.size_px.y);
    let cell = vec2u(at.xy) % 4u;
    let turn = f32(4u * cell.y + cell.x);
    var direction = vec2f(cos(radians(22.5) * turn), sin(radians(22.5) * turn));
    var sum = 0.0;
    for (var k = 0; k < TAPS; k++) {
        // A spiral at the golden angle, denser in the middle.
        let reach = (f32(k) + fract(0.4375 * turn)) / f32(TAPS);
        let step = round(direction * (1.5 + radius * reach * sqrt(reach)));
        direction = mat2x2f(-0.7374, 0.6755, -0.6755, -0.7374) * direction;
        let v = towards(pixel, own, step);
        let distance = length(v);
        let fade = saturate(1.0 - distance * distance / (4.0 * radius * radius));
        sum += select(0.0, fade * saturate(dot(v, normal) / distance - LEAST_SINE), is_within(pixel + step));
    }
    return vec4f(sum / f32(TAPS), own, 0.0, 0.0);
}

// Falls to nothing where the depths are too far apart to be of one surface.
fn likeness(own: f32, other: f32, distance: f32) -> f32 {
    return saturate(2.0 - abs(rise(own, other)) / (2.0 + 2.0 * distance));
}

@fragment
fn smooth_fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let own = estimate_at(at.xy).y;
    if own == 0.0 {
        return vec4f();
    }
    var sum = vec2f();
    for (var k = 0; k < 25; k++) {
        let step = vec2f(vec2i(k % 5, k / 5) - 2);
        let other = estimate_at(at.xy + step);
        let tent = min(2.5 - abs(step), vec2f(1.0));
        sum += vec2f(other.x, 1.0) * tent.x * tent.y * likeness(own, other.y, 2.0 * length(step));
    }
    return vec4f(sum.x / sum.y, own, 0.0, 0.0);
}

// The picture is multiplied by this.
@fragment
fn darken_fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let own = depth_at(at.xy);
    if own == 0.0 {
        discard;
    }
    let texel = 0.5 * floor(at.xy);
    var sum = vec2f(0.0, 1e-4);
    for (var k = 0; k < 4; k++) {
        let corner = floor(texel) + vec2f(vec2i(k % 2, k / 2));
        let other = estimate_at(corner);
        let tent = 1.02 - abs(corner - texel);
        sum += vec2f(other.x, 1.0) * tent.x * tent.y * likeness(own, other.y, 1.5);
    }
    return vec4f(to_target(vec3f(max(1.0 - STRENGTH * sum.x / sum.y, DARKEST))), 1.0);
}
