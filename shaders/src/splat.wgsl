// Rasterises the small triangles, and passes the others on to the rasteriser proper.
//
// A rasteriser sets every triangle up on its own and shades whole blocks of pixels for it, which is
// most of a frame when triangles cover a few pixels each. Here a pixel only keeps its nearest depth,
// normal and material, as the maximum of one 64-bit word. `resolve.wgsl` then shades it once.

struct Draw {
    count: atomic<u32>,
    instances: u32,
    first: u32,
    base_vertex: u32,
    first_instance: u32,
}

// The first list is of closed shells seen from outside, whose backs never show.
override CULLS_BACKS: bool;

// The same buffer as `vertices`, in the wider words that llvmpipe loads faster.
@group(0) @binding(3) var<storage> vertex_words: array<vec2<u64>>;
@group(1) @binding(2) var<storage, read_write> large: Draw;
@group(1) @binding(3) var<storage, read_write> large_indices: array<u32>;

// The rasteriser rounds corners to 1/256 of a pixel. Triangles here are wider by more than that, so
// no pixel falls between the two kinds.
const OVERLAP_PX = 1.0 / 200.0;
// Above this area or width the rasteriser is faster.
const MOST_AREA_PX = 1200.0;
const MOST_EXTENT_PX = 128.0;
// Every eight invocations, which are one vector of a CPU, take this many neighbouring triangles:
// 32 each, a bit of a word for every one.
const RUN = 256u;

// A triangle on the screen, where pixel centres are at whole numbers.
struct Projected {
    corners: vec3u,
    vertices: array<Vertex, 3>,
    x: vec3f,
    y: vec3f,
    depths: vec3f,
    inverse_w: vec3f,
    // The first and the last pixel centre in its box.
    low: vec2f,
    high: vec2f,
    area: f32,
    is_clipped: bool,
    is_large: bool,
    is_seen: bool,
}

// What `project` needs, loaded once.
struct Camera {
    clip_from_model: mat4x4f,
    origin: vec4f,
    size_px: vec2f,
    // The number of triangles in the first list.
    in_first: u32,
}

struct Triangle {
    // The corners, from the first pixel centre in the box.
    x: vec3f,
    y: vec3f,
    // Negative if the back shows.
    area: f32,
    // Each corner's normal and depth, divided by w so that they are linear on the screen.
    values: mat3x4f,
    material: u32,
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    // A group takes a run from each eighth of the list. Costs vary along it, and llvmpipe gives each
    // thread a fixed range of groups.
    let eighth = commands.splat.x * commands.splat.y;
    let first = (lane / 8u * eighth + group.y * commands.splat.x + group.x) * RUN;
    let end = min(first + RUN, commands.pulled.x / 3u);
    let camera = Camera(view.clip_from_model, to_clip(vec3f()), view.size_px, commands.indexed[0].x / 3u);
    let size_px = camera.size_px;
    // Most triangles of a far model hold no pixel centre. Invocations in step would all wait for any
    // one that does, so those are picked out first.
    var seen = 0u;
    var bit = 1u;
    for (var index = first + lane % 8u; index < end; index += 8u) {
        seen |= select(0u, bit, project(index, camera).is_seen);
        bit <<= 1u;
    }
    var large_low = size_px;
    var large_high = vec2f(-1.0);
    for (; seen != 0u; seen &= seen - 1u) {
        let p = project(first + lane % 8u + 8u * firstTrailingBit(seen), camera);
        if p.is_clipped || p.is_large {
            let to = atomicAdd(&large.count, 3u);
            large_indices[to] = p.corners.x;
            large_indices[to + 1u] = p.corners.y;
            large_indices[to + 2u] = p.corners.z;
            large_low = select(min(large_low, p.low), vec2f(), p.is_clipped);
            large_high = select(max(large_high, p.high), size_px - 1.0, p.is_clipped);
        } else {
            let a = p.vertices[0];
            let b = p.vertices[1];
            let c = p.vertices[2];
            var normals = mat3x3f(unpack_normal(a.surface), unpack_normal(b.surface), unpack_normal(c.surface));
            if HAS_FACETS && is_flat(a.surface) {
                let own = cross(unit_or_zero(b.position - a.position), unit_or_zero(c.position - a.position));
                normals = mat3x3f(own, own, own);
            }
            let values = mat3x4f(
                vec4f(unit_or_zero(normals[0]), p.depths.x) * p.inverse_w.x,
                vec4f(unit_or_zero(normals[1]), p.depths.y) * p.inverse_w.y,
                vec4f(unit_or_zero(normals[2]), p.depths.z) * p.inverse_w.z,
            );
            let triangle = Triangle(p.x - p.low.x, p.y - p.low.y, p.area, values, a.surface & 0xffc00000u);
            touch_tiles(whole(p.low), whole(p.high), tile_counts(size_px).x);
            fill(triangle, p.low, p.high - p.low, u32(size_px.x));
        }
    }
    if large_high.x >= 0.0 {
        let block_px = picture_block_px(size_px);
        atomicOr(&boxes.large, pack_box(whole(large_low) / block_px, whole(large_high) / block_px));
    }
}

fn project(index: u32, camera: Camera) -> Projected {
    let at = 3u * index;
    let corners = vec3u(indices[at], indices[at + 1u], indices[at + 2u]);
    let a = load_vertex(corners.x);
    let b = load_vertex(corners.y);
    let c = load_vertex(corners.z);
    let clip = transpose(mat3x4f(
        camera.clip_from_model * vec4f(a.position, 0.0) + camera.origin,
        camera.clip_from_model * vec4f(b.position, 0.0) + camera.origin,
        camera.clip_from_model * vec4f(c.position, 0.0) + camera.origin,
    ));
    let inverse_w = 1.0 / clip[3];
    let x = (clip[0] * inverse_w + 1.0) * (0.5 * camera.size_px.x) - 0.5;
    let y = (1.0 - clip[1] * inverse_w) * (0.5 * camera.size_px.y) - 0.5;
    let low = max(ceil(vec2f(least(x), least(y)) - OVERLAP_PX), vec2f());
    let high = min(floor(vec2f(most(x), most(y)) + OVERLAP_PX), camera.size_px - 1.0);
    let area = 0.5 * ((x.z - x.x) * (y.y - y.x) - (x.y - x.x) * (y.z - y.x));
    let extent = max(most(x) - least(x), most(y) - least(y));

    let is_clipped = any(clip[2] > clip[3]);
    let is_large = abs(area) > MOST_AREA_PX || extent > MOST_EXTENT_PX;
    let is_hidden = any(low > high) || (CULLS_BACKS && index < camera.in_first && area < -OVERLAP_PX * extent);
    let is_seen = is_clipped || !is_hidden;
    return Projected(corners, array(a, b, c), x, y, clip[2], inverse_w, low, high, area, is_clipped, is_large, is_seen);
}

fn load_vertex(index: u32) -> Vertex {
    let words = vertex_words[index];
    let low = vec2u(words);
    let high = vec2u(words >> vec2u(32u));
    return Vertex(bitcast<vec3f>(vec3u(low.x, high.x, low.y)), high.y);
}

fn least(v: vec3f) -> f32 {
    return min(min(v.x, v.y), v.z);
}

fn most(v: vec3f) -> f32 {
    return max(max(v.x, v.y), v.z);
}

// One loop takes the spans of all rows, so that invocations in step wait only for the largest area.
fn fill(t: Triangle, first: vec2f, last: vec2f, width: u32) {
    // Each corner's weight is per_x x + per_y y + at_origin, over twice the area.
    let facing = select(-1.0, 1.0, t.area > 0.0);
    let per_x = facing * (t.y.zxy - t.y.yzx);
    let per_y = facing * (t.x.yzx - t.x.zxy);
    let at_origin = -per_x * t.x.yzx - per_y * t.y.yzx;
    let to_weights = mat3x2f(per_x.yz, per_y.yz, at_origin.yz) * (0.5 / max(abs(t.area), 1e-12));
    let changes = mat2x4f(t.values[1] - t.values[0], t.values[2] - t.values[0]);

    // Where each widened edge crosses a row, if it bounds the span on that side.
    let slope = -per_y / per_x;
    let crossing = -(at_origin + OVERLAP_PX * (abs(per_x) + abs(per_y))) / per_x;
    let is_left = per_x > vec3f(1e-12);
    let is_right = per_x < vec3f(-1e-12);
    let left = mat2x3f(select(vec3f(), slope, is_left), select(vec3f(), crossing, is_left));
    let right = mat2x3f(select(vec3f(), slope, is_right), select(last.xxx, crossing, is_right));
    let marks = view.pixel_stamp | u32(t.area > 0.0);

    var pixel = vec2f(0.0, -1.0);
    var span_end = -1.0;
    loop {
        let starts_row = pixel.x > span_end;
        pixel.y += f32(starts_row);
        // Compared as integers, floats skip the checks for NaN. Only negative ones are out of order.
        let starts = bitcast<vec3i>(left[0] * pixel.y + left[1]);
        let ends = bitcast<vec3i>(right[0] * pixel.y + right[1]);
        let span_start = ceil(bitcast<f32>(max(max(starts.x, starts.y), max(starts.z, 0))));
        span_end = bitcast<f32>(min(min(ends.x, ends.y), min(ends.z, bitcast<i32>(last.x))));
        pixel.x = select(pixel.x, span_start, starts_row);
        if pixel.x <= span_end {
            // A pixel just outside a sliver takes its values from within.
            let free = to_weights[0] * pixel.x + to_weights[1] * pixel.y + to_weights[2];
            let second = saturate(free.x);
            let value = t.values[0] + changes * vec2f(second, clamp(free.y, 0.0, 1.0 - second));
            let word = (u64(marks | pack_depth(value.w)) << 32u) | u64(t.material | pack_normal(value.xyz));
            // The `max` does as the `min` in `pixel_index`.
            atomicMax(&pixels[pixel_index(first + pixel, width)], max(word, 2lu));
        }
        pixel.x += 1.0;
        continuing {
            break if pixel.x > span_end && pixel.y >= last.y;
        }
    }
}
