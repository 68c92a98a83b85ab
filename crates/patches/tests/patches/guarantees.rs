//! What the renderer relies on, whatever the shape.

use glam::DVec3;
use patchlight_patches::{Patch, PatchSet, PatchShape};
use patchlight_spline::{Direction, project};
use patchlight_testkit::Triangles;

/// Checks that chains cover their sides, and that edges lie on them to within `gap`.
pub(crate) fn check(shape: &PatchShape, gap: f64, name: &str) {
    let mut use_counts = vec![0; shape.edges.len()];
    for patch in shape.patches.iter().filter(|patch| !patch.is_curve()) {
        for side in 0..4 {
            let (chain, curve) = (shape.side(patch, side), patch.side_curve(side));
            let mut corner = patch.corners[side];
            let at = |s: f64| project(curve.eval(s));
            match chain.first() {
                Some(first) => assert_eq!(first.start, 0.0, "{name}"),
                None => assert!(at(0.4).distance(at(0.0)) <= gap, "{name}: a side has no edge"),
            }
            for (index, edge_use) in chain.iter().enumerate() {
                let (start, end) = (edge_use.start, chain.get(index + 1).map_or(1.0, |u| u.start));
                let edge = shape.edges[edge_use.edge as usize];
                let (mut corners, mut range) = (edge.corners, edge.range);
                assert!(start < end && range[0] < range[1], "{name}: a range does not ascend");
                if edge_use.reversed {
                    corners.reverse();
                    range.reverse();
                }
                assert_eq!(corners[0], corner, "{name}: a chain is broken");
                assert!(shape.corners[corner as usize].distance(at(start)) <= gap, "{name}");
                corner = corners[1];
                use_counts[edge_use.edge as usize] += 1;

                // The stretch bounds how far the side can run ahead of the edge, or lag behind.
                let owner = shape.patches[edge.patch as usize].side_curve(edge.side.into());
                let point = project(owner.eval(range[0] + 0.25 * (range[1] - range[0])));
                let stretch = f64::from(edge_use.stretch);
                let (low, high) = ((1.0 - 0.75 * stretch).max(0.0), (0.25 * stretch).min(1.0));
                let distance = least(low, high, |t| at(start + t * (end - start)).distance(point));
                assert!(distance <= gap, "{name}: an edge is {distance} from its side");
            }
            assert_eq!(corner, patch.corners[(side + 1) % 4], "{name}: a chain ends early");
        }
    }
    assert!(shape.edges.iter().map(|edge| edge.use_count).eq(use_counts), "{name}");
}

fn least(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    while high - low > 1e-12 {
        let third = (high - low) / 3.0;
        if f(low + third) < f(high - third) { high -= third } else { low += third }
    }
    f(low)
}

/// The volume inside a fine grid over every patch, wound as `flipped` says.
pub(crate) fn volume(shape: &PatchShape) -> f64 {
    Triangles(shape.patches.iter().flat_map(grid).collect()).volume()
}

fn grid(patch: &Patch) -> impl Iterator<Item = [DVec3; 3]> {
    const STEPS: usize = 16;
    let at = |step: usize| step as f64 / STEPS as f64;
    let rows: Vec<_> = (0..=STEPS).map(|i| patch.net.curve_at(Direction::U, at(i))).collect();
    (0..STEPS * STEPS).flat_map(move |cell| {
        let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)]
            .map(|(i, j)| project(rows[cell / STEPS + i].eval(at(cell % STEPS + j))));
        if patch.flipped { [[a, c, b], [a, d, c]] } else { [[a, b, c], [a, c, d]] }
    })
}

/// Checks that the two patches at each manifold edge run along it in opposite directions.
pub(crate) fn check_oriented(shape: &PatchShape, name: &str) {
    let mut windings = vec![0; shape.edges.len()];
    for patch in &shape.patches {
        for edge_use in (0..4).flat_map(|side| shape.side(patch, side)) {
            windings[edge_use.edge as usize] +=
                if edge_use.reversed == patch.flipped { 1 } else { -1 };
        }
    }
    assert!(windings.iter().all(|&winding| winding == 0), "{name}: neighbours disagree");
}

#[test]
fn the_outline_reaches_as_far_as_the_surface_every_way() {
    let set = PatchSet::new(&patchlight_testkit::sphere());
    let random = &mut patchlight_testkit::Random::new(1);
    for direction in (0..50).map(|_| random.direction()) {
        let reach = set.outline().map(|point| point.dot(direction)).fold(0.0, f64::max);
        assert!((reach - 1.0).abs() < 0.01, "{reach} along {direction}");
    }
}

#[test]
fn progress_rises_to_the_end() {
    let seen = std::sync::Mutex::new(Vec::new());
    PatchSet::with_progress(&patchlight_testkit::torus(), &|done| seen.lock().unwrap().push(done));
    let seen = seen.into_inner().unwrap();
    assert!(seen.len() > 2 && seen.is_sorted() && seen[seen.len() - 1] > 0.999, "{seen:?}");
}
