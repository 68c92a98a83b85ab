//! Signed volumes by Gauss–Legendre quadrature.
//!
//! The control net's own volume would be cheaper, but can have the wrong sign for a thin wall.

use smallvec::{SmallVec, smallvec};
use std::f64::consts::PI;
use std::sync::LazyLock;

use glam::{DVec3, DVec4};
use patchlight_scene::MAX_DEGREE;
use patchlight_spline::{Bezier, TensorPatch};

/// A quadrature node, with each Bernstein polynomial's value and slope there.
struct Node {
    weight: f64,
    basis: Vec<[f64; 2]>,
}

/// By degree, a rule that is exact for polynomial patches, and a finer one for rational patches.
static RULES: LazyLock<[[Vec<Node>; 2]; MAX_DEGREE + 1]> = LazyLock::new(|| {
    std::array::from_fn(|degree| [0, 6].map(|more| rule(degree, (3 * degree).div_ceil(2) + more)))
});

/// The signed volume of the cone from `apex` to a patch, and the most it could be for a patch of
/// this area and distance, against which to judge rounding.
pub(crate) fn cone(net: &TensorPatch<DVec4>, apex: DVec3) -> [f64; 2] {
    let [m, n] = net.degrees();
    let rational = usize::from(net.points().iter().any(|point| point.w != 1.0));
    let (mut volume, mut scale) = (0.0, 0.0);
    let from_apex = |point: &DVec4| point - apex.extend(0.0) * point.w;
    let points: SmallVec<[DVec4; 16]> = net.points().iter().map(from_apex).collect();
    let mut curve: SmallVec<[[DVec4; 2]; 8]> = smallvec![[DVec4::ZERO; 2]; n + 1];
    let curve = curve.as_mut_slice();
    for u in &RULES[m][rational] {
        for (j, slot) in curve.iter_mut().enumerate() {
            let column =
                u.basis.iter().enumerate().map(|(i, basis)| (points[i * (n + 1) + j], basis));
            *slot = column.fold([DVec4::ZERO; 2], |[p, p_u], (point, &[value, slope])| {
                [p + point * value, p_u + point * slope]
            });
        }
        for v in &RULES[n][rational] {
            let [mut s, mut s_u, mut s_v] = [DVec4::ZERO; 3];
            for (&[p, p_u], &[value, slope]) in curve.iter().zip(&v.basis) {
                s += p * value;
                s_u += p_u * value;
                s_v += p * slope;
            }
            // The quotient rule's other terms lie along the position and drop out of the product.
            let weight = u.weight * v.weight / (3.0 * s.w.powi(3));
            let normal = s_u.truncate().cross(s_v.truncate());
            volume += weight * s.truncate().dot(normal);
            scale += weight * s.truncate().abs().element_sum() * normal.abs().element_sum();
        }
    }
    [volume, scale]
}

fn rule(degree: usize, count: usize) -> Vec<Node> {
    let node = |(t, weight)| Node {
        weight,
        basis: (0..=degree).map(|i| bernstein(degree, i, t)).collect(),
    };
    gauss_legendre(count).map(node).collect()
}

/// The places from 0 to 1 and the weights of a rule, found by Newton's method from Tricomi's guess.
pub(crate) fn gauss_legendre(count: usize) -> impl Iterator<Item = (f64, f64)> {
    (0..count).map(move |index| {
        let mut x = (PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
        for _ in 0..6 {
            let [value, slope] = legendre(count, x);
            x -= value / slope;
        }
        (0.5 + 0.5 * x, 1.0 / ((1.0 - x * x) * legendre(count, x)[1].powi(2)))
    })
}

/// The value and slope of a Legendre polynomial, inside −1 to 1.
fn legendre(degree: usize, x: f64) -> [f64; 2] {
    let (before, value) = (1..=degree).fold((0.0, 1.0), |(before, value), k| {
        let k = k as f64;
        (value, ((2.0 * k - 1.0) * x * value - (k - 1.0) * before) / k)
    });
    [value, degree as f64 * (x * value - before) / (x * x - 1.0)]
}

fn bernstein(degree: usize, index: usize, t: f64) -> [f64; 2] {
    let points: Vec<_> = (0..=degree).map(|i| f64::from(i == index)).collect();
    let polynomial = Bezier::new(points).expect("there is at least one coefficient");
    [polynomial.eval(t), polynomial.derivative().eval(t)]
}
