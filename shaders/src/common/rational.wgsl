// The points of a rational patch: (wx, wy, wz, w).

alias Point = vec4f;

fn to_point(texel: vec4f) -> Point {
    return texel;
}

fn transformed(linear: mat3x3f, p: Point) -> Point {
    return vec4f(linear * p.xyz, p.w);
}

fn projected(p: Point) -> vec3f {
    return p.xyz * (1.0 / p.w);
}

// The quotient rule, but for a positive factor that a normal does not need.
fn tangent(derivative: Point, position: vec3f) -> vec3f {
    return derivative.xyz - position * derivative.w;
}
