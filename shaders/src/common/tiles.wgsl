// How small triangles' pixels are kept, between `splat.wgsl` and `resolve.wgsl`.

// The high half of a pixel's word is the frame's stamp, then the depth, then whether a border
// shows, then whether the front does. Stamps count up, so a new frame wins over old ones, and pixels
// are seldom cleared. The low half is as a vertex's `surface`.
const STAMP_SHIFT = 28u;
const PIXEL_INKED = 2u;
// A border's opacity takes the two lowest bits of each half of the normal.
const INK_BITS = 0x1803u;

// A depth is at most 1, so its two highest bits are free. The four lowest are given up.
fn pack_depth(depth: f32) -> u32 {
    return (bitcast<u32>(depth) >> (30u - STAMP_SHIFT)) & ((1u << STAMP_SHIFT) - 4u);
}

fn pack_ink(opacity: f32) -> u32 {
    let steps = u32(15.0 * opacity + 0.5);
    return (steps | (steps << 9u)) & INK_BITS;
}

fn unpack_ink(low: u32) -> f32 {
    return f32((low & 3u) | ((low >> 9u) & 12u)) / 15.0;
}

fn unpack_depth(high: u32) -> f32 {
    return bitcast<f32>((high << (32u - STAMP_SHIFT)) >> 2u);
}

// Pixels are stored column by column within bands of rows, so a small triangle stays on one page.
const BAND_PX = 8u;

// llvmpipe reaches memory in a loop over its lanes. The `min` stops it moving the arithmetic there.
fn pixel_index(pixel: vec2f, width: u32) -> u32 {
    let at = whole(pixel);
    return min((at.y / BAND_PX * width + at.x) * BAND_PX + at.y % BAND_PX, 0xfffffffu);
}

// Boxes on a grid of 16 by 16 blocks are merged by OR: a bit for each column, under a bit for each row.
fn pack_box(first: vec2u, last: vec2u) -> u32 {
    let bits = (vec2u(2u) << last) - (vec2u(1u) << first);
    return bits.x | (bits.y << 16u);
}

// One of the six corners of a box's two triangles. An empty box has no area.
fn box_corner(packed: u32, index: u32) -> vec2u {
    let bits = vec2u(packed & 0xffffu, packed >> 16u);
    let is_end = ((vec2u(0x1au, 0x34u) >> vec2u(index)) & vec2u(1u)) != vec2u();
    return select(vec2u(), select(firstTrailingBit(bits), firstLeadingBit(bits) + 1u, is_end), packed != 0u);
}

// Each tile keeps the box of its small triangles, and only that is shaded.
const TILE_PX = 64u;
const BLOCK_PX = TILE_PX / 16u;

fn tile_counts(size_px: vec2f) -> vec2u {
    return (vec2u(size_px) + TILE_PX - 1u) / TILE_PX;
}

// The whole picture keeps the box of the large triangles, and only there are depths wiped.
fn picture_block_px(size_px: vec2f) -> vec2u {
    return (vec2u(size_px) + 15u) / 16u;
}
