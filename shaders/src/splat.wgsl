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

// The depth, with its last bit set if the front shows, above a vertex's `surface`. No depth if empty.
@group(1) @binding(0) var<storage, read_write> pixels: array<atomic<u64>>;
@group(1) @binding(1) var<storage, read_write> touched_tiles: array<u32>;
@group(1) @binding(2) var<storage, read_write> large: Draw;
@group(1) @binding(3) var<storage, read_write> large_indices: array<u32>;

// The rasteriser rounds corners to 1/256 of a pixel. Triangles here are wider by more than that, so
// no pixel falls between the two kinds.
const OVERLAP_PX = 1.0 / 200.0;
// Above this area or width the rasteriser is faster.
const MOST_AREA_PX = 400.0;
const MOST_EXTENT_PX = 64.0;
// A workgroup takes this many rounds of 64 triangles.
const ROUNDS = 8u;

struct Triangle {
    // The corners, from the first pixel centre in the box.
    x: vec3f,
    y: vec3f,
    depth: vec3f,
    // Divided by w, so that they are linear on the screen.
    normals: mat3x3f,
    material: u32,
    front: bool,
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let in_first = commands.pulled[0].x / 3u;
    let gap = commands.pulled[1].z - commands.pulled[0].x;
    let first = (group.y * 4096u + group.x) * 64u * ROUNDS;
    let end = min(first + 64u * ROUNDS, in_first + commands.pulled[1].x / 3u);
    let clip_from_model = view.clip_from_model;
    let origin = to_clip(vec3f());
    let size_px = view.size_px;
    for (var index = first + lane; index < end; index += 64u) {
        let at = 3u * index + select(gap, 0u, index < in_first);
        let corners = vec3u(indices[at], indices[at + 1u], indices[at + 2u]);
        let a = vertices[corners.x];
        let b = vertices[corners.y];
        let c = vertices[corners.z];
        let clip = transpose(mat3x4f(
            clip_from_model * vec4f(a.position, 0.0) + origin,
            clip_from_model * vec4f(b.position, 0.0) + origin,
            clip_from_model * vec4f(c.position, 0.0) + origin,
        ));
        // Pixel centres are at whole numbers.
        let inverse_w = 1.0 / clip[3];
        let x = (clip[0] * inverse_w + 1.0) * (0.5 * size_px.x) - 0.5;
        let y = (1.0 - clip[1] * inverse_w) * (0.5 * size_px.y) - 0.5;
        let low = max(ceil(vec2f(least(x), least(y)) - OVERLAP_PX), vec2f());
        let high = min(floor(vec2f(most(x), most(y)) + OVERLAP_PX), size_px - 1.0);
        let area = 0.5 * ((x.z - x.x) * (y.y - y.x) - (x.y - x.x) * (y.z - y.x));
        let extent = max(most(x) - least(x), most(y) - least(y));

        let is_clipped = any(clip[2] > clip[3]);
        let is_large = abs(area) > MOST_AREA_PX || extent > MOST_EXTENT_PX;
        let is_hidden = any(low > high) || (CULLS_BACKS && index < in_first && area < -OVERLAP_PX * extent);
        if is_clipped || (is_large && !is_hidden) {
            let to = atomicAdd(&large.count, 3u);
            large_indices[to] = corners.x;
            large_indices[to + 1u] = corners.y;
            large_indices[to + 2u] = corners.z;
        } else if !is_hidden {
            let normals = mat3x3f(
                unit_or_zero(unpack_normal(a.surface)) * inverse_w.x,
                unit_or_zero(unpack_normal(b.surface)) * inverse_w.y,
                unit_or_zero(unpack_normal(c.surface)) * inverse_w.z,
            );
            let material = a.surface & 0xffc00000u;
            let triangle = Triangle(x - low.x, y - low.y, clip[2] * inverse_w, normals, material, area > 0.0);
            touch_tiles(vec2u(low) / TILE_PX, vec2u(high) / TILE_PX, tile_counts(size_px).x);
            fill(triangle, low, high - low, size_px.x);
        }
    }
}

fn least(v: vec3f) -> f32 {
    return min(min(v.x, v.y), v.z);
}

fn most(v: vec3f) -> f32 {
    return max(max(v.x, v.y), v.z);
}

fn touch_tiles(low: vec2u, high: vec2u, across: u32) {
    for (var tile = low; tile.y <= high.y; tile = select(vec2u(low.x, tile.y + 1u), tile + vec2u(1u, 0u), tile.x < high.x)) {
        touched_tiles[tile.y * across + tile.x] = 1u;
    }
}

// One loop takes the spans of all rows, so that invocations in step wait only for the largest area.
fn fill(t: Triangle, first: vec2f, last: vec2f, width: f32) {
    // Each corner's weight is per_x x + per_y y + at_origin.
    let facing = select(-1.0, 1.0, t.front);
    let per_x = facing * (t.y.zxy - t.y.yzx);
    let per_y = facing * (t.x.yzx - t.x.zxy);
    let at_origin = -per_x * t.x.yzx - per_y * t.y.yzx;
    let widened = at_origin + OVERLAP_PX * (abs(per_x) + abs(per_y));
    let to_crossing = -1.0 / per_x;

    var pixel = vec2f(0.0, -1.0);
    var span_end = -1.0;
    loop {
        let starts_row = pixel.x > span_end;
        pixel.y += f32(starts_row);
        let crossings = (per_y * pixel.y + widened) * to_crossing;
        let span_start = ceil(max(most(select(vec3f(), crossings, per_x > vec3f(1e-12))), 0.0));
        span_end = min(least(select(last.xxx, crossings, per_x < vec3f(-1e-12))), last.x);
        pixel.x = select(pixel.x, span_start, starts_row);
        if pixel.x <= span_end {
            let weights = max(per_x * pixel.x + per_y * pixel.y + at_origin, vec3f(1e-12));
            let depth = dot(weights, t.depth) / (weights.x + weights.y + weights.z);
            let above = (bitcast<u32>(depth) & ~1u) | u32(t.front);
            let below = t.material | pack_normal(t.normals * weights);
            atomicMax(&pixels[pixel_index(first + pixel, width)], (u64(above) << 32u) | u64(below));
        }
        pixel.x += 1.0;
        continuing {
            break if pixel.x > span_end && pixel.y >= last.y;
        }
    }
}
