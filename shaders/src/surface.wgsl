// Draws the triangles.

fn project(vertex: Vertex) -> Fragment {
    let normal = unit_or_zero(unpack_normal(vertex.surface));
    let to_eye = select(view.back, -(vertex.position + commands.offset), view.pixel_slope > 0.0);
    var out = painted(vertex.surface, view.lighting_from_model * normal, view.lighting_from_model * to_eye);
    out.position = to_clip(vertex.position);
    // Derivatives need a value that is not taken at the centroid. So a flat triangle passes its
    // position in place of `to_eye`, that in place of the normal, and says so by a sign.
    if HAS_FACETS && is_flat(vertex.surface) {
        out.surface = vec4f(out.to_eye, out.surface.w);
        out.to_eye = view.lighting_from_model * vertex.position;
        out.paint.w = -out.paint.w;
    }
    return out;
}

fn shade_triangle(in: Fragment, front: bool) -> vec3f {
    var point = in;
    if HAS_FACETS {
        let is_facet = in.paint.w < 0.0;
        point.surface = vec4f(select(in.surface.xyz, plane_normal(in.to_eye, front), is_facet), in.surface.w);
        point.to_eye = select(in.to_eye, in.surface.xyz, is_facet);
        point.paint.w = abs(in.paint.w);
    }
    return shade(point, front);
}

@vertex
fn vertex(@location(0) position: vec3f, @location(1) surface: u32) -> Fragment {
    return project(Vertex(position, surface));
}

@fragment
fn fragment(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    return vec4f(shade_triangle(in, front), 1.0);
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
    let color = shade_triangle(Fragment(in.position, in.surface, in.to_eye, in.paint), front);
    return vec4f(mix(color, ink_on(in.paint.rgb), 0.8 * coverage), 1.0);
}
