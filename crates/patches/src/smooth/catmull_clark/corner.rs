//! The limit surface at a vertex.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use patchlight_scene::crease::{Rule, is_semi_sharp, softened};

use super::rules::spokes;
use crate::smooth::cage::Cage;

/// What the patches at a vertex share.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Corner {
    /// Where the vertex ends up.
    pub(super) limit: DVec3,
    /// The limit's normal at a smooth irregular vertex, and otherwise zero.
    pub(super) normal: DVec3,
    /// The valence of a smooth vertex, and otherwise 4.
    pub(super) weight: f64,
    /// All its faces have four sides, and no sharpness is still fading.
    pub(super) is_steady: bool,
    /// The surface round it is a uniform B-spline, mirrored at sharp edges, or it is on a ridge.
    pub(super) is_regular: bool,
    /// A crease of one sharpness, which is not for ever, runs straight through its four faces.
    pub(super) is_on_ridge: bool,
}

impl Corner {
    pub(super) fn of(cage: &Cage, centers: &[DVec3], softer: &[f64], vertex: u32) -> Self {
        let (point, fan) = (cage.points[vertex as usize], cage.fan(vertex));
        let is_sharp = |half: u32| cage.sharpness[half as usize] > 0.0;
        let is_lasting = |sharpness: f64| sharpness == 0.0 || sharpness.is_infinite();
        let is_steady = is_lasting(cage.vertex_sharpness[vertex as usize])
            && fan.clone().all(|half| {
                cage.face(cage.face_of(half)).len() == 4
                    && is_lasting(cage.sharpness[half as usize])
            });
        let (mut normal, mut weight) = (DVec3::ZERO, 4.0);
        let (limit, is_regular) =
            match Rule::of(cage.vertex_sharpness[vertex as usize], spokes(cage, vertex)) {
                Rule::Smooth => {
                    let (valence, is_dart) = (fan.clone().count(), fan.clone().any(is_sharp));
                    weight = valence as f64;
                    if is_steady && !is_dart && valence != 2 && valence != 4 {
                        normal = limit_normal(cage, vertex, weight);
                    }
                    let sum: DVec3 =
                        fan.map(|half| inner(cage, centers, half, weight) - point).sum();
                    (point + sum / weight, valence == 4 && !is_dart)
                }
                // Regular if there are two faces on each side: each has one of the two sharp edges.
                Rule::Crease(ends) => (
                    (4.0 * point + ends) / 6.0,
                    fan.clone().all(|half| is_sharp(half) != is_sharp(cage.previous(half))),
                ),
                Rule::Corner => (point, spokes(cage, vertex).all(|(_, sharpness)| sharpness > 0.0)),
            };
        let is_on_ridge = is_regular && !is_steady && is_on_ridge(cage, softer, vertex);
        Self {
            limit,
            normal,
            weight,
            is_steady,
            is_regular: (is_regular && is_steady) || is_on_ridge,
            is_on_ridge,
        }
    }
}

fn is_on_ridge(cage: &Cage, softer: &[f64], vertex: u32) -> bool {
    let (fan, sharpness) = (cage.fan(vertex), |half: u32| cage.sharpness[half as usize]);
    let most = fan.clone().map(sharpness).fold(0.0, f64::max);
    let is_plain = |half: u32| {
        let stays_even =
            |twin: u32| [half, twin].map(|h| softer[h as usize]) == [softened(sharpness(half)); 2];
        cage.face(cage.face_of(half)).len() == 4
            && sharpness(half) + sharpness(cage.previous(half)) == most
            && sharpness(half) * sharpness(cage.previous(half)) == 0.0
            && cage.twin(half).is_some_and(stays_even)
    };
    is_semi_sharp(most)
        && cage.vertex_sharpness[vertex as usize] == 0.0
        && fan.clone().count() == 4
        && fan.clone().all(is_plain)
}

/// The inner point of the net at a half-edge's origin.
#[inline]
pub(super) fn inner(cage: &Cage, centers: &[DVec3], half: u32, weight: f64) -> DVec3 {
    let sides = cage.point(cage.next(half)) + cage.point(cage.previous(half));
    let center = centers[cage.face_of(half) as usize];
    ((weight - 1.0) * cage.point(half) + sides + 4.0 * center) * (weight + 5.0).recip()
}

/// From the two tangent masks of Halstead, Kass and DeRose (1993).
fn limit_normal(cage: &Cage, vertex: u32, valence: f64) -> DVec3 {
    let (point, step) = (cage.points[vertex as usize], TAU / valence);
    let of_edges = 1.0 + step.cos() + (PI / valence).cos() * (18.0 + 2.0 * step.cos()).sqrt();
    let (mut x, mut y, mut diagonal_before) = (DVec3::ZERO, DVec3::ZERO, DVec3::ZERO);
    for (k, half) in cage.fan(vertex).enumerate() {
        let end = cage.next(half);
        let diagonal = cage.point(cage.next(end)) - point;
        let spoke = of_edges * (cage.point(end) - point) + diagonal + diagonal_before;
        let (sine, cosine) = (k as f64 * step).sin_cos();
        (x, y, diagonal_before) = (x + cosine * spoke, y + sine * spoke, diagonal);
    }
    (x + diagonal_before).cross(y).normalize_or_zero()
}
