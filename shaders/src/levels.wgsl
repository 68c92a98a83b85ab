// One invocation a patch: culls it, chooses its levels, and asks its edges for theirs.
//
// A triangle that spans du by dv of the domain is at most
//
//     (max(p, q) + doming min(p, q) + 2 B du dv) / 8,    p = A du²,  q = C dv²
//
// from the surface. The patches crate's `Bend` explains the coefficients.

// How far f32 may move a vertex, as a part of the size of the coordinates that it is made from.
const ROUNDING = 2e-7;
// The eye finds corners in a line far sooner than in shading, and its segments cost little.
const CURVE_ERROR_SHARE = 0.125;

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
    var depth = max(box_depth, bitcast<f32>(more.z));
    var leeway = vec4f(1.0);
    if !unseen && is_worth_measuring(job.patch_at, depth, dot(frame.forward, center), placement) {
        let ends = depths_along_u(p, placement, dot(frame.forward, center));
        // Where the line crosses the least depth between two knots, its chord must stay below both.
        let kink = select(0.0, abs(ends.y - ends.x) / 12.0, min(ends.x, ends.y) < depth);
        depth = max(depth, min(ends.x, ends.y));
        leeway = max((mix(ends.xxxx, ends.yyyy, vec4f(0.0, 1.0, 2.0, 3.0) / 3.0) - kink) / depth, leeway);
    }
    let allowed = max(frame.error_per_depth * depth, frame.least_error);
    var error = allowed * placement.inverse_scale;
    error -= min(ROUNDING * (radius + length(p.center)), 0.05 * error);
    error *= select(1.0, CURVE_ERROR_SHARE, (p.flags & PATCH_CURVE) != 0u);
    choose_levels(&job, select(error, max(error, 0.1 * radius), unseen), leeway);
    let strips = job.strips & 0xffu;
    if select((away > 0.0), !one_sided, (frame.flags & FRAME_CULLS_BACKS) != 0u) {
        job.strips |= JOB_SECOND_LIST;
    }
    jobs[index] = job;

    let span = select(ROW_REACH / f32(strips), 1.0, strips == 1u);
    let ends = vec2f(vec2u(segments_between(job, 0.0, span), segments_between(job, 1.0 - span, 1.0)));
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

// Whether a patch has so many triangles, at such different depths, that reading its net pays.
fn is_worth_measuring(patch_at: u32, depth: f32, center_depth: f32, placement: Placement) -> bool {
    let error = frame.error_per_depth * depth * placement.inverse_scale;
    return frame.error_per_depth * depth > frame.least_error && center_depth > 1.02 * depth && floats(patch_at + 4u).x > 64.0 * error;
}

// A linear function of u that the patch's depth is nowhere below, as its values at 0 and 1.
//
// It starts from the least depths of the first and the last row of the net. The weight times the
// depth less this function is a polynomial one degree higher, and the function is lowered until none
// of that polynomial's Bézier coefficients is negative.
fn depths_along_u(p: Patch, placement: Placement, center_depth: f32) -> vec2f {
    let order = DEGREES[degree_class(p) / 2u] + 1u;
    let forward = vec4f(frame.forward * placement.linear, 0.0);
    var ends = vec2f(1e30);
    for (var j = 0u; j < order; j++) {
        let first = floats(p.points_at + j);
        let last = floats(p.points_at + (order - 1u) * order + j);
        ends = min(ends, vec2f(dot(forward, first) / first.w, dot(forward, last) / last.w));
    }
    var lowered = 0.0;
    for (var j = 0u; j < order; j++) {
        var before = floats(p.points_at + j);
        for (var i = 1u; i < order; i++) {
            let point = floats(p.points_at + i * order + j);
            let t = f32(i) / f32(order);
            let shortfall = mix(ends.x * point.w - dot(forward, point), ends.y * before.w - dot(forward, before), t);
            lowered = max(lowered, shortfall / mix(point.w, before.w, t));
            before = point;
        }
    }
    return center_depth + ends - lowered;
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

fn sags(bend: f32, chord_sag: vec2u) -> Sags {
    return Sags(bend, bend * unpack4x8unorm(chord_sag.x) / (FEW * FEW), bend * unpack4x8unorm(chord_sag.y) / (MORE * MORE));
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

// `leeway` multiplies the error where u is 0, 1/3, 2/3 and 1.
fn choose_levels(job: ptr<function, Job>, error: f32, leeway: vec4f) {
    let scale = 0.125 / error;
    let vv = floats((*job).patch_at + 3u) * scale;
    let stored = words((*job).patch_at + 4u);
    let rest = bitcast<vec2f>(stored.xy);
    let chord_sag = words((*job).patch_at + 5u);
    let u = sags(rest.x * scale, chord_sag.xy);
    let v = sags(max(max(vv.x, vv.y), max(vv.z, vv.w)), chord_sag.zw);
    let twist = rest.y * scale;
    let domings = unpack4x8unorm(stored.z);
    let doming = max(max(domings.x, domings.y), max(domings.z, domings.w));

    // Unrounded, the fewest cells come with p = q.
    let aspect = sqrt((u.bend + 0.1 * twist + 1e-6) / (v.bend + 0.1 * twist + 1e-6));
    let ideal = sqrt((0.5 * (1.0 + doming) * (u.bend / aspect + v.bend * aspect) + 2.0 * twist) / aspect);

    // Round the level along v both ways, and keep whichever makes fewer cells.
    let up = min(floor(ideal) + 1.0, least_measured(v, 1.0 + doming, 0.0, 2.0 * twist / aspect));
    let down = max(up - 1.0, 1.0);
    let u_up = level_beside(u, room_beside(sag_at(v, up), doming), twist / up);
    let u_down = level_beside(u, room_beside(sag_at(v, down), doming), twist / down);
    let is_better = sag_at(v, down) < 0.99 && u_down * down <= u_up * up && u_down < f32(MAX_LEVEL);
    var strips = select(u_up, u_down, is_better);

    // Where rows differ in length, a few strips more or fewer may make fewer cells in all.
    if min(strips, up) > 3.0 && strips < f32(MAX_LEVEL) {
        let first = max(floor(0.8 * strips), 2.0);
        let last = min(strips + 2.0, f32(MAX_LEVEL));
        var fewest = 1e6;
        for (var level = first; level <= last; level += 1.0) {
            let p = sag_at(u, level);
            let room = room_beside(p, doming);
            let per_level = twist / (level * room.y);
            let most = least_measured(v, 1.0 / room.x, 2.0 * per_level, 0.0);
            // Neighbours likely stay near the even level, and an edge pays for the difference.
            let mismatch = abs(level - ideal * aspect);
            let cells = level * mean_length(bends_beside(p, vv, domings, leeway), per_level, most, level) + mismatch;
            if p < 0.99 && cells < fewest {
                fewest = cells;
                strips = level;
            }
        }
    }

    let room = room_beside(sag_at(u, strips), doming);
    (*job).twist = twist / (strips * room.y);
    let p = sag_at(u, strips);
    (*job).bend = bends_beside(p, vv, domings, leeway);
    (*job).strips = u32(strips) | (u32(least_measured(v, 1.0 / room.x, 2.0 * (*job).twist, 0.0)) << 16u);
    (*job).strips = u32(strips) | (segments_between(*job, 0.0, 1.0) << 16u);

    // Rows of other lengths make triangles of other shapes, so the error is known only with none.
    let widest = f32(widest_row(*job));
    let sag = vec2f(p, sag_at(v, widest));
    let used = max(sag.x, sag.y) + doming * min(sag.x, sag.y) + 2.0 * twist / (strips * widest);
    (*job).used_error = select(1.0, min(used, 1.0), strips == 1.0 || widest == 1.0);
}

// When one of p and q is given: the most that the other could be, and that 2 B du dv could be.
// They share that room in proportion.
fn room_beside(p: f32, doming: f32) -> vec2f {
    return max(vec2f(min((1.0 - p) / max(doming, 1e-3), 1.0 - doming * p), 1.0 - p), vec2f(1e-4));
}

// About the mean number of segments in a row, from twelve rows. It is huge if any has too many.
fn mean_length(bends: vec4f, twist: f32, most: f32, strips: f32) -> f32 {
    var sum = vec4f();
    for (var third = 0u; third < 3u; third++) {
        let change = bends[third + 1u] - bends[third];
        let bend = bends[third] + change * (FEW - 0.5) / 4.0 + abs(change) * 3.0 * ROW_REACH / strips;
        let lengths = ceil(twist + sqrt(twist * twist + min(bend, vec4f(max(bends[third], bends[third + 1u])))));
        sum += select(min(lengths, vec4f(most)), vec4f(1e9), lengths > vec4f(0.9 * f32(MAX_LEVEL)));
    }
    return dot(sum, vec4f(1.0 / 12.0));
}

// The bends along v, each over the first of those rooms.
fn bends_beside(p: f32, vv: vec4f, domings: vec4f, leeway: vec4f) -> vec4f {
    let per_room = 1.0 / max(min((leeway - p) / max(domings, vec4f(1e-3)), leeway - domings * p), vec4f(1e-4));
    // Where one factor rises and the other falls, their product bulges above its chord.
    let bulges = max((vv.xyz - vv.yzw) * (per_room.yzw - per_room.xyz), vec3f()) / 4.0;
    return vv * per_room + max(bulges.xxyz, bulges.xyzz);
}

// The level that fits in that room, where `twist` is B over the other direction's level.
fn level_beside(s: Sags, room: vec2f, twist: f32) -> f32 {
    let by_formula = least_segments(s.bend / room.x, twist / room.y);
    return min(by_formula, least_measured(s, 1.0 / room.x, 2.0 * twist / room.y, 0.0));
}
