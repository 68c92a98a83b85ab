// The kernels that the row pass is measured against. They follow its source in one module, so they
// read the heap and pack vertices with the same code. `rivals.rs` adds the constants and `evaluate`.

// One invocation a vertex, which finds its patch and parameters from its index alone.
@compute @workgroup_size(GROUP_SIZE)
fn direct(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if index >= VERTEX_COUNT {
        return;
    }
    let p = load_patch(index / VERTICES_PER_PATCH * PATCH_STRIDE);
    let placement = load_placement(PLACEMENT_AT);
    let uv = grid_point(index % VERTICES_PER_PATCH);
    let s = evaluate(p.points_at, uv.x, uv.y);
    let local = projected(s[0]);
    let normal = cross(placement.linear * tangent(s[1], local), placement.linear * tangent(s[2], local));
    let position = placement.linear * (p.center + local) + placement.translation;
    vertices[index] = Vertex(position, material_bits(p.flags, placement) | pack_normal(normal));
}

fn grid_point(k: u32) -> vec2f {
    if !TRIANGULAR {
        return vec2f(vec2u(k / GRID, k % GRID) + 1u) / f32(GRID + 1u);
    }
    let from_tip = VERTICES_PER_PATCH - 1u - k;
    let count = u32(0.5 * sqrt(f32(8u * from_tip + 2u)) + 0.5);
    let along = count * (count + 1u) / 2u - from_tip;
    return vec2f(f32(GRID + 1u - count) / f32(GRID + 1u), f32(along) / f32(count + 1u));
}

// The same bytes, with nothing read or computed. Which order is faster depends on the adapter.
@compute @workgroup_size(GROUP_SIZE)
fn store_vertex(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if index < VERTEX_COUNT {
        vertices[index] = Vertex(vec3f(f32(index)), index);
    }
}

@compute @workgroup_size(GROUP_SIZE)
fn store_row(@builtin(global_invocation_id) id: vec3u) {
    let first = invocation_index(id) * GRID;
    if first < VERTEX_COUNT {
        for (var k = 0u; k < GRID; k++) {
            vertices[first + k] = Vertex(vec3f(f32(k)), first);
        }
    }
}
