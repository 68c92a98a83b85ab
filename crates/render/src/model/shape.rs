//! What the host keeps about a shape to plan frames with.

use std::ops::Range;
use std::sync::OnceLock;

use glam::DVec3;
use patchlight_patches::{Facets, Patch, PatchShape};
use patchlight_scene::brep::Face;
use patchlight_scene::{Aabb, Geometry, Object, Shape};
use patchlight_tessellate::{Extent, edge_stretches};
use rustc_hash::FxHashMap;

use super::net::degree_class;
use super::palette::Palette;
use super::rooms;
use super::tree::Tree;

#[derive(Debug)]
pub(crate) struct ShapeIndex {
    /// Headers lie in the order of the tree's leaves, from this address on.
    pub(crate) headers_at: u32,
    pub(crate) tree: Tree,
    /// Each patch's place in that order.
    pub(crate) ranks: Vec<u32>,
    /// The point that its patches' centres are relative to.
    pub(crate) origin: DVec3,
    /// For each edge, the most that any patch's parameter is stretched along it.
    pub(crate) stretches: Vec<f32>,
    /// For each edge, the code of the room beside it if it is a border, and else 0.
    pub(crate) rooms: Vec<u8>,
    /// The sums over its patches of √u + √v and of √(u v), for their `Bend::demand`.
    demands: [f64; 2],
    /// A typical length of the edges of its facets, if it has any.
    pub(crate) facet_size: Option<f64>,
    /// Each object's entry in the palette, and those of its faces if it has any.
    materials: Vec<(u32, Vec<u32>)>,
    /// One bit for each degree class that it has.
    pub(crate) classes: u32,
    /// Over the boxes of its closed shells.
    shells: Tree,
    /// The room in the heap of each patch that has been edited.
    pub(crate) edited_bodies: FxHashMap<u32, Range<u32>>,
    pub(crate) has_curves: bool,
    pub(crate) has_borders: bool,
    /// Sorted pairs of an edge and a patch that uses it. Only needed once a patch is split.
    users: OnceLock<Vec<(u32, u32)>>,
}

fn shell_extent(shape: &PatchShape, shell: usize) -> Extent {
    Extent { bounds: shape.closed_shells[shell], radius: 0.0, demand: 0.0 }
}

/// The median of a sample.
fn facet_size(facets: &Facets) -> Option<f64> {
    let sample = facets.triangles.iter().step_by(101).map(|facet| facets.points_of(facet));
    let mut lengths: Vec<_> = sample.map(|[a, b, _]| a.distance(b)).collect();
    lengths.sort_unstable_by(f64::total_cmp);
    lengths.get(lengths.len() / 2).copied()
}

/// An object's trimmed faces.
pub(crate) fn faces(object: &Object) -> &[Face] {
    match &object.geometry {
        Geometry::Brep(brep) => &brep.faces,
        _ => &[],
    }
}

impl ShapeIndex {
    pub(crate) fn new(shape: &PatchShape, source: Option<&Shape>, palette: &Palette) -> Self {
        let tree = Tree::new(shape.patches.len(), |k| Extent::of(&shape.patch_bounds[k]));
        let mut ranks = vec![0; tree.order.len()];
        for (&patch, rank) in tree.order.iter().zip(0..) {
            ranks[patch as usize] = rank;
        }
        let objects = source.into_iter().flat_map(|source| &source.objects);
        let entries = |object: &Object| {
            let own = palette.entry(object.material).unwrap_or(0);
            let of_face = |face: &Face| palette.entry(face.material).unwrap_or(own);
            (own, faces(object).iter().map(of_face).collect())
        };
        Self {
            headers_at: 0,
            tree,
            ranks,
            origin: if shape.bounds.is_empty() { DVec3::ZERO } else { shape.bounds.center() },
            stretches: edge_stretches(shape),
            rooms: rooms::of_edges(shape),
            demands: shape.patch_bounds.iter().fold([0.0; 2], |[sides, areas], bounds| {
                let [u, v] = bounds.bend.demand().map(|demand| f64::from(demand).sqrt());
                [sides + u + v, areas + u * v]
            }),
            facet_size: facet_size(&shape.facets),
            materials: objects.map(entries).collect(),
            classes: shape.patches.iter().fold(0, |all, patch| all | 1 << degree_class(&patch.net)),
            shells: Tree::new(shape.closed_shells.len(), |k| shell_extent(shape, k)),
            edited_bodies: FxHashMap::default(),
            has_curves: shape.patches.iter().any(Patch::is_curve),
            has_borders: shape.edges.iter().any(|edge| edge.is_border),
            users: OnceLock::new(),
        }
    }

    /// Takes in the new nets of some patches.
    pub(crate) fn refit(&mut self, shape: &PatchShape, moved: &[u32]) {
        let mut ranks: Vec<_> = moved.iter().map(|&patch| self.ranks[patch as usize]).collect();
        ranks.sort_unstable();
        self.tree.refit(&ranks, |k| Extent::of(&shape.patch_bounds[k]));
        let shells = Vec::from_iter(0..shape.closed_shells.len() as u32);
        self.shells.refit(&shells, |k| shell_extent(shape, k));
        for &patch in moved {
            self.classes |= 1 << degree_class(&shape.patches[patch as usize].net);
        }
    }

    /// About how many triangles it takes, unmerged, within a tolerance. Edits leave this as it was.
    pub(crate) fn triangle_estimate(&self, tolerance: f64) -> f64 {
        let ([sides, areas], per_root) = (self.demands, (4.0 * tolerance).sqrt().recip());
        2.0 * (self.ranks.len() as f64 + (0.5 * sides + areas * per_root) * per_root)
    }

    pub(crate) fn material(&self, patch: &Patch) -> u32 {
        let entries = self.materials.get(patch.object as usize);
        entries.map_or(0, |(own, faces)| *faces.get(patch.face as usize).unwrap_or(own))
    }

    pub(crate) fn object_materials(&self) -> impl Iterator<Item = u32> {
        self.materials.iter().map(|&(own, _)| own)
    }

    /// Every entry in the palette that its patches may have, some of them many times.
    pub(crate) fn entries(&self) -> impl Iterator<Item = u32> {
        let used = self.materials.iter().map(|(own, faces)| match faces.is_empty() {
            true => std::slice::from_ref(own),
            false => faces,
        });
        used.flatten().copied()
    }

    /// Whether `region` lies outside the box of every closed shell.
    pub(crate) fn is_clear_of_shells(&self, shape: &PatchShape, region: Aabb) -> bool {
        let misses = |b: Aabb| region.max.cmplt(b.min).any() || region.min.cmpgt(b.max).any();
        let mut is_clear = true;
        self.shells.walk(DVec3::ZERO, &mut |extent, range, is_leaf| {
            let is_near = is_clear && !misses(extent.bounds);
            if is_near && is_leaf {
                let shells = &self.shells.order[range];
                is_clear = shells.iter().all(|&k| misses(shape.closed_shells[k as usize]));
            }
            is_near
        });
        is_clear
    }

    /// The patches that use an edge.
    pub(crate) fn users(&self, shape: &PatchShape, edge: u32) -> impl Iterator<Item = u32> {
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
