use std::sync::OnceLock;

use patchlight_patches::{Facets, PatchShape};

use crate::edge_stretches;

/// What is worked out once for a shape, to select from it in every frame.
#[derive(Debug)]
pub struct Survey {
    patch_count: usize,
    /// For each edge, the most that any patch's parameter is stretched along it.
    pub stretches: Vec<f32>,
    /// The sums over its patches of √u + √v and of √(u v), for their `Bend::demand`.
    demands: [f64; 2],
    /// A typical length of the edges of its facets, if it has any.
    pub facet_size: Option<f64>,
    /// Sorted pairs of an edge and a patch that uses it. Only needed once a patch is split.
    users: OnceLock<Vec<(u32, u32)>>,
}

impl Survey {
    pub fn new(shape: &PatchShape) -> Self {
        Self {
            patch_count: shape.patches.len(),
            stretches: edge_stretches(shape),
            demands: shape.patch_bounds.iter().fold([0.0; 2], |[sides, areas], bounds| {
                let [u, v] = bounds.bend.demand().map(|demand| f64::from(demand).sqrt());
                [sides + u + v, areas + u * v]
            }),
            facet_size: facet_size(&shape.facets),
            users: OnceLock::new(),
        }
    }

    /// About how many triangles it takes, unmerged, within a tolerance. Edits leave this as it was.
    pub fn triangle_estimate(&self, tolerance: f64) -> f64 {
        let ([sides, areas], per_root) = (self.demands, (4.0 * tolerance).sqrt().recip());
        2.0 * (self.patch_count as f64 + (0.5 * sides + areas * per_root) * per_root)
    }

    /// The patches that use an edge.
    pub fn users(&self, shape: &PatchShape, edge: u32) -> impl Iterator<Item = u32> {
        let users = self.users.get_or_init(|| {
            let mut users = Vec::with_capacity(shape.uses.len());
            for (patch, k) in shape.patches.iter().zip(0..) {
                users.extend(
                    (0..4)
                        .flat_map(|side| shape.side(patch, side))
                        .map(|edge_use| (edge_use.edge, k)),
                );
            }
            users.sort_unstable();
            users
        });
        let first = users.partition_point(|&(other, _)| other < edge);
        users[first..].iter().take_while(move |&&(other, _)| other == edge).map(|&(_, patch)| patch)
    }
}

/// The median of a sample.
fn facet_size(facets: &Facets) -> Option<f64> {
    let sample = facets.triangles.iter().step_by(101).map(|facet| facets.points_of(facet));
    let mut lengths: Vec<_> = sample.map(|[a, b, _]| a.distance(b)).collect();
    lengths.sort_unstable_by(f64::total_cmp);
    lengths.get(lengths.len() / 2).copied()
}
