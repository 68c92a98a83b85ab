// Shades what `splat.wgsl` has left in the pixels.
//
// Clearing and writing depths is a tenth of a frame, and often nothing reads them. Only the GPU knows
// if there are large triangles, so the host draws both with and without, and one of the two is empty.

// The material of everything, or -1 if there are several.
override ONLY_MATERIAL: i32;
// Whether `ink.wgsl` has run.
override HAS_INK: bool;

struct Boxes {
    large: u32,
    tiles: array<u32>,
}

@group(1) @binding(0) var<storage> pixels: array<u64>;
@group(1) @binding(1) var<storage> boxes: Boxes;

struct Tile {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) to_eye: vec3f,
    // Uniforms are cheaper to read here than for each pixel.
    @location(1) @interpolate(flat) lighting_x: vec3f,
    @location(2) @interpolate(flat) lighting_y: vec3f,
    @location(3) @interpolate(flat) lighting_z: vec3f,
    @location(4) @interpolate(flat) width_and_stamp: vec2u,
    @location(5) @interpolate(flat) only_paint: vec4f,
    @location(6) @interpolate(flat) only_metalness: f32,
}

struct Resolved {
    @location(0) color: vec4f,
    @builtin(frag_depth) depth: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Tile {
    return tile_corner(index, false);
}

@fragment
fn fragment(in: Tile) -> @location(0) vec4f {
    return resolve(in).color;
}

@vertex
fn deep_vertex(@builtin(vertex_index) index: u32) -> Tile {
    return tile_corner(index, true);
}

@fragment
fn deep_fragment(in: Tile) -> Resolved {
    return resolve(in);
}

// Draws the far plane where the large triangles will be.
@vertex
fn wipe_vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(to_ndc(box_corner(boxes.large, index) * picture_block_px(view.size_px)), 0.0, 1.0);
}

@fragment
fn wipe_fragment() -> @location(0) vec4f {
    return vec4f();
}

fn to_ndc(corner_px: vec2u) -> vec2f {
    return (2.0 * min(vec2f(corner_px), view.size_px) / view.size_px - 1.0) * vec2f(1.0, -1.0);
}

fn tile_corner(index: u32, writes_depth: bool) -> Tile {
    let tile = index / 6u;
    let across = tile_counts(view.size_px).x;
    let is_wanted = writes_depth == ((view.needs_depth | boxes.large) != 0u);
    let block = box_corner(select(0u, boxes.tiles[tile], is_wanted), index % 6u);
    let ndc = to_ndc(vec2u(tile % across, tile / across) * TILE_PX + block * BLOCK_PX);

    // The rows that give x, y and w are at right angles.
    let rows = transpose(view.clip_from_model);
    let sight = inverted(rows[0].xyz) * ndc.x + inverted(rows[1].xyz) * ndc.y + inverted(rows[3].xyz);
    let m = view.lighting_from_model;
    let to_eye = m * select(view.back, -sight, view.pixel_slope > 0.0);
    let only = painted(u32(max(ONLY_MATERIAL, 0)) << 22u, vec3f(), vec3f());
    let width_and_stamp = vec2u(u32(view.size_px.x), view.pixel_stamp);
    return Tile(vec4f(ndc, 0.0, 1.0), to_eye, m[0], m[1], m[2], width_and_stamp, only.paint, only.surface.w);
}

fn inverted(v: vec3f) -> vec3f {
    return v / max(dot(v, v), 1e-30);
}

fn resolve(in: Tile) -> Resolved {
    // llvmpipe loads one 64-bit word much faster than two halves.
    let word = pixels[pixel_index(floor(in.position.xy), in.width_and_stamp.x)];
    let pixel = vec2u(u32(word), u32(word >> 32u));
    if pixel.y < in.width_and_stamp.y {
        discard;
    }
    let normal = mat3x3f(in.lighting_x, in.lighting_y, in.lighting_z) * unpack_normal(pixel.x);
    var point = Fragment(vec4f(), vec4f(normal, in.only_metalness), in.to_eye, in.only_paint);
    if ONLY_MATERIAL < 0 {
        point = painted(pixel.x, normal, in.to_eye);
    }
    var color = shade(point, (pixel.y & 1u) != 0u);
    if HAS_INK {
        let ink = select(to_target(BORDER_COLOR), to_target(BORDER_COLOR_ON_DARK), is_dark(point.paint.rgb));
        color = mix(color, ink, select(0.0, unpack_ink(pixel.x), (pixel.y & PIXEL_INKED) != 0u));
    }
    return Resolved(vec4f(color, 1.0), unpack_depth(pixel.y));
}
