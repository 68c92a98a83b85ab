// What the passes that rasterise in compute write to.

struct Boxes {
    large: atomic<u32>,
    tiles: array<atomic<u32>>,
}

@group(1) @binding(0) var<storage, read_write> pixels: array<atomic<u64>>;
@group(1) @binding(1) var<storage, read_write> boxes: Boxes;

// Takes a box of pixels.
fn touch_tiles(low: vec2u, high: vec2u, across: u32) {
    let first = low / TILE_PX;
    let last = high / TILE_PX;
    var tile = first;
    loop {
        let start = select(vec2u(), low / BLOCK_PX % 16u, tile == first);
        let end = select(vec2u(15u), high / BLOCK_PX % 16u, tile == last);
        let bits = pack_box(start, end);
        let at = tile.y * across + tile.x;
        // Most bits are set already, and a word that is only read can stay in every core's cache.
        if (bits & ~atomicLoad(&boxes.tiles[at])) != 0u {
            atomicOr(&boxes.tiles[at], bits);
        }
        continuing {
            tile = select(vec2u(first.x, tile.y + 1u), tile + vec2u(1u, 0u), tile.x < last.x);
            break if tile.y > last.y;
        }
    }
}
