// One invocation a cluster: passes over it if it is hidden, and else reserves its room in the buffers.

// A box that covers more tiles than this is seldom hidden, and slow to test.
const MOST_TILES = 1024u;
// Lines reach this far beyond their boxes, sideways and towards the eye.
const MARGIN_PX = 3.0;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if index >= frame.fetch_count {
        return;
    }
    let fetch = load_fetch(frame.fetches_at + index);
    let job = &jobs[frame.job_count + index];
    // If a branch on uniforms alone skipped most of the shader, lavapipe would compile it anew for their
    // values in every frame. Hence the product.
    let is_shown = (frame.flags & FRAME_HAS_OCCLUDERS) * fetch.count == 0u || !is_hidden(fetch);
    (*job).strips = u32(is_shown);
    if is_shown && fetch.vertex_count == 0u {
        (*job).first_segment = atomicAdd(&counters.segments[fetch.flags & FETCH_SECOND_LIST], fetch.count);
    } else if is_shown {
        (*job).first_vertex = atomicAdd(&counters.vertices, fetch.vertex_count);
        (*job).first_index = 3u * atomicAdd(&counters.triangles[fetch.flags & FETCH_SECOND_LIST], fetch.count);
        atomicAdd(&counters.kept_triangles, fetch.count);
    }
}

// Whether the cluster's box is behind the occluders in every tile that it touches: the test of Greene,
// Kass and Miller ("Hierarchical Z-buffer visibility", 1993), with one level.
fn is_hidden(fetch: Fetch) -> bool {
    let placement = load_placement(fetch.placement_at);
    let center = placed_point(pooled(fetch.cluster_at), placement, pivot_of(fetch));
    let half_size = bitcast<vec3f>(pooled(fetch.cluster_at + 1u).xyz);
    let middle = frame.clip_from_model * vec4f(center, 1.0);
    // In an off-centre view, the row that gives y leans along the line of sight.
    let upward = cross(transpose(frame.clip_from_model)[1].xyz, frame.forward);
    let pixel = 2.0 * middle.w / (frame.size_px.y * length(upward));
    let margin_px = select(0.5, MARGIN_PX, fetch.vertex_count == 0u);
    let nearer = frame.clip_from_model * vec4f(-frame.forward * pixel * margin_px, 0.0);
    var low = vec2f(1e30);
    var high = vec3f(-1e30);
    for (var k = 0u; k < 8u; k++) {
        let signs = 2.0 * vec3f((vec3u(k) >> vec3u(0u, 1u, 2u)) & vec3u(1u)) - 1.0;
        let clip = middle + frame.clip_from_model * vec4f(placement.linear * (signs * half_size), 0.0);
        let nearest = clip + nearer;
        if nearest.z > nearest.w {
            return false;
        }
        let at_px = (clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5) * frame.size_px;
        low = min(low, at_px);
        high = max(high, vec3f(at_px, nearest.z / nearest.w));
    }
    let first = vec2u(clamp(low - margin_px, vec2f(), frame.size_px - 1.0)) / OCCLUSION_TILE_PX;
    let size = vec2u(clamp(high.xy + margin_px, vec2f(), frame.size_px - 1.0)) / OCCLUSION_TILE_PX - first + 1u;
    var hidden = size.x * size.y <= MOST_TILES;
    for (var k = 0u; hidden && k < size.x * size.y; k++) {
        hidden = bitcast<f32>(textureLoad(tiles, first + vec2u(k % size.x, k / size.x), 0).x) > high.z;
    }
    return hidden;
}
