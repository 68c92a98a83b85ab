// Draws the tessellated curves as anti-aliased lines, six vertices a segment.

const HALF_WIDTH = 1.1;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) from_axis_px: f32,
    @location(1) @interpolate(flat) color: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let ends = segments[index / 6u];
    let first = vertices[ends.x];
    var a = to_clip(first.position);
    var b = to_clip(vertices[ends.y].position);

    // Clip at the near plane, where z = w, before anything is divided by w.
    let inside = vec2f(a.w - a.z, b.w - b.z);
    let crossing = mix(a, b, inside.x / (inside.x - inside.y));
    a = select(a, crossing, inside.x < 0.0);
    b = select(b, crossing, inside.y < 0.0);

    let corner = (0x312210u >> (4u * (index % 6u))) & 3u;
    let at_b = (corner & 1u) != 0u;
    let along = unit_or_zero(vec3f((b.xy / b.w - a.xy / a.w) * view.size_px, 0.0)).xy;
    let from_axis = select(-1.0, 1.0, corner >= 2u) * (HALF_WIDTH * view.line_scale + 0.5);
    let offset_px = vec2f(-along.y, along.x) * from_axis + along * select(-0.3, 0.3, at_b);
    let end = select(a, b, at_b);
    // Two pixels nearer, so that a curve on a surface shows.
    let depth = end.z * (1.0 + 2.0 * view.pixel_slope) + view.parallel_depth_per_px * 2.0;
    let position = vec4f(end.xy + offset_px * 2.0 / view.size_px * end.w, min(depth, end.w), end.w);
    let color = to_target(materials[first.surface >> 22u].color);
    return Fragment(select(position, vec4f(), all(inside < vec2f())), from_axis, color);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    return vec4f(in.color, saturate(HALF_WIDTH * view.line_scale + 0.5 - abs(in.from_axis_px)));
}
