// One invocation: turns the counters into indirect commands. If anything overflowed, the remaining
// passes get no work and the draws keep the previous geometry until the host has made room.

@group(0) @binding(2) var<storage, read_write> commands: Commands;

@compute @workgroup_size(1)
fn main() {
    let first = 3u * atomicLoad(&counters.triangles[0]);
    let second = 3u * atomicLoad(&counters.triangles[1]);
    let borders = atomicLoad(&counters.segments[0]);
    let curves = atomicLoad(&counters.segments[1]);
    var fits = atomicLoad(&counters.vertices) <= frame.vertex_capacity
        && first + second <= frame.index_capacity && borders + curves <= frame.segment_capacity;
    var all_rows = 0u;
    for (var i = 0u; i < CLASS_COUNT; i++) {
        let count = atomicLoad(&counters.rows[i]);
        fits &= count <= frame.row_ranges[i].y;
        all_rows += count;
    }

    let go = u32(fits);
    for (var i = 0u; i < CLASS_COUNT; i++) {
        commands.rows[i] = groups(go * atomicLoad(&counters.rows[i]));
    }
    commands.strips = groups(go * all_rows);
    commands.stitch = groups(go * frame.job_count);
    commands.gather = groups(go * frame.fetch_count * CLUSTER_LANES);
    commands.fits = go;
    commands.offset = select(commands.offset + frame.previous_origin, vec3f(), fits);
    if fits {
        commands.indexed[0] = vec4u(first, 1u, 0u, 0u);
        commands.indexed[2] = vec4u(second, 1u, first, 0u);
        commands.pulled = vec4u(first + second, 1u, 0u, 0u);
        commands.splat = groups(((first + second) / 3u + 31u) / 32u);
        commands.borders = vec4u(6u * borders, 1u, 0u, 0u);
        commands.hairlines = vec4u(2u * borders, 1u, 0u, 0u);
        commands.curves = vec4u(6u * curves, 1u, 0u, 0u);
        commands.ink = groups(borders);
    }
}

fn groups(invocations: u32) -> vec4u {
    let count = (invocations + GROUP_SIZE - 1u) / GROUP_SIZE;
    return vec4u(min(count, GROUPS_PER_ROW), (count + GROUPS_PER_ROW - 1u) / GROUPS_PER_ROW, 1u, 0u);
}
