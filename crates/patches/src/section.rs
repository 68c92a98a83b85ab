//! Plane sections of a whole scene.

use glam::DVec3;
use patchlight_spline::query::{self, Polyline, QueryError};
use patchlight_spline::{project, weighted};
use rayon::prelude::*;

use crate::PatchSet;
use crate::tolerances;

impl PatchSet {
    /// For each of `offsets`, the curves in which the plane that far from the origin along `normal`
    /// cuts the surfaces of all instances, in world coordinates.
    ///
    /// The curves are those of [`query::section`], joined across patches and instances.
    pub fn sections(
        &self,
        normal: DVec3,
        offsets: &[f64],
        tolerance: f64,
    ) -> Result<Vec<Vec<Polyline>>, QueryError> {
        let unit = normal.try_normalize().ok_or(QueryError::Argument)?;
        let bounds = self.bounds();
        let rounding = tolerances::ROUNDING * bounds.min.abs().max(bounds.max.abs()).max_element();
        let slack = tolerance.min(tolerances::JOIN_GAP * bounds.diagonal()).max(rounding);
        let mut sorted: Vec<_> = offsets.iter().copied().zip(0..).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let between = |[low, high]: [f64; 2]| {
            let rest = &sorted[sorted.partition_point(|level| level.0 < low - slack)..];
            &rest[..rest.partition_point(|level| level.0 <= high + slack)]
        };

        // One pass hands each patch to the planes that its control points reach.
        let mut reached = vec![Vec::new(); offsets.len()];
        for instance in self.shown() {
            let (shape, place) = (&self.shapes()[instance.shape], &instance.transform);
            let (along, base) = (place.matrix3.transpose() * unit, place.translation.dot(unit));
            let height = |point: DVec3| point.dot(along) + base;
            if between(range(shape.bounds.corners().map(height))).is_empty() {
                continue;
            }
            let of_patches = shape.patches.iter().map(|patch| {
                let heights = patch.net.points().iter().map(|&point| height(project(point)));
                (!patch.is_curve()).then(|| range(heights))
            });
            let facets = shape.facets.triangles.iter().map(|facet| shape.facets.points_of(facet));
            let of_facets = facets.map(|points| Some(range(points.map(height))));
            for (piece, heights) in of_patches.chain(of_facets).enumerate() {
                for &(_, level) in heights.map_or(&[][..], between) {
                    reached[level].push((place, shape, piece));
                }
            }
        }
        let levels = reached.par_iter().zip(offsets).map(|(patches, &offset)| {
            let placed = patches.iter().map(|&(place, shape, piece)| {
                shape
                    .piece(piece)
                    .net
                    .map(|point| weighted(place.transform_point3(project(point)), point.w))
            });
            query::section(&placed.collect::<Vec<_>>()[..], unit, offset, tolerance)
        });
        levels.collect()
    }
}

fn range(heights: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let empty = [f64::INFINITY, f64::NEG_INFINITY];
    heights.into_iter().fold(empty, |[low, high], x| [low.min(x), high.max(x)])
}
