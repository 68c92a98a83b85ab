// Draws control nets, six vertices a stroke. A stroke with both ends at one point is a dot.

// 1 for the parts in front of the surfaces, less for those behind.
override OPACITY: f32;

const LINE_HALF_WIDTH = 0.55;
const DOT_RADIUS = 3.0;
const LINE_COLOR = vec3f(0.03, 0.28, 0.90);
const DOT_COLOR = vec3f(0.50, 0.78, 1.0);
const RIM_COLOR = vec3f(0.003, 0.02, 0.12);

struct Stroke {
    start: vec3f,
    end: vec3f,
}

@group(1) @binding(0) var<storage> strokes: array<Stroke>;

// The rows of an instance's transform, to the space of the tessellation passes.
struct Placement {
    @location(0) x: vec4f,
    @location(1) y: vec4f,
    @location(2) z: vec4f,
}

struct Fragment {
    @builtin(position) position: vec4f,
    // From the middle of a dot, or the axis of a line.
    @location(0) offset_px: vec2f,
    @location(1) @interpolate(flat) is_dot: u32,
}

fn placed(placement: Placement, point: vec3f) -> vec4f {
    let model = vec4f(point, 1.0) * mat3x4f(placement.x, placement.y, placement.z);
    return view.clip_from_model * vec4f(model, 1.0);
}

// Narrows a range of a stroke's parameter to where a linear function with these end values is positive.
fn narrowed(range: vec2f, start: f32, end: f32) -> vec2f {
    if start < 0.0 && end < 0.0 {
        return vec2f(1.0, 0.0);
    }
    let crossing = start / (start - end);
    return vec2f(select(range.x, max(range.x, crossing), start < 0.0), select(range.y, min(range.y, crossing), end < 0.0));
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, placement: Placement) -> Fragment {
    let stroke = strokes[index / 6u];
    let is_dot = all(stroke.start == stroke.end);
    let radius_px = select(LINE_HALF_WIDTH, DOT_RADIUS, is_dot) * view.line_scale + 0.5;
    let a = placed(placement, stroke.start);
    let b = placed(placement, stroke.end);

    // Clip at the near plane before anything is divided by w, and just outside the picture so that
    // screen coordinates stay small enough to be exact.
    var range = narrowed(vec2f(0.0, 1.0), a.w - a.z, b.w - b.z);
    let reach = 1.0 + 2.0 * radius_px / view.size_px;
    for (var side = 0u; side < 4u; side++) {
        let axis = side / 2u;
        let outward = f32(side % 2u) * 2.0 - 1.0;
        range = narrowed(range, reach[axis] * a.w - outward * a[axis], reach[axis] * b.w - outward * b[axis]);
    }
    if range.x > range.y {
        return Fragment(vec4f(2.0, 2.0, 0.0, 1.0), vec2f(), 0u);
    }
    let start = mix(a, b, range.x);
    let end = mix(a, b, range.y);

    let bits = (0x312210u >> (4u * (index % 6u))) & 3u;
    let corner = vec2f(vec2u(bits & 1u, bits >> 1u)) * 2.0 - 1.0;
    let offset_px = corner * vec2f(f32(is_dot), 1.0) * radius_px;
    let run = unit_or_zero(vec3f((end.xy / end.w - start.xy / start.w) * view.size_px, 0.0)).xy;
    let along = select(run, vec2f(1.0, 0.0), is_dot);
    let shift = (along * offset_px.x + vec2f(-along.y, along.x) * offset_px.y) * 2.0 / view.size_px;

    // A few pixels nearer, so that a surface does not cut into a stroke that lies on it.
    let lift_px = 2.0 + 2.0 * radius_px;
    let at = select(start, end, corner.x > 0.0);
    let depth = at.z / at.w * (1.0 + lift_px * view.pixel_slope) + lift_px * view.parallel_depth_per_px;
    return Fragment(vec4f(at.xy / at.w + shift, saturate(depth), 1.0), offset_px, u32(is_dot));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let is_dot = in.is_dot != 0u;
    let inside_px = select(LINE_HALF_WIDTH, DOT_RADIUS, is_dot) * view.line_scale - length(in.offset_px);
    // A dark rim keeps a dot clear on a light surface.
    let dot_color = mix(RIM_COLOR, DOT_COLOR, saturate(inside_px + 0.5 - 0.9 * view.line_scale));
    return vec4f(to_target(select(LINE_COLOR, dot_color, is_dot)), OPACITY * saturate(inside_px + 0.5));
}
