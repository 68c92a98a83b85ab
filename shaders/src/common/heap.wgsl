// The heap: everything the passes only read, as 16-byte texels at linear addresses. It is a texture
// because a texture may be eight times the size of a storage binding. The render crate's `heap`
// module writes it and draws its layout. Each pass binds it as `heap`.

const HEAP_WIDTH_BITS = 13u;
const HEADER_TEXELS = 6u;

fn texel_at(at: u32) -> vec2u {
    return vec2u(at & ((1u << HEAP_WIDTH_BITS) - 1u), at >> HEAP_WIDTH_BITS);
}

fn words(at: u32) -> vec4u {
    return textureLoad(heap, texel_at(at), 0);
}

fn floats(at: u32) -> vec4f {
    return bitcast<vec4f>(words(at));
}

// Flags of a patch. Bits 0 to 3 are its degree class, 4 to 7 mark collapsed sides, and the top ten
// are its material.
const PATCH_FLIPPED = 0x100u;
const PATCH_CLOSED = 0x200u;
const PATCH_CURVE = 0x400u;
const PATCH_UNSEEN = 0x800u;
// A hash that tells a patch from its neighbours, and that its pieces share.
const PATCH_TAG_BITS = 0x3ff000u;
const MATERIAL_BITS = 0xffc00000u;

struct Patch {
    // Control points and corners are relative to this, the centre of their box.
    center: vec3f,
    flags: u32,
    half_size: vec3f,
    // Its uses lie before this address and its control points from it on.
    points_at: u32,
}

fn load_patch(at: u32) -> Patch {
    let a = words(at);
    let b = words(at + 1u);
    return Patch(bitcast<vec3f>(a.xyz), a.w, bitcast<vec3f>(b.xyz), b.w);
}

fn degree_class(p: Patch) -> u32 {
    return p.flags & (CLASS_COUNT - 1u);
}

fn use_count(patch_at: u32) -> u32 {
    return words(patch_at + 2u).w;
}

// The address of the normals that a patch is shaded by in place of its true ones, or 0. That texel
// has one for each corner, packed, under its length in ten bits.
fn shading_normals_at(patch_at: u32) -> u32 {
    return words(patch_at + 4u).w;
}

// The border of a patch is a ring of uses of shared edges. The ring's parameter runs from 0 to 4:
//
//     v   3 <----- 2
//     ^   |        ^
//     |   v        |
//     |   0 -----> 1
//     +--> u
struct Use {
    edge: u32,
    // The edge runs against the ring.
    reversed: bool,
    // The corner where the use starts, and the ring's parameter there.
    corner: u32,
    start: f32,
    // The part of its side's segments that the edge must have. Zero on a collapsed side.
    share: f32,
    // On the border of a trimmed face, the room beside it: this many half octaves below twice the
    // size of the shape. Otherwise zero.
    room: u32,
}

// The room lies above the number of the corner.
const USE_ROOM_SHIFT = 26u;

fn load_use(p: Patch, index: u32) -> Use {
    let w = words(p.points_at - 2u * index - 1u);
    let corner = w.y & ((1u << USE_ROOM_SHIFT) - 1u);
    return Use(w.x >> 1u, (w.x & 1u) != 0u, corner, bitcast<f32>(w.z), bitcast<f32>(w.w), w.y >> USE_ROOM_SHIFT);
}

// The position (xyz) and packed normal (w) where a use starts.
fn load_corner(p: Patch, index: u32) -> vec4u {
    return words(p.points_at - 2u * index - 2u);
}

fn use_end(p: Patch, index: u32, count: u32) -> f32 {
    return select(load_use(p, min(index + 1u, count - 1u)).start, 4.0, index + 1u == count);
}

// Flags of a placement. The top ten bits are a material.
const PLACEMENT_MIRRORED = 1u;
const PLACEMENT_SEEN_FROM_OUTSIDE = 2u;
const PLACEMENT_HAS_MATERIAL = 4u;

// An instance, as this frame sees it.
struct Placement {
    linear: mat3x3f,
    translation: vec3f,
    flags: u32,
    // Added to the edge and corner numbers of its patches.
    first_slot: u32,
    // One over the most that `linear` stretches any direction.
    inverse_scale: f32,
}

fn load_placement(at: u32) -> Placement {
    let x = words(at);
    let y = words(at + 1u);
    let z = floats(at + 2u);
    let linear = mat3x3f(bitcast<vec3f>(x.xyz), bitcast<vec3f>(y.xyz), z.xyz);
    return Placement(linear, floats(at + 3u).xyz, x.w, y.w, z.w);
}

// The eye in the placed shape's own space. At infinity (w = 0) in a parallel view.
fn local_eye(placement_at: u32) -> vec4f {
    return floats(placement_at + 4u);
}

// The diagonal of the placed shape.
fn placed_size(placement_at: u32) -> f32 {
    return floats(placement_at + 3u).w;
}

fn placed_center(p: Patch, placement: Placement) -> vec3f {
    return placement.linear * p.center + placement.translation;
}

fn normal_matrix(placement: Placement) -> mat3x3f {
    let m = placement.linear * placement.inverse_scale;
    let mirror = select(1.0, -1.0, (placement.flags & PLACEMENT_MIRRORED) != 0u);
    return mat3x3f(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * mirror;
}

// Whether the outside is to the right of a walk along the ring.
fn is_clockwise(p: Patch, placement: Placement) -> bool {
    return ((p.flags & PATCH_FLIPPED) != 0u) != ((placement.flags & PLACEMENT_MIRRORED) != 0u);
}

// Whether only the outside can show, of something with a patch's flags.
fn is_one_sided(flags: u32, placement: Placement) -> bool {
    return (flags & PATCH_CLOSED) != 0u && (placement.flags & PLACEMENT_SEEN_FROM_OUTSIDE) != 0u;
}

// `own` is a word with a material in its top bits.
fn material_bits(own: u32, placement: Placement) -> u32 {
    let replaced = (placement.flags & PLACEMENT_HAS_MATERIAL) != 0u;
    return select(own, placement.flags, replaced) & MATERIAL_BITS;
}
