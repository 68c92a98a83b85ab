// Draws the triangles.

fn project(vertex: Vertex) -> Fragment {
    let normal = unit_or_zero(unpack_normal(vertex.surface));
    let to_eye = select(view.back, -(vertex.position + commands.offset), view.pixel_slope > 0.0);
    var out = painted(vertex.surface, view.lighting_from_model * normal, view.lighting_from_model * to_eye);
    out.position = to_clip(vertex.position);
    return out;
}

@vertex
fn vertex(@location(0) position: vec3f, @location(1) surface: u32) -> Fragment {
    return project(Vertex(position, surface));
}

@fragment
fn fragment(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    return vec4f(shade(in, front), 1.0);
}

// WebGPU has no line polygon mode and no barycentric built-in. So for the wireframe each triangle
// reads its own corners, and the lines are painted on it, which also removes the hidden ones.
struct WireFragment {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(perspective, centroid) surface: vec4f,
    @location(1) to_eye: vec3f,
    @location(2) @interpolate(flat) paint: vec4f,
    @location(3) barycentric: vec3f,
}

@vertex
fn wire_vertex(@builtin(vertex_index) index: u32) -> WireFragment {
    let out = project(vertices[indices[index]]);
    return WireFragment(out.position, out.surface, out.to_eye, out.paint, vec3f(vec3u(index % 3u) == vec3u(0u, 1u, 2u)));
}

@fragment
fn wire_fragment(in: WireFragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let coverage = wire_coverage(in.barycentric);
    let color = shade(Fragment(in.position, in.surface, in.to_eye, in.paint), front);
    return vec4f(mix(color, ink_on(in.paint.rgb), 0.8 * coverage), 1.0);
}
