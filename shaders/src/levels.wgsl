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
    let one_sided = is_one_sided(p.flags, placement);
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
    var error = max(frame.error_per_depth * depth, frame.least_error) * placement.inverse_scale;
    if (frame.flags & FRAME_KEEPS_ROUND) != 0u && cone_sine <= 1.0 {
        error = keeping_round(job.patch_at, cone_sine, error);
    }
    choose_levels(&job, select(error, max(error, 0.1 * radius), unseen));
    let strips = job.strips & 0xffu;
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
        if level > 1u || is_listed(edge_use) {
            let edge = &slots[placement.first_slot + edge_use.edge];
            atomicMax(&(*edge).claim, claim);
            atomicMax(&(*edge).level, frame.stamp | max(level, 1u));
        }
    }
}

// An error at which a segment turns by about 30° at most. The cone has a margin of 0.17.
fn keeping_round(patch_at: u32, cone_sine: f32, error: f32) -> f32 {
    let level = (asin(cone_sine) - 0.17) / 0.31;
    let vv = floats(patch_at + 3u);
    let bend = max(max(max(vv.x, vv.y), max(vv.z, vv.w)), floats(patch_at + 4u).x);
    return select(error, clamp(bend / (8.0 * level * level), 0.01 * error, error), level > 1.0);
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

// The p or q of one direction: by the formula at one segment, and as measured at one to eight.
struct Sags {
    bend: f32,
    few: vec4f,
    more: vec4f,
}

const FEW = vec4f(1.0, 2.0, 3.0, 4.0);
const MORE = FEW + 4.0;

fn sags(bend: f32, relief: vec2u) -> Sags {
    return Sags(bend, bend * unpack4x8unorm(relief.x) / (FEW * FEW), bend * unpack4x8unorm(relief.y) / (MORE * MORE));
}

fn sag_at(s: Sags, level: f32) -> f32 {
    let measured = dot(s.few, vec4f(FEW == vec4f(level))) + dot(s.more, vec4f(MORE == vec4f(level)));
    return select(measured, s.bend / (level * level), level > 8.0);
}

// The least measured level n with weight sag + per_level / n + per_square / n² <= 1, or the most.
fn least_measured(s: Sags, weight: f32, per_level: f32, per_square: f32) -> f32 {
    let none = vec4f(f32(MAX_LEVEL));
    let few = select(none, FEW, weight * s.few + (per_level + per_square / FEW) / FEW <= vec4f(1.0));
    let more = select(none, MORE, weight * s.more + (per_level + per_square / MORE) / MORE <= vec4f(1.0));
    let least = min(few, more);
    return min(min(least.x, least.y), min(least.z, least.w));
}

fn choose_levels(job: ptr<function, Job>, error: f32) {
    let scale = 0.125 / error;
    let vv = floats((*job).patch_at + 3u) * scale;
    let rest = floats((*job).patch_at + 4u);
    let relief = words((*job).patch_at + 5u);
    let u = sags(rest.x * scale, relief.xy);
    let v = sags(max(max(vv.x, vv.y), max(vv.z, vv.w)), relief.zw);
    let twist = rest.y * scale;
    let doming = rest.z;

    // Unrounded, the fewest cells come with p = q.
    let aspect = sqrt((u.bend + 0.1 * twist + 1e-6) / (v.bend + 0.1 * twist + 1e-6));
    let ideal = sqrt((0.5 * (1.0 + doming) * (u.bend / aspect + v.bend * aspect) + 2.0 * twist) / aspect);

    // Round the level along v both ways, and keep whichever makes fewer cells.
    let up = min(floor(ideal) + 1.0, least_measured(v, 1.0 + doming, 0.0, 2.0 * twist / aspect));
    let down = max(up - 1.0, 1.0);
    let u_up = level_beside(u, room_beside(sag_at(v, up), doming), twist / up);
    let u_down = level_beside(u, room_beside(sag_at(v, down), doming), twist / down);
    let is_better = sag_at(v, down) < 0.99 && u_down * down <= u_up * up && u_down < f32(MAX_LEVEL);
    let strips = select(u_up, u_down, is_better);

    let room = room_beside(sag_at(u, strips), doming);
    (*job).twist = twist / (strips * room.y);
    (*job).bend = vv / room.x;
    (*job).strips = u32(strips) | (u32(least_measured(v, 1.0 / room.x, 2.0 * (*job).twist, 0.0)) << 16u);

    // Rows of other lengths make triangles of other shapes, so the error is known only with none.
    let widest = f32(segments_between(*job, 0.0, 1.0));
    let sag = vec2f(sag_at(u, strips), sag_at(v, widest));
    let used = max(sag.x, sag.y) + doming * min(sag.x, sag.y) + 2.0 * twist / (strips * widest);
    (*job).used_error = select(1.0, min(used, 1.0), strips == 1.0 || widest == 1.0);
}

// When one of p and q is given: the most that the other could be, and that 2 B du dv could be.
// They share that room in proportion.
fn room_beside(p: f32, doming: f32) -> vec2f {
    return max(vec2f(min((1.0 - p) / max(doming, 1e-3), 1.0 - doming * p), 1.0 - p), vec2f(1e-4));
}

// The level that fits in that room, where `twist` is B over the other direction's level.
fn level_beside(s: Sags, room: vec2f, twist: f32) -> f32 {
    let by_formula = least_segments(s.bend / room.x, twist / room.y);
    return min(by_formula, least_measured(s, 1.0 / room.x, 2.0 * twist / room.y, 0.0));
}
