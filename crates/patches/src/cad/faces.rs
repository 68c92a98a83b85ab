//! The faces of a shape, with loops of shared edges.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use patchlight_scene::brep::{self, Brep, Curve, Face, Loop, Segment, Surface};
use patchlight_scene::{Geometry, Shape};
use rustc_hash::FxHashMap;

use super::loops::{Chain, Tracer, uses_of};
use super::surfaces::{self, Sample};
use crate::patch::{Origin, placed};
use crate::{Edge, Patch, PatchShape, tolerances, volume};

/// What the patches know of a face.
#[derive(Clone, Copy, Debug)]
pub(super) struct Facts {
    pub(super) object: usize,
    /// Whether its shell is closed. Nothing is known of a face that is too small to have patches.
    pub(super) closed: Option<bool>,
    /// Its share of the signed volume of its shell.
    pub(super) volume: f64,
}

#[derive(Default)]
pub(super) struct Faces {
    pub(super) brep: Brep,
    pub(super) facts: Vec<Facts>,
    /// How many faces were written as their cells: for an uneven scale, and for lack of an outline.
    pub(super) split: [usize; 2],
}

/// A shape and where it goes.
struct Placed<'a> {
    source: &'a Shape,
    shape: &'a PatchShape,
    transform: &'a DAffine3,
    mirrors: bool,
}

impl Faces {
    /// `is_even` says whether `transform` keeps angles.
    pub(super) fn new(
        source: &Shape,
        shape: &PatchShape,
        transform: &DAffine3,
        is_even: bool,
    ) -> Self {
        let mirrors = transform.matrix3.determinant() < 0.0;
        let (placed, mut faces) = (Placed { source, shape, transform, mirrors }, Self::default());
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (index, _) in shape.patches.iter().enumerate().filter(|(_, patch)| !patch.is_curve()) {
            groups.entry(shape.face_of(index)).or_default().push(index);
        }
        let stays = |surface: &Surface| {
            is_even || !matches!(surface, Surface::Revolved { .. } | Surface::Offset { .. })
        };
        let mut numbers: Vec<_> = (0..shape.patches.len()).collect();
        let mut whole = BTreeMap::new();
        for (&id, patches) in &groups {
            let Some(face) = placed.true_face(id) else { continue };
            if !stays(&face.surface) {
                faces.split[0] += 1;
            } else if placed.is_outside_its_loops(&face, patches) {
                faces.split[1] += 1;
            } else {
                patches.iter().for_each(|&patch| numbers[patch] = patches[0]);
                whole.insert(id, face);
            }
        }

        let meets_others = placed.objects_that_meet();
        let mut tracer = Tracer::new(shape, transform, &numbers, |edge| placed.is_seam(edge));
        for (object, geometry) in source.objects.iter().map(|o| &o.geometry).enumerate() {
            let patches_of =
                |face: usize| groups.get(&[object, face]).map_or(&[][..], Vec::as_slice);
            if let Geometry::Brep(brep) = geometry
                && !source.objects[object].is_hole
            {
                let scale = transform.matrix3.determinant().abs().cbrt();
                faces.brep.tolerance = faces.brep.tolerance.max(brep.tolerance * scale);
                let first_patch = |face| patches_of(face).first().map(|&k| &shape.patches[k]);
                let all_stay = brep.faces.iter().all(|face| stays(&face.surface));
                if all_stay && !meets_others[object] && states_its_edges(brep, first_patch) {
                    faces.add_as_given(&placed, object, brep, patches_of);
                    continue;
                }
            }
            for (id, patches) in groups.range([object, 0]..[object + 1, 0]) {
                if let Some(face) = whole.get(id) {
                    let loops = tracer.loops(patches, &mut faces.brep);
                    faces.add(&placed, object, face, loops, false, patches);
                    continue;
                }
                let given = placed.true_face(*id);
                let exact =
                    given.as_ref().map(|face| &face.surface).filter(|surface| stays(surface));
                for &patch in patches {
                    let own = || surfaces::of_patch(&shape.patches[patch].net).map(Arc::new);
                    let Some(surface) = exact.cloned().or_else(own) else { continue };
                    let mut face = Face::new(surface, Vec::new());
                    face.material = given.as_ref().and_then(|face| face.material);
                    let loops = tracer.loops(&[patch], &mut faces.brep);
                    faces.add(&placed, object, &face, loops, false, &[patch]);
                }
            }
        }
        faces.add_facets(&placed);
        let size = shape.bounds.transformed(transform).diagonal();
        faces.brep.tolerance = faces.brep.tolerance.max(tolerances::JOIN_GAP * size);
        faces
    }

    fn add_as_given<'a>(
        &mut self,
        placed: &Placed<'_>,
        object: usize,
        brep: &Brep,
        patches_of: impl Fn(usize) -> &'a [usize],
    ) {
        let [vertices, edges] = [self.brep.vertices.len(), self.brep.edges.len()].map(|n| n as u32);
        self.brep
            .vertices
            .extend(brep.vertices.iter().map(|&p| placed.transform.transform_point3(p)));
        self.brep.edges.extend(brep.edges.iter().map(|edge| {
            let ends = edge.vertices.map(|vertex| vertex.saturating_add(vertices));
            brep::Edge::new(edge.curve.transformed(placed.transform), ends)
        }));
        for (index, face) in brep.faces.iter().enumerate() {
            let renumbered =
                |uses: &Chain| uses.iter().map(|&(k, back)| (k + edges, back)).collect();
            let loops = face.loops.iter().filter_map(edges_of).map(renumbered).collect();
            self.add(placed, object, face, loops, face.reversed, patches_of(index));
        }
    }

    /// Adds a face on the surface of `given`. It lies to the left of `loops` as seen from the side of
    /// that surface's normal, or from the other if they are `reversed`.
    fn add(
        &mut self,
        placed: &Placed<'_>,
        object: usize,
        given: &Face,
        mut loops: Vec<Chain>,
        reversed: bool,
        patches: &[usize],
    ) {
        let patches = patches.iter().map(|&index| &placed.shape.patches[index]);
        let flipped = patches.clone().next().map_or(given.reversed, |patch| patch.flipped);
        if (flipped != reversed) != placed.mirrors {
            loops.iter_mut().for_each(reverse);
        }
        let surface = if *placed.transform == DAffine3::IDENTITY {
            given.surface.clone()
        } else {
            Arc::new(given.surface.transformed(placed.transform))
        };
        let samples = patches.clone().map(|patch| placed.sample(patch));
        let sample = samples.max_by(|a, b| a.normal.length().total_cmp(&b.normal.length()));
        let (surface, reversed) =
            match sample.and_then(|sample| surfaces::analytic(&surface, sample)) {
                Some((simple, reversed)) => (Arc::new(simple), reversed),
                None => (surface, flipped != placed.mirrors),
            };
        let loops = loops.into_iter().filter(|chain| !chain.is_empty()).map(Loop::Edges);
        let face = self.brep.faces.push_mut(Face::new(surface, loops.collect()));
        (face.reversed, face.material) = (reversed, given.material);
        let apex = placed.shape.bounds.center();
        let cone = |patch: &Patch| {
            volume::cone(&patch.net, apex)[0] * if patch.flipped { -1.0 } else { 1.0 }
        };
        self.facts.push(Facts {
            object,
            closed: patches.clone().next().map(|patch| patch.closed),
            volume: patches.filter(|patch| patch.closed).map(cone).sum(),
        });
    }

    /// Each triangle of a large mesh is a plane face.
    fn add_facets(&mut self, placed: &Placed<'_>) {
        let (facets, brep) = (&placed.shape.facets, &mut self.brep);
        let (first, apex) = (brep.vertices.len() as u32, placed.shape.bounds.center());
        brep.vertices.extend(facets.points.iter().map(|&p| placed.transform.transform_point3(p)));
        let mut known = FxHashMap::default();
        for (index, facet) in facets.triangles.iter().enumerate() {
            let order = if placed.mirrors { [0, 2, 1] } else { [0, 1, 2] };
            let corners = order.map(|k| first + facet.corners[k]);
            let [a, b, c] = corners.map(|corner| brep.vertices[corner as usize]);
            let normal = (b - a).cross(c - a).try_normalize();
            let normal =
                normal.unwrap_or_else(|| (b - a).normalize_or(DVec3::X).any_orthonormal_vector());
            let uses = [0, 1, 2].map(|k| {
                let (from, to) = (corners[k], corners[(k + 1) % 3]);
                let ends = [from.min(to), from.max(to)];
                let edge = *known.entry(ends).or_insert_with(|| {
                    let [start, end] = ends.map(|end| brep.vertices[end as usize]);
                    brep.edges.push(brep::Edge::new(Segment::line(start, end).curve, ends));
                    brep.edges.len() as u32 - 1
                });
                (edge, to < from)
            });
            brep.faces
                .push(Face::new(surfaces::plane(a, normal), vec![Loop::Edges(uses.to_vec())]));
            let [a, b, c] = facets.points_of(facet).map(|point| point - apex);
            let (object, closed) = (facets.object(index) as usize, Some(facet.closed));
            self.facts.push(Facts { object, closed, volume: a.cross(b).dot(c) / 6.0 });
        }
    }
}

impl Placed<'_> {
    /// The face that the file has, unless it has only patches or polygons.
    fn true_face(&self, [object, face]: [usize; 2]) -> Option<Cow<'_, Face>> {
        let spline = match &self.source.objects[object].geometry {
            Geometry::Brep(brep) => return brep.faces.get(face).map(Cow::Borrowed),
            Geometry::Surface(spline) => spline.clone(),
            Geometry::BetaSurface(beta) => beta.to_bspline(),
            _ => return None,
        };
        Some(Cow::Owned(Face::new(Surface::Spline(spline), Vec::new())))
    }

    /// Whether a face is most of a ball or a torus, with loose holes. Readers take such loops for outlines.
    fn is_outside_its_loops(&self, face: &Face, patches: &[usize]) -> bool {
        let Surface::Revolved { profile: Curve::Ellipse { center, axes }, .. } = *face.surface
        else {
            return false;
        };
        let is_outlined = matches!(face.loops[..], [Loop::Domain(_)])
            || face.loops.iter().all(|chain| edges_of(chain).is_some());
        let (major, minor) = (center.truncate().length(), axes[0].length());
        let area = |&patch: &usize| {
            let jet = self.shape.patches[patch].net.jet(0.5, 0.5);
            jet.du.cross(jet.dv).length()
        };
        !is_outlined
            && patches.iter().map(area).sum::<f64>()
                > 0.6 * 4.0 * PI * minor * minor.max(PI * major)
    }

    /// From the middle of a patch. The normal is as long as the patch is large.
    fn sample(&self, patch: &Patch) -> Sample {
        let jet = placed(&patch.net, self.transform).jet(0.5, 0.5);
        let side = if patch.flipped == self.mirrors { 1.0 } else { -1.0 };
        Sample { point: jet.point, normal: jet.du.cross(jet.dv) * side }
    }

    /// Whether an edge lies on the rim of its owner's domain, or on a loop that the file gives.
    fn is_seam(&self, edge: &Edge) -> bool {
        let patch = &self.shape.patches[edge.patch as usize];
        match &self.source.objects[patch.object as usize].geometry {
            _ if patch.origin == Origin::Cell => edge.border < self.shape.border_count,
            Geometry::Surface(spline) => {
                let [rows, columns] = spline.knots().each_ref().map(|knots| knots.spans().count());
                let (i, j) = (patch.face as usize / columns, patch.face as usize % columns);
                [j == 0, i + 1 == rows, j + 1 == columns, i == 0][usize::from(edge.side)]
            }
            _ => false,
        }
    }

    /// For each object, whether it is sewn to another.
    fn objects_that_meet(&self) -> Vec<bool> {
        let (shape, mut meets) = (self.shape, vec![false; self.source.objects.len()]);
        for (index, patch) in shape.patches.iter().enumerate() {
            for edge_use in &shape.uses[uses_of(shape, index)] {
                let owner = &shape.patches[shape.edges[edge_use.edge as usize].patch as usize];
                if owner.object != patch.object {
                    meets[owner.object as usize] = true;
                    meets[patch.object as usize] = true;
                }
            }
        }
        meets
    }
}

/// Whether the file's loops can stay: all are chains of sound edges, and those of closed shells run
/// both ways along each. Other programs need not mend what loading has mended.
fn states_its_edges<'a>(brep: &Brep, first_patch: impl Fn(usize) -> Option<&'a Patch>) -> bool {
    if brep
        .edges
        .iter()
        .flat_map(|edge| edge.vertices)
        .any(|end| end as usize >= brep.vertices.len())
    {
        return false;
    }
    let mut balance = vec![0; brep.edges.len()];
    for (index, face) in brep.faces.iter().enumerate() {
        if face.loops.is_empty() && matches!(*face.surface, Surface::Spline(_)) {
            return false;
        }
        for chain in &face.loops {
            let Some(uses) = edges_of(chain) else { return false };
            let end = |&(edge, back): &(u32, bool), is_last: bool| {
                Some(brep.edges.get(edge as usize)?.vertices[usize::from(back != is_last)])
            };
            let mut joints = uses.iter().zip(uses.iter().cycle().skip(1));
            if !joints.all(|(a, b)| end(a, true).is_some() && end(a, true) == end(b, false)) {
                return false;
            }
            // A face that is too small to have patches takes its side from the file.
            let (is_turned, is_closed) = first_patch(index)
                .map_or((false, true), |patch| (patch.flipped != face.reversed, patch.closed));
            for &(edge, back) in uses.iter().filter(|_| is_closed) {
                balance[edge as usize] += if back == is_turned { 1 } else { -1 };
            }
        }
    }
    let is_open = |index| first_patch(index).is_none_or(|patch| !patch.closed);
    balance.iter().all(|&sum| sum == 0) || (0..brep.faces.len()).all(is_open)
}

fn edges_of(chain: &Loop) -> Option<&Chain> {
    if let Loop::Edges(uses) = chain { Some(uses) } else { None }
}

fn reverse(chain: &mut Chain) {
    chain.reverse();
    chain.iter_mut().for_each(|(_, reversed)| *reversed = !*reversed);
}
