//! Plane sections of a whole scene.

use glam::DVec3;
use patchlight_scene::Aabb;
use patchlight_spline::query::{self, Polyline, QueryError};
use rayon::prelude::*;

use crate::tolerances;
use crate::{Patch, PatchSet};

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

        // The hierarchies hand each patch to the planes that its box reaches.
        let mut reached = vec![Vec::new(); offsets.len()];
        let levels_in = |bounds: Aabb, along: DVec3, base: f64| {
            let [low, high] = [bounds.min, bounds.max].map(|corner| corner * along);
            between([low.min(high), low.max(high)].map(|heights| heights.element_sum() + base))
        };
        self.bvh().search(
            |bounds| !levels_in(bounds, unit, 0.0).is_empty(),
            |index| {
                let instance = &self.instances()[index];
                let (shape, place) = (&self.shapes()[instance.shape], &instance.transform);
                let (along, base) = (place.matrix3.transpose() * unit, place.translation.dot(unit));
                let is_cut = |bounds| !levels_in(bounds, along, base).is_empty();
                if instance.hidden || shape.is_empty() || !is_cut(shape.bounds) {
                    return;
                }
                for (first, bvh) in shape.piece_bvhs() {
                    bvh.search(is_cut, |k| {
                        if !shape.patches.get(first + k).is_some_and(Patch::is_curve) {
                            for &(_, level) in levels_in(shape.piece_box(first + k), along, base) {
                                reached[level].push((index, first + k));
                            }
                        }
                    });
                }
            },
        );
        reached.iter_mut().for_each(|pieces| pieces.sort_unstable());

        let levels = reached.par_iter().zip(offsets).map(|(patches, &offset)| {
            let placed = patches.iter().map(|&(index, piece)| {
                let instance = &self.instances()[index];
                let (shape, place) = (&self.shapes()[instance.shape], &instance.transform);
                crate::patch::placed(&shape.piece(piece).net, place)
            });
            query::section(&placed.collect::<Vec<_>>()[..], unit, offset, tolerance)
        });
        levels.collect()
    }
}
