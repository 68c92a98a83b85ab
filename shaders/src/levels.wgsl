// One invocation a patch: culls it, chooses its levels, and asks its edges for theirs.
//
// A triangle that spans du by dv of the domain is at most
//
//     (max(p, q) + doming min(p, q) + 2 B du dv) / 8,    p = A du²,  q = C dv²
//
// from the surface. The patches crate's `Bend` explains the coefficients.

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if index >= frame.job_count {
        return;
    }
    let batch = find_batch(index);
    var job = Job();
    job.patch_at = batch.y + (index - batch.x) * HEADER_TEXELS;
    job.placement_at = batch.z;
    let p = load_patch(job.patch_at);
    let placement = load_placement(job.placement_at);
    let center = placed_center(p, placement);
    let more = words(job.patch_at + 2u);

    let eye = local_eye(job.placement_at);
    let sight = p.center * eye.w - eye.xyz;
    let radius = length(p.half_size);
    let away = dot(normalize(unpack_normal(more.x)), sight);
    let one_sided = (p.flags & PATCH_CLOSED) != 0u
        && (placement.flags & PLACEMENT_SEEN_FROM_OUTSIDE) != 0u;
    let cone_sine = bitcast<f32>(more.y);
    let faces_away = one_sided && away > cone_sine * length(sight) + (1.0 + cone_sine) * radius * eye.w;
    var unseen = (p.flags & PATCH_UNSEEN) != 0u;
    for (var i = 0u; i < 5u; i++) {
        let plane = frame.planes[i];
        unseen |= dot(plane.xyz, center) + plane.w + reach(p, placement, plane.xyz) < 0.0;
    }
    if faces_away || (unseen && (frame.flags & FRAME_KEEPS_UNSEEN) == 0u) {
        jobs[index].strips = 0u;
        return;
    }

    // The host gives a piece the depth of its control hull, which is tighter than its box.
    let box_depth = dot(frame.forward, center) - reach(p, placement, frame.forward);
    let depth = max(box_depth, bitcast<f32>(more.z));
    let error = max(frame.error_per_depth * depth, frame.least_error) * placement.inverse_scale;
    choose_levels(&job, select(error, max(error, 0.1 * radius), unseen));
    let strips = job.strips;
    if select((away > 0.0), !one_sided, (frame.flags & FRAME_CULLS_BACKS) != 0u) {
        job.strips |= JOB_SECOND_LIST;
    }
    jobs[index] = job;

    let du = 1.0 / f32(strips);
    let ends = vec2f(vec2u(segments_between(job, 0.0, du), segments_between(job, 1.0 - du, 1.0)));
    let claim = claim_of(index);
    for (var i = 0u; i < more.w; i++) {
        let edge_use = load_use(p, i);
        atomicMax(&slots[placement.first_slot + edge_use.corner].claim, claim);
        let side = u32(edge_use.start);
        let side_level = select(f32(strips), select(ends.x, ends.y, side == 1u), (side & 1u) != 0u);
        let level = min(u32(ceil(side_level * edge_use.share - 1e-3)), MAX_LEVEL);
        if level > 1u {
            let edge = &slots[placement.first_slot + edge_use.edge];
            atomicMax(&(*edge).claim, claim);
            atomicMax(&(*edge).a, frame.stamp | level);
        }
    }
}

// A batch is a run of patches: its first job, its first patch's address, its placement's address.
fn find_batch(job: u32) -> vec4u {
    var low = 0u;
    var count = frame.batch_count;
    while count > 1u {
        let half = count / 2u;
        low += select(0u, half, words(frame.batches_at + low + half).x <= job);
        count -= half;
    }
    return words(frame.batches_at + low);
}

// How far the patch's box extends from its centre along a direction.
fn reach(p: Patch, placement: Placement, direction: vec3f) -> f32 {
    return dot(abs(direction * placement.linear), p.half_size);
}

fn choose_levels(job: ptr<function, Job>, error: f32) {
    let scale = 0.125 / error;
    let vv = floats((*job).patch_at + 3u) * scale;
    let rest = floats((*job).patch_at + 4u);
    let doming = rest.z;
    let bend = vec3f(rest.xy * scale, max(max(vv.x, vv.y), max(vv.z, vv.w)));

    // Unrounded, the fewest cells come with p = q. Where a level would be under 1, it is 1.
    let aspect = sqrt((bend.x + 0.1 * bend.y + 1e-6) / (bend.z + 0.1 * bend.y + 1e-6));
    let ideal = sqrt((0.5 * (1.0 + doming) * (bend.x / aspect + bend.z * aspect) + 2.0 * bend.y) / aspect);

    // Round the level along v both ways, and keep whichever makes fewer cells.
    let down = max(floor(ideal), 1.0);
    let u_down = segments_beside(bend, doming, down);
    let u_up = segments_beside(bend, doming, down + 1.0);
    let fits = bend.z < 0.99 * down * down;
    let strips = select(u_up, u_down, fits && u_down * down <= u_up * (down + 1.0));

    let p = bend.x / (strips * strips);
    let room = room_beside(p, doming);
    (*job).strips = u32(strips);
    (*job).twist = bend.y / (strips * room.y);
    (*job).bend = vv / room.x;
}

// When one of p and q is given: the most that the other could be, and that 2 B du dv could be.
// They share that room in proportion.
fn room_beside(p: f32, doming: f32) -> vec2f {
    return max(vec2f(min((1.0 - p) / max(doming, 1e-3), 1.0 - doming * p), 1.0 - p), vec2f(1e-4));
}

// The level along u that goes with a level along v.
fn segments_beside(bend: vec3f, doming: f32, v: f32) -> f32 {
    let room = room_beside(bend.z / (v * v), doming);
    return least_segments(bend.x / room.x, bend.y / (v * room.y));
}
