//! Area, volume and centroid, by Gauss-Legendre quadrature and the divergence theorem.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glam::{DAffine3, DVec3};
use patchlight_scene::{Aabb, MAX_DEGREE, NodeId};
use patchlight_spline::Direction;
use rayon::prelude::*;

use super::element::{Net, even_scale};
use crate::patch::placed;
use crate::volume::gauss_legendre;
use crate::{PatchSet, PatchShape, tight_box};

/// A patch is quartered while two rules disagree on its area or length by more than this share,
const AGREEMENT: f64 = 1e-9;
/// to this depth. Only a fold or a point where it stands still gets there.
const MAX_DEPTH: u32 = 5;

/// By the number of their nodes.
static RULES: LazyLock<Vec<Vec<(f64, f64)>>> = LazyLock::new(|| {
    (0..=2 * MAX_DEGREE + 8).map(|count| gauss_legendre(count).collect()).collect()
});

/// The size of some parts together. Where solids overlap, each counts in full.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MassProperties {
    /// The area of all surfaces.
    pub area: f64,
    /// What they enclose, if all of them are closed.
    pub volume: Option<f64>,
    /// The centroid of that volume, or else of the surfaces.
    pub centroid: DVec3,
    /// Their box along the world's axes.
    pub bounds: Aabb,
}

/// Integrals over surfaces or curves, with moments about some apex.
#[derive(Clone, Copy, Default)]
pub(super) struct Integrals {
    /// Area, or length.
    pub(super) size: f64,
    pub(super) moment: DVec3,
    /// Of the cone from the apex.
    volume: f64,
    volume_moment: DVec3,
}

impl std::iter::Sum for Integrals {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |a, b| Self {
            size: a.size + b.size,
            moment: a.moment + b.moment,
            volume: a.volume + b.volume,
            volume_moment: a.volume_moment + b.volume_moment,
        })
    }
}

impl Integrals {
    /// `onto` takes a point and its tangents on to the true surface, if the net only stands for that.
    pub(super) fn of(net: &Net, apex: DVec3, onto: &impl Fn([DVec3; 3]) -> [DVec3; 3]) -> Self {
        Self::adaptive(net, apex, onto, 0)
    }

    fn adaptive(
        net: &Net,
        apex: DVec3,
        onto: &impl Fn([DVec3; 3]) -> [DVec3; 3],
        depth: u32,
    ) -> Self {
        let by_rule = |more: usize| -> Self {
            // Twice the degree is exact for the volume's moment, if the net is polynomial.
            let [along_u, along_v] =
                net.degrees().map(|d| &RULES[if d == 0 { 1 } else { 2 * d + more }]);
            let nodes = along_u.iter().flat_map(|u| along_v.iter().map(move |v| (u, v)));
            nodes
                .map(|(&(u, u_weight), &(v, v_weight))| {
                    let jet = net.jet(u, v);
                    let [point, du, dv] = onto([jet.point, jet.du, jet.dv]);
                    let element =
                        if net.degrees()[0] == 0 { dv } else { du.cross(dv) } * u_weight * v_weight;
                    let (arm, size) = (point - apex, element.length());
                    let cone = arm.dot(element) / 3.0;
                    // A cone's centroid lies three quarters of the way to its base.
                    Self {
                        size,
                        moment: arm * size,
                        volume: cone,
                        volume_moment: arm * (0.75 * cone),
                    }
                })
                .sum()
        };
        let is_rational = net.points().iter().any(|point| point.w != 1.0);
        let [coarse, fine] = if is_rational { [4, 7] } else { [0, 1] }.map(by_rule);
        if depth == MAX_DEPTH
            || (fine.size - coarse.size).abs()
                <= AGREEMENT * f64::from(1 << (2 * depth)) * fine.size
        {
            return fine;
        }
        let halves = net.split(Direction::V, 0.5).into_iter();
        let parts = halves.flat_map(|half| {
            if net.degrees()[0] == 0 { vec![half] } else { half.split(Direction::U, 0.5).into() }
        });
        parts.map(|part| Self::adaptive(&part, apex, onto, depth + 1)).sum()
    }

    /// Of a whole shape under a transform, about the image of its centre.
    fn of_shape(shape: &PatchShape, transform: &DAffine3) -> Self {
        let apex = transform.transform_point3(shape.bounds.center());
        let of_piece = |index: usize| {
            let patch = shape.piece(index);
            let own = if patch.is_curve() {
                Self::default()
            } else {
                Self::of(&placed(&patch.net, transform), apex, &|frame| frame)
            };
            let sign =
                if patch.flipped == (transform.matrix3.determinant() < 0.0) { 1.0 } else { -1.0 };
            Self { volume: sign * own.volume, volume_moment: sign * own.volume_moment, ..own }
        };
        // Summed in a fixed order, so that every run gives the same digits.
        const BATCH: usize = 256;
        let batches = (0..shape.piece_count()).into_par_iter().step_by(BATCH);
        let sum =
            |first: usize| (first..shape.piece_count().min(first + BATCH)).map(of_piece).sum();
        batches.map(sum).collect::<Vec<Self>>().into_iter().sum()
    }
}

fn is_closed(shape: &PatchShape) -> bool {
    shape.patches.iter().all(|p| p.closed || p.is_curve())
        && shape.facets.triangles.iter().all(|f| f.closed)
}

impl PatchSet {
    /// The size of all parts that are not hidden.
    pub fn mass_properties(&self) -> MassProperties {
        let shown = (0..self.instances().len()).filter(|&k| !self.instances()[k].hidden);
        self.mass_properties_of(shown.map(|k| self.node_of(k)))
    }

    /// The size of some instances together. Any other node counts for nothing.
    pub fn mass_properties_of(&self, nodes: impl IntoIterator<Item = NodeId>) -> MassProperties {
        let instances: Vec<_> = nodes
            .into_iter()
            .filter_map(|node| Some(&self.instances()[self.instance_of(node)?]))
            .collect();
        let bounds = tight_box::of_instances(self.shapes(), &instances, tight_box::EXACT);
        let shapes: BTreeMap<_, _> =
            instances.iter().map(|i| (i.shape, &self.shapes()[i.shape])).collect();
        let measure = |(&index, shape): (&usize, &&PatchShape)| {
            (index, Integrals::of_shape(shape, &DAffine3::IDENTITY))
        };
        let known: BTreeMap<_, _> = shapes.par_iter().map(measure).collect();

        let of_instance = |instance: &&patchlight_scene::Instance| {
            let (shape, transform) = (shapes[&instance.shape], &instance.transform);
            let own = match even_scale(transform)
                .map(|scale| (scale * scale, scale.powi(3), known[&instance.shape]))
            {
                Some((square, cube, own)) => Integrals {
                    size: square * own.size,
                    moment: square * (transform.matrix3 * own.moment),
                    volume: cube * own.volume,
                    volume_moment: cube * (transform.matrix3 * own.volume_moment),
                },
                None => Integrals::of_shape(shape, transform),
            };
            let shift = transform.transform_point3(shape.bounds.center()) - bounds.center();
            Integrals {
                moment: own.moment + own.size * shift,
                volume_moment: own.volume_moment + own.volume * shift,
                ..own
            }
        };
        let all: Integrals = instances.iter().map(of_instance).sum();
        let volume = Some(all.volume)
            .filter(|&volume| volume > 0.0 && shapes.values().all(|shape| is_closed(shape)));
        let arm = volume.map_or(all.moment / all.size.max(f64::MIN_POSITIVE), |volume| {
            all.volume_moment / volume
        });
        MassProperties { area: all.size, volume, centroid: bounds.center() + arm, bounds }
    }
}
