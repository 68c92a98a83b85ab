// One invocation a patch or a cluster, after the others and only when pixels need the true surface or
// their part: notes where each of its vertices came from. `inspect/surface.wgsl` reads the result.

@group(1) @binding(0) var<uniform> commands: Commands;
// The addresses of the patch and its placement, the parameters as two fractions, and the job above
// eight bits of level. A kept vertex has its fetch in place of a patch, and level 0.
@group(1) @binding(1) var<storage, read_write> origins: array<vec4u>;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if commands.fits != 0u && index < frame.fetch_count && jobs[frame.job_count + index].strips != 0u {
        let first = jobs[frame.job_count + index].first_vertex;
        for (var k = load_fetch(frame.fetches_at + index).vertex_count; k > 0u; k--) {
            origins[first + k - 1u] = vec4u(frame.fetches_at + index, 0u, 0u, (frame.job_count + index) << 8u);
        }
    }
    if commands.fits == 0u || index >= frame.job_count || jobs[index].strips == 0u {
        return;
    }
    let job = jobs[index];
    let p = load_patch(job.patch_at);
    let placement = load_placement(job.placement_at);
    let strips = job.strips & 0xffu;
    let job_and_level = (index << 8u) | max(strips, widest_row(job));

    var ring_end = job.first_vertex;
    for (var i = use_count(job.patch_at); i > 0u; i--) {
        ring_end += edge_level(load_use(p, i - 1u), placement);
    }
    for (var at = job.first_vertex; at < ring_end; at++) {
        let t = ring_parameters[at] - vec2f(0.0, 1.0);
        origins[at] = vec4u(job.patch_at, job.placement_at, pack2x16unorm(min(t, 3.0 - t)), job_and_level);
    }
    for (var i = select(0u, strips - 1u, (job.strips & JOB_HAS_INTERIOR) != 0u); i > 0u; i--) {
        let row = rows[job.first_row + i - 1u];
        for (var k = 0u; k < (row.counts & 0xffu); k++) {
            let uv = vec2f(row.across, row.start + f32(k) * row.step);
            origins[row.first_vertex + k] = vec4u(job.patch_at, job.placement_at, pack2x16unorm(uv), job_and_level);
        }
    }
}
