// Draws transparent surfaces. A ray is bent where it enters and where it leaves, and then followed
// through the depths of a picture of everything opaque.

@group(2) @binding(0) var backdrop: texture_2d<f32>;
@group(2) @binding(1) var backdrop_depths: texture_depth_2d;
// The nearest transparent surface that faces away: its normal, and its depth.
@group(2) @binding(2) var exits: texture_2d<f32>;
@group(2) @binding(3) var exit_depths: texture_depth_2d;
@group(2) @binding(4) var smooth_sampler: sampler;

// How far a ray is followed, in diagonals of the model, and in how many steps.
const REACH = 0.4;
const STEPS = 20;

@fragment
fn exit_fragment(in: Inspected) -> @location(0) vec4f {
    let normal = facing_normal(in, false);
    if is_cut_away(in) {
        discard;
    }
    return vec4f(normal, 1.0);
}

// A point's texture coordinates, held within the picture, and its depth value.
fn on_screen(point: vec3f) -> vec3f {
    let clip = view.clip_from_model * vec4f(point, 1.0);
    let at = clip.xyz / max(clip.w, 1e-9);
    return vec3f(clamp(at.xy * vec2f(0.5, -0.5) + 0.5, vec2f(), 1.0 - 0.5 / view.size_px), at.z);
}

fn depth_in(depths: texture_depth_2d, at: vec3f) -> f32 {
    return textureLoad(depths, vec2i(at.xy * view.size_px), 0);
}

// How far behind a point, whose depth value is `own`, another depth value lies.
fn gap(point: vec3f, own: f32, other: f32) -> f32 {
    if view.pixel_slope > 0.0 {
        return length(point) * (own / max(other, 1e-12) - 1.0);
    }
    return (own - other) * effects.parallel_pixel / view.parallel_depth_per_px;
}

// Snell's law. A ray that would be reflected whole grazes the surface instead.
fn bent(ray: vec3f, normal: vec3f, ratio: f32) -> vec3f {
    let along = ratio * (ray - normal * dot(ray, normal));
    return unit_or_zero(along - normal * sqrt(max(1.0 - dot(along, along), 0.0)));
}

struct Ray {
    start: vec3f,
    direction: vec3f,
}

// The ray as it leaves a solid. Behind a sheet with no far side, it goes on as it is.
fn leaving(inside: Ray, ior: f32) -> Ray {
    var distance = 0.0;
    var normal = vec3f();
    var stride = 0.0;
    for (var k = 0; k < 6; k++) {
        let point = inside.start + inside.direction * (distance + stride);
        let at = on_screen(point);
        let depth = depth_in(exit_depths, at);
        let ahead = gap(point, at.z, depth);
        if depth > 0.0 && distance + stride + ahead > -2.0 * pixel_size(point) {
            distance += stride;
            stride = 0.8 * ahead;
            normal = textureSampleLevel(exits, smooth_sampler, at.xy, 0.0).xyz;
        } else {
            stride *= 0.5;
        }
    }
    let start = inside.start + inside.direction * distance;
    return Ray(start, bent(inside.direction, unit_or_zero(normal), select(1.0, ior, any(normal != vec3f()))));
}

// Whether a point is at most `thickness` behind something opaque.
fn is_buried(point: vec3f, thickness: f32) -> bool {
    let at = on_screen(point);
    let depth = depth_in(backdrop_depths, at);
    return depth > at.z && gap(point, at.z, depth) > -thickness;
}

// Where a ray ends in the backdrop.
fn landing(ray: Ray) -> vec3f {
    var reach = REACH;
    let up = cross(effects.ground_x, effects.ground_y);
    if effects.ground_radius > 0.0 && dot(ray.direction, up) < 0.0 {
        reach = clamp(dot(effects.ground_center - ray.start, up) / dot(ray.direction, up), 0.0, REACH);
    }
    let step = ray.direction * (reach / f32(STEPS));
    let thickness = 4.0 * length(step);
    var point = ray.start;
    for (var k = 0; k < STEPS && !is_buried(point + step, thickness); k++) {
        point += step;
    }
    for (var part = 0.5; part > 0.01; part *= 0.5) {
        point += select(part * step, vec3f(), is_buried(point + part * step, thickness));
    }
    return on_screen(point);
}

// Glass both enlarges the backdrop's pixels and crowds them, so the taps spread over whichever is
// larger: a pixel there, or what this pixel covers.
fn filtered_backdrop(at: vec2f) -> vec3f {
    let spread = clamp(0.6 * fwidth(at), 1.2 / view.size_px, 5.0 / view.size_px);
    var sum = vec3f();
    for (var k = 0.5; k < 8.0; k += 1.0) {
        // A spiral at the golden angle fills a disc evenly.
        let offset = sqrt(k / 8.0) * vec2f(cos(2.4 * k), sin(2.4 * k));
        sum += textureSampleLevel(backdrop, smooth_sampler, at + spread * offset, 0.0).rgb;
    }
    return sum / 8.0;
}

@fragment
fn glass_fragment(in: Inspected, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let s = sample_surface(in, front);
    let finish = finish_of(in.origin.z);
    let ior = 1.0 + 2.55 * finish.w;
    var ray = Ray(in.point, bent(-towards_eye(in.point), s.texel.normal, 1.0 / ior));
    if front {
        ray = leaving(ray, ior);
    }
    // What stands in front of the glass must not show in it.
    var at = landing(ray);
    if depth_in(backdrop_depths, at) > in.position.z {
        at = on_screen(in.point);
    }
    var behind = filtered_backdrop(at.xy);
    if ENCODES_SRGB {
        behind = from_srgb(behind);
    }
    let out = inked(in, s, shaded(in, s, vec4f(behind, finish.z)));
    if is_cut_away(in) {
        discard;
    }
    return out;
}
