// Textures, and the environment. The render crate's `model/images.rs` and `model/environment.rs`
// lay them out.

// What a material wears.
struct Mapping {
    // Multiplies the coordinates by xy, and adds zw.
    transform: vec4f,
    // For the colour, the roughness, the metalness and the normals, 16 bits each: 0 for no image, or
    // else 1 more than the size class, above eight bits of layer.
    images: vec2u,
    normal_strength: f32,
    // A bit for each direction.
    clamped: u32,
}

// The side of the images of the first size class. Each further class doubles it.
const SMALLEST_IMAGE_PX = 256u;
// One over the alpha that the environment's first level suits. Each further level doubles alpha.
const SHARPEST_REFLECTION = 80u;
// Where the degrees of the texture coordinates lie in a header, above the axis of its cone.
const TEXTURE_SHIFT = 22u;

// The greatest anisotropy that is filtered.
const MOST_TAPS = 16u;

// A bit for each size class that has images, and for each of the four kinds that any material has.
override IMAGE_CLASSES = 0u;
override IMAGE_KINDS = 0u;
// Whether the environment stands in for the lights.
override IS_UNLIT = false;

@group(1) @binding(6) var<uniform> mappings: array<Mapping, 1024>;
@group(1) @binding(7) var image_sampler: sampler;
@group(1) @binding(8) var images_0: texture_2d_array<f32>;
@group(1) @binding(9) var images_1: texture_2d_array<f32>;
@group(1) @binding(10) var images_2: texture_2d_array<f32>;
@group(1) @binding(11) var images_3: texture_2d_array<f32>;
@group(1) @binding(12) var images_4: texture_2d_array<f32>;
@group(1) @binding(13) var images_5: texture_2d_array<f32>;
@group(1) @binding(14) var environment: texture_2d<f32>;
@group(1) @binding(15) var environment_sampler: sampler;

// A point of the plane, and its derivatives by two parameters.
struct Place {
    at: vec2f,
    dx: vec2f,
    dy: vec2f,
}

// The degrees of a patch's net of texture coordinates; zero if it has none.
fn texture_degrees(patch_at: u32) -> vec2u {
    return (vec2u(words(patch_at + 2u).x) >> vec2u(TEXTURE_SHIFT, TEXTURE_SHIFT + 4u)) & vec2u(15u);
}

// The texture coordinates at a patch's parameters, by Horner's rule as in `evaluate`.
fn texture_place(patch_at: u32, p: Patch, uv: vec2f) -> Place {
    let degrees = texture_degrees(patch_at);
    let order = DEGREES[degree_class(p) / 2u] + 1u;
    let first = p.points_at + order * order + u32(shading_normals_at(patch_at) != 0u);
    var sum = CurveJet();
    var u_weight = vec3f(1.0, 0.0, 0.0);
    for (var i = 0u; i <= degrees.x; i++) {
        var row = CurveJet();
        var v_weight = vec3f(1.0, 0.0, 0.0);
        for (var j = 0u; j <= degrees.y; j++) {
            let k = i * (degrees.y + 1u) + j;
            let pair = floats(first + k / 2u);
            row = horner_step(row, uv.y, v_weight, select(pair, pair.zwxy, k % 2u == 1u));
            v_weight = next_weight(v_weight, uv.y, j, degrees.y);
        }
        sum = horner_step(sum, uv.x, u_weight, vec4f(row.p.xy, row.d.xy));
        u_weight = next_weight(u_weight, uv.x, i, degrees.x);
    }
    return Place(sum.p.xy, sum.d.xy, sum.p.zw);
}

fn has_class(size_class: u32, wanted: u32) -> bool {
    return (IMAGE_CLASSES & (1u << wanted)) != 0u && size_class == wanted;
}

fn tap(size_class: u32, layer: u32, at: vec2f, level: f32) -> vec3f {
    var texel = vec4f();
    if has_class(size_class, 0u) {
        texel = textureSampleLevel(images_0, image_sampler, at, layer, level);
    } else if has_class(size_class, 1u) {
        texel = textureSampleLevel(images_1, image_sampler, at, layer, level);
    } else if has_class(size_class, 2u) {
        texel = textureSampleLevel(images_2, image_sampler, at, layer, level);
    } else if has_class(size_class, 3u) {
        texel = textureSampleLevel(images_3, image_sampler, at, layer, level);
    } else if has_class(size_class, 4u) {
        texel = textureSampleLevel(images_4, image_sampler, at, layer, level);
    } else if has_class(size_class, 5u) {
        texel = textureSampleLevel(images_5, image_sampler, at, layer, level);
    }
    return texel.rgb;
}

// `place` changes by the pixel. A material without this kind of image gets `otherwise`.
//
// Taps are spread along the longer side of the pixel's footprint. A sampler could do that, but
// llvmpipe's gives specks with explicit gradients, and would reach past the rim of a clamped image.
fn sample_image(mapping: Mapping, kind: u32, place: Place, otherwise: vec3f) -> vec3f {
    let code = (mapping.images[kind / 2u] >> (16u * (kind % 2u))) & 0xffffu;
    if (IMAGE_KINDS & (1u << kind)) == 0u || code == 0u {
        return otherwise;
    }
    let size_class = (code >> 8u) - 1u;
    let texel = 1.0 / f32(SMALLEST_IMAGE_PX << size_class);
    let sides = vec2f(length(place.dx), length(place.dy));
    let longer = select(place.dy, place.dx, sides.x > sides.y);
    let reach = max(max(sides.x, sides.y), texel);
    let area = abs(place.dx.x * place.dy.y - place.dx.y * place.dy.x);
    let count = clamp(u32(ceil(reach / max(area / reach, texel) - 0.1)), 1u, MOST_TAPS);
    let width = max(reach / f32(count), texel);
    let inset = vec2f(min(0.5 * width, 0.5));
    let is_clamped = (vec2u(mapping.clamped) & vec2u(1u, 2u)) != vec2u();
    var sum = vec3f();
    for (var k = 0u; k < count; k++) {
        let free = place.at + longer * ((f32(k) + 0.5) / f32(count) - 0.5);
        let at = select(free, clamp(free, inset, 1.0 - inset), is_clamped);
        sum += tap(size_class, code & 0xffu, vec2f(at.x, 1.0 - at.y), log2(width / texel));
    }
    return sum / f32(count);
}

// What a material's images make of it at one point.
struct Texel {
    // These two multiply the material's colour, and its roughness and metalness.
    color: vec3f,
    finish: vec2f,
    normal: vec3f,
}

// `steps` are the moves of the point to the next pixel across and down, and `normal` faces the eye.
fn texel_of(patch_at: u32, p: Patch, jet: Jet, surface: u32, steps: mat2x3f, normal: vec3f) -> Texel {
    let mapping = mappings[surface >> 22u];
    let own = texture_place(patch_at, p, jet.uv);
    // The dual basis of the tangents turns a move into a change of the parameters.
    let speeds = max(vec2f(length(jet.du), length(jet.dv)), vec2f(1e-18));
    let a = jet.du / speeds.x;
    let b = jet.dv / speeds.y;
    let area = max(1.0 - dot(a, b) * dot(a, b), 1e-6);
    let by_u = (a - dot(a, b) * b) / (area * speeds.x);
    let by_v = (b - dot(a, b) * a) / (area * speeds.y);
    let scale = mapping.transform.xy;
    let gradients = mat2x3f(
        scale.x * (own.dx.x * by_u + own.dy.x * by_v),
        scale.y * (own.dx.y * by_u + own.dy.y * by_v),
    );
    let place = Place(own.at * scale + mapping.transform.zw, steps[0] * gradients, steps[1] * gradients);

    var out = Texel(from_srgb(sample_image(mapping, 0u, place, vec3f(1.0))), vec2f(), normal);
    out.finish.x = sample_image(mapping, 1u, place, vec3f(1.0)).g;
    out.finish.y = sample_image(mapping, 2u, place, vec3f(1.0)).b;
    if (IMAGE_KINDS & 8u) != 0u {
        // As in MikkTSpace, the tangent runs along the image's rows and the frame is orthonormal.
        let up = unit_or_zero(gradients[1] - normal * dot(normal, gradients[1]));
        let right = cross(up, normal) * sign(dot(cross(up, normal), gradients[0]));
        let lean = 2.0 * sample_image(mapping, 3u, place, vec3f(0.5, 0.5, 1.0)) - 1.0;
        let across = mapping.normal_strength * (lean.x * right + lean.y * up);
        out.normal = normalize(across + max(lean.z, 0.01) * normal);
    }
    return out;
}

fn environment_towards(direction: vec3f, level: f32) -> vec3f {
    let d = effects.environment_from_model * direction;
    // WGSL promises nothing of `atan2` when an argument is 0.
    let flat = select(d.xy, vec2f(1e-9), abs(d.xy) < vec2f(1e-9));
    let at = vec2f(0.5 - atan2(flat.y, flat.x) / (2.0 * PI), acos(clamp(d.z, -1.0, 1.0)) / PI);
    return textureSampleLevel(environment, environment_sampler, at, level).rgb;
}

// The diffuse light and the reflection, as `shade_with` takes them. `sharpness` is 1 / (2 alpha²).
fn surroundings(point: vec3f, normal: vec3f, sharpness: f32) -> mat2x3f {
    if !HAS_ENVIRONMENT {
        return mat2x3f();
    }
    let mirrored = reflect(-towards_eye(point), normal);
    // What a pixel spans of the surroundings blurs them as roughness does.
    let alpha = max(inverseSqrt(2.0 * sharpness), 0.25 * length(fwidth(mirrored)));
    let last = f32(textureNumLevels(environment) - 1u);
    let level = clamp(log2(alpha * f32(SHARPEST_REFLECTION)), 0.0, last);
    return mat2x3f(environment_towards(normal, last), environment_towards(mirrored, level));
}
