// What the host says of the part that each job belongs to. The render crate's `draw/tags.rs` writes it.

struct Tag {
    // The square root of a colour, and the opacity, as four fractions.
    paint: u32,
    // `TAG_` flags, under the number of its solid. A solid's own tag has the number of its hatching.
    flags: u32,
}

const TAG_RECOLORED = 1u;
const TAG_SELECTED = 2u;
// It is part of the shell of a solid that a plane may cut.
const TAG_CAPPED = 4u;
const TAG_SOLID_SHIFT = 8u;

// `origins.wgsl` says what these hold.
@group(1) @binding(2) var<storage> origins: array<vec4u>;
// One for each job, and then one for each solid that is capped.
@group(1) @binding(5) var<storage> tags: array<Tag>;

// The triangles of a frame that did not fit are old, and their jobs are gone.
fn tag_of(vertex: u32) -> Tag {
    if commands.fits == 0u {
        return Tag(0xffffffffu, 0u);
    }
    return tags[origins[vertex].w >> 8u];
}

fn color_of(tag: Tag) -> vec3f {
    let root = unpack4x8unorm(tag.paint).rgb;
    return root * root;
}
