// One invocation a patch, once all edges have their levels: reserves its vertices and triangles,
// publishes the corners and edges that it won, and lists its rows. It leaves the geometry alone,
// so the previous frame's is still there to draw if this frame's turns out not to fit.

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if index >= frame.job_count || jobs[index].strips == 0u {
        return;
    }
    let job = jobs[index];
    let p = load_patch(job.patch_at);
    let placement = load_placement(job.placement_at);
    let uses = use_count(job.patch_at);
    let strips = job.strips & 0xffu;
    let du = 1.0 / f32(strips);
    let widest = widest_row(job);
    let is_curve = (p.flags & PATCH_CURVE) != 0u;
    let inner_rows = select(0u, strips - 1u, widest > 1u && !is_curve);

    var ring = select(0u, widest + 1u, is_curve);
    var row_count = inner_rows + u32(is_curve);
    for (var i = 0u; i < uses; i++) {
        let level = edge_level(load_use(p, i), placement);
        ring += level;
        row_count += u32(level > 1u);
    }
    let rows_before = atomicAdd(&counters.rows[degree_class(p)], row_count);
    let row_range = frame.row_ranges[degree_class(p)];
    let has_room = rows_before + row_count <= row_range.y;
    var row_at = row_range.x + rows_before;
    var inner = 0u;
    for (var i = 0u; i < inner_rows; i++) {
        let count = row_length(job, i + 1u, du);
        inner += count;
        if has_room {
            rows[row_at + i].counts = count;
        }
    }

    // By Euler's formula, less the triangle that each collapsed side would have.
    let triangles = select(ring + 2u * inner - 2u - countOneBits(p.flags & 0xf0u), 0u, is_curve);
    let second = (job.strips & JOB_SECOND_LIST) != 0u;
    let first_index = 3u * atomicAdd(&counters.triangles[u32(second)], triangles);
    let first_vertex = atomicAdd(&counters.vertices, ring + inner);
    atomicAdd(&counters.patches, 1u);
    jobs[index].strips = job.strips | select(0u, JOB_HAS_INTERIOR, inner_rows > 0u);
    jobs[index].first_vertex = first_vertex;
    jobs[index].first_row = row_at;
    jobs[index].first_index = first_index;
    jobs[index].end_index = first_index + 3u * triangles;
    if !has_room {
        return;
    }

    let clockwise = select(0u, ROW_CLOCKWISE, is_clockwise(p, placement));
    var row = Row(job.patch_at, job.placement_at, first_vertex + ring, 0u, 0.0, 0.0, 0.0, first_index);
    var count = rows[row_at].counts;
    for (var i = 1u; i <= inner_rows + u32(is_curve); i++) {
        let next = select(0u, rows[row_at + 1u].counts, i < inner_rows);
        row.counts = count | (next << 8u) | clockwise | select(0u, ROW_SECOND_LIST, second);
        row.across = f32(i) * du;
        row.step = 1.0 / f32(count + 1u);
        row.start = row.step;
        if is_curve {
            row = Row(job.patch_at, job.placement_at, first_vertex, ring, 0.0, 0.0, 1.0 / f32(widest), 0u);
        }
        rows[row_at] = row;
        row_at++;
        row.first_vertex += count;
        row.first_index += 3u * (count + next - 2u);
        count = next;
    }

    let center = placed_center(p, placement);
    let claim = claim_of(index);
    var segment_count = select(0u, widest, is_curve);
    row.first_vertex = first_vertex + 1u;
    for (var i = 0u; i < uses; i++) {
        let edge_use = load_use(p, i);
        let corner = &slots[placement.first_slot + edge_use.corner];
        if atomicLoad(&(*corner).claim) == claim {
            let local = bitcast<vec3f>(load_corner(p, i).xyz);
            let position = bitcast<vec3u>(center + placement.linear * local);
            (*corner).a = position.x;
            (*corner).b = position.y;
            (*corner).c = position.z;
        }
        let level = edge_level(edge_use, placement);
        let is_border = is_listed(edge_use);
        if level > 1u || is_border {
            let edge = &slots[placement.first_slot + edge_use.edge];
            if atomicLoad(&(*edge).claim) == claim {
                (*edge).a = 2u * row.first_vertex + u32(edge_use.reversed);
                if is_border {
                    // The winner gives up its claim, so that a patch that meets itself wins only once.
                    atomicStore(&(*edge).claim, frame.stamp);
                    (*edge).b = index;
                    (*edge).c = segment_count;
                    segment_count += level;
                }
            } else if is_border {
                atomicOr(&(*edge).level, EDGE_HAS_OTHER_SIDE);
            }
        }
        if level > 1u {
            // Each patch samples its own side, won or not, because it needs its own normals.
            let side = u32(edge_use.start);
            let end = use_end(p, i, uses);
            let backward = side >= 2u;
            row.counts = (level - 1u) | clockwise | select(0u, ROW_BACKWARD, backward)
                | select(0u, ROW_ALONG_U, (side & 1u) == 0u);
            row.across = f32(side == 1u || side == 2u);
            row.step = (end - edge_use.start) / f32(level);
            row.start = row.step + select(edge_use.start - f32(side), f32(side + 1u) - end, backward);
            rows[row_at] = row;
            row_at++;
        }
        row.first_vertex += level;
    }
    if segment_count > 0u {
        let first_segment = atomicAdd(&counters.segments[u32(is_curve)], segment_count);
        jobs[index].first_segment = first_segment;
        jobs[index].end_segment = first_segment + segment_count;
    }
}

// The vertices of an interior row, which serves the strips on both its sides.
fn row_length(job: Job, row: u32, du: f32) -> u32 {
    return max(segments_between(job, (f32(row) - ROW_REACH) * du, (f32(row) + ROW_REACH) * du), 2u) - 1u;
}
