// How the border of a face is drawn, whichever pass rasterises it.

const BORDER_COLOR = vec3f(0.008, 0.009, 0.012);
const BORDER_COLOR_ON_DARK = vec3f(0.36, 0.38, 0.42);
// In pixels of depth for each pixel across. A face that is steeper is all but edge-on.
const STEEPEST = 6.0;
// Borders fade in between these rooms. With less, they would cover their faces and make a blob.
const LEAST_ROOM_PX = 2u;
const FULL_ROOM_PX = 6u;

fn border_color(paint: vec3f) -> vec3f {
    return select(BORDER_COLOR, BORDER_COLOR_ON_DARK, is_dark(paint));
}

// How much each of its faces is turned to the eye.
fn facing_of(segment: Segment) -> vec2f {
    let to_eye = unit_or_zero(select(view.back, -(segment.start + commands.offset), view.pixel_slope > 0.0));
    return vec2f(dot(unpack_normal(segment.left), to_eye), dot(unpack_normal(segment.right), to_eye));
}

// Whether it is not on the far side of a solid. A curved face may turn to the eye
// along the segment, hence the margin.
fn may_show(segment: Segment) -> bool {
    let facing = facing_of(segment);
    return !((segment.right & SEGMENT_ONE_SIDED) != 0u && max(facing.x, facing.y) < -0.1);
}

// At a point in clip space.
fn border_opacity(segment: Segment, clip: vec4f) -> f32 {
    let px_per_unit = view.px_per_unit / clip.w;
    let room_px = exp2(room_octaves(segment.right)) * px_per_unit / max(view.line_scale, 1.0);
    return smoothstep(f32(LEAST_ROOM_PX), f32(FULL_ROOM_PX), room_px);
}

// The depth value of a pixel's length at a point.
fn depth_per_px(clip: vec4f) -> f32 {
    return clip.z / clip.w * view.pixel_slope + view.parallel_depth_per_px;
}

// How fast a line that rests on the faces at a border comes nearer: to the left of it, to its right,
// and along it. `clip` is a point of it, and `along` its direction on the screen.
fn slopes_of(segment: Segment, clip: vec4f, along: vec2f) -> vec3f {
    let direction = unit_or_zero(segment.end - segment.start);
    let tangent = motion(direction, clip, along);
    let into_left = motion(cross(unpack_normal(segment.left), direction), clip, along);
    let into_right = motion(cross(direction, unpack_normal(segment.right)), clip, along);
    let rises = max(rises_of(into_left, tangent), rises_of(into_right, tangent));
    // It must clear the ridge between two faces that fall away, too.
    let ridge = max(-0.5 * (rises.x + rises.y), 0.0);
    let has_face = rises >= vec2f(-STEEPEST);
    let tilts = select(-max(rises.yx, vec2f(-STEEPEST)), select(rises, rises + ridge, has_face.yx), has_face);
    return vec3f(tilts, clamp(tangent.z / max(tangent.x, 1e-20), -2.0 * STEEPEST, 2.0 * STEEPEST));
}

// How a step in space moves a point, in pixels: along the segment, to its left, and nearer.
fn motion(step: vec3f, clip: vec4f, along: vec2f) -> vec3f {
    let d = view.clip_from_model * vec4f(step, 0.0);
    let moved = d.xyz - clip.xyz / clip.w * d.w;
    let px = 0.5 * moved.xy * view.size_px;
    return vec3f(dot(px, along), dot(px, vec2f(-along.y, along.x)), moved.z / depth_per_px(clip));
}

// How fast a face comes nearer, to the left of the segment and to its right. On a side where the
// face is not, the value is below -STEEPEST.
fn rises_of(inward: vec3f, tangent: vec3f) -> vec2f {
    let across = inward * abs(tangent.x) - tangent * inward.x * sign(tangent.x);
    let rise = clamp(across.z / max(abs(across.y), 1e-20), -STEEPEST, STEEPEST);
    return select(vec2f(-2.0 * STEEPEST), vec2f(rise), vec2(across.y > 0.0, across.y < 0.0));
}
