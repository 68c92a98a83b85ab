// More for `lines.wgsl` to draw: section curves, silhouettes, and what the host has placed.

const SECTION_HALF_WIDTH = 1.3;
const SECTION_COLOR = vec3f(1.0, 0.42, 0.03);
const CAP_OUTLINE_HALF_WIDTH = 0.7;
// The inner half is often hidden by the surface itself.
const SILHOUETTE_HALF_WIDTH = 0.95;

// A picture of normals has nothing but its plane's normal on a cap.
override OUTLINES_CAPS = true;

fn corners_at(index: u32) -> vec3u {
    let first = index - index % 3u;
    return vec3u(indices[first], indices[first + 1u], indices[first + 2u]);
}

fn changes_sign(values: vec3f) -> bool {
    return any(values > vec3f()) && !all(values > vec3f());
}

// The ends of the line in a triangle where a linear function is zero, from its values at the corners.
fn zero_line(corners: mat3x3f, values: vec3f) -> mat2x3f {
    let above = values > vec3f();
    // The corner that is alone on its side.
    let k = select(select(0u, 1u, above.x == above.z), 2u, above.x == above.y);
    let i = (k + 1u) % 3u;
    let j = (k + 2u) % 3u;
    return mat2x3f(
        mix(corners[k], corners[i], values[k] / (values[k] - values[i])),
        mix(corners[k], corners[j], values[k] / (values[k] - values[j])),
    );
}

// Runs over all triangles twice for each plane, once for each half of the rectangle where it cuts one.
@vertex
fn section_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Fragment {
    let at = corners_at(index);
    let corners = mat3x3f(vertices[at.x].position, vertices[at.y].position, vertices[at.z].position);
    let own = vec3f(vec3u(instance / 2u) == vec3u(0u, 1u, 2u));
    let beyond = own * mat3x3f(beyond_planes(corners[0]), beyond_planes(corners[1]), beyond_planes(corners[2]));
    if !changes_sign(beyond) {
        return Fragment(NOWHERE, vec2f(), vec4f());
    }
    let ends = zero_line(corners, beyond);
    let is_capped = (tag_of(at.x).flags & TAG_CAPPED) != 0u;
    let c = corner_within(
        ends[0],
        ends[1],
        beyond_planes(ends[0]) * (1.0 - own),
        beyond_planes(ends[1]) * (1.0 - own),
        3u * (instance % 2u) + index % 3u,
        select(SECTION_HALF_WIDTH, CAP_OUTLINE_HALF_WIDTH, is_capped),
    );
    return placed(c, 4.0, select(SECTION_COLOR, BORDER_COLOR, is_capped), f32(OUTLINES_CAPS || !is_capped));
}

fn facing_at(vertex: Vertex) -> f32 {
    let to_eye = select(view.back, -(vertex.position + commands.offset), view.pixel_slope > 0.0);
    return dot(unit_or_zero(unpack_normal(vertex.surface)), unit_or_zero(to_eye));
}

// At the cusp of a flat face, rounding can turn one normal over. That is no silhouette.
fn is_folded(a: Vertex, b: Vertex, c: Vertex) -> bool {
    let first = unit_or_zero(unpack_normal(a.surface));
    return min(dot(first, unit_or_zero(unpack_normal(b.surface))), dot(first, unit_or_zero(unpack_normal(c.surface)))) < -0.9;
}

// Likewise twice over all triangles. The line runs where the interpolated normal is square to the line
// of sight (Hertzmann and Zorin, 2000), so it is smooth and has no branches.
@vertex
fn silhouette_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) half: u32) -> Fragment {
    let at = corners_at(index);
    let a = vertices[at.x];
    let b = vertices[at.y];
    let c = vertices[at.z];
    let facing = vec3f(facing_at(a), facing_at(b), facing_at(c));
    // An apex and a facet have no normal.
    let has_normals = all((vec3u(a.surface, b.surface, c.surface) & vec3u(0x7ffu)) != vec3u());
    if !has_normals || !changes_sign(facing) || is_folded(a, b, c) {
        return Fragment(NOWHERE, vec2f(), vec4f());
    }
    let ends = zero_line(mat3x3f(a.position, b.position, c.position), facing);
    let corner = corner_of(ends[0], ends[1], 3u * half + index % 3u, SILHOUETTE_HALF_WIDTH);
    return placed(corner, 3.0, border_color(materials[a.surface >> 22u].color), 1.0);
}

struct Fill {
    @builtin(position) position: vec4f,
    @location(0) beyond_planes: vec3f,
    @location(1) @interpolate(flat) color: vec4f,
}

// A corner of a highlight, in clip space. The pipeline's depth bias adds what its slope needs.
@vertex
fn fill_vertex(@location(0) clip: vec4f, @location(1) beyond: vec3f, @location(2) color: vec4f) -> Fill {
    let nearer = 2.0 * (clip.z * view.pixel_slope + clip.w * view.parallel_depth_per_px);
    return Fill(clip + vec4f(0.0, 0.0, nearer, 0.0), beyond, vec4f(to_target(from_srgb(color.rgb)), color.a));
}

@fragment
fn fill_fragment(in: Fill) -> @location(0) vec4f {
    if any(in.beyond_planes > vec3f()) {
        discard;
    }
    return in.color;
}

// The ends are in clip space, the colour in sRGB, and the sizes a half width and a depth bias.
@vertex
fn stroke_vertex(
    @builtin(vertex_index) index: u32,
    @location(0) start: vec4f,
    @location(1) end: vec4f,
    @location(2) color: vec4f,
    @location(3) sizes_px: vec2f,
) -> Fragment {
    return placed(corner_between(start, end, index, sizes_px.x), sizes_px.y, from_srgb(color.rgb), 1.0);
}
