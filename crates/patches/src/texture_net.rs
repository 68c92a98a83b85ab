//! Small Bézier nets for maps of the unit square into the plane.

use std::f64::consts::PI;

use glam::DVec2;
use patchlight_spline::TensorPatch;

/// They are tried in turn. Cubics are exact wherever a cage is regular.
const DEGREES: [usize; 3] = [1, 3, 7];
/// How far a net may be from its map, as a share of its own size.
const TOLERANCE: f64 = 2e-4;
/// None of these lies on a row of nodes.
const PROBES: [[f64; 2]; 4] = [[0.1, 0.12], [0.9, 0.4], [0.45, 0.9], [0.6, 0.55]];

/// The net with these corners, in the order of a patch's.
pub(crate) fn bilinear([a, b, c, d]: [DVec2; 4]) -> TensorPatch<DVec2> {
    TensorPatch::new([1, 1], [a, d, b, c]).expect("a bilinear net has four points")
}

/// The net of least degree that follows `map`, by interpolation at the Chebyshev-Lobatto nodes.
pub(crate) fn fitted(map: impl Fn(DVec2) -> DVec2) -> TensorPatch<DVec2> {
    let probes = PROBES.map(|[u, v]| (u, v, map(DVec2::new(u, v))));
    let allowed =
        TOLERANCE * probes[0].2.distance(probes[1].2).max(probes[0].2.distance(probes[2].2));
    let follows = |net: &TensorPatch<DVec2>| {
        probes.iter().all(|&(u, v, point)| net.eval(u, v).distance(point) <= allowed)
    };
    let [lower @ .., highest] = DEGREES;
    let mut nets = lower.into_iter().map(|degree| interpolated(degree, &map));
    nets.find(follows).unwrap_or_else(|| interpolated(highest, &map))
}

fn interpolated(degree: usize, map: &impl Fn(DVec2) -> DVec2) -> TensorPatch<DVec2> {
    let node = |k: usize| 0.5 - 0.5 * (PI * k as f64 / degree as f64).cos();
    let nodes: Vec<_> = (0..=degree).map(node).collect();
    let row = |&u: &f64| through(&nodes, nodes.iter().map(|&v| map(DVec2::new(u, v))).collect());
    let rows: Vec<_> = nodes.iter().map(row).collect();
    let columns =
        (0..=degree).flat_map(|j| through(&nodes, rows.iter().map(|row| row[j]).collect()));
    let net = TensorPatch::new([degree; 2], columns.collect::<Vec<_>>());
    net.expect("the points match the degrees").transposed()
}

/// The Bézier points of the polynomial with these `values` at the `nodes`: Newton's divided
/// differences, and then Horner's rule in the Bernstein basis.
fn through(nodes: &[f64], mut values: Vec<DVec2>) -> Vec<DVec2> {
    for order in 1..nodes.len() {
        for k in (order..nodes.len()).rev() {
            values[k] = (values[k] - values[k - 1]) / (nodes[k] - nodes[k - order]);
        }
    }
    let mut points = Vec::from_iter(values.pop());
    for (&node, &value) in nodes.iter().zip(&values).rev() {
        let degree = points.len();
        let point = |k: usize| {
            let (share, at) = (k as f64 / degree as f64, |k: usize| points[k.min(degree - 1)]);
            value + (1.0 - node) * share * at(k.saturating_sub(1)) - node * (1.0 - share) * at(k)
        };
        points = (0..=degree).map(point).collect();
    }
    points
}
