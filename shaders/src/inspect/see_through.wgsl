// Blends see-through parts in any order: weighted blended transparency (McGuire and Bavoil, 2013).

// The sum of the weighted colours, and the part of the light from behind that is stopped.
@group(2) @binding(0) var layer_colors: texture_2d<f32>;
@group(2) @binding(1) var layer_weights: texture_2d<f32>;

struct Layers {
    @location(0) colors: vec4f,
    @location(1) weights: vec4f,
}

@fragment
fn see_through_fragment(in: Inspected, @builtin(front_facing) front: bool) -> Layers {
    let color = surface_color(in, front).rgb;
    if is_cut_away(in) {
        discard;
    }
    let opacity = unpack4x8unorm(in.tag.x).a;
    // From 1/16 at the back of the model to 16 at its front, which f16 can sum thousands of.
    let weight = opacity * exp2(8.0 * clamp(dot(effects.nearness, vec4f(in.point, 1.0)), -0.5, 0.5));
    return Layers(vec4f(color * weight, opacity), vec4f(weight, 0.0, 0.0, 0.0));
}

@vertex
fn blend_vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(screen_corner(index), 1.0, 1.0);
}

@fragment
fn blend_fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colors = textureLoad(layer_colors, vec2u(at.xy), 0);
    let weight = textureLoad(layer_weights, vec2u(at.xy), 0).r;
    return vec4f(saturate(colors.rgb / max(weight, 1e-6)), colors.a);
}
