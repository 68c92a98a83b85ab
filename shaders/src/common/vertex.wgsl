// A vertex is 16 bytes: a position, and a word with an octahedral normal (11 + 11 bits) under a
// material (10 bits). Normal code 0 is the zero vector. It goes to points such as a cone's apex,
// whose triangles then take their normal from their other corners.

struct Vertex {
    position: vec3f,
    surface: u32,
}

// A segment is a pair of vertices that is drawn as a line. One on the border of a face takes two
// entries: the pair from the patch at each side, with that patch on its left. These bits mark them.
const SEGMENT_BORDER = 0x80000000u;
const SEGMENT_OTHER_SIDE = 0x40000000u;
const SEGMENT_FLAGS = SEGMENT_BORDER | SEGMENT_OTHER_SIDE;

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
