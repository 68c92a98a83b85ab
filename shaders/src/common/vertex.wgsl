// A vertex is 16 bytes: a position, and a word with an octahedral normal (11 + 11 bits) under a
// material (10 bits). Normal code 0 is the zero vector. It goes to points such as a cone's apex,
// whose triangles then take their normal from their other corners.

struct Vertex {
    position: vec3f,
    surface: u32,
}

// Another code of the zero vector. The triangles of such a vertex are shaded by their own planes.
const NORMAL_FLAT = 0x800u;

fn is_flat(surface: u32) -> bool {
    return (surface & 0x3fffffu) == NORMAL_FLAT;
}

// A piece of a curve or of a face's border, which is drawn as a line.
struct Segment {
    start: vec3f,
    // As a vertex's `surface`, for the face on the left. A curve has only the material.
    left: u32,
    end: vec3f,
    // The normal of the face on the right, if there is one. Above it is the room beside a border,
    // as a logarithm in nine bits. That is zero for a curve.
    right: u32,
}

const ROOM_SHIFT = 22u;
const ROOM_BITS = 0x7fc00000u;
// The code of a room of length 1, and the codes in an octave.
const ROOM_OF_ONE = 256u;
const ROOM_STEPS = 4u;
// Both faces are of a closed shell that is seen from outside.
const SEGMENT_ONE_SIDED = 0x80000000u;

fn pack_room(octaves: f32) -> u32 {
    return u32(clamp(round(f32(ROOM_OF_ONE) + f32(ROOM_STEPS) * octaves), 1.0, 511.0)) << ROOM_SHIFT;
}

fn room_octaves(right: u32) -> f32 {
    return (f32((right & ROOM_BITS) >> ROOM_SHIFT) - f32(ROOM_OF_ONE)) / f32(ROOM_STEPS);
}

// The nearest whole numbers, for anything from 0 to a few million, without a conversion's checks.
fn whole(v: vec2f) -> vec2u {
    return bitcast<vec2u>(v + 0x1p23f) & vec2u(0x7fffffu);
}

// `normal` may have any length.
fn pack_normal(normal: vec3f) -> u32 {
    let size = abs(normal.x) + abs(normal.y) + abs(normal.z);
    let p = normal.xy * (1023.0 / size);
    let folded = select(abs(p.yx) - 1023.0, 1023.0 - abs(p.yx), p >= vec2f());
    let code = whole(select(p, folded, normal.z < 0.0) + 1024.0);
    return select(0u, code.x | (code.y << 11u), size > 1e-35);
}

// The result is not of unit length.
fn unpack_normal(surface: u32) -> vec3f {
    let code = vec2i(vec2u(surface, surface >> 11u) & vec2u(0x7ffu));
    let p = vec2f(code - 1024) * (1.0 / 1023.0);
    let z = 1.0 - abs(p.x) - abs(p.y);
    let fold = vec2f(min(z, 0.0));
    return select(vec3f(p + select(-fold, fold, p >= vec2f()), z), vec3f(), code.x == 0);
}

fn unit_or_zero(v: vec3f) -> vec3f {
    return v * inverseSqrt(max(dot(v, v), 1e-30));
}
