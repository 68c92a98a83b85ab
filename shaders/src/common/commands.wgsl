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
    // Both lists, for a vertex shader that reads the indices itself. Every such draw starts at 0,
    // since Direct3D 12 leaves an indirect draw's first vertex out of `vertex_index`.
    pulled: vec4u,
    borders: vec4u,
    hairlines: vec4u,
    curves: vec4u,
    splat: vec4u,
    ink: vec4u,
}
