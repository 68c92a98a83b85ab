// One invocation a row: zips it to the next interior row of its patch. Each triangle shares an edge
// with the one before, which suits the vertex cache.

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
    var at = (*row).first_index;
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
