// One invocation a row: zips it to the next interior row of its patch. Each triangle shares an edge
// with the one before, which suits the vertex cache. It also gives the row its shading normals, if
// the patch has any, which keeps that rare work out of the row kernels.

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    var index = invocation_index(id);
    var kind = 0u;
    while kind < CLASS_COUNT {
        let count = atomicLoad(&counters.rows[kind]);
        if index < count {
            break;
        }
        index -= count;
        kind++;
    }
    if kind == CLASS_COUNT {
        return;
    }
    let row = &rows[frame.row_ranges[kind].x + index];
    let normals_at = shading_normals_at((*row).patch_at);
    if normals_at != 0u {
        blend_normals(*row, words(normals_at));
    }
    let counts = (*row).counts;
    let near_count = counts & 0xffu;
    let far_count = (counts >> 8u) & 0xffu;
    if far_count == 0u {
        return;
    }

    // Of the two rows' next segments, take the one whose middle comes first. A triangle then spans
    // no more than the longer step, which is what the error bound assumes. The middles are
    // (i + 1.5) / (count + 1), compared in integers.
    var near = (*row).first_vertex;
    var far = near + near_count;
    let near_last = far - 1u;
    let far_last = far + far_count - 1u;
    var lead = 3 * (i32(near_count) - i32(far_count));
    var at = list_start((counts & ROW_SECOND_LIST) != 0u) + (*row).first_index;
    for (var left = near_count + far_count - 2u; left > 0u; left--) {
        let take_near = far == far_last || (near != near_last && lead >= 0);
        let apex = select(far, near, take_near) + 1u;
        write_triangle(at, vec3u(near, far, apex), (counts & ROW_CLOCKWISE) != 0u);
        at += 3u;
        near += u32(take_near);
        far += u32(!take_near);
        lead += 2 * select(i32(near_count) + 1, -i32(far_count) - 1, take_near);
    }
}

// Replaces the normals of a row by the bilinear blend of those at the patch's corners.
fn blend_normals(row: Row, packed: vec4u) {
    let corners = mat4x3f(with_length(packed.x), with_length(packed.y), with_length(packed.z), with_length(packed.w));
    let placed = normal_matrix(load_placement(row.placement_at)) * corners;
    let count = row.counts & 0xffu;
    for (var k = 0u; k < count; k++) {
        let along = row.start + f32(k) * row.step;
        let uv = select(vec2f(row.across, along), vec2f(along, row.across), (row.counts & ROW_ALONG_U) != 0u);
        let normal = mix(mix(placed[0], placed[1], uv.x), mix(placed[3], placed[2], uv.x), uv.y);
        let at = row.first_vertex + select(k, count - 1u - k, (row.counts & ROW_BACKWARD) != 0u);
        vertices[at].surface = (vertices[at].surface & MATERIAL_BITS) | pack_normal(normal);
    }
}

fn with_length(packed: u32) -> vec3f {
    return unit_or_zero(unpack_normal(packed)) * f32(packed >> 22u);
}
