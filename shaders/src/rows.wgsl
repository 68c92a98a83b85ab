// One invocation a row: fills it with vertices by forward differencing.
//
// The kernel is specialised by CLASS, DEGREE and `Point`, which is vec4f (homogeneous) for rational
// patches and vec3f for the rest. Up to degree 7, its loops over the degree are unrolled.

const ORDER = DEGREE + 1u;
alias Curve = array<Point, ORDER>;

// Rounding errors grow as 3^degree over the whole of a curve's domain. Above degree 7 that would
// show, so a row is then made of short runs, each seeded from its own piece of the curve.
const RESTARTS = DEGREE > 7u;
const RUN_SPAN = 0.2;

// On a side, the tangent across the row is taken this far inside, where it cannot vanish.
const INSET = 0.0002;

@compute @workgroup_size(GROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if index >= atomicLoad(&counters.rows[CLASS]) {
        return;
    }
    let row = rows[frame.row_ranges[CLASS].x + index];
    let p = load_patch(row.patch_at);
    let placement = load_placement(row.placement_at);
    let along_u = (row.counts & ROW_ALONG_U) != 0u;
    let stride = select(vec2u(ORDER, 1u), vec2u(1u, ORDER), along_u);
    let facing = select(1.0, -1.0, along_u != ((row.counts & ROW_CLOCKWISE) != 0u));

    // The row's Bézier points, and those of the tangent across it.
    var weights = bernstein(row.across, DEGREE);
    var slopes = bernstein(clamp(row.across, INSET, 1.0 - INSET), DEGREE - 1u);
    var curve: Curve;
    var across: Curve;
    for (var j = 0u; j < ORDER; j++) {
        var previous = to_point(floats(p.points_at + j * stride.y));
        var sum = previous * weights[0];
        var slope = Point();
        for (var i = 0u; i < DEGREE; i++) {
            let point = to_point(floats(p.points_at + j * stride.y + (i + 1u) * stride.x));
            sum += point * weights[i + 1u];
            slope += (point - previous) * slopes[i];
            previous = point;
        }
        curve[j] = transformed(placement.linear, sum);
        across[j] = transformed(placement.linear, slope * facing);
    }

    let count = row.counts & 0xffu;
    let backward = (row.counts & ROW_BACKWARD) != 0u;
    var out = Output(
        row.first_vertex + select(0u, count - 1u, backward),
        select(1u, 0xffffffffu, backward),
        placed_center(p, placement),
        material_bits(p.flags, placement),
    );
    if RESTARTS {
        let run = u32(min(RUN_SPAN / row.step, f32(count))) + 1u;
        for (var done = 0u; done < count; done += run) {
            let low = row.start + f32(done) * row.step;
            let step = row.step / RUN_SPAN;
            march(piece(curve, low), piece(across, low), 0.0, step, min(run, count - done), &out);
        }
    } else {
        march(curve, across, row.start, row.step, count, &out);
    }
}

struct Output {
    at: u32,
    stride: u32,
    center: vec3f,
    material: u32,
}

fn march(curve: Curve, across: Curve, start: f32, step: f32, count: u32, out: ptr<function, Output>) {
    var p = to_differences(to_power(curve), start, step);
    var du = to_differences(to_power(across), start, step);
    let per_step = 1.0 / step;
    for (var left = count; left > 0u; left--) {
        // The derivative is the logarithm of the step operator: D - D²/2 + D³/3 - ... for differences
        // D. So it needs no differences of its own, which saves a third of the registers.
        var dv = Point();
        for (var k = 0u; k < DEGREE; k++) {
            dv = p[DEGREE - k] * (1.0 / f32(DEGREE - k)) - dv;
        }
        let position = projected(p[0]);
        let normal = cross(tangent(du[0], position), tangent(dv * per_step, position));
        vertices[(*out).at] = Vertex((*out).center + position, (*out).material | pack_normal(normal));
        (*out).at += (*out).stride;
        for (var k = 0u; k < DEGREE; k++) {
            p[k] += p[k + 1u];
            du[k] += du[k + 1u];
        }
    }
}

// The Bernstein polynomials of a degree up to DEGREE.
fn bernstein(t: f32, degree: u32) -> array<f32, ORDER> {
    var b: array<f32, ORDER>;
    var factor = 1.0;
    for (var i = 0u; i < ORDER; i++) {
        b[i] = factor;
        factor *= t * ((f32(degree) - f32(i)) / f32(i + 1u));
    }
    factor = 1.0;
    for (var i = 0u; i < ORDER; i++) {
        if DEGREE - i <= degree {
            b[DEGREE - i] *= factor;
            factor *= 1.0 - t;
        }
    }
    return b;
}

// The coefficient of t^k is the k-th difference of the Bézier points times a binomial.
fn to_power(bezier: Curve) -> Curve {
    var c = bezier;
    var binomial = 1.0;
    for (var k = 0u; k < DEGREE; k++) {
        for (var i = 0u; i < DEGREE - k; i++) {
            c[DEGREE - i] -= c[DEGREE - i - 1u];
        }
        c[k] *= binomial;
        binomial *= f32(DEGREE - k) / f32(k + 1u);
    }
    return c;
}

// Forward differences are the Newton coefficients on the nodes start + k step, times k! step^k.
// Synthetic division finds those without subtracting samples, which would cancel all their digits.
fn to_differences(power: Curve, start: f32, step: f32) -> Curve {
    var c = power;
    var scale = 1.0;
    for (var k = 0u; k < ORDER; k++) {
        let node = start + f32(k) * step;
        for (var i = 0u; i < DEGREE - k; i++) {
            c[DEGREE - i - 1u] += c[DEGREE - i] * node;
        }
        c[k] *= scale;
        scale *= f32(k + 1u) * step;
    }
    return c;
}

// The Bézier points over [low, low + RUN_SPAN], by de Casteljau's algorithm from each end.
fn piece(bezier: Curve, low: f32) -> Curve {
    var c = bezier;
    let high = low + RUN_SPAN;
    for (var k = 0u; k < DEGREE; k++) {
        for (var i = 0u; i < DEGREE - k; i++) {
            c[DEGREE - i] = mix(c[DEGREE - i - 1u], c[DEGREE - i], high);
        }
    }
    for (var k = 0u; k < DEGREE; k++) {
        for (var i = 0u; i < DEGREE - k; i++) {
            c[i] = mix(c[i], c[i + 1u], low / high);
        }
    }
    return c;
}
