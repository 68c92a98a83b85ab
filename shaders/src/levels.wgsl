// One invocation a patch: culls it, chooses its levels, and asks its edges for theirs.
//
// A triangle that spans du by dv of the domain is at most (A du² + 2 B du dv + C dv²) / 8 from the
// surface, where A, B and C bound the second derivatives. The patches crate's `Bend` says which
// parts of those count.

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
    let last = words((*job).patch_at + 5u);
    let slide = bitcast<vec3f>(last.xyz) * scale;
    let veer = bitcast<vec2f>(vec2u(last.w << 16u, last.w & 0xffff0000u));
    let bend = vec3f(rest.xy * scale, max(max(vv.x, vv.y), max(vv.z, vv.w)));

    // Sliding along the surface leaves it only as far as the surface turns within a cell. Counting
    // it can only shrink the cells, so the turn of the first guess still holds after.
    let cell = 1.0 / balanced(bend);
    let turn = dot(rest.zw, cell);
    let turns = vec3f(max(turn, veer.x * cell.x), turn, max(turn, veer.y * cell.y));
    let extra = slide * min(0.25 * turns, vec3f(1.0));
    let total = bend + extra;

    // Round the level along v both ways, and keep whichever makes fewer cells.
    let ideal = balanced(total).y;
    let down = max(floor(ideal), 1.0);
    let u_down = segments_beside(total, down);
    let u_up = segments_beside(total, down + 1.0);
    let fits = total.z < 0.9 * down * down;
    let strips = select(u_up, u_down, fits && u_down * down <= u_up * (down + 1.0));

    let left = max(1.0 - total.x / (strips * strips), 1e-3);
    (*job).strips = u32(strips);
    (*job).twist = total.y / (strips * left);
    (*job).bend = (vv + extra.z) / left;
}

// The levels, not rounded and at least 1, that meet A/u² + 2B/uv + C/v² = 1 with the least product.
fn balanced(bend: vec3f) -> vec2f {
    let aspect = sqrt((bend.x + 0.1 * bend.y + 1e-6) / (bend.z + 0.1 * bend.y + 1e-6));
    let v = max(sqrt((bend.x / aspect + 2.0 * bend.y) / aspect + bend.z), 1.0);
    let left = max(1.0 - bend.z / (v * v), 0.25);
    let twist = bend.y / (v * left);
    return vec2f(max(twist + sqrt(twist * twist + bend.x / left), 1.0), v);
}

// The level along u that goes with a level along v.
fn segments_beside(bend: vec3f, v: f32) -> f32 {
    let left = max(1.0 - bend.z / (v * v), 1e-3);
    return least_segments(bend.x / left, bend.y / (v * left));
}
