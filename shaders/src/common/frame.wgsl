// What the tessellation passes share. Their space has the world's axes, its origin at the eye and
// the model's diagonal as its unit, so f32 is at its most precise where the pixels are smallest.

const GROUP_SIZE = 64u;
const CLASS_COUNT = 16u;

struct Frame {
    // As the drawing passes have it. Depth is reversed.
    clip_from_model: mat4x4f,
    // A point is in view where dot(plane, (point, 1)) >= 0 for all five.
    planes: array<vec4f, 5>,
    forward: vec3f,
    // The allowed distance from the surface is max(error_per_depth * depth, least_error).
    error_per_depth: f32,
    // The previous frame's origin, seen from this one's.
    previous_origin: vec3f,
    least_error: f32,
    // Where each degree class's part of `rows` starts and how long it is, in x and y.
    row_ranges: array<vec4u, CLASS_COUNT>,
    vertex_capacity: u32,
    index_capacity: u32,
    segment_capacity: u32,
    // The frame's number, in the top 8 bits. See `Slot`.
    stamp: u32,
    batches_at: u32,
    batch_count: u32,
    job_count: u32,
    flags: u32,
    // The clusters of kept triangles that the frame copies. See `Fetch`.
    fetches_at: u32,
    fetch_count: u32,
    size_px: vec2f,
}

// The first index list holds the closed shells, and is drawn without back faces. Otherwise it holds
// the patches that face the eye, so that they hide the others before those are shaded.
const FRAME_CULLS_BACKS = 1u;
// Patches out of view are made coarse instead of culled.
const FRAME_KEEPS_UNSEEN = 2u;
// The borders of faces are listed as segments.
const FRAME_LISTS_BORDERS = 8u;
// The depths of the largest triangles have been drawn, and `tiles` has the farthest of each tile.
const FRAME_HAS_OCCLUDERS = 16u;
const OCCLUSION_TILE_PX = 4u;

// The invocations that copy one cluster.
const CLUSTER_LANES = 8u;

// What the frame needs. They keep counting past the capacities, so the host learns by how much.
struct Counters {
    vertices: atomic<u32>,
    // Of borders, and of curves.
    segments: array<atomic<u32>, 2>,
    // Two lists share the index buffer: the second starts where the first ends.
    triangles: array<atomic<u32>, 2>,
    rows: array<atomic<u32>, CLASS_COUNT>,
    patches: atomic<u32>,
    kept_triangles: atomic<u32>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<storage, read_write> counters: Counters;

// A dispatch has at most 65,535 groups a dimension, so long ones are folded into rows.
const GROUPS_PER_ROW = 4096u;

fn invocation_index(id: vec3u) -> u32 {
    return id.y * (GROUPS_PER_ROW * GROUP_SIZE) + id.x;
}
