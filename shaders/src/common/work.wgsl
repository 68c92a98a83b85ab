// What the tessellation passes hand to each other.

// One patch of one instance in one frame. After the patches, each `Fetch` has a job too, with only
// `strips` (1, or zero if it is hidden) and its places in the buffers.
struct Job {
    patch_at: u32,
    placement_at: u32,
    // Segments along u in the low 8 bits, then `JOB_` flags, and from bit 16 on the segments along
    // v of the widest row. Zero for a culled patch.
    strips: u32,
    // The error left for the v direction: see `segments_between`.
    twist: f32,
    bend: vec4f,
    // The vertices of the ring come first, then those of the interior rows.
    first_vertex: u32,
    first_row: u32,
    // Until `stitch.wgsl`, these two count from the start of the job's list.
    first_index: u32,
    end_index: u32,
    // Those of a curve, or of the borders that it has won. Likewise.
    first_segment: u32,
    end_segment: u32,
    // The part of the allowed error that its triangles may have used.
    used_error: f32,
    padding: u32,
}

const JOB_SECOND_LIST = 0x100u;
const JOB_HAS_INTERIOR = 0x200u;
const MAX_LEVEL = 254u;

// Where the patches that meet at an edge or a corner agree on it. Of all that `claim` a slot, the
// job with the lowest number wins and computes its vertices, and the others copy their bits. The
// frame's stamp sits above each atomic value, so a stale slot loses to any new one and slots need
// no clearing.
//
//              a                                 b               c
//   edge       first vertex * 2 + reversed       a border's job  and its first segment among that job's
//   corner     x                                 y               z
struct Slot {
    claim: atomic<u32>,
    level: atomic<u32>,
    a: u32,
    b: u32,
    c: u32,
}

// Above the level of a border: a patch other than the winner is in view there.
const EDGE_HAS_OTHER_SIDE = 0x100u;

// An iso-curve of a patch, to be sampled at `start + k * step`.
struct Row {
    patch_at: u32,
    placement_at: u32,
    first_vertex: u32,
    // Vertex counts, of this row (bits 0 to 7) and the next (8 to 15), then `ROW_` flags.
    counts: u32,
    // The parameter that is the same all along the row.
    across: f32,
    start: f32,
    step: f32,
    // Where the strip between this row and the next goes.
    first_index: u32,
}

// The row runs along u, not v.
const ROW_ALONG_U = 0x10000u;
// Its vertices are stored last to first.
const ROW_BACKWARD = 0x20000u;
const ROW_CLOCKWISE = 0x40000u;
const ROW_SECOND_LIST = 0x80000u;

@group(0) @binding(2) var heap: texture_2d<u32>;
@group(0) @binding(3) var<storage, read_write> jobs: array<Job>;
@group(0) @binding(4) var<storage, read_write> slots: array<Slot>;
@group(0) @binding(5) var<storage, read_write> rows: array<Row>;
@group(0) @binding(6) var<storage, read_write> vertices: array<Vertex>;
@group(0) @binding(7) var<storage, read_write> indices: array<u32>;
// The ring parameter of each vertex that is on a ring.
@group(0) @binding(8) var<storage, read_write> ring_parameters: array<f32>;
@group(0) @binding(9) var<storage, read_write> segments: array<Segment>;
// The clusters that are kept between frames. It is addressed as the heap is.
@group(0) @binding(10) var pool: texture_2d<u32>;
@group(0) @binding(11) var tiles: texture_2d<u32>;

// The first index of a list. It is known once `allocate.wgsl` has run.
fn list_start(is_second: bool) -> u32 {
    return select(0u, 3u * atomicLoad(&counters.triangles[0]), is_second);
}

// The segments of curves follow those of borders.
fn curves_start() -> u32 {
    return atomicLoad(&counters.segments[0]);
}

fn is_listed(edge_use: Use) -> bool {
    return edge_use.room != 0u && (frame.flags & FRAME_LISTS_BORDERS) != 0u;
}

fn claim_of(job: u32) -> u32 {
    return frame.stamp | (0xffffffu - job);
}

fn edge_level(edge_use: Use, placement: Placement) -> u32 {
    let stamped = atomicLoad(&slots[placement.first_slot + edge_use.edge].level);
    return select(1u, stamped & 0xffu, stamped > frame.stamp && edge_use.share > 0.0);
}

// The least n with bend / n² + 2 twist / n <= 1.
fn least_segments(bend: f32, twist: f32) -> f32 {
    return clamp(ceil(twist + sqrt(twist * twist + bend)), 1.0, f32(MAX_LEVEL));
}

// A row's step must suit the bend this many strips to each side. Its triangles sag most along the
// row and half way across a strip, and the rest covers a bend that grows on the way.
const ROW_REACH = 0.52;

// How many segments along v the part of a patch between two values of u needs. `job.bend` is
// linear between its values at u = 0, 1/3, 2/3 and 1. WGSL may round each call its own way, so a
// count that two places must agree on is stored.
fn segments_between(job: Job, low: f32, high: f32) -> u32 {
    let knots = vec4f(0.0, 1.0, 2.0, 3.0);
    let at_low = dot(max(1.0 - abs(3.0 * low - knots), vec4f()), job.bend);
    let at_high = dot(max(1.0 - abs(3.0 * high - knots), vec4f()), job.bend);
    let inside = (knots.yz > vec2f(3.0 * low)) & (knots.yz < vec2f(3.0 * high));
    let between = select(vec2f(), job.bend.yz, inside);
    let bend = max(max(at_low, at_high), max(between.x, between.y));
    return min(u32(least_segments(bend, job.twist)), widest_row(job));
}

fn widest_row(job: Job) -> u32 {
    return job.strips >> 16u;
}

fn write_triangle(at: u32, corners: vec3u, clockwise: bool) {
    let ordered = select(corners, corners.xzy, clockwise);
    indices[at] = ordered.x;
    indices[at + 1u] = ordered.y;
    indices[at + 2u] = ordered.z;
}
