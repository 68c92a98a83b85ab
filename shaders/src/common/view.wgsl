// What the drawing passes share.

struct View {
    // From the space of the tessellation passes. Depth is reversed.
    clip_from_model: mat4x4f,
    // To the axes in which the lights stand still.
    lighting_from_model: mat3x3f,
    // In a parallel view, the direction towards the eye. Otherwise zero: the eye is at the origin.
    back: vec3f,
    // Pixels for each unit of line width.
    line_scale: f32,
    size_px: vec2f,
    // The tangent of the angle that a pixel takes up. Zero in a parallel view.
    pixel_slope: f32,
    // In a parallel view, the depth value of a pixel's length. Otherwise zero.
    parallel_depth_per_px: f32,
    // What lies on the positive side of any is cut away. Their normals are of unit length, or zero.
    clip_planes: array<vec4f, 3>,
    // Marks the pixels of this frame's small triangles, as `tiles.wgsl` describes.
    pixel_stamp: u32,
    // Whether more than the large triangles reads the depth buffer.
    needs_depth: u32,
    // The pixels that a unit of length covers where w is 1.
    px_per_unit: f32,
    curve_half_width: f32,
    // That of curves with no material, and the luminance that others are darkened to.
    curve_color: vec3f,
    palest_curve: f32,
}

struct Material {
    color: vec3f,
    // Four 8-bit fractions: roughness, metalness, transmission, and (index of refraction - 1) / 2.55.
    finish: u32,
}

// Whether the target stores what it is given, so that the shader has to encode sRGB.
override ENCODES_SRGB: bool;
// Whether any vertex may have `NORMAL_FLAT`.
override HAS_FACETS = false;
// Whether there is any clipping plane.
override CLIPS = false;

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<uniform> commands: Commands;
@group(0) @binding(2) var<uniform> materials: array<Material, 1024>;
@group(0) @binding(3) var<storage> vertices: array<Vertex>;
@group(0) @binding(4) var<storage> indices: array<u32>;
@group(0) @binding(5) var<storage> segments: array<Segment>;

fn to_clip(position: vec3f) -> vec4f {
    return view.clip_from_model * vec4f(position + commands.offset, 1.0);
}

// For each clipping plane.
fn heights_over_planes(point: vec4f) -> vec3f {
    return point * mat3x4f(view.clip_planes[0], view.clip_planes[1], view.clip_planes[2]);
}

fn beyond_planes(position: vec3f) -> vec3f {
    return heights_over_planes(vec4f(position + commands.offset, 1.0));
}

// A corner of one triangle that covers the picture.
fn screen_corner(index: u32) -> vec2f {
    return 4.0 * vec2f(vec2u(index & 1u, index >> 1u)) - 1.0;
}

// Whether lines must be light to show on this paint.
fn is_dark(paint: vec3f) -> bool {
    return dot(paint, vec3f(0.2126, 0.7152, 0.0722)) < 0.1;
}

fn finish_of(surface: u32) -> vec4f {
    return unpack4x8unorm(materials[surface >> 22u].finish);
}

// Two square roots stand in for the power 1/2.4, to within half a step of 8 bits.
fn to_target(linear: vec3f) -> vec3f {
    if !ENCODES_SRGB {
        return linear;
    }
    let root = sqrt(linear);
    let curve = 0.83375 * root + 0.29811 * sqrt(root) - 0.05532 * linear - 0.07690;
    return select(curve, 12.92 * linear, linear < vec3f(0.0031308));
}

fn from_srgb(encoded: vec3f) -> vec3f {
    return select(pow((encoded + 0.055) / 1.055, vec3f(2.4)), encoded / 12.92, encoded < vec3f(0.04045));
}
