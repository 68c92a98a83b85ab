// Finds the point of the true patch that a pixel shows, with its normal and curvatures.

// The normal and the curvatures have only limits on a collapsed side, so they are taken this far
// inside. Curvature loses its digits sooner.
const NORMAL_INSET = 0.0005;
const CURVATURE_INSET = 0.015;
// Pixels on a patch's border may lie a little outside it.
const OVERHANG = 0.05;

// A homogeneous point of a curve, with its first and second derivatives.
struct CurveJet {
    p: vec4f,
    d: vec4f,
    dd: vec4f,
}

struct Jet {
    p: vec3f,
    du: vec3f,
    dv: vec3f,
    duu: vec3f,
    duv: vec3f,
    dvv: vec3f,
    uv: vec2f,
}

// Horner's rule for the Bernstein basis needs no array, so one shader serves every degree. Each
// step is sum (1 - t) + weight point, with its derivatives by the product rule.
fn horner_step(sum: CurveJet, t: f32, weight: vec3f, point: vec4f) -> CurveJet {
    let s = 1.0 - t;
    return CurveJet(
        sum.p * s + weight.x * point,
        sum.d * s - sum.p + weight.y * point,
        sum.dd * s - 2.0 * sum.d + weight.z * point,
    );
}

// The weight of point i is (degree choose i) t^i. It too comes with two derivatives.
fn next_weight(weight: vec3f, t: f32, i: u32, degree: u32) -> vec3f {
    return (weight * t + vec3f(0.0, weight.x, 2.0 * weight.y)) * (f32(degree - i) / f32(i + 1u));
}

fn evaluate(p: Patch, placement: Placement, uv: vec2f) -> Jet {
    let degree = DEGREES[degree_class(p) / 2u];
    // Measured from the nearest corner, a collapsed side is zero and leaves nothing to cancel.
    let far = vec2u(uv > vec2f(0.5)) * degree;
    let corner = floats(p.points_at + far.x * (degree + 1u) + far.y);
    let origin = corner.xyz / corner.w;

    var s = CurveJet();
    var s_v = CurveJet();
    var s_vv = CurveJet();
    var u_weight = vec3f(1.0, 0.0, 0.0);
    for (var i = 0u; i <= degree; i++) {
        var row = CurveJet();
        var v_weight = vec3f(1.0, 0.0, 0.0);
        for (var j = 0u; j <= degree; j++) {
            let point = floats(p.points_at + i * (degree + 1u) + j);
            row = horner_step(row, uv.y, v_weight, vec4f(point.xyz - origin * point.w, point.w));
            v_weight = next_weight(v_weight, uv.y, j, degree);
        }
        s = horner_step(s, uv.x, u_weight, row.p);
        s_v = horner_step(s_v, uv.x, u_weight, row.d);
        s_vv = horner_step(s_vv, uv.x, u_weight, row.dd);
        u_weight = next_weight(u_weight, uv.x, i, degree);
    }

    // The quotient rule.
    let r = 1.0 / s.p.w;
    let at = s.p.xyz * r;
    let du = (s.d.xyz - at * s.d.w) * r;
    let dv = (s_v.p.xyz - at * s_v.p.w) * r;
    let duu = (s.dd.xyz - 2.0 * du * s.d.w - at * s.dd.w) * r;
    let duv = (s_v.d.xyz - du * s_v.p.w - dv * s.d.w - at * s_v.d.w) * r;
    let dvv = (s_vv.p.xyz - 2.0 * dv * s_v.p.w - at * s_vv.p.w) * r;
    let m = placement.linear;
    return Jet(placed_center(p, placement) + m * (origin + at), m * du, m * dv, m * duu, m * duv, m * dvv, uv);
}

// One for each side that is collapsed: where u is 0, v is 0, u is 1 and v is 1.
fn poles(p: Patch) -> vec4f {
    return vec4f((vec4u(p.flags) >> vec4u(7u, 4u, 5u, 6u)) & vec4u(1u));
}

// Newton's method, from a triangle's parameters to the ray through the triangle's `point`.
fn meet_ray(p: Patch, placement: Placement, start: vec2f, point: vec3f, inset: f32) -> Jet {
    let margins = mix(vec4f(-OVERHANG), vec4f(inset), poles(p));
    // Distance along the ray counts a little, or a ray that grazes the surface would lead far away.
    let ray = 0.9975 * towards_eye(point);
    let near_enough = 0.01 * pixel_size(point);
    var uv = clamp(start, margins.xy, 1.0 - margins.zw);
    var jet: Jet;
    for (var steps = 0u; steps < 4u; steps++) {
        jet = evaluate(p, placement, uv);
        let miss = point - jet.p;
        let a = unit_or_zero(jet.du);
        let b = unit_or_zero(jet.dv);
        let along = vec3f(dot(a, ray), dot(b, ray), dot(miss, ray));
        let gram = vec3f(1.0, dot(a, b), 1.0) - along.xxy * along.xyy;
        let right = vec2f(dot(a, miss), dot(b, miss)) - along.xy * along.z;
        let step = (gram.zx * right - gram.y * right.yx) / max(gram.x * gram.z - gram.y * gram.y, 1e-7);
        let speeds = max(vec2f(dot(a, jet.du), dot(b, jet.dv)), vec2f(1e-20));
        let next = clamp(uv + clamp(step / speeds, vec2f(-0.2), vec2f(0.2)), margins.xy, 1.0 - margins.zw);
        if length((next - uv) * speeds) < near_enough {
            break;
        }
        uv = next;
    }
    return jet;
}

fn normal_of(jet: Jet) -> vec3f {
    return unit_or_zero(cross(unit_or_zero(jet.du), unit_or_zero(jet.dv)));
}

// Gaussian and mean curvature. The mean is positive where the surface bends away from `normal`.
fn curvatures(jet: Jet, normal: vec3f) -> vec2f {
    let speeds = max(vec2f(length(jet.du), length(jet.dv)), vec2f(1e-18));
    let a = jet.du / speeds.x;
    let b = jet.dv / speeds.y;
    let area = cross(a, b);
    // The second fundamental form, for parameters of unit speed.
    let form = vec3f(dot(jet.duu, normal), dot(jet.duv, normal), dot(jet.dvv, normal)) / (speeds.xxy * speeds.xyy);
    let gaussian = form.x * form.z - form.y * form.y;
    let mean = dot(a, b) * form.y - 0.5 * (form.x + form.z);
    return vec2f(gaussian, mean) / max(dot(area, area), 1e-10);
}
