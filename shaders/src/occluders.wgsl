// Places the largest kept triangles, and draws their depths. Their clusters are listed after the
// fetches, once for each run of triangles, with the first of those in place of the flags.

const OCCLUDER_RUN = 8u;

@group(0) @binding(1) var heap: texture_2d<u32>;
@group(0) @binding(2) var pool: texture_2d<u32>;
// In clip space.
@group(0) @binding(3) var<storage, read_write> corners: array<vec4f>;

// One invocation a triangle. A vertex shader could do this, but llvmpipe runs those on one thread.
@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if 3u * index >= arrayLength(&corners) {
        return;
    }
    let fetch = load_fetch(frame.fetches_at + frame.fetch_count + index / OCCLUDER_RUN);
    let placement = load_placement(fetch.placement_at);
    let pivot = pivot_of(fetch);
    // The triangles past a cluster's last have no area.
    let triangle = fetch.flags + index % OCCLUDER_RUN;
    let stored = select(vec3u(), stored_corners(fetch, triangle), triangle < fetch.count);
    let ordered = select(stored, stored.xzy, (placement.flags & PLACEMENT_MIRRORED) != 0u);
    for (var k = 0u; k < 3u; k++) {
        let position = placed_point(stored_point(fetch, ordered[k]), placement, pivot);
        corners[3u * index + k] = frame.clip_from_model * vec4f(position, 1.0);
    }
}

@vertex
fn vertex(@location(0) position: vec4f) -> @builtin(position) vec4f {
    return position;
}
