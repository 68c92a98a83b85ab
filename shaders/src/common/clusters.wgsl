// Kept triangles and segments. The tessellate crate's `cluster` module packs them, and each pass
// binds them as `pool`.

// A cluster, in one instance in one frame.
struct Fetch {
    // The address of its box, which its vertices or segments follow.
    cluster_at: u32,
    placement_at: u32,
    // Triangles, or segments if there are no vertices.
    count: u32,
    vertex_count: u32,
    // Where a patch has its flags: `PATCH_CLOSED`, and `FETCH_SECOND_LIST`, which curves have too.
    flags: u32,
}

const FETCH_SECOND_LIST = 1u;
const CLUSTER_BOX_TEXELS = 2u;

fn load_fetch(at: u32) -> Fetch {
    let w = words(at);
    return Fetch(w.x, w.y, w.z & 0xffu, w.z >> 8u, w.w);
}

fn pooled(at: u32) -> vec4u {
    return textureLoad(pool, texel_at(at), 0);
}

// A vertex, or an end of a segment.
fn stored_point(fetch: Fetch, index: u32) -> vec4u {
    return pooled(fetch.cluster_at + CLUSTER_BOX_TEXELS + index);
}

fn stored_corners(fetch: Fetch, triangle: u32) -> vec3u {
    let bytes = stored_point(fetch, fetch.vertex_count + triangle / 4u)[triangle % 4u];
    return (vec3u(bytes) >> vec3u(0u, 8u, 16u)) & vec3u(0xffu);
}

// A cluster's placement maps from this point. If it is near the eye, so are the smallest errors.
fn pivot_of(fetch: Fetch) -> vec3f {
    return floats(fetch.placement_at + 4u).xyz;
}

fn placed_point(stored: vec4u, placement: Placement, pivot: vec3f) -> vec3f {
    return placement.linear * (bitcast<vec3f>(stored.xyz) - pivot) + placement.translation;
}
