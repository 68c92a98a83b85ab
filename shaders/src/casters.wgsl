// Draws a light's shadow map. Here `view` is the light's.

struct Caster {
    @builtin(position) position: vec4f,
    @location(0) beyond_planes: vec3f,
    @location(1) @interpolate(flat) opacity: f32,
}

@vertex
fn vertex(@location(0) position: vec3f, @location(1) surface: u32) -> Caster {
    return Caster(to_clip(position), beyond_planes(position), 1.0 - 0.6 * finish_of(surface).z);
}

// Glass fills only some texels of every four, which the filter turns into a lighter shadow.
@fragment
fn fragment(in: Caster) {
    let texel = vec2u(in.position.xy) & vec2u(1u);
    if any(in.beyond_planes > vec3f()) || in.opacity < (f32(2u * (texel.x ^ texel.y) + texel.y) + 0.5) / 4.0 {
        discard;
    }
}
