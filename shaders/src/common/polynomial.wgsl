// The points of a polynomial patch.

alias Point = vec3f;

fn to_point(texel: vec4f) -> Point {
    return texel.xyz;
}

fn transformed(linear: mat3x3f, p: Point) -> Point {
    return linear * p;
}

fn projected(p: Point) -> vec3f {
    return p;
}

fn tangent(derivative: Point, position: vec3f) -> vec3f {
    return derivative;
}
