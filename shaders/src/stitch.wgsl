// One invocation a patch: gives its ring the positions that its neighbours also have, bit for bit,
// and zips the ring to the interior. All zips follow the rule that `strips.wgsl` explains.

struct Ring {
    first: u32,
    size: u32,
    // Triangles are written downward from here, above the interior's strips.
    index_at: u32,
    clockwise: bool,
    collapsed_sides: u32,
}

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if index >= frame.job_count || jobs[index].strips == 0u {
        return;
    }
    let job = jobs[index];
    let p = load_patch(job.patch_at);
    let placement = load_placement(job.placement_at);
    if (p.flags & PATCH_CURVE) != 0u {
        let first = curves_start() + job.first_segment;
        jobs[index].first_segment = first;
        jobs[index].end_segment = curves_start() + job.end_segment;
        for (var k = 0u; k < job.end_segment - job.first_segment; k++) {
            let start = vertices[job.first_vertex + k];
            let end = vertices[job.first_vertex + k + 1u].position;
            segments[first + k] = Segment(start.position, start.surface & MATERIAL_BITS, end, 0u);
        }
        return;
    }
    let starts = weld(job, p, placement);
    if (frame.flags & FRAME_LISTS_BORDERS) != 0u {
        list_borders(job, p, placement, starts.w);
    }
    let list = list_start((job.strips & JOB_SECOND_LIST) != 0u);
    if list != 0u {
        jobs[index].first_index = list + job.first_index;
        jobs[index].end_index = list + job.end_index;
    }
    var ring = Ring(job.first_vertex, starts.w, list + job.end_index, is_clockwise(p, placement), (p.flags >> 4u) & 0xfu);
    if (job.strips & JOB_HAS_INTERIOR) != 0u {
        zip_to_interior(&ring, job);
    } else {
        // With one cell each way either direction meets the bound. A triangle is then zipped
        // towards its collapsed side, and anything else along its longer sides.
        let one_cell = widest_row(job) == 1u;
        let longer_u = 2u * (starts.x + starts.z - starts.y) >= starts.w;
        let prefers_u = (ring.collapsed_sides & 0xau) != 0u || (ring.collapsed_sides == 0u && longer_u);
        zip_across(&ring, starts.y, (job.strips & 0xffu) > 1u || (one_cell && prefers_u));
    }
}

// Returns how many of the ring's vertices come before sides 1, 2 and 3, and their total.
fn weld(job: Job, p: Patch, placement: Placement) -> vec4u {
    let uses = use_count(job.patch_at);
    let material = material_bits(p.flags, placement);
    let for_normals = normal_matrix(placement);
    var starts = vec4u();
    for (var i = 0u; i < uses; i++) {
        let edge_use = load_use(p, i);
        let at = job.first_vertex + starts.w;
        let corner = &slots[placement.first_slot + edge_use.corner];
        let position = bitcast<vec3f>(vec3u((*corner).a, (*corner).b, (*corner).c));
        let normal = for_normals * unpack_normal(load_corner(p, i).w);
        vertices[at] = Vertex(position, material | pack_normal(normal));
        ring_parameters[at] = edge_use.start;

        let level = edge_level(edge_use, placement);
        let step = (use_end(p, i, uses) - edge_use.start) / f32(level);
        let last_of_side = floor(edge_use.start) + 0.999999;
        let winner = slots[placement.first_slot + edge_use.edge].a;
        let opposed = ((winner & 1u) != 0u) != edge_use.reversed;
        for (var k = 1u; k < level; k++) {
            let source = (winner >> 1u) + select(k, level - k, opposed) - 1u;
            if source != at + k {
                vertices[at + k].position = vertices[source].position;
            }
            ring_parameters[at + k] = min(edge_use.start + f32(k) * step, last_of_side);
        }
        starts += select(vec4u(), vec4u(level), vec4f(edge_use.start) < vec4f(1.0, 2.0, 3.0, 4.0));
    }
    return starts;
}

// The winner of a border writes its segments, and the patch on the other side adds its normals.
fn list_borders(job: Job, p: Patch, placement: Placement, ring_size: u32) {
    let size_octaves = log2(placed_size(job.placement_at));
    let one_sided = select(0u, SEGMENT_ONE_SIDED, is_one_sided(p.flags, placement));
    let clockwise = is_clockwise(p, placement);
    let uses = use_count(job.patch_at);
    var passed = 0u;
    for (var i = 0u; i < uses; i++) {
        let edge_use = load_use(p, i);
        let level = edge_level(edge_use, placement);
        if edge_use.room != 0u {
            let edge = &slots[placement.first_slot + edge_use.edge];
            let wins = ((*edge).a >> 1u) == job.first_vertex + passed + 1u;
            let opposed = (((*edge).a & 1u) != 0u) != edge_use.reversed;
            let is_alone = (atomicLoad(&(*edge).level) & EDGE_HAS_OTHER_SIDE) == 0u;
            let first = jobs[(*edge).b].first_segment + (*edge).c;
            let marks = one_sided | pack_room(size_octaves + 1.0 - 0.5 * f32(edge_use.room));
            for (var k = 0u; k < level; k++) {
                let a = vertices[job.first_vertex + passed + k];
                let b = vertices[job.first_vertex + (passed + k + 1u) % ring_size];
                let normal = pack_normal(unit_or_zero(unpack_normal(a.surface)) + unit_or_zero(unpack_normal(b.surface)));
                let segment = &segments[first + select(k, level - 1u - k, opposed)];
                if wins {
                    (*segment).start = select(a.position, b.position, clockwise);
                    (*segment).left = (a.surface & MATERIAL_BITS) | normal;
                    (*segment).end = select(b.position, a.position, clockwise);
                }
                if !wins || is_alone {
                    (*segment).right = marks | select(normal, 0u, wins);
                }
            }
        }
        passed += level;
    }
}

// The ring's vertex and its parameter, for any `k` up to and including the ring's size.
fn ring_vertex(ring: Ring, k: u32) -> u32 {
    return ring.first + select(k, 0u, k == ring.size);
}

fn ring_parameter(ring: Ring, k: u32) -> f32 {
    return select(ring_parameters[ring_vertex(ring, k)], 4.0, k == ring.size);
}

fn is_collapsed(ring: Ring, side: u32) -> bool {
    return ((ring.collapsed_sides >> side) & 1u) != 0u;
}

fn emit(ring: ptr<function, Ring>, corners: vec3u, has_area: bool) {
    if has_area {
        (*ring).index_at -= 3u;
        write_triangle((*ring).index_at, corners, (*ring).clockwise);
    }
}

// Walks round the ring and round the outermost interior vertices together.
fn zip_to_interior(ring: ptr<function, Ring>, job: Job) {
    let last_row = job.first_row + (job.strips & 0xffu) - 2u;
    var outer = 0u;
    var low = 0.0;
    var inner = rows[job.first_row].first_vertex;
    for (var side = 0u; side < 4u; side++) {
        let along_v = (side & 1u) != 0u;
        let row_length = rows[select(job.first_row, last_row, side == 1u)].counts & 0xffu;
        let count = select(last_row + 1u - job.first_row, row_length, along_v);
        var passed = 1u;
        while low < f32(side + 1u) || passed < count {
            let high = ring_parameter(*ring, min(outer + 1u, (*ring).size));
            let outer_middle = 0.5 * (low + high) - f32(side);
            let take_outer = passed == count
                || (low < f32(side + 1u) && outer_middle * f32(count + 1u) <= f32(passed) + 0.5);
            var next = select(inner - 1u, inner + 1u, side == 1u);
            if !along_v && !take_outer {
                // Side 0 passes the first vertex of each row, side 2 the last.
                next = rows[select(last_row + 1u - passed, job.first_row + passed, side == 0u)].first_vertex - side / 2u;
            }
            let apex = select(next, ring_vertex(*ring, outer + 1u), take_outer);
            emit(ring, vec3u(inner, ring_vertex(*ring, outer), apex), !(take_outer && is_collapsed(*ring, side)));
            outer += u32(take_outer);
            low = select(low, high, take_outer);
            passed += u32(!take_outer);
            inner = select(next, inner, take_outer);
        }
    }
}

// With no interior, the two halves of the ring are zipped to each other, from corner 0 to corner 2.
fn zip_across(ring: ptr<function, Ring>, far_corner: u32, along_u: bool) {
    var right = 1u;
    var left = (*ring).size - 1u;
    var right_low = ring_parameter(*ring, right);
    var left_low = 4.0 - ring_parameter(*ring, left);
    let first = (*ring).first;
    emit(ring, first + vec3u(0u, right, left), ((*ring).collapsed_sides & 0x9u) == 0u);
    while right + 1u < far_corner || left - 1u > far_corner {
        let right_high = ring_parameter(*ring, right + 1u);
        let left_high = 4.0 - ring_parameter(*ring, left - 1u);
        // The right half runs along u and then v, the left half along v and then u.
        let skip = select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), along_u);
        let middles = 0.5 * vec2f(right_low + right_high, left_low + left_high);
        let progress = saturate(middles - skip);
        let take_right = left - 1u == far_corner || (right + 1u < far_corner && progress.x <= progress.y);
        emit(ring, first + vec3u(left, right, select(left - 1u, right + 1u, take_right)), true);
        right += u32(take_right);
        left -= u32(!take_right);
        right_low = select(right_low, right_high, take_right);
        left_low = select(left_high, left_low, take_right);
    }
    emit(ring, first + vec3u(left, right, far_corner), ((*ring).collapsed_sides & 0x6u) == 0u);
}
