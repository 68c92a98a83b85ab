// Draws the ground: a pool of light that takes the shadows, and a grid that fades with distance.

struct Ground {
    @builtin(position) position: vec4f,
    // From the centre, along the ground's axes.
    @location(0) place: vec2f,
}

fn ground_point(place: vec2f) -> vec3f {
    return effects.ground_center + place.x * effects.ground_x + place.y * effects.ground_y;
}

@vertex
fn ground_vertex(@builtin(vertex_index) index: u32) -> Ground {
    let corner = (0x312210u >> (4u * index)) & 3u;
    let place = (2.0 * vec2f(vec2u(corner & 1u, corner >> 1u)) - 1.0) * effects.ground_radius;
    return Ground(view.clip_from_model * vec4f(ground_point(place), 1.0), place);
}

// Both are premultiplied.
fn over(below: vec4f, color: vec3f, opacity: f32) -> vec4f {
    return mix(below, vec4f(to_target(color), 1.0), opacity);
}

// The colour of the world's axis that is nearest to a direction.
fn axis_color(axis: vec3f) -> vec3f {
    return mat3x3f(0.8, 0.11, 0.1, 0.2, 0.55, 0.12, 0.1, 0.27, 0.85) * (axis * axis);
}

fn brightness(light: u32, towards: u32, up: vec3f) -> f32 {
    return dot(unpack_fractions(light), vec3f(1.0)) * max(dot(unpack_direction(towards), up), 0.0);
}

@fragment
fn ground_fragment(in: Ground) -> @location(0) vec4f {
    let up = cross(effects.ground_x, effects.ground_y);
    let fade = 1.0 - smoothstep(0.15, 1.0, length(in.place) / effects.ground_radius);
    var out = vec4f();
    var lit = 1.0;
    if SHADOW_MAPS > 0u {
        let n = view.lighting_from_model * up;
        let shares = vec4f(
            brightness(LIGHT_0, TO_LIGHT_0, n),
            brightness(LIGHT_1, TO_LIGHT_1, n),
            brightness(LIGHT_2, TO_LIGHT_2, n),
            brightness(LIGHT_3, TO_LIGHT_3, n),
        );
        lit -= dot(shares, 1.0 - daylight(ground_point(in.place), up)) / (dot(shares, vec4f(1.0)) + 20.0);
        out = over(out, mix(vec3f(0.012, 0.015, 0.022), vec3f(0.115, 0.127, 0.15), lit * lit), 0.9 * fade);
    }
    let cells = effects.grid_origin + in.place / max(effects.grid_spacing, 1e-12);
    let per_px = vec2f(change_per_px(cells.x), change_per_px(cells.y));
    if effects.grid_spacing > 0.0 {
        let minor = max(ruled(cells.x, per_px.x, 0.5), ruled(cells.y, per_px.y, 0.5));
        let major = max(ruled(0.1 * cells.x, 0.1 * per_px.x, 0.55), ruled(0.1 * cells.y, 0.1 * per_px.y, 0.55));
        let on_axis = saturate(0.7 * view.line_scale + 0.5 - abs(cells) / per_px);
        let strength = fade * (0.5 + 0.5 * lit);
        out = over(out, vec3f(0.4, 0.45, 0.54), strength * max(0.13 * minor, 0.32 * major));
        out = over(out, axis_color(effects.ground_x), 0.6 * strength * on_axis.y);
        out = over(out, axis_color(effects.ground_y), 0.6 * strength * on_axis.x);
    }
    // A little noise keeps so slow a gradient from showing bands in eight bits.
    let noise = fract(dot(in.position.xy, vec2f(0.7549, 0.5698))) - 0.5;
    let dither = select(0.0, noise / 255.0, ENCODES_SRGB && SHADOW_MAPS > 0u);
    return vec4f((out.rgb + dither) / max(out.a, 1e-6), out.a);
}
