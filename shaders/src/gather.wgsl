// Eight invocations a cluster of kept triangles or segments: places it, and adds it to what the
// frame has tessellated. The tessellate crate's `cluster` module packs the clusters.
//
// Neighbouring clusters hold the same bits for the vertices that they share, and put them through
// the same arithmetic here, so they stay crack-free.

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id) / CLUSTER_LANES;
    let lane = id.x % CLUSTER_LANES;
    if index >= frame.fetch_count {
        return;
    }
    let fetch = load_fetch(frame.fetches_at + FETCH_TEXELS * index);
    let placement = load_placement(fetch.placement_at);
    let axes = Axes(placement, normal_matrix(placement), floats(fetch.placement_at + 4u).xyz);
    let mirrored = (placement.flags & PLACEMENT_MIRRORED) != 0u;
    if (fetch.flags & FETCH_SEGMENTS) != 0u {
        let one_sided = select(0u, SEGMENT_ONE_SIDED, is_one_sided(fetch.flags, placement));
        let octaves = -log2(placement.inverse_scale);
        for (var k = lane; k < fetch.count; k += CLUSTER_LANES) {
            let start = placed(pooled(fetch.cluster_at + 2u * k), axes);
            let stored = pooled(fetch.cluster_at + 2u * k + 1u);
            let end = placed(stored, axes);
            let room = select(0u, pack_room(room_octaves(stored.w) + octaves), (stored.w & ROOM_BITS) != 0u);
            segments[fetch.first + k] = Segment(
                select(start.position, end.position, mirrored),
                start.surface,
                select(end.position, start.position, mirrored),
                one_sided | room | (end.surface & ~MATERIAL_BITS),
            );
        }
        return;
    }
    for (var k = lane; k < fetch.vertex_count; k += CLUSTER_LANES) {
        vertices[fetch.first_vertex + k] = placed(pooled(fetch.cluster_at + k), axes);
    }
    let first_index = list_start((fetch.flags & FETCH_SECOND_LIST) != 0u) + fetch.first;
    for (var k = lane; k < fetch.count; k += CLUSTER_LANES) {
        let bytes = pooled(fetch.cluster_at + fetch.vertex_count + k / 4u)[k % 4u];
        let corners = (vec3u(bytes) >> vec3u(0u, 8u, 16u)) & vec3u(0xffu);
        write_triangle(first_index + 3u * k, fetch.first_vertex + corners, mirrored);
    }
}

fn pooled(at: u32) -> vec4u {
    return textureLoad(pool, texel_at(at), 0);
}

struct Axes {
    placement: Placement,
    for_normals: mat3x3f,
    // The point that the placement maps from. If it is near the eye, so are the smallest errors.
    pivot: vec3f,
}

fn placed(stored: vec4u, axes: Axes) -> Vertex {
    let position = axes.placement.linear * (bitcast<vec3f>(stored.xyz) - axes.pivot) + axes.placement.translation;
    let normal = select(pack_normal(axes.for_normals * unpack_normal(stored.w)), NORMAL_FLAT, is_flat(stored.w));
    return Vertex(position, material_bits(stored.w, axes.placement) | normal);
}
