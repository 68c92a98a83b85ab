// Keeps triangles that cannot show away from a software rasteriser, which sets them up one by one on
// a single thread. The picture is the same without it.
//
// `sift` passes on the triangles that face the eye and cover a pixel's centre, and marks those that
// face away. Once the first have been drawn, `rescue` passes on the marked ones that they do not hide.

struct Draw {
    count: atomic<u32>,
    instances: u32,
    first: u32,
    base_vertex: u32,
    first_instance: u32,
}

// The first list is of closed shells seen from outside, whose backs never show.
override CULLS_BACKS: bool;

@group(1) @binding(0) var<storage, read_write> draws: array<Draw, 2>;
@group(1) @binding(1) var<storage, read_write> sifted: array<u32>;
// For each invocation, one bit a triangle.
@group(1) @binding(2) var<storage, read_write> facing_away: array<u32>;
@group(2) @binding(0) var depths: texture_depth_2d;

// The rasteriser rounds corners to 1/256 of a pixel or coarser. This much doubt is left to it.
const DOUBT_PX = 1.0 / 48.0;
// Testing more pixels than this costs more than drawing the triangle.
const MOST_TESTED = 48.0;

struct Outline {
    // The corners in pixels, with pixel centres at whole numbers.
    x: vec3f,
    y: vec3f,
    // Positive if it faces the eye.
    area: f32,
    // The first and last pixel centres in its box.
    low: vec2f,
    high: vec2f,
    nearest: f32,
    crosses_near_plane: bool,
}

fn first_triangle(id: vec3u) -> u32 {
    return 32u * (id.y * (4096u * 64u) + id.x);
}

fn corners(triangle: u32) -> vec3u {
    let in_first = commands.pulled[0].x;
    let at = 3u * triangle + select(commands.pulled[1].z - in_first, 0u, 3u * triangle < in_first);
    return vec3u(indices[at], indices[at + 1u], indices[at + 2u]);
}

fn outline(triangle: u32) -> Outline {
    let v = corners(triangle);
    let a = to_clip(vertices[v.x].position);
    let b = to_clip(vertices[v.y].position);
    let c = to_clip(vertices[v.z].position);
    let w = vec3f(a.w, b.w, c.w);
    let z = vec3f(a.z, b.z, c.z);
    let inverse = 1.0 / w;
    let half = 0.5 * view.size_px;
    let x = (vec3f(a.x, b.x, c.x) * inverse + 1.0) * half.x - 0.5;
    let y = (1.0 - vec3f(a.y, b.y, c.y) * inverse) * half.y - 0.5;
    let low = ceil(vec2f(least(x), least(y)) - DOUBT_PX);
    let high = floor(DOUBT_PX - vec2f(least(-x), least(-y)));
    let area = (x.z - x.x) * (y.y - y.x) - (x.y - x.x) * (y.z - y.x);
    return Outline(x, y, area, max(low, vec2f()), min(high, view.size_px - 1.0), -least(-z * inverse), any(z > w));
}

fn least(v: vec3f) -> f32 {
    return min(min(v.x, v.y), v.z);
}

// How far each side's edge function could be off.
fn doubt(o: Outline) -> vec3f {
    return 2.0 * DOUBT_PX * (abs(o.x.yzx - o.x) + abs(o.y.yzx - o.y) + DOUBT_PX);
}

fn may_cover(o: Outline, pixel: vec2f) -> bool {
    let sides = (o.x.yzx - o.x) * (pixel.y - o.y) - (o.y.yzx - o.y) * (pixel.x - o.x);
    return all(sides <= doubt(o)) || all(sides >= -doubt(o));
}

@compute @workgroup_size(64)
fn sift(@builtin(global_invocation_id) id: vec3u) {
    let first = first_triangle(id);
    let total = (commands.pulled[0].x + commands.pulled[1].x) / 3u;
    var front = 0u;
    var back = 0u;
    for (var triangle = first; triangle < min(first + 32u, total); triangle++) {
        let o = outline(triangle);
        let is_large = any(o.high - o.low > vec2f(1.0));
        let shows = all(o.low <= o.high) && (is_large || may_cover(o, o.low) || may_cover(o, o.high)
            || may_cover(o, vec2f(o.low.x, o.high.y)) || may_cover(o, vec2f(o.high.x, o.low.y)));
        let faces_away = o.area < -dot(doubt(o), vec3f(0.5)) && !o.crosses_near_plane;
        let is_closed = CULLS_BACKS && 3u * triangle < commands.pulled[0].x;
        front |= u32((shows && !faces_away) || o.crosses_near_plane) << (triangle - first);
        back |= u32(shows && faces_away && !is_closed) << (triangle - first);
    }
    if first < total {
        facing_away[first / 32u] = back;
    }
    pass_on(first, front, 0u, 0u);
}

@compute @workgroup_size(64)
fn rescue(@builtin(global_invocation_id) id: vec3u) {
    let first = first_triangle(id);
    let drawn = atomicLoad(&draws[0].count);
    if first == 0u {
        draws[1].first = drawn;
    }
    if 3u * first >= commands.pulled[0].x + commands.pulled[1].x {
        return;
    }
    var kept = 0u;
    for (var left = facing_away[first / 32u]; left != 0u; left &= left - 1u) {
        let bit = firstTrailingBit(left);
        let o = outline(first + bit);
        let size = o.high - o.low + 1.0;
        var shows = size.x * size.y > MOST_TESTED;
        var pixel = o.low;
        while !shows && pixel.y <= o.high.y {
            shows = textureLoad(depths, vec2i(pixel), 0) <= o.nearest * 1.000001 && may_cover(o, pixel);
            pixel = select(pixel + vec2f(1.0, 0.0), vec2f(o.low.x, pixel.y + 1.0), pixel.x >= o.high.x);
        }
        kept |= u32(shows) << bit;
    }
    pass_on(first, kept, 1u, drawn);
}

// Appends the triangles whose bits are set to a draw's indices, which begin at `start`.
fn pass_on(first: u32, bits: u32, draw: u32, start: u32) {
    var at = start + atomicAdd(&draws[draw].count, 3u * countOneBits(bits));
    for (var left = bits; left != 0u; left &= left - 1u) {
        let v = corners(first + firstTrailingBit(left));
        sifted[at] = v.x;
        sifted[at + 1u] = v.y;
        sifted[at + 2u] = v.z;
        at += 3u;
    }
}
