// Draws the tessellated curves and the borders of faces as anti-aliased lines, six vertices a
// segment. They share one list, and each entry point passes over what is the other's.

const CURVE_HALF_WIDTH = 1.1;
const BORDER_HALF_WIDTH = 0.62;
const BORDER_COLOR = vec3f(0.008, 0.009, 0.012);
// In pixels of depth for each pixel across. A face that is steeper is all but edge-on.
const STEEPEST = 6.0;

struct Fragment {
    @builtin(position) position: vec4f,
    // The distance from the axis, and the distance at which the line has faded out.
    @location(0) @interpolate(linear) from_axis_px: vec2f,
    @location(1) @interpolate(flat) color: vec3f,
}

// A corner of the rectangle that covers a segment.
struct Corner {
    at_end: bool,
    // The point of the axis that it is beside.
    clip: vec4f,
    along: vec2f,
    // Positive on the left.
    from_axis_px: f32,
    is_seen: bool,
}

fn corner_of(ends: vec2u, index: u32, half_width: f32) -> Corner {
    let a = vertices[ends.x].position;
    let b = vertices[ends.y].position;
    let beyond = vec2f(beyond_plane(a), beyond_plane(b));
    let cut = mix(a, b, beyond.x / (beyond.x - beyond.y));
    let start = to_clip(select(a, cut, beyond.x > 0.0));
    var corner = corner_between(start, to_clip(select(b, cut, beyond.y > 0.0)), index, half_width);
    corner.is_seen &= any(beyond <= vec2f());
    return corner;
}

// The ends are in clip space.
fn corner_between(start: vec4f, end: vec4f, index: u32, half_width: f32) -> Corner {
    var a = start;
    var b = end;

    // Clip at the near plane, where z = w, before anything is divided by w.
    let inside = vec2f(a.w - a.z, b.w - b.z);
    let crossing = mix(a, b, inside.x / (inside.x - inside.y));
    a = select(a, crossing, inside.x < 0.0);
    b = select(b, crossing, inside.y < 0.0);

    let corner = (0x312210u >> (4u * (index % 6u))) & 3u;
    let at_end = (corner & 1u) != 0u;
    let along = unit_or_zero(vec3f((b.xy / b.w - a.xy / a.w) * view.size_px, 0.0)).xy;
    let from_axis = select(-1.0, 1.0, corner >= 2u) * (half_width * view.line_scale + 0.5);
    return Corner(at_end, select(a, b, at_end), along, from_axis, any(inside >= vec2f()));
}

// The depth value of a pixel's length at a point.
fn depth_per_px(clip: vec4f) -> f32 {
    return clip.z / clip.w * view.pixel_slope + view.parallel_depth_per_px;
}

// Segments overlap a little, which closes the outside of a bend.
fn overhang_px(c: Corner) -> f32 {
    return select(-0.3, 0.3, c.at_end);
}

fn placed(c: Corner, nearer_px: f32, color: vec3f) -> Fragment {
    let offset_px = vec2f(-c.along.y, c.along.x) * c.from_axis_px + c.along * overhang_px(c);
    let depth = min(c.clip.z + nearer_px * depth_per_px(c.clip) * c.clip.w, c.clip.w);
    let position = vec4f(c.clip.xy + offset_px * 2.0 / view.size_px * c.clip.w, depth, c.clip.w);
    let from_axis = vec2f(c.from_axis_px, abs(c.from_axis_px));
    return Fragment(select(vec4f(), position, c.is_seen), from_axis, to_target(color));
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let ends = segments[index / 6u];
    if (ends.x & SEGMENT_FLAGS) != 0u {
        return Fragment();
    }
    // Two pixels nearer, so that a curve on a surface shows.
    let color = materials[vertices[ends.x].surface >> 22u].color;
    return placed(corner_of(ends, index, CURVE_HALF_WIDTH), 2.0, color);
}

// An even bias large enough for steep faces would bring hidden borders through thin walls. So the
// rectangle is tilted to rest on the faces at its two sides, and then needs next to none.
@vertex
fn border_vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let entry = segments[index / 6u];
    if (entry.x & SEGMENT_BORDER) == 0u {
        return Fragment();
    }
    let mask = vec2u(~SEGMENT_FLAGS);
    let c = corner_of(entry & mask, index, BORDER_HALF_WIDTH);
    let rises = max(rises_of(entry & mask, c), rises_of(segments[index / 6u + 1u] & mask, c));
    let own = select(rises.yx, rises.xy, c.from_axis_px > 0.0);
    // It must clear the ridge between two faces that fall away, too.
    let rise = select(own.x + max(-0.5 * (own.x + own.y), 0.0), own.x, own.y < -STEEPEST);
    let tilt = select(rise, -max(own.y, -STEEPEST), own.x < -STEEPEST);
    let tangent = motion(unit_or_zero(vertices[entry.y].position - vertices[entry.x & mask.x].position), c);
    let climb = clamp(tangent.z / max(tangent.x, 1e-20), -2.0 * STEEPEST, 2.0 * STEEPEST);
    return placed(c, 0.5 + tilt * abs(c.from_axis_px) + climb * overhang_px(c), BORDER_COLOR);
}

// How a step in space moves a point, in pixels: along the segment, to its left, and nearer.
fn motion(step: vec3f, c: Corner) -> vec3f {
    let d = view.clip_from_model * vec4f(step, 0.0);
    let moved = d.xyz - c.clip.xyz / c.clip.w * d.w;
    let px = 0.5 * moved.xy * view.size_px;
    return vec3f(dot(px, c.along), dot(px, vec2f(-c.along.y, c.along.x)), moved.z / depth_per_px(c.clip));
}

// How fast the face beside `ends` comes nearer, to the left of the segment and to its right. On the
// side where the face is not, the value is below -STEEPEST.
fn rises_of(ends: vec2u, c: Corner) -> vec2f {
    let a = vertices[ends.x];
    let b = vertices[ends.y];
    let direction = unit_or_zero(b.position - a.position);
    let tangent = motion(direction, c);
    let surface = select(a.surface, b.surface, c.at_end == (tangent.x > 0.0));
    let inward = motion(cross(unpack_normal(surface), direction), c);
    let across = inward * abs(tangent.x) - tangent * inward.x * sign(tangent.x);
    let rise = clamp(across.z / max(abs(across.y), 1e-20), -STEEPEST, STEEPEST);
    return select(vec2f(-2.0 * STEEPEST), vec2f(rise), vec2(across.y > 0.0, across.y <= 0.0));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    return vec4f(in.color, saturate(in.from_axis_px.y - abs(in.from_axis_px.x)));
}
