//! How smoothly patches meet.
//!
//! Two surfaces with one tangent plane along a curve agree in all their normal curvatures there if
//! they agree in one direction across it. So a sample is a normal and one curvature from each side.

use glam::{DMat3, DVec3};
use patchlight_spline::SurfaceJet;
use rayon::prelude::*;

use crate::continuity::{FLAT, JUMP, KINK, angle_between};
use crate::patch::Origin;
use crate::tolerances;
use crate::{Continuity, Edge, EdgeUse, Mismatch, Patch, PatchSet, PatchShape, trim};

/// Where an edge is sampled. The places are uneven, so that no symmetry hides a fault.
const SAMPLES: [f64; 3] = [0.47, 0.11, 0.87];
/// Between patches that stand for one smooth surface, only a larger angle is a crease.
const CREASE: f64 = 0.05;
/// How much a derivative may magnify the error of a fitted cell, over a unit of its parameter.
const MAGNIFICATION: f64 = 20.0;

impl PatchSet {
    /// The numbers of G0, G1 and G2 joints, over all instances.
    #[doc(hidden)]
    pub fn joint_counts(&self) -> [u64; 3] {
        let mut copies = vec![0; self.shapes().len()];
        self.shown().for_each(|instance| copies[instance.shape] += 1);
        let mut counts = [0; 3];
        for (shape, copies) in self.shapes().iter().zip(copies).filter(|&(_, n)| n > 0) {
            let of_facets = shape.facets.joints().into_iter().map(|(.., joint)| joint.continuity);
            let joints = shape.joints().into_iter().flatten().chain(of_facets);
            joints.for_each(|joint| counts[joint as usize] += copies);
        }
        counts
    }
}

impl PatchShape {
    /// The continuity across each edge, or `None` unless it has exactly two uses.
    ///
    /// It is measured on every call. Unless they are creases, cuts within a trimmed face count as
    /// G2, and those within a subdivision surface as at least G1.
    pub fn joints(&self) -> Vec<Option<Continuity>> {
        self.mismatches().into_iter().map(|joint| Some(joint?.continuity)).collect()
    }

    /// As [`Self::joints`], with the figures of a few samples.
    pub fn mismatches(&self) -> Vec<Option<Mismatch>> {
        let of_patch = |index| {
            let judge = |link: Link| (link.edge, self.judge(&link, &SAMPLES, DMat3::IDENTITY));
            self.links(index).map(judge)
        };
        let judged =
            (0..self.patches.len()).into_par_iter().flat_map_iter(of_patch).collect_vec_list();
        let mut joints = vec![None; self.edges.len()];
        for (edge, mismatch) in judged.into_iter().flatten() {
            joints[edge] = Some(mismatch);
        }
        joints
    }

    /// The joints along a patch whose edges another side owns. So each joint is one patch's.
    pub(crate) fn links(&self, patch: usize) -> impl Iterator<Item = Link> {
        self.stretches(&self.patches[patch]).filter_map(move |(side, edge_use, range)| {
            let edge = &self.edges[edge_use.edge as usize];
            (edge.use_count == 2 && !edge.is_owned_by(patch, side, edge_use)).then_some(Link {
                edge: edge_use.edge as usize,
                patch,
                side,
                range,
            })
        })
    }

    /// Measures a joint at some shares of the way along its edge, under a linear map.
    pub(crate) fn judge(&self, link: &Link, places: &[f64], matrix: DMat3) -> Mismatch {
        let edge = &self.edges[link.edge];
        let banks = [
            self.bank(edge.patch as usize, edge.side.into(), edge.range),
            self.bank(link.patch, link.side, link.range),
        ];
        judge(edge, &banks, trim::ACCURACY * self.bounds.diagonal(), places, matrix)
    }

    fn bank(&self, patch: usize, side: usize, range: [f64; 2]) -> Bank<'_> {
        let (patch, bounds) = (&self.patches[patch], &self.patch_bounds[patch]);
        let size = 2.0 * bounds.half_size.as_dvec3().length();
        let is_plane = patch.net.degrees() == [1, 1] && bounds.bend.uv == 0.0;
        Bank { patch, side, range, size, is_plane }
    }
}

impl Edge {
    /// Whether a use of this edge is the one that stores it.
    pub(crate) fn is_owned_by(&self, patch: usize, side: usize, edge_use: &EdgeUse) -> bool {
        (self.patch as usize, usize::from(self.side), self.range[0], false)
            == (patch, side, edge_use.start, edge_use.reversed)
    }
}

/// An edge between two patches, and the side that runs along it without owning it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) edge: usize,
    pub(crate) patch: usize,
    pub(crate) side: usize,
    /// The side's parameters at the edge's start and end.
    range: [f64; 2],
}

/// The surface on one side of an edge.
struct Bank<'a> {
    patch: &'a Patch,
    side: usize,
    /// The side's parameters at the edge's start and end.
    range: [f64; 2],
    size: f64,
    is_plane: bool,
}

/// A point of a bank.
struct Sample {
    /// It agrees with that of another bank that carries on smoothly and runs the other way.
    normal: DVec3,
    /// The normal curvature at right angles to the edge.
    curvature: f64,
    /// How fast the patch leaves the edge.
    width: f64,
}

impl Bank<'_> {
    fn parameter(&self, t: f64) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * t
    }

    /// The jet of the patch turned so that u runs along the side, and v inward.
    fn jet(&self, s: f64) -> SurfaceJet<DVec3> {
        let (u, v) = [(s, 0.0), (1.0, s), (1.0 - s, 1.0), (0.0, 1.0 - s)][self.side];
        (0..self.side).fold(self.patch.net.jet(u, v), |jet, _| {
            let SurfaceJet { point, du, dv, duu, duv, dvv } = jet;
            SurfaceJet { point, du: dv, dv: -du, duu: dvv, duv: -duv, dvv: duu }
        })
    }

    /// The jet at `point`, which is about a share `t` along the edge.
    fn jet_at(&self, point: DVec3, t: f64) -> SurfaceJet<DVec3> {
        let mut s = self.parameter(t);
        let mut jet = self.jet(s);
        for _ in 0..6 {
            let step = (point - jet.point).dot(jet.du) / jet.du.length_squared();
            if !step.is_finite() || step.abs() < tolerances::PARAMETER_STEP {
                break;
            }
            s = (s + step).clamp(0.0, 1.0);
            jet = self.jet(s);
        }
        jet
    }
}

impl Sample {
    /// `None` where the tangents span no plane.
    fn of(jet: &SurfaceJet<DVec3>, matrix: DMat3) -> Option<Self> {
        let [du, dv, duu, duv, dvv] =
            [jet.du, jet.dv, jet.duu, jet.duv, jet.dvv].map(|d| matrix * d);
        let jet = SurfaceJet { point: jet.point, du, dv, duu, duv, dvv };
        let shear = jet.dv.dot(jet.du) / jet.du.length_squared();
        let width = (jet.dv - jet.du * shear).length();
        let normal = jet
            .du
            .cross(jet.dv)
            .try_normalize()
            .filter(|_| width > tolerances::SAME_VALUE * jet.du.length())?;
        let second = jet.dvv - jet.duv * (2.0 * shear) + jet.duu * (shear * shear);
        Some(Self { normal, curvature: second.dot(normal) / (width * width), width })
    }
}

/// `fit` is how far a cell of a trimmed face may be from its surface.
fn judge(
    edge: &Edge,
    [owner, other]: &[Bank; 2],
    fit: f64,
    places: &[f64],
    matrix: DMat3,
) -> Mismatch {
    let scale = matrix.determinant().abs().cbrt();
    let (origin, size) = (owner.patch.origin, scale * owner.size.max(other.size));
    let promised = match origin {
        Origin::Cell if !edge.is_border => Continuity::G2,
        Origin::Cage(continuity) => continuity,
        _ => Continuity::G0,
    };
    let sign = if other.range[0] > other.range[1] { 1.0 } else { -1.0 };
    let at = |t: f64| {
        let jet = owner.jet(owner.parameter(t));
        let (a, b) = (Sample::of(&jet, matrix)?, Sample::of(&other.jet_at(jet.point, t), matrix)?);
        let width = a.width.min(b.width);
        let blur = if origin == Origin::Cell { MAGNIFICATION * scale * fit / width } else { 0.0 };
        let kink = angle_between(a.normal, b.normal * sign);
        let jump = (a.curvature - b.curvature * sign).abs();
        let allowed_jump = JUMP * a.curvature.abs().max(b.curvature.abs())
            + (FLAT + (MAGNIFICATION * blur).min(CREASE)) / size;
        let measured = match (kink <= KINK + blur.min(0.25 * CREASE), jump <= allowed_jump) {
            (true, true) => Continuity::G2,
            (true, false) => Continuity::G1,
            (false, _) => Continuity::G0,
        };
        let is_crease = kink > CREASE + MAGNIFICATION * blur;
        let continuity = if is_crease { measured } else { measured.max(promised) };
        Some(Mismatch { continuity, angle: kink, jump })
    };
    // One sample tells all between planes, and where the only question is whether there is a crease.
    let is_plain = promised == Continuity::G2 || (owner.is_plane && other.is_plane);
    let found = places.iter().copied().filter_map(at).take(if is_plain { 1 } else { places.len() });
    found.reduce(Mismatch::worst).unwrap_or(Mismatch {
        continuity: promised,
        angle: 0.0,
        jump: 0.0,
    })
}
