//! Where one step puts the points. Sharpness works as in OpenSubdiv.

use glam::DVec3;
use patchlight_scene::crease;

use crate::smooth::cage::Cage;

/// The far end and the sharpness of each edge at a vertex.
pub(super) fn spokes(cage: &Cage, vertex: u32) -> impl Iterator<Item = (DVec3, f64)> + Clone {
    let on_border = cage.twin(cage.leaving[vertex as usize]).is_none();
    let last = on_border.then(|| cage.fan(vertex).last()).flatten().map(|half| cage.previous(half));
    let spoke = |end: u32, half: u32| (cage.point(end), cage.sharpness[half as usize]);
    let leaving = cage.fan(vertex).map(move |half| spoke(cage.next(half), half));
    leaving.chain(last.map(|half| spoke(half, half)))
}

/// The sharpness of the first half of a half-edge. Its origin must have its whole fan.
pub(super) fn softer(cage: &Cage, half: u32) -> f64 {
    let all = cage.fan(cage.origin(half)).map(|spoke| cage.sharpness[spoke as usize]);
    crease::half_sharpness(cage.sharpness[half as usize], all, cage.rules.creasing)
}

pub(super) fn face_point(cage: &Cage, face: u32) -> DVec3 {
    cage.face(face).map(|half| cage.point(half)).sum::<DVec3>() / cage.face(face).len() as f64
}

pub(super) fn edge_point(cage: &Cage, centers: &[DVec3], softer: &[f64], half: u32) -> DVec3 {
    let middle = cage.point(half).midpoint(cage.point(cage.next(half)));
    let center = |half: u32| centers[cage.face_of(half) as usize];
    let Some(twin) = cage.twin(half) else { return middle };
    let halves = [half, twin].map(|half| softer[half as usize]);
    let pull = 0.5 * (1.0 - crease::edge_hold(cage.sharpness[half as usize], halves));
    middle.lerp(center(half).midpoint(center(twin)), pull)
}

pub(super) fn vertex_point(cage: &Cage, centers: &[DVec3], vertex: u32) -> DVec3 {
    let point = cage.points[vertex as usize];
    crease::vertex_point(
        point,
        cage.vertex_sharpness[vertex as usize],
        spokes(cage, vertex),
        cage.rules.creasing,
        || {
            let (n, sum) = cage.fan(vertex).fold((0.0, DVec3::ZERO), |(n, sum), half| {
                let center = centers[cage.face_of(half) as usize];
                (n + 1.0, sum + (cage.point(cage.next(half)) - point) + (center - point))
            });
            point + sum / (n * n)
        },
    )
}
