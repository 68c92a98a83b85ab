use glam::DVec3;
use patchlight_spline::project;
use rustc_hash::FxHashMap;

use super::element::{Element, Net, curve_of};
use crate::patch::placed;
use crate::{Bounds, PatchSet};

/// The most steps along one patch, and about the most triangles in all.
const MAX_STEPS: usize = 64;
const MAX_TRIANGLES: usize = 1 << 16;

/// Rough triangles and lines to light up an element with, in world coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sketch {
    /// They cover a face.
    pub triangles: Vec<[DVec3; 3]>,
    /// They follow an edge, or the outline of a face.
    pub lines: Vec<[DVec3; 2]>,
}

impl PatchSet {
    /// A sketch of an element, about within `tolerance` unless that would take very many triangles.
    pub fn sketch(&self, element: Element, tolerance: f64) -> Sketch {
        let (mut nets, mut sketch) = (self.nets(element), Sketch::default());
        let most = (MAX_TRIANGLES / 2 / nets.len().max(1)).isqrt().clamp(1, MAX_STEPS);
        nets.extend(self.outline_of(element).unwrap_or_default());
        for net in nets.iter().filter(|net| net.degrees() != [0, 0]) {
            let steps = |demand: f32| {
                ((f64::from(demand) / (4.0 * tolerance)).sqrt().ceil() as usize).clamp(1, most)
            };
            let [m, n] = Bounds::of(net).bend.demand().map(steps);
            let at =
                |i: usize, j: usize| project(net.eval(i as f64 / m as f64, j as f64 / n as f64));
            if net.degrees()[0] == 0 {
                sketch.lines.extend((0..n).map(|j| [at(0, j), at(0, j + 1)]));
                continue;
            }
            for (i, j) in (0..m * n).map(|k| (k / n, k % n)) {
                let [a, b, c, d] = [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
                sketch.triangles.extend([[a, b, c], [a, c, d]]);
            }
        }
        sketch
    }

    /// The edges that only one patch of a face uses.
    fn outline_of(&self, element: Element) -> Option<Vec<Net>> {
        let Element::Face(node, face) = element else { return None };
        let (shape, transform) = self.placement(node, face.shape)?;
        let patches =
            shape.pieces_of([face.object, face.face]).filter_map(|k| shape.patches.get(k));
        let edges: Vec<_> =
            patches.flat_map(|patch| shape.stretches(patch)).map(|(_, u, _)| u.edge).collect();
        let mut counts = FxHashMap::<_, u32>::default();
        edges.iter().for_each(|&edge| *counts.entry(edge).or_default() += 1);
        let lone = edges.iter().filter(|edge| counts[edge] == 1);
        Some(
            lone.filter_map(|&k| {
                Some(placed(&curve_of(shape, &shape.edges[k as usize])?, transform))
            })
            .collect(),
        )
    }
}
