// Eight invocations a cluster of kept triangles or segments: places it, and adds it to what the
// frame has tessellated.
//
// Neighbouring clusters hold the same bits for the vertices that they share, and put them through
// the same arithmetic here, so they stay crack-free.

struct Axes {
    placement: Placement,
    for_normals: mat3x3f,
    pivot: vec3f,
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id) / CLUSTER_LANES;
    let lane = id.x % CLUSTER_LANES;
    let job = &jobs[frame.job_count + index];
    if index >= frame.fetch_count || (*job).strips == 0u {
        return;
    }
    let fetch = load_fetch(frame.fetches_at + index);
    let placement = load_placement(fetch.placement_at);
    let axes = Axes(placement, normal_matrix(placement), pivot_of(fetch));
    let mirrored = (placement.flags & PLACEMENT_MIRRORED) != 0u;
    if fetch.vertex_count == 0u {
        let one_sided = select(0u, SEGMENT_ONE_SIDED, is_one_sided(fetch.flags, placement));
        let octaves = -log2(placement.inverse_scale);
        let is_curve = (fetch.flags & FETCH_SECOND_LIST) != 0u;
        let first = select(0u, curves_start(), is_curve) + (*job).first_segment;
        for (var k = lane; k < fetch.count; k += CLUSTER_LANES) {
            let start = placed(stored_point(fetch, 2u * k), axes);
            let stored = stored_point(fetch, 2u * k + 1u);
            let end = placed(stored, axes);
            let room = pack_room(room_octaves(stored.w) + octaves);
            segments[first + k] = Segment(
                select(start.position, end.position, mirrored),
                start.surface,
                select(end.position, start.position, mirrored),
                one_sided | room | (end.surface & ~MATERIAL_BITS),
            );
        }
        return;
    }
    let first_vertex = (*job).first_vertex;
    for (var k = lane; k < fetch.vertex_count; k += CLUSTER_LANES) {
        vertices[first_vertex + k] = placed(stored_point(fetch, k), axes);
    }
    let first_index = list_start((fetch.flags & FETCH_SECOND_LIST) != 0u) + (*job).first_index;
    for (var k = lane; k < fetch.count; k += CLUSTER_LANES) {
        write_triangle(first_index + 3u * k, first_vertex + stored_corners(fetch, k), mirrored);
    }
}

fn placed(stored: vec4u, axes: Axes) -> Vertex {
    let normal = select(pack_normal(axes.for_normals * unpack_normal(stored.w)), NORMAL_FLAT, is_flat(stored.w));
    return Vertex(placed_point(stored, axes.placement, axes.pivot), material_bits(stored.w, axes.placement) | normal);
}
