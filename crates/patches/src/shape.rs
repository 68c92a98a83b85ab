use std::borrow::Cow;
use std::sync::Arc;

use glam::DVec3;
use patchlight_scene::{Aabb, Geometry, Shape, Smoothing};
use rayon::prelude::*;

use crate::edit::Solids;
use crate::patch::{Origin, net_hull};
use crate::{Bounds, Continuity, Facets, Patch, Warning, extract, join, orient, smooth, trim};

/// Patches are measured this many at a time, between reports of progress.
const BATCH: usize = 1 << 14;

/// The patches of one [`Shape`], joined along shared edges.
///
/// An [`Edge`] is a curve stored once. Every side that is not collapsed is covered by a chain of uses
/// of edges, each of which begins at the corner where the one before ends. That covers T-junctions,
/// seams and neighbours of other degrees alike.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PatchShape {
    /// Surface patches and curves in the order of their objects, then those of smoothed meshes,
    /// and the cells of trimmed faces last.
    pub patches: Vec<Patch>,
    /// The bounds of each patch.
    pub patch_bounds: Vec<Bounds>,
    /// The chains along all sides, patch by patch.
    pub uses: Vec<EdgeUse>,
    /// The curves along which patches end or meet.
    pub edges: Vec<Edge>,
    /// The points at which edges end.
    pub corners: Vec<DVec3>,
    /// The box of all control points, in the shape's own coordinates.
    pub bounds: Aabb,
    /// The box of the control points of each shell that encloses a volume. Edits only widen it.
    pub closed_shells: Vec<Aabb>,
    /// Its polygons, if they are too many to be patches.
    pub facets: Arc<Facets>,
    /// The distance to which the cells of its trimmed faces are fitted; 0 if it has none.
    pub cell_accuracy: f64,
    pub(crate) solids: Option<Solids>,
}

/// A stretch of a patch side that runs along one edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeUse {
    /// The index of the edge.
    pub edge: u32,
    /// Whether the edge runs against the side.
    pub reversed: bool,
    /// The side parameter at which this use begins. It ends where the next begins, or at 1.
    pub start: f64,
    /// How much longer in the side's parameter an even step along the edge can be than the mean
    /// step. Exactly 1 when the two parameters are proportional.
    pub stretch: f32,
}

/// A curve between two corners, stored once as part of a side of the patch that owns it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The corners at its start and its end, which are the same for a closed curve.
    pub corners: [u32; 2],
    /// The index of the owner.
    pub patch: u32,
    /// The side of the owner that it lies on.
    pub side: u8,
    /// The ascending range of that side's parameter.
    pub range: [f64; 2],
    /// The number of uses, up to 255: 1 at an open border, 2 inside a manifold.
    pub use_count: u8,
    /// Whether it lies on the border of a trimmed face.
    pub is_border: bool,
}

impl PatchShape {
    /// Tells `advance` of each share of the work as it is done.
    pub(crate) fn new(source: &Shape, advance: &(dyn Fn(f64) + Sync)) -> (Self, Vec<Warning>) {
        let (patches, mut warnings) = extract::patches(source);
        advance(0.05);
        let hulls = patches.par_iter().map(|patch| net_hull(&patch.net));
        let bounds = hulls.reduce(|| Aabb::EMPTY, Aabb::union);
        let mut shape = join::by_geometry(patches, bounds);
        let cages = smooth::surfaces(source).map(|(mut cage, faults)| {
            for patch in &mut cage.patches {
                patch.origin = cage_origin(&source.objects[patch.object as usize].geometry);
            }
            (cage, faults)
        });
        for (cells, faults) in cages.chain(trim::cells(source)) {
            shape.append(cells);
            warnings.extend(faults);
        }
        advance(0.25);
        orient::shells(&mut shape);
        let (facets, closed_shells) = Facets::new(source);
        shape.bounds = shape.bounds.union(facets.bounds.unwrap_or(Aabb::EMPTY));
        shape.closed_shells.extend(closed_shells);
        shape.facets = Arc::new(facets);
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
        self.bounds = self.bounds.union(other.bounds);
        self.cell_accuracy = self.cell_accuracy.max(other.cell_accuracy);
    }

    /// Whether there is nothing to draw.
    pub fn is_empty(&self) -> bool {
        self.piece_count() == 0
    }

    /// The number of its patches and facets together.
    pub fn piece_count(&self) -> usize {
        self.patches.len() + self.facets.triangles.len()
    }

    /// A patch, or past the last of those a facet in the form of one.
    pub fn piece(&self, index: usize) -> Cow<'_, Patch> {
        let facet = || Cow::Owned(self.facets.patch(index - self.patches.len()));
        self.patches.get(index).map_or_else(facet, Cow::Borrowed)
    }

    /// The object that a [`Self::piece`] is part of.
    pub fn object_of(&self, index: usize) -> u32 {
        let of_facet = || self.facets.object(index - self.patches.len());
        self.patches.get(index).map_or_else(of_facet, |patch| patch.object)
    }

    /// The chain along a side, from 0 to 3, of one of this shape's patches.
    pub fn side(&self, patch: &Patch, side: usize) -> &[EdgeUse] {
        let before: usize = patch.use_counts[..side].iter().copied().map(usize::from).sum();
        &self.uses[patch.first_use as usize + before..][..patch.use_counts[side].into()]
    }
}

fn cage_origin(geometry: &Geometry) -> Origin {
    let smoothing = if let Geometry::Mesh(mesh) = geometry { Some(mesh.smoothing()) } else { None };
    Origin::Cage(match smoothing {
        Some(Smoothing::CatmullClark | Smoothing::Loop) => Continuity::G2,
        Some(Smoothing::DooSabin) => Continuity::G1,
        _ => Continuity::G0,
    })
}
