//! The schemes that split faces. New points are numbered by old vertices, edges and then faces.

use glam::DVec3;

use super::adjacency::{Adjacency, Edge};
use super::polygons::Polygons;
use crate::Creasing;
use crate::crease::{
    INFINITELY_SHARP, edge_hold, half_sharpness, loop_pull, softened, vertex_point,
};

pub(super) fn catmull_clark(cage: &Adjacency, creasing: Creasing) -> Polygons {
    let centers: Vec<_> = cage.halves.faces().map(|face| cage.center(&face)).collect();
    let mut around = vec![DVec3::ZERO; cage.mesh.points.len()];
    for corner in 0..cage.halves.count() {
        around[cage.vertex(corner)] += centers[cage.halves.face_of(corner)];
    }
    let mut finer = split(
        cage,
        creasing,
        |vertex, point, mean, n| (point * (n - 2.0) + mean + around[vertex] / n) / n,
        |middle, [a, b]| {
            middle / 2.0 + (centers[cage.halves.face_of(a)] + centers[cage.halves.face_of(b)]) / 4.0
        },
    );
    for (face, center) in cage.halves.faces().zip(centers) {
        let center = finer.add_point(center);
        for corner in face.clone() {
            let [after, before] =
                [corner, cage.halves.previous(corner)].map(|side| middle(cage, side));
            finer.add_face_or_hole(
                [cage.mesh.corners[corner], after, center, before],
                cage.is_hole(corner),
            );
        }
    }
    finer
}

pub(super) fn loop_step(cage: &Adjacency, creasing: Creasing) -> Polygons {
    let apex = |side| cage.point(cage.halves.previous(side));
    let mut finer = split(
        cage,
        creasing,
        |_, point, mean, n| point.lerp(mean, loop_pull(n)),
        |middle, [a, b]| middle * 0.75 + (apex(a) + apex(b)) / 8.0,
    );
    for face in cage.halves.faces() {
        for corner in face.clone() {
            let [after, before] =
                [corner, cage.halves.previous(corner)].map(|side| middle(cage, side));
            finer
                .add_face_or_hole([cage.mesh.corners[corner], after, before], cage.is_hole(corner));
        }
        finer.add_face_or_hole(
            face.clone().map(|side| middle(cage, side)),
            cage.is_hole(face.start),
        );
    }
    finer
}

fn middle(cage: &Adjacency, side: usize) -> u32 {
    (cage.mesh.points.len() + cage.edge_of[side]) as u32
}

/// The points and creases for vertices and edges, from a scheme's smooth rules. The rule for a
/// vertex takes its number, its place, the mean of its neighbours and their count.
fn split(
    cage: &Adjacency,
    creasing: Creasing,
    vertex_rule: impl Fn(usize, DVec3, DVec3, f64) -> DVec3,
    edge_rule: impl Fn(DVec3, [usize; 2]) -> DVec3,
) -> Polygons {
    let points = &cage.mesh.points;
    let mut spokes = vec![Vec::new(); points.len()];
    for &Edge { ends: [a, b], sharpness, .. } in &cage.edges {
        spokes[a as usize].push((points[b as usize], sharpness));
        spokes[b as usize].push((points[a as usize], sharpness));
    }
    let mut finer = Polygons::default();
    for (vertex, (spokes, is_pinch)) in spokes.iter().zip(cage.pinches()).enumerate() {
        let (point, n) = (points[vertex], spokes.len() as f64);
        let own = if is_pinch || n == 0.0 { INFINITELY_SHARP } else { cage.mesh.sharpness[vertex] };
        let smooth =
            || vertex_rule(vertex, point, spokes.iter().map(|s| s.0).sum::<DVec3>() / n, n);
        finer.add_point(vertex_point(point, own, spokes.iter().copied(), creasing, smooth));
        finer.sharpness[vertex] = softened(own);
    }
    for edge in &cage.edges {
        let middle = points[edge.ends[0] as usize].midpoint(points[edge.ends[1] as usize]);
        let all = |end: u32| spokes[end as usize].iter().map(|spoke| spoke.1);
        let halves = edge.ends.map(|end| half_sharpness(edge.sharpness, all(end), creasing));
        let new = finer.add_point(
            edge_rule(middle, edge.sides).lerp(middle, edge_hold(edge.sharpness, halves)),
        );
        let sharp = edge.ends.into_iter().zip(halves).filter(|half| edge.uses == 2 && half.1 > 0.0);
        finer.creases.extend(sharp.map(|(end, sharpness)| ([end, new], sharpness)));
    }
    finer
}
