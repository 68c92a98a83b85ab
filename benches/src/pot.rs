//! A teapot of 32 bicubic patches, with z up and its foot at the origin.

use std::array::from_fn;

use glam::{DVec2, DVec3};

use crate::field::Net;

/// A cubic in the plane of x and z.
type Cubic = [[f64; 2]; 4];

/// The outlines that are turned about z.
const TURNED: [Cubic; 6] = [
    [[0.0, 0.0], [0.9, 0.0], [1.3, 0.0], [1.45, 0.14]], // base
    [[1.45, 0.14], [1.75, 0.42], [2.05, 0.6], [2.05, 1.1]], // belly
    [[2.05, 1.1], [2.05, 1.6], [1.75, 2.05], [1.45, 2.35]], // shoulder
    [[1.45, 2.35], [1.33, 2.47], [1.26, 2.5], [1.22, 2.33]], // rim
    [[1.2, 2.33], [1.15, 2.6], [0.25, 2.55], [0.16, 2.76]], // lid
    [[0.16, 2.76], [0.1, 2.9], [0.7, 3.15], [0.0, 3.15]], // knob
];

/// A tube's axis, and its radius at each control point.
const TUBES: [(Cubic, [f64; 4]); 4] = [
    ([[-1.6, 1.9], [-2.3, 2.2], [-3.0, 2.1], [-3.0, 1.6]], [0.17, 0.16, 0.15, 0.15]), // handle
    ([[-3.0, 1.6], [-3.0, 1.1], [-2.5, 0.75], [-1.8, 0.7]], [0.15, 0.15, 0.15, 0.18]),
    ([[1.6, 0.9], [2.4, 0.9], [2.55, 1.25], [2.67, 1.65]], [0.48, 0.42, 0.3, 0.25]), // spout
    ([[2.67, 1.65], [2.79, 2.05], [2.9, 2.25], [3.25, 2.4]], [0.25, 0.2, 0.16, 0.17]),
];

pub(crate) fn pot() -> Vec<Net> {
    let quarter = [[1.0, 0.0], [1.0, 0.5523], [0.5523, 1.0], [0.0, 1.0]].map(DVec2::from);
    let half = [[1.0, 0.0], [1.0, 4.0 / 3.0], [-1.0, 4.0 / 3.0], [-1.0, 0.0]].map(DVec2::from);
    let mut nets = Vec::new();
    for outline in TURNED {
        for turn in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
            nets.push(from_fn(|k| {
                let [radius, height] = outline[k % 4];
                (turn.rotate(quarter[k / 4]) * radius).extend(height)
            }));
        }
    }
    for (axis, radii) in TUBES {
        let axis = axis.map(DVec2::from);
        for side in [1.0, -1.0] {
            nets.push(from_fn(|k| {
                let j = k % 4;
                let across = (axis[(j + 1).min(3)] - axis[j.saturating_sub(1)]).normalize().perp();
                let offset = half[k / 4] * side * radii[j];
                let point = axis[j] + across * offset.x;
                DVec3::new(point.x, offset.y, point.y)
            }));
        }
    }
    nets
}
