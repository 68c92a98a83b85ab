// One invocation a tile: finds the farthest of the occluders' depths in it. `Depths` is a depth
// texture with one sample or several, and `SAMPLES` their number.

@group(0) @binding(0) var depths: Depths;
@group(0) @binding(1) var tiles: texture_storage_2d<r32uint, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(tiles)) {
        return;
    }
    let last = textureDimensions(depths) - 1u;
    var farthest = 1.0;
    // Once a pixel is empty, nothing can be farther.
    for (var k = 0u; k < OCCLUSION_TILE_PX * OCCLUSION_TILE_PX * SAMPLES && farthest > 0.0; k++) {
        let pixel = id.xy * OCCLUSION_TILE_PX + vec2u(k, k / OCCLUSION_TILE_PX) % OCCLUSION_TILE_PX;
        let sample = k / (OCCLUSION_TILE_PX * OCCLUSION_TILE_PX);
        farthest = min(farthest, textureLoad(depths, min(pixel, last), i32(sample)));
    }
    textureStore(tiles, id.xy, vec4u(bitcast<u32>(farthest)));
}
