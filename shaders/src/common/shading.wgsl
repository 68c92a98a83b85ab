// The colour of a surface: two-sided, lit by a few distant lights and a sky.

// Three fractions of ten bits each: the direction of the sky, and each light's direction and colour.
override SKY: u32;
override TO_LIGHT_0: u32;
override LIGHT_0: u32;
override TO_LIGHT_1: u32;
override LIGHT_1: u32;
override TO_LIGHT_2: u32;
override LIGHT_2: u32;
override TO_LIGHT_3: u32;
override LIGHT_3: u32;
// Shows the world normal instead of light.
override SHOWS_NORMALS: bool;
// Whether the caller knows the surroundings, which then replace the sky.
override HAS_ENVIRONMENT = false;

struct Fragment {
    @builtin(position) position: vec4f,
    // The normal, and the metalness. Taken outside a thin triangle, it could be anything.
    @location(0) @interpolate(perspective, centroid) surface: vec4f,
    @location(1) to_eye: vec3f,
    // The colour, and the sharpness of highlights.
    @location(2) @interpolate(flat) paint: vec4f,
}

fn sharpness_of(roughness: f32) -> f32 {
    let alpha = max(roughness * roughness, 0.01);
    return 0.5 / (alpha * alpha);
}

// `normal` and `to_eye` are in the lights' axes.
fn painted(surface: u32, normal: vec3f, to_eye: vec3f) -> Fragment {
    let material = materials[surface >> 22u];
    let finish = unpack4x8unorm(material.finish);
    return Fragment(vec4f(), vec4f(normal, finish.y), to_eye, vec4f(material.color, sharpness_of(finish.x)));
}

fn unpack_fractions(packed: u32) -> vec3f {
    return vec3f(vec3u(packed, packed >> 10u, packed >> 20u) & vec3u(0x3ffu));
}

fn unpack_direction(packed: u32) -> vec3f {
    return normalize(unpack_fractions(packed) - 512.0);
}

// What a light adds to the diffuse light (first column) and to the highlight (second).
fn lit(towards: u32, color: u32, normal: vec3f, mirrored: vec3f, sharpness: f32) -> mat2x3f {
    if color == 0u {
        return mat2x3f();
    }
    let direction = unpack_direction(towards);
    let light = unpack_fractions(color) / 128.0 * max(dot(normal, direction), 0.0);
    // The GGX lobe, written in the angle between the light and the mirrored line of sight.
    let spread = 1.0 + sharpness * max(1.0 - dot(mirrored, direction), 0.0);
    return mat2x3f(light, light * (1.0 / (spread * spread)));
}

fn shade(in: Fragment, front: bool) -> vec3f {
    return shade_with(in, front, vec4f(1.0), vec4f(), mat2x3f());
}

// `reaching` is the part of each light that is not in shadow. `through` is the light from behind
// the surface, and the part of it that passes. `sky` is an environment's diffuse light and reflection.
fn shade_with(in: Fragment, front: bool, reaching: vec4f, through: vec4f, sky: mat2x3f) -> vec3f {
    let to_eye = unit_or_zero(in.to_eye);
    // Near an outline the true normal may face a little away, so the triangle decides there.
    var normal = unit_or_zero(in.surface.xyz);
    let toward = dot(normal, to_eye);
    let side = select(1.0, -1.0, toward < select(0.5, -0.5, front));
    normal *= side;
    if SHOWS_NORMALS {
        let encoded = 0.5 * normal + 0.5;
        return select(from_srgb(encoded), encoded, ENCODES_SRGB);
    }

    let facing = max(toward * side, 0.0);
    let mirrored = 2.0 * facing * normal - to_eye;
    let sharpness = in.paint.w;
    let light = lit(TO_LIGHT_0, LIGHT_0, normal, mirrored, sharpness) * reaching.x
        + lit(TO_LIGHT_1, LIGHT_1, normal, mirrored, sharpness) * reaching.y
        + lit(TO_LIGHT_2, LIGHT_2, normal, mirrored, sharpness) * reaching.z
        + lit(TO_LIGHT_3, LIGHT_3, normal, mirrored, sharpness) * reaching.w;
    let up = unpack_direction(SKY);
    var diffuse = light[0] + vec3f(0.16, 0.17, 0.19) + vec3f(0.06, 0.08, 0.11) * dot(normal, up);
    let horizon = clamp(dot(mirrored, up) * min(0.8 + 0.04 * sharpness, 4.0), -1.0, 1.0);
    var around = vec3f(0.36, 0.385, 0.43) + vec3f(0.26, 0.295, 0.35) * horizon;
    if HAS_ENVIRONMENT {
        diffuse = light[0] + sky[0];
        around = sky[1];
    }
    let grazing = (1.0 - facing) * (1.0 - facing);
    let metal = in.surface.w;
    let reflectance = in.paint.rgb * metal + (0.04 - 0.04 * metal + 0.3 * grazing * grazing);
    var body = diffuse * (1.0 - select(0.8, 1.0, HAS_ENVIRONMENT) * metal);
    if through.a > 0.0 {
        body = mix(body, through.rgb * max(1.0 - reflectance, vec3f()), through.a);
    }
    let color = in.paint.rgb * body + reflectance * (around + light[1] * min(0.5 * sharpness, 24.0));

    // What is too bright for one channel spills into the others, so highlights burn to white.
    let over = max(max(max(color.r, color.g), color.b) - 1.0, 0.0);
    return to_target(min(color + 0.25 * over, vec3f(1.0)));
}

// The normal of the plane that a point moves in from pixel to pixel, on the side that is in front.
fn plane_normal(point: vec3f, front: bool) -> vec3f {
    return cross(unit_or_zero(dpdy(point)), unit_or_zero(dpdx(point))) * select(-1.0, 1.0, front);
}

// The part of a pixel that the edges of its triangle cover.
fn wire_coverage(barycentric: vec3f) -> f32 {
    let dx = dpdx(barycentric);
    let dy = dpdy(barycentric);
    let distance_px = barycentric * inverseSqrt(dx * dx + dy * dy + 1e-30);
    return saturate(0.45 * view.line_scale + 0.5 - min(min(distance_px.x, distance_px.y), distance_px.z));
}

// A colour for lines that shows on this paint.
fn ink_on(paint: vec3f) -> vec3f {
    return to_target(select(vec3f(0.004, 0.006, 0.012), vec3f(0.6), is_dark(paint)));
}
