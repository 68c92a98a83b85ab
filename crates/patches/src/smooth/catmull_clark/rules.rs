//! Where one step puts the points. Sharpness works as in OpenSubdiv, with uniform creasing.

use glam::DVec3;

use crate::smooth::cage::Cage;

/// What the sharp edges at a vertex, and its own sharpness, make of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    /// No sharp edge, or one that fades out here.
    Smooth,
    /// Two sharp edges, whose far ends add up to this.
    Crease(DVec3),
    Corner,
}

impl Rule {
    /// The rule that holds after a number of steps.
    pub(super) fn after(steps: f64, cage: &Cage, vertex: u32) -> Self {
        let sharp = spokes(cage, vertex).filter(|&(_, sharpness)| sharpness > steps);
        match sharp.fold((0, DVec3::ZERO), |(count, sum), (end, _)| (count + 1, sum + end)) {
            _ if cage.vertex_sharpness[vertex as usize] > steps => Self::Corner,
            (0 | 1, _) => Self::Smooth,
            (2, sum) => Self::Crease(sum),
            _ => Self::Corner,
        }
    }
}

/// The far end and the sharpness of each edge at a vertex.
pub(super) fn spokes(cage: &Cage, vertex: u32) -> impl Iterator<Item = (DVec3, f64)> {
    let on_border = cage.twin(cage.leaving[vertex as usize]).is_none();
    let last = on_border.then(|| cage.fan(vertex).last()).flatten().map(|half| cage.previous(half));
    let spoke = |end: u32, half: u32| (cage.point(end), cage.sharpness[half as usize]);
    let leaving = cage.fan(vertex).map(move |half| spoke(cage.next(half), half));
    leaving.chain(last.map(|half| spoke(half, half)))
}

pub(super) fn face_point(cage: &Cage, face: u32) -> DVec3 {
    cage.face(face).map(|half| cage.point(half)).sum::<DVec3>() / cage.face(face).len() as f64
}

pub(super) fn edge_point(cage: &Cage, centers: &[DVec3], half: u32) -> DVec3 {
    let middle = cage.point(half).midpoint(cage.point(cage.next(half)));
    let center = |half: u32| centers[cage.faces[half as usize] as usize];
    let Some(twin) = cage.twin(half) else { return middle };
    let pull = 0.5 * (1.0 - cage.sharpness[half as usize]).max(0.0);
    middle.lerp(center(half).midpoint(center(twin)), pull)
}

pub(super) fn vertex_point(cage: &Cage, centers: &[DVec3], vertex: u32) -> DVec3 {
    let point = cage.points[vertex as usize];
    let moved = |rule| match rule {
        Rule::Smooth => {
            let (n, sum) = cage.fan(vertex).fold((0.0, DVec3::ZERO), |(n, sum), half| {
                let center = centers[cage.faces[half as usize] as usize];
                (n + 1.0, sum + (cage.point(cage.next(half)) - point) + (center - point))
            });
            point + sum / (n * n)
        }
        Rule::Crease(ends) => 0.75 * point + 0.125 * ends,
        Rule::Corner => point,
    };
    let now = Rule::after(0.0, cage, vertex);
    if now == Rule::Smooth {
        return moved(now);
    }
    // What softens in this step holds on for the mean of its sharpness.
    let all = spokes(cage, vertex).map(|spoke| spoke.1);
    let fading =
        all.chain([cage.vertex_sharpness[vertex as usize]]).filter(|&s| s > 0.0 && s <= 1.0);
    match fading.fold((0_u32, 0.0), |(count, sum), s| (count + 1, sum + s)) {
        (0, _) => moved(now),
        (count, sum) => {
            moved(Rule::after(1.0, cage, vertex)).lerp(moved(now), sum / f64::from(count))
        }
    }
}
