// The arguments of the indirect dispatches and draws.

struct Commands {
    // Where the geometry's origin is, from this frame's. Not zero only while it is out of date.
    offset: vec3f,
    fits: u32,
    rows: array<vec4u, 16>,
    strips: vec4u,
    stitch: vec4u,
    gather: vec4u,
    // An indexed draw has five words, so each of the two lists takes two vectors.
    indexed: array<vec4u, 4>,
    // The same triangles, for a vertex shader that reads the indices itself.
    pulled: array<vec4u, 2>,
    lines: vec4u,
    hairlines: vec4u,
    splat: vec4u,
    ink: vec4u,
}
