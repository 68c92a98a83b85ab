// More kinds of line for `lines.wgsl`: the section curve, and strokes that the host has placed.

const SECTION_HALF_WIDTH = 1.3;
const SECTION_COLOR = vec3f(1.0, 0.42, 0.03);

// Runs over all triangles twice, once for each half of the rectangle where the plane cuts one.
@vertex
fn section_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) half: u32) -> Fragment {
    let first = index - index % 3u;
    var corners: array<vec4f, 3>;
    for (var k = 0u; k < 3u; k++) {
        let position = vertices[indices[first + k]].position;
        corners[k] = vec4f(position, beyond_plane(position));
    }
    let beyond = vec3f(corners[0].w, corners[1].w, corners[2].w) > vec3f();
    if all(beyond) || !any(beyond) {
        return Fragment(NOWHERE, vec2f(), vec4f());
    }
    // The corner that is alone on its side.
    let k = select(select(0u, 1u, beyond.x == beyond.z), 2u, beyond.x == beyond.y);
    let a = plane_crossing(corners[k], corners[(k + 1u) % 3u]);
    let b = plane_crossing(corners[k], corners[(k + 2u) % 3u]);
    return placed(corner_between(a, b, 3u * half + index % 3u, SECTION_HALF_WIDTH), 4.0, SECTION_COLOR, 1.0);
}

fn plane_crossing(a: vec4f, b: vec4f) -> vec4f {
    return to_clip(mix(a.xyz, b.xyz, a.w / (a.w - b.w)));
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
