//! From a shape's objects to its joined, oriented and measured patches.

use std::sync::Arc;

use patchlight_scene::{Aabb, Geometry, Shape, Smoothing};
use rayon::prelude::*;

use crate::patch::{Origin, net_hull};
use crate::textured::Textured;
use crate::{
    Bounds, Continuity, Edge, EdgeUse, Facets, Patch, PatchShape, Warning, extract, join, orient,
    smooth, texture, trim,
};

/// Patches are measured this many at a time, between reports of progress.
const BATCH: usize = 1 << 14;

impl PatchShape {
    /// Tells `advance` of each share of the work as it is done.
    pub(crate) fn new(
        source: &Shape,
        textured: &Textured,
        advance: &(dyn Fn(f64) + Sync),
    ) -> (Self, Vec<Warning>) {
        let (patches, mut warnings) = extract::patches(source, textured);
        advance(0.05);
        let hulls = patches.par_iter().map(|patch| net_hull(&patch.net));
        let bounds = hulls.reduce(|| Aabb::EMPTY, Aabb::union);
        let mut shape = join::by_geometry(patches, bounds);
        let cages = smooth::surfaces(source, textured).map(|(mut cage, faults)| {
            for patch in &mut cage.patches {
                patch.origin = cage_origin(&source.objects[patch.object as usize].geometry);
            }
            (cage, faults)
        });
        for (cells, faults) in cages.chain(trim::cells(source, textured)) {
            shape.append(cells);
            warnings.extend(faults);
        }
        let is_one_face = |geometry: &Geometry| match geometry {
            Geometry::Mesh(mesh) => smooth::takes(mesh),
            _ => !matches!(geometry, Geometry::Patches(_) | Geometry::Brep(_)),
        };
        shape.is_one_face =
            source.objects.iter().map(|object| is_one_face(&object.geometry)).collect();
        advance(0.25);
        orient::shells(&mut shape);
        let (facets, closed_shells) = Facets::new(source, textured);
        shape.bounds = shape.bounds.union(facets.bounds.unwrap_or(Aabb::EMPTY));
        shape.closed_shells.extend(closed_shells);
        shape.facets = Arc::new(facets);
        shape.textured = textured.clone();
        warnings.extend(texture::apply(&mut shape, source));
        advance(0.1);
        shape.patch_bounds.reserve_exact(shape.patches.len());
        for batch in shape.patches.chunks(BATCH) {
            shape.patch_bounds.par_extend(batch.par_iter().map(|patch| Bounds::of(&patch.net)));
            advance(0.6 * batch.len() as f64 / shape.patches.len() as f64);
        }
        (shape, warnings)
    }

    /// Adds patches that meet none of these. Neither may have been oriented or measured yet.
    fn append(&mut self, other: Self) {
        if self.patches.is_empty() {
            *self = other;
            return;
        }
        let [patches, uses, edges, corners] =
            [self.patches.len(), self.uses.len(), self.edges.len(), self.corners.len()]
                .map(|count| count as u32);
        self.patches.extend(other.patches.into_iter().map(|patch| Patch {
            first_use: patch.first_use + uses,
            corners: patch.corners.map(|corner| corner + corners),
            ..patch
        }));
        self.uses.extend(other.uses.iter().map(|&u| EdgeUse { edge: u.edge + edges, ..u }));
        self.edges.extend(other.edges.iter().map(|&edge| Edge {
            corners: edge.corners.map(|corner| corner + corners),
            patch: edge.patch + patches,
            ..edge
        }));
        self.corners.extend(other.corners);
        // Only the trimmed faces, which come last, have borders.
        (self.border_count, self.arcs) = (other.border_count, other.arcs);
        self.bounds = self.bounds.union(other.bounds);
        self.cell_accuracy = self.cell_accuracy.max(other.cell_accuracy);
    }
}

fn cage_origin(geometry: &Geometry) -> Origin {
    let smoothing = if let Geometry::Mesh(mesh) = geometry { Some(mesh.smoothing()) } else { None };
    Origin::Cage(match smoothing {
        // Curvature is not continuous in a cap, so G2 is left to be measured.
        Some(Smoothing::CatmullClark | Smoothing::Loop | Smoothing::DooSabin) => Continuity::G1,
        _ => Continuity::G0,
    })
}
