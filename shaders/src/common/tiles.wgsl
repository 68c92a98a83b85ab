// Small triangles mark the tiles that they touch, so that only those are shaded.

const TILE_PX = 32u;

fn tile_counts(size_px: vec2f) -> vec2u {
    return (vec2u(size_px) + TILE_PX - 1u) / TILE_PX;
}

// Pixels are stored column by column within bands of rows, so a small triangle stays on one page.
const BAND_PX = 8u;

fn pixel_index(pixel: vec2f, width: f32) -> u32 {
    let at = bitcast<vec3u>(vec3i(vec3f(pixel, width)));
    return (at.y / BAND_PX * at.z + at.x) * BAND_PX + at.y % BAND_PX;
}
