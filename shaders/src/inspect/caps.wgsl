// Closes the solids that the clipping planes cut.
//
// What the planes leave is convex, so a ray enters it once. From there on, each shell that it leaves
// adds 1 to its pixel and each that it enters takes 1 away: the sum is the winding number, the count
// of solids around the point of entry. The solids' numbers are summed with the same signs, so where
// the count is 1 they leave the number of that solid. Depths play no part, so faces that coincide
// do no harm.

// The count, and a number as three digits from -32 to 31. They stay exact in f16 for 64 layers.
@group(2) @binding(0) var windings: texture_2d<f32>;

const DIGIT_SHIFTS = vec3u(0u, 6u, 12u);
const OVERLAP_COLOR = vec3f(0.9, 0.012, 0.012);
const OVERLAP_HATCH_COLOR = vec3f(1.0, 0.75, 0.05);
const CONTACT_COLOR = vec3f(0.02);

struct Shell {
    @builtin(position) position: vec4f,
    // Only those that face the eye count.
    @location(0) beyond_planes: vec3f,
    @location(1) @interpolate(flat) digits: vec3f,
}

fn faces_eye(plane: u32) -> bool {
    return any(effects.cap_from_screen[plane][2] != vec4f());
}

@vertex
fn winding_vertex(@builtin(vertex_index) index: u32) -> Shell {
    let flags = tag_of(index).flags;
    if (flags & TAG_CAPPED) == 0u {
        return Shell();
    }
    let position = vertices[index].position;
    var clip = to_clip(position);
    // No far plane may take a part of a shell.
    clip.z = select(0.5, clip.z, view.pixel_slope > 0.0);
    let beyond = select(vec3f(-1.0), beyond_planes(position), vec3(faces_eye(0u), faces_eye(1u), faces_eye(2u)));
    return Shell(clip, beyond, vec3f((vec3u(flags >> TAG_SOLID_SHIFT) >> DIGIT_SHIFTS) & vec3u(63u)) - 32.0);
}

@fragment
fn winding_fragment(in: Shell, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    return vec4f(1.0, in.digits) * select(select(1.0, -1.0, front), 0.0, any(in.beyond_planes > vec3f()));
}

struct Cap {
    @builtin(position) position: vec4f,
    @location(0) point: vec4f,
    @location(1) @interpolate(flat) plane: u32,
}

// A plane's depth is affine on the screen, so one triangle gives every sample its own.
@vertex
fn cap_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) plane: u32) -> Cap {
    if !faces_eye(plane) {
        return Cap();
    }
    let at = vec4f(screen_corner(index), 1.0, 0.0);
    let depth = dot(effects.cap_from_screen[plane][3], at);
    // A tenth of a pixel nearer, to win over a face just below it.
    let nearer = 0.1 * (depth * view.pixel_slope + view.parallel_depth_per_px);
    return Cap(vec4f(at.xy, depth + nearer, 1.0), effects.cap_from_screen[plane] * at, plane);
}

fn winding_at(at: vec2f) -> vec4f {
    return round(textureLoad(windings, vec2u(clamp(at, vec2f(), view.size_px - 1.0)), 0));
}

// Whether an overlap is wider than the error of the triangles can explain.
fn is_true_overlap(at: vec2f) -> bool {
    var least = 2.0;
    for (var k = 0; k < 9; k++) {
        least = min(least, winding_at(at + effects.contact_px * vec2f(vec2i(k % 3, k / 3) - 1)).x);
    }
    return least >= 2.0;
}

fn hatch(at: vec2f, degrees: f32, spacing_px: f32) -> f32 {
    let period = spacing_px * view.line_scale;
    let across = vec2f(sin(radians(degrees)), cos(radians(degrees)));
    let distance_px = abs(fract(dot(at, across) / period) - 0.5) * period;
    return saturate(0.5 * view.line_scale + 0.5 - distance_px);
}

// Solids with successive numbers lean opposite ways, and the patterns repeat after thirty.
fn hatched(at: vec2f, solid: Tag) -> vec3f {
    let number = solid.flags >> TAG_SOLID_SHIFT;
    let degrees = array(45.0, 135.0, 30.0, 120.0, 60.0, 150.0)[number % 6u];
    let spacing_px = array(8.0, 11.0, 6.5, 13.0, 9.5)[number % 5u];
    let own = mix(color_of(solid), ACCENT, select(0.0, 0.7, (solid.flags & TAG_SELECTED) != 0u));
    // Paler than the part, so that dark lines show on any colour.
    return mix(own, vec3f(0.8), 0.2) * (1.0 - 0.72 * hatch(at, degrees, spacing_px));
}

@fragment
fn cap_fragment(in: Cap) -> @location(0) vec4f {
    let at = in.position.xy;
    let winding = winding_at(at);
    let others = vec3f(vec3u(in.plane) != vec3u(0u, 1u, 2u));
    if winding.x < 1.0 || any(heights_over_planes(in.point) * others > vec3f()) {
        discard;
    }
    let normal = view.clip_planes[in.plane].xyz;
    if SHOWS_NORMALS {
        let encoded = 0.5 * normal + 0.5;
        return vec4f(select(from_srgb(encoded), encoded, ENCODES_SRGB), 1.0);
    }
    var color = CONTACT_COLOR;
    if winding.x == 1.0 {
        let digits = vec3u(clamp(winding.yzw + 32.0, vec3f(), vec3f(63.0))) << DIGIT_SHIFTS;
        color = hatched(at, tags[min(effects.solids_at + (digits.x | digits.y | digits.z), arrayLength(&tags) - 1u)]);
    } else if is_true_overlap(at) {
        color = mix(OVERLAP_COLOR, OVERLAP_HATCH_COLOR, 0.6 * max(hatch(at, 45.0, 7.0), hatch(at, 135.0, 7.0)));
    }
    // Lit from the eye and a little from above, so that no cap is dark and each plane has its shade.
    let sky = dot(view.lighting_from_model * normal, unpack_direction(SKY));
    let light = 0.6 + 0.32 * dot(normal, towards_eye(in.point.xyz / in.point.w)) + 0.15 * sky;
    return vec4f(to_target(saturate(color * light)), 1.0);
}
