// Draws the triangles: two-sided, lit by a few distant lights and a sky.

override LIGHT_COUNT: u32;
// Shows the world normal instead of light.
override SHOWS_NORMALS: bool;

struct Fragment {
    @builtin(position) position: vec4f,
    // In view space.
    @location(0) normal: vec3f,
    @location(1) @interpolate(flat) color: vec3f,
    // The sharpness of highlights, and metalness.
    @location(2) @interpolate(flat) finish: vec2f,
}

fn project(vertex: Vertex) -> Fragment {
    let material = materials[vertex.surface >> 22u];
    let finish = unpack2x16unorm(material.finish);
    let alpha = max(finish.x * finish.x, 0.01);
    let normal = view.view_from_model * unit_or_zero(unpack_normal(vertex.surface));
    return Fragment(to_clip(vertex.position), normal, material.color, vec2f(0.5 / (alpha * alpha), finish.y));
}

fn shade(in: Fragment, front: bool) -> vec3f {
    let sight = (in.position.xy - 0.5 * view.size_px) * view.pixel_slope;
    let to_eye = normalize(vec3f(-sight.x, sight.y, 1.0));
    // Near an outline the true normal may face a little away, so the triangle decides there.
    var normal = unit_or_zero(in.normal);
    let toward = dot(normal, to_eye);
    let side = select(1.0, -1.0, toward < select(0.5, -0.5, front));
    normal *= side;
    if SHOWS_NORMALS {
        let encoded = 0.5 * (normal * view.view_from_model) + 0.5;
        return select(from_srgb(encoded), encoded, ENCODES_SRGB);
    }

    let facing = toward * side;
    let mirrored = 2.0 * facing * normal - to_eye;
    let sharpness = in.finish.x;
    var diffuse = mix(vec3f(0.10, 0.09, 0.08), vec3f(0.22, 0.25, 0.30), 0.5 + 0.5 * dot(normal, view.up));
    var glint = vec3f();
    for (var i = 0u; i < LIGHT_COUNT; i++) {
        let direction = view.light_directions[i].xyz;
        let light = view.light_colors[i].rgb * max(dot(normal, direction), 0.0);
        // The GGX lobe, written in the angle between the light and the mirrored line of sight.
        let spread = 1.0 + sharpness * (1.0 - dot(mirrored, direction));
        diffuse += light;
        glint += light * (1.0 / (spread * spread));
    }
    let sky = saturate(0.5 + dot(mirrored, view.up) * min(0.4 + 0.02 * sharpness, 2.0));
    let around = mix(vec3f(0.10, 0.09, 0.08), vec3f(0.62, 0.68, 0.78), sky);
    let grazing = (1.0 - facing) * (1.0 - facing);
    let metal = in.finish.y;
    let reflectance = mix(vec3f(0.04), in.color, metal) + 0.3 * grazing * grazing;
    let color = in.color * diffuse * (1.0 - 0.8 * metal) + reflectance * (around + glint * min(0.5 * sharpness, 24.0));

    // A shoulder that leaves colours below 0.75 as they are and rolls highlights off to white.
    let over = max(max(max(color.r, color.g), color.b) - 0.75, 0.0);
    let peak = 0.75 + over / (1.0 + 4.0 * over);
    let dimming = peak / (0.75 + over);
    return to_target(mix(vec3f(peak), color * dimming, dimming));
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
    @location(0) normal: vec3f,
    @location(1) @interpolate(flat) color: vec3f,
    @location(2) @interpolate(flat) finish: vec2f,
    @location(3) barycentric: vec3f,
}

@vertex
fn wire_vertex(@builtin(vertex_index) index: u32) -> WireFragment {
    let out = project(vertices[indices[index]]);
    return WireFragment(out.position, out.normal, out.color, out.finish, vec3f(vec3u(index % 3u) == vec3u(0u, 1u, 2u)));
}

@fragment
fn wire_fragment(in: WireFragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let dx = dpdx(in.barycentric);
    let dy = dpdy(in.barycentric);
    let distance_px = in.barycentric * inverseSqrt(dx * dx + dy * dy + 1e-30);
    let nearest = min(min(distance_px.x, distance_px.y), distance_px.z);
    let coverage = saturate(0.45 * view.line_scale + 0.5 - nearest);
    let color = shade(Fragment(in.position, in.normal, in.color, in.finish), front);
    let on_dark = dot(in.color, vec3f(0.2126, 0.7152, 0.0722)) < 0.04;
    let ink = to_target(select(vec3f(0.004, 0.006, 0.012), vec3f(0.6), on_dark));
    return vec4f(mix(color, ink, 0.8 * coverage), 1.0);
}
