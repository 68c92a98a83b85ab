//! Where surfaces turn away from the eye.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec2, DVec3};
use patchlight_patches::{Facets, Patch};
use patchlight_spline::project;

/// A surface that is seen edge on has cosines that are only rounding. They count as negative.
const EDGE_ON: f64 = 1e-7;
/// A crossing is found to a 4096th of its cell.
const BISECTIONS: u32 = 12;
/// Facets that meet at more than 30° have a crease between them.
const CREASE_COSINE: f64 = 0.866;

/// The line on a patch where the normal is square to the `sight` at that point, by marching squares
/// over `steps` by `steps` cells. Its segments are in order wherever they join.
pub(super) fn of_patch(
    patch: &Patch,
    steps: usize,
    sight: impl Fn(DVec3) -> DVec3,
) -> Vec<[DVec3; 2]> {
    let outward = if patch.flipped { -1.0 } else { 1.0 };
    let faces = |uv: DVec2| {
        let sample = patch.net.sample(uv.x, uv.y);
        -outward * sample.normal.dot(sight(sample.point)) > EDGE_ON
    };
    let width = steps + 1;
    let uv = |node: usize| DVec2::new((node / width) as f64, (node % width) as f64) / steps as f64;
    let facing: Vec<_> = (0..width * width).map(|node| faces(uv(node))).collect();

    // A crossing goes by the side of a cell that it is on, from the node that faces the eye. The line
    // enters a cell where its rim turns away, and leaves where the rim next turns back.
    let mut next = BTreeMap::new();
    for first in (0..steps * steps).map(|cell| cell / steps * width + cell % steps) {
        let corners = [first, first + width, first + width + 1, first + 1];
        let side = |k: usize| [corners[k % 4], corners[(k + 1) % 4]];
        for entry in (0..4).filter(|&k| side(k).map(|node| facing[node]) == [true, false]) {
            let exit = (entry + 1..entry + 4).map(side).find(|&[_, to]| facing[to]);
            next.extend(exit.map(|[from, to]| (side(entry), [to, from])));
        }
    }
    let crossing = |side: [usize; 2]| {
        let halve = |[a, b]: [DVec2; 2], _| {
            if faces(a.midpoint(b)) { [a.midpoint(b), b] } else { [a, a.midpoint(b)] }
        };
        let [at, _] = (0..BISECTIONS).fold(side.map(uv), halve);
        project(patch.net.eval(at.x, at.y))
    };
    let mut segments = Vec::new();
    while let Some((&start, _)) = next.first_key_value() {
        let (mut side, mut point) = (start, crossing(start));
        while let Some(onward) = next.remove(&side) {
            segments.push([point, crossing(onward)]);
            (side, point) = (onward, segments[segments.len() - 1][1]);
        }
    }
    segments
}

/// The edges of polygons that are open, creased, or between one that faces the eye and one that does not.
pub(super) fn of_facets(
    facets: &Facets,
    shows: impl Fn(usize) -> bool,
    sight: impl Fn(DVec3) -> DVec3,
) -> Vec<[DVec3; 2]> {
    let shown =
        facets.objects().filter(|(object, _)| shows(*object as usize)).flat_map(|(_, range)| range);
    let sides_of = |triangle: usize| {
        let [a, b, c] = facets.triangles[triangle].corners;
        [[a, b], [b, c], [c, a]].map(|[from, to]| ([from.min(to), from.max(to)], triangle))
    };
    let mut sides: Vec<_> = shown.flat_map(sides_of).collect();
    sides.sort_unstable();
    let drawn = sides.chunk_by(|a, b| a.0 == b.0).filter_map(|edge| {
        let ends = edge[0].0.map(|end| facets.points[end as usize]);
        let [(_, left), (_, right)] = *edge else { return Some(ends) };
        let ([a, b], sight) =
            ([left, right].map(|triangle| facets.normal(triangle)), sight(ends[0]));
        (a.dot(b) < CREASE_COSINE || (-a.dot(sight) > EDGE_ON) != (-b.dot(sight) > EDGE_ON))
            .then_some(ends)
    });
    drawn.collect()
}

/// The direction of sight in the coordinates of a shape, given that in the world.
pub(super) fn sight_within(
    transform: DAffine3,
    sight: impl Fn(DVec3) -> DVec3 + Copy,
) -> impl Fn(DVec3) -> DVec3 + Copy {
    let inverse = transform.matrix3.inverse();
    move |point| (inverse * sight(transform.transform_point3(point))).normalize_or_zero()
}
