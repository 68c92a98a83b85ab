// Draws the tessellated curves and the borders of faces as anti-aliased lines, six vertices a
// segment. The borders come first in the buffer.

const BORDER_HALF_WIDTH = 0.62;
// Where the corners go of what is not drawn. Outside the view they would have to be clipped.
const NOWHERE = vec4f(0.0, 0.0, 0.5, 1.0);

struct Fragment {
    @builtin(position) position: vec4f,
    // The distance from the axis, and the distance at which the line has faded out.
    @location(0) @interpolate(linear) from_axis_px: vec2f,
    @location(1) @interpolate(flat) color: vec4f,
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

fn corner_of(a: vec3f, b: vec3f, index: u32, half_width: f32) -> Corner {
    if CLIPS {
        return corner_within(a, b, beyond_planes(a), beyond_planes(b), index, half_width);
    }
    return corner_between(to_clip(a), to_clip(b), index, half_width);
}

// Of what the planes leave of a segment, given how far beyond them its ends are (Liang and Barsky).
fn corner_within(a: vec3f, b: vec3f, beyond_a: vec3f, beyond_b: vec3f, index: u32, half_width: f32) -> Corner {
    let crossings = beyond_a / select(beyond_a - beyond_b, vec3f(1.0), beyond_a == beyond_b);
    let entries = select(vec3f(), crossings, beyond_a > vec3f());
    let exits = select(vec3f(1.0), crossings, beyond_b > vec3f());
    let start = max(max(entries.x, entries.y), entries.z);
    let end = min(min(exits.x, exits.y), exits.z);
    var corner = corner_between(to_clip(mix(a, b, start)), to_clip(mix(a, b, end)), index, half_width);
    corner.is_seen &= start < end && all(min(beyond_a, beyond_b) <= vec3f());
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

// Segments overlap a little, which closes the outside of a bend.
fn overhang_px(c: Corner) -> f32 {
    return select(-0.3, 0.3, c.at_end);
}

fn placed(c: Corner, nearer_px: f32, color: vec3f, opacity: f32) -> Fragment {
    let offset_px = vec2f(-c.along.y, c.along.x) * c.from_axis_px + c.along * overhang_px(c);
    let depth = min(c.clip.z + nearer_px * depth_per_px(c.clip) * c.clip.w, c.clip.w);
    let position = vec4f(c.clip.xy + offset_px * 2.0 / view.size_px * c.clip.w, depth, c.clip.w);
    let from_axis = vec2f(c.from_axis_px, abs(c.from_axis_px));
    return Fragment(select(NOWHERE, position, c.is_seen && opacity > 0.0), from_axis, vec4f(to_target(color), opacity));
}

// A segment of a curve has round ends, so that bold ones join at any angle.
struct Capsule {
    @builtin(position) position: vec4f,
    // Along the segment from its start, and across it.
    @location(0) @interpolate(linear) offset_px: vec2f,
    @location(1) @interpolate(flat) color_and_length: vec4f,
}

@vertex
fn curve_vertex(@builtin(vertex_index) index: u32) -> Capsule {
    let segment = segments[(commands.borders.x + index) / 6u];
    let entry = segment.left >> 22u;
    let own = materials[entry].color;
    let color = select(own * min(view.palest_curve / dot(own, vec3f(0.2126, 0.7152, 0.0722)), 1.0), view.curve_color, entry == 0u);

    var c = corner_of(segment.start, segment.end, index, view.curve_half_width);
    let other = corner_of(segment.start, segment.end, u32(!c.at_end), 0.0).clip;
    let length_px = length(0.5 * (other.xy / other.w - c.clip.xy / c.clip.w) * view.size_px);
    let radius_px = abs(c.from_axis_px);
    let beyond_px = select(-radius_px, radius_px, c.at_end);
    c.clip += vec4f(c.along * (beyond_px - overhang_px(c)) * 2.0 / view.size_px * c.clip.w, 0.0, 0.0);
    // Nearer by more than its radius, so that a curve on a surface shows.
    let position = placed(c, 1.0 + radius_px, color, 1.0).position;
    let along_px = select(0.0, length_px, c.at_end) + beyond_px;
    return Capsule(position, vec2f(along_px, c.from_axis_px), vec4f(to_target(color), length_px));
}

@fragment
fn curve_fragment(in: Capsule) -> @location(0) vec4f {
    let nearest = vec2f(clamp(in.offset_px.x, 0.0, in.color_and_length.w), 0.0);
    // An end is a little narrower, or it would blend twice with the soft rim of the next segment.
    let radius_px = view.curve_half_width * view.line_scale - select(0.7, 0.0, nearest.x == in.offset_px.x);
    let inside_px = radius_px - distance(in.offset_px, nearest);
    return vec4f(in.color_and_length.rgb, saturate(inside_px + 0.5));
}

// An even bias large enough for steep faces would bring hidden borders through thin walls. So the
// rectangle is tilted to rest on the faces at its two sides, and then needs next to none.
@vertex
fn border_vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let segment = segments[index / 6u];
    if !may_show(segment) {
        return Fragment(NOWHERE, vec2f(), vec4f());
    }
    let c = corner_of(segment.start, segment.end, index, BORDER_HALF_WIDTH);
    let slopes = slopes_of(segment, c.clip, c.along);
    let tilt = select(slopes.y, slopes.x, c.from_axis_px > 0.0);
    let nearer_px = 0.5 + tilt * abs(c.from_axis_px) + slopes.z * overhang_px(c);
    return placed(c, nearer_px, border_color(materials[segment.left >> 22u].color), border_opacity(segment, c.clip));
}

// The same as lines of the rasteriser's own, one pixel wide, which cost a software one far less.
struct Hairline {
    @builtin(position) position: vec4f,
    // Where the axis is, in pixels.
    @location(0) @interpolate(linear) axis_px: vec2f,
    // The direction to its left, and how fast the depth grows that way and the other.
    @location(1) @interpolate(flat) tilts: vec4f,
    @location(2) @interpolate(flat) color: vec4f,
}

struct Inked {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@vertex
fn hairline_vertex(@builtin(vertex_index) index: u32) -> Hairline {
    let segment = segments[index / 2u];
    let c = corner_of(segment.start, segment.end, index % 2u, 0.0);
    let opacity = border_opacity(segment, c.clip);
    let per_px = depth_per_px(c.clip);
    let position = vec4f(c.clip.xy, min(c.clip.z + 0.5 * per_px * c.clip.w, c.clip.w), c.clip.w);
    return Hairline(
        select(NOWHERE, position, c.is_seen && may_show(segment)),
        (c.clip.xy / c.clip.w * vec2f(0.5, -0.5) + 0.5) * view.size_px,
        vec4f(-c.along.yx, slopes_of(segment, c.clip, c.along).xy * per_px),
        vec4f(to_target(border_color(materials[segment.left >> 22u].color)), opacity),
    );
}

@fragment
fn hairline_fragment(in: Hairline) -> Inked {
    let left_px = dot(in.position.xy - in.axis_px, in.tilts.xy);
    return Inked(in.color, in.position.z + select(in.tilts.w, in.tilts.z, left_px > 0.0) * abs(left_px));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    return vec4f(in.color.rgb, in.color.a * saturate(in.from_axis_px.y - abs(in.from_axis_px.x)));
}
