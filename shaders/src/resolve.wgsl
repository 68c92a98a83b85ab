// Shades what `splat.wgsl` has left in the pixels, and empties them for the next frame.

@group(1) @binding(0) var<storage, read_write> pixels: array<vec2u>;
@group(1) @binding(1) var<storage> touched_tiles: array<u32>;

struct Tile {
    @builtin(position) position: vec4f,
    @location(0) to_eye: vec3f,
    // Uniforms are cheaper to read here than for each pixel.
    @location(1) @interpolate(flat) lighting_x: vec4f,
    @location(2) @interpolate(flat) lighting_y: vec3f,
    @location(3) @interpolate(flat) lighting_z: vec3f,
}

// Two triangles a tile, with no area if nothing touched it.
@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Tile {
    let tile = index / 6u;
    let across = tile_counts(view.size_px).x;
    let corner = (vec2u(0x1au, 0x34u) >> vec2u(index % 6u)) & vec2u(touched_tiles[tile]);
    let at_px = min(vec2f((vec2u(tile % across, tile / across) + corner) * TILE_PX), view.size_px);
    let ndc = (2.0 * at_px / view.size_px - 1.0) * vec2f(1.0, -1.0);

    // The rows that give x, y and w are at right angles.
    let rows = transpose(view.clip_from_model);
    let sight = inverted(rows[0].xyz) * ndc.x + inverted(rows[1].xyz) * ndc.y + inverted(rows[3].xyz);
    let m = view.lighting_from_model;
    let to_eye = m * select(view.back, -sight, view.pixel_slope > 0.0);
    return Tile(vec4f(ndc, 0.0, 1.0), to_eye, vec4f(m[0], view.size_px.x), m[1], m[2]);
}

fn inverted(v: vec3f) -> vec3f {
    return v / max(dot(v, v), 1e-30);
}

struct Resolved {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn fragment(in: Tile) -> Resolved {
    let at = pixel_index(in.position.xy, in.lighting_x.w);
    let pixel = pixels[at];
    if pixel.y == 0u {
        discard;
    }
    pixels[at].y = 0u;
    let normal = mat3x3f(in.lighting_x.xyz, in.lighting_y, in.lighting_z) * unpack_normal(pixel.x);
    let color = shade(painted(pixel.x, normal, in.to_eye), (pixel.y & 1u) != 0u);
    return Resolved(vec4f(color, 1.0), bitcast<f32>(pixel.y));
}
