//! The schemes that split faces. New points are numbered by old vertices, edges and then faces.

use std::f64::consts::TAU;

use glam::DVec3;

use super::web::{Edge, Web};
use super::{FOR_EVER, Polygons};

pub(super) fn catmull_clark(web: &Web) -> Polygons {
    let centers: Vec<_> = web.faces.iter().map(|face| web.center(face)).collect();
    let mut around = vec![DVec3::ZERO; web.mesh.points.len()];
    for (corner, &face) in web.face_of.iter().enumerate() {
        around[web.vertex(corner)] += centers[face];
    }
    let mut finer = split(
        web,
        |vertex, point, mean, n| (point * (n - 2.0) + mean + around[vertex] / n) / n,
        |middle, [a, b]| middle / 2.0 + (centers[web.face_of[a]] + centers[web.face_of[b]]) / 4.0,
    );
    for (face, center) in web.faces.iter().zip(centers) {
        let center = finer.add_point(center);
        for corner in face.clone() {
            let [after, before] = [corner, web.previous(corner)].map(|side| middle(web, side));
            finer.add_face([web.mesh.corners[corner], after, center, before]);
        }
    }
    finer
}

pub(super) fn loop_step(web: &Web) -> Polygons {
    let apex = |side| web.point(web.previous(side));
    let mut finer = split(
        web,
        |_, point, mean, n| point.lerp(mean, 0.625 - (0.375 + (TAU / n).cos() / 4.0).powi(2)),
        |middle, [a, b]| middle * 0.75 + (apex(a) + apex(b)) / 8.0,
    );
    for face in &web.faces {
        for corner in face.clone() {
            let [after, before] = [corner, web.previous(corner)].map(|side| middle(web, side));
            finer.add_face([web.mesh.corners[corner], after, before]);
        }
        finer.add_face(face.clone().map(|side| middle(web, side)));
    }
    finer
}

fn middle(web: &Web, side: usize) -> u32 {
    (web.mesh.points.len() + web.edge_of[side]) as u32
}

fn softened(sharpness: f64) -> f64 {
    if sharpness < FOR_EVER { (sharpness - 1.0).max(0.0) } else { FOR_EVER }
}

/// The points and creases for vertices and edges, from a scheme's smooth rules. The rule for a
/// vertex takes its number, its place, the mean of its neighbours and their count.
fn split(
    web: &Web,
    vertex_rule: impl Fn(usize, DVec3, DVec3, f64) -> DVec3,
    edge_rule: impl Fn(DVec3, [usize; 2]) -> DVec3,
) -> Polygons {
    let points = &web.mesh.points;
    let mut spokes = vec![Vec::new(); points.len()];
    for &Edge { ends: [a, b], sharpness, .. } in &web.edges {
        spokes[a as usize].push((points[b as usize], sharpness));
        spokes[b as usize].push((points[a as usize], sharpness));
    }
    let mut finer = Polygons::default();
    for (vertex, (spokes, is_pinch)) in spokes.iter().zip(web.pinches()).enumerate() {
        let (point, n) = (points[vertex], spokes.len() as f64);
        let own = if is_pinch || n == 0.0 { FOR_EVER } else { web.mesh.sharpness[vertex] };
        let smooth = vertex_rule(vertex, point, spokes.iter().map(|s| s.0).sum::<DVec3>() / n, n);
        let by_rule = |above: f64| {
            let sharp = spokes.iter().filter(|spoke| spoke.1 > above).map(|spoke| spoke.0);
            match sharp.clone().count() {
                0 | 1 if own <= above => smooth,
                2 if own <= above => point * 0.75 + sharp.sum::<DVec3>() / 8.0,
                _ => point,
            }
        };
        // What turns smooth in this step counts by its mean sharpness.
        let fading = spokes.iter().map(|s| s.1).chain([own]).filter(|&s| s > 0.0 && s <= 1.0);
        let share = fading.clone().sum::<f64>() / fading.count().max(1) as f64;
        finer.add_point(by_rule(1.0) + (by_rule(0.0) - by_rule(1.0)) * share);
        finer.sharpness[vertex] = softened(own);
    }
    for edge in &web.edges {
        let middle = points[edge.ends[0] as usize].midpoint(points[edge.ends[1] as usize]);
        let new =
            finer.add_point(edge_rule(middle, edge.sides).lerp(middle, edge.sharpness.min(1.0)));
        if edge.uses == 2 && edge.sharpness > 1.0 {
            finer.creases.extend(edge.ends.map(|end| ([end, new], softened(edge.sharpness))));
        }
    }
    finer
}
