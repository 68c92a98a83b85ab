// Draws the triangles with everything that plain shading leaves out. Each feature is an override,
// so a pipeline holds only those that it uses.

const MODE_ALBEDO = 1u;
const MODE_ZEBRA = 2u;
const MODE_ISOPHOTES = 3u;
const MODE_GAUSSIAN = 4u;
const MODE_MEAN = 5u;
const MODE_DRAFT = 6u;
const MODE_PATCHES = 7u;
const MODE_LEVELS = 8u;

const LAYER_ALL = 0u;
const LAYER_OPAQUE = 1u;
const LAYER_GLASS = 2u;
const LAYER_SEE_THROUGH = 3u;

override MODE = 0u;
override LAYER = LAYER_ALL;
override WIREFRAME = false;
override APPEARANCES = false;
override CONTOURS = false;
override HAS_ORIGINS = false;

// The draft angle at the end of the scale.
const DRAFT_RANGE = radians(10.0);
const ACCENT = vec3f(0.06, 0.36, 1.0);

struct Inspected {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(perspective, centroid) normal: vec3f,
    @location(1) point: vec3f,
    // The parameters times their weights, and the weights.
    @location(2) @interpolate(perspective, centroid) uv: vec4f,
    @location(3) barycentric: vec3f,
    // The addresses of the patch and its placement, the vertex's `surface` word, and the level.
    @location(4) @interpolate(flat) origin: vec4u,
    // Its `Tag`.
    @location(5) @interpolate(flat) tag: vec2u,
    // Taken outside a thin triangle, it could let a sample of it through.
    @location(6) @interpolate(perspective, centroid) beyond_planes: vec3f,
}

// The triangles of a frame that did not fit are old, and their patches may be gone.
fn knows_origins() -> bool {
    return HAS_ORIGINS && commands.fits != 0u;
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Inspected {
    var at = index;
    if WIREFRAME {
        at = indices[index];
    }
    let v = vertices[at];
    var out = Inspected();
    var tag = Tag(0xffffffffu, 0u);
    if APPEARANCES {
        tag = tag_of(at);
    }
    var layer = select(LAYER_OPAQUE, LAYER_GLASS, finish_of(v.surface).z > 0.0);
    layer = select(select(layer, LAYER_ALL, LAYER == LAYER_ALL), LAYER_SEE_THROUGH, tag.paint < 0xff000000u);
    if layer != LAYER {
        return out;
    }
    out.tag = vec2u(tag.paint, tag.flags);
    out.position = to_clip(v.position);
    out.normal = unit_or_zero(unpack_normal(v.surface));
    out.point = v.position + commands.offset;
    out.beyond_planes = beyond_planes(v.position);
    // Where a see-through part touches an opaque one, it must lose everywhere and not in stripes.
    if LAYER == LAYER_SEE_THROUGH {
        let one_pixel = out.position.z * view.pixel_slope + out.position.w * view.parallel_depth_per_px;
        out.position.z -= effects.error_px * one_pixel;
    }
    out.barycentric = vec3f(vec3u(index % 3u) == vec3u(0u, 1u, 2u));
    if knows_origins() {
        out.origin = origins[at];
        out.origin.w &= 0xffu;
        let uv = unpack2x16unorm(out.origin.z);
        // At a pole one parameter means nothing, and is left to the triangle's other corners.
        let on_pole = poles(load_patch(out.origin.x)) * vec4f(vec4f(uv, uv) == vec4f(0.0, 0.0, 1.0, 1.0));
        let weights = 1.0 - 0.9999 * (on_pole.yx + on_pole.wz);
        out.uv = vec4f(uv * weights, weights);
    }
    out.origin.z = v.surface;
    return out;
}

// How much of the accent a pixel takes.
fn tint(in: Inspected) -> f32 {
    return select(0.0, 0.7, APPEARANCES && (in.tag.y & TAG_SELECTED) != 0u);
}

fn to_shade(in: Inspected, texel: Texel) -> Fragment {
    let axes = view.lighting_from_model;
    var out = painted(in.origin.z, axes * texel.normal, axes * towards_eye(in.point));
    if IMAGE_KINDS != 0u {
        out.paint = vec4f(out.paint.rgb * texel.color, sharpness_of(finish_of(in.origin.z).x * texel.finish.x));
        out.surface.w *= texel.finish.y;
    }
    if APPEARANCES {
        let color = select(out.paint.rgb, color_of(Tag(in.tag.x, 0u)), (in.tag.y & TAG_RECOLORED) != 0u);
        out.paint = vec4f(mix(color, ACCENT, tint(in)), out.paint.w);
    }
    return out;
}

// Near an outline the true normal may face a little away, so the triangle decides there.
fn facing_normal(in: Inspected, front: bool) -> vec3f {
    var normal = in.normal;
    if HAS_FACETS {
        normal = select(normal, plane_normal(in.point, front), is_flat(in.origin.z));
    }
    normal = unit_or_zero(normal);
    return select(normal, -normal, dot(normal, towards_eye(in.point)) < select(0.5, -0.5, front));
}

fn is_cut_away(in: Inspected) -> bool {
    // In a triangle with no area the values may be no numbers, and that must not keep a sample.
    return CLIPS && !all(in.beyond_planes <= vec3f());
}

// What a pixel shows.
struct Sample {
    point: vec3f,
    normal: vec3f,
    curvatures: vec2f,
    flags: u32,
    texel: Texel,
}

fn sample_surface(in: Inspected, front: bool) -> Sample {
    var out = Sample(in.point, facing_normal(in, front), vec2f(), 0u, Texel(vec3f(1.0), vec2f(1.0), vec3f()));
    out.texel.normal = out.normal;
    let steps = mat2x3f(dpdx(in.point), dpdy(in.point));
    if !knows_origins() {
        return out;
    }
    let p = load_patch(in.origin.x);
    out.flags = p.flags;
    let is_analysis = MODE >= MODE_ZEBRA && MODE <= MODE_DRAFT;
    let is_textured = IMAGE_KINDS != 0u && in.origin.w != 0u && texture_degrees(in.origin.x).x != 0u;
    // Level 0 is a triangle with no patch behind it.
    if (is_analysis || CONTOURS || is_textured) && in.origin.w != 0u {
        let inset = select(NORMAL_INSET, CURVATURE_INSET, MODE == MODE_GAUSSIAN || MODE == MODE_MEAN);
        let jet = meet_ray(p, load_placement(in.origin.y), in.uv.xy / in.uv.zw, in.point, inset);
        let normal = normal_of(jet);
        out.point = jet.p;
        if is_textured {
            out.texel = texel_of(in.origin.x, p, jet, in.origin.z, steps, out.normal);
        }
        if is_analysis && dot(normal, normal) > 0.5 {
            out.normal = select(normal, -normal, dot(normal, out.normal) < 0.0);
            out.curvatures = curvatures(jet, out.normal);
        }
    }
    return out;
}

// A square wave of period 1, averaged over the pixel.
fn striped(phase: f32) -> f32 {
    let width = max(1.2 * change_per_px(phase), 1e-3);
    let ends = fract(phase) + vec2f(-0.5, 0.5) * width;
    let integrals = 0.5 * floor(ends) + min(fract(ends), vec2f(0.5));
    return mix(saturate((integrals.y - integrals.x) / width), 0.5, smoothstep(0.5, 1.0, width));
}

// The angle from `effects.direction`, in half turns. Flat faces lie square to it so often that no
// stripe may begin there, hence the quarters that are added to phases.
fn latitude(v: vec3f) -> f32 {
    let across = length(cross(v, effects.direction));
    let along = dot(v, effects.direction);
    // WGSL promises nothing of `atan2` when an argument is 0, so the smaller goes over the larger.
    let small = atan(min(across, abs(along)) / max(max(across, abs(along)), 1e-30)) / PI;
    let acute = select(small, 0.5 - small, across > abs(along));
    return select(acute, 1.0 - acute, along < 0.0);
}

fn on_scale(t: f32) -> vec3f {
    let place = 2.0 * (clamp(t, -1.0, 1.0) + 1.0);
    let k = min(u32(place), 3u);
    return from_srgb(mix(effects.ramp[k].rgb, effects.ramp[k + 1u].rgb, place - f32(k)));
}

fn on_curvature_scale(curvature: f32) -> vec3f {
    let above = max(abs(curvature) * effects.curvature_scale - effects.curvature_floor, 0.0);
    return on_scale(sign(curvature) * above / (1.0 - effects.curvature_floor));
}

// A linear colour, for the modes that use no lights.
fn analysed(s: Sample, level: u32) -> vec3f {
    let to_eye = towards_eye(s.point);
    var color = vec3f();
    if MODE == MODE_ZEBRA {
        let phase = latitude(reflect(-to_eye, s.normal)) * effects.stripes + 0.25;
        color = mix(vec3f(0.004), vec3f(0.92), striped(phase));
    } else if MODE == MODE_ISOPHOTES {
        let angle = latitude(s.normal);
        let light = mix(vec3f(0.98, 0.86, 0.58), vec3f(0.45, 0.68, 0.9), angle);
        let dark = mix(vec3f(0.5, 0.13, 0.04), vec3f(0.02, 0.08, 0.3), smoothstep(0.0, 0.8, angle));
        color = mix(dark, light, striped(0.5 * angle * effects.stripes + 0.25));
    } else if MODE == MODE_GAUSSIAN {
        color = on_curvature_scale(s.curvatures.x);
    } else if MODE == MODE_MEAN {
        color = on_curvature_scale(s.curvatures.y);
    } else if MODE == MODE_DRAFT {
        color = on_scale((0.5 - latitude(s.normal)) * PI / DRAFT_RANGE);
    } else if MODE == MODE_LEVELS {
        color = on_scale(0.4 * log2(f32(max(level, 1u))) - 1.0);
    } else {
        let tag = (s.flags & PATCH_TAG_BITS) >> firstTrailingBit(PATCH_TAG_BITS);
        let hue = cos(2.0 * PI * (f32(tag >> 2u) / 256.0 - vec3f(0.0, 1.0, 2.0) / 3.0));
        color = from_srgb(0.56 + 0.06 * f32(tag & 3u) + 0.23 * hue);
    }
    let facing = abs(dot(s.normal, to_eye));
    return color * (0.35 + 0.65 * facing);
}

// Adds the contours and the wireframe.
fn inked(in: Inspected, s: Sample, color: vec3f) -> vec4f {
    var coverage = 0.0;
    if CONTOURS {
        let height = dot(effects.contours, vec4f(s.point, 1.0));
        // A level face has no contour, even if it lies at the height of one.
        let slopes = smoothstep(0.003, 0.01, length(cross(s.normal, effects.direction)));
        coverage = slopes * ruled(height, change_per_px(dot(effects.contours.xyz, in.point)), 0.6);
    }
    if WIREFRAME {
        coverage = max(coverage, wire_coverage(in.barycentric));
    }
    let own = select(vec3f(1.0), materials[in.origin.z >> 22u].color, MODE < MODE_ZEBRA);
    return vec4f(mix(color, ink_on(own), 0.8 * coverage), 1.0);
}

// `through` is as in `shade_with`.
fn shaded(in: Inspected, s: Sample, through: vec4f) -> vec3f {
    let point = to_shade(in, s.texel);
    let reaching = select(daylight(in.point, s.normal), vec4f(), IS_UNLIT);
    return shade_with(point, true, reaching, through, surroundings(in.point, s.texel.normal, point.paint.w));
}

fn surface_color(in: Inspected, front: bool) -> vec4f {
    let s = sample_surface(in, front);
    var color: vec3f;
    if MODE == MODE_ALBEDO {
        color = to_target(saturate(to_shade(in, s.texel).paint.rgb));
    } else if MODE < MODE_ZEBRA {
        color = shaded(in, s, vec4f());
    } else {
        color = to_target(mix(analysed(s, in.origin.w), ACCENT, 0.4 * tint(in)));
    }
    return inked(in, s, color);
}

@fragment
fn fragment(in: Inspected, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let out = surface_color(in, front);
    if is_cut_away(in) {
        discard;
    }
    return out;
}
