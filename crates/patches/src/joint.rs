//! One joint, as a user picks it: between two faces, or between the ends of two curves.

use glam::{DMat3, DQuat, DVec3};
use patchlight_scene::Aabb;
use patchlight_scene::brep::moved;
use patchlight_spline::{CurveJet, project, query};
use rustc_hash::FxHashMap;

use crate::continuity::{FLAT, JUMP, KINK, angle_between};
use crate::joints::Link;
use crate::patch::{Origin, net_hull, placed};
use crate::{Continuity, Mismatch, PatchSet, PatchShape, tolerances};

/// Each edge is measured at the ends of so many steps,
const STEPS: usize = 128;
/// but a joint of very many edges at about this many places in all.
const MOST_PLACES: usize = 1 << 13;
const LINE_STEPS: usize = 24;
/// Where along its first edge a joint is remembered: where no new knot is likely to fall.
const LANDMARK: f64 = 0.4713;
/// A scene with more Bézier curves than this is a drawing, whose joints are not looked for.
const MOST_CURVES: usize = 1 << 14;

/// A side of a patch, or an end of a curve: its start is side 0, and its end side 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct PatchSide {
    /// An index into [`PatchSet::instances`].
    pub instance: usize,
    /// An index into the patches of that instance's shape.
    pub patch: usize,
    /// From 0 to 3.
    pub side: usize,
}

/// A measured joint, in world coordinates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Joint {
    /// The patches or curves that meet where it was picked, in ascending order.
    pub sides: [PatchSide; 2],
    /// A point on it.
    pub point: DVec3,
    /// A point within each of the two.
    pub within: [DVec3; 2],
    /// Polylines along it. A joint of curves has none.
    pub lines: Vec<Vec<DVec3>>,
    /// Its figures, over its whole length.
    pub mismatch: Mismatch,
    /// The numbers of patches in the two shapes, which tell whether `sides` still holds.
    counts: [usize; 2],
}

impl PatchSet {
    /// The joint between an instance's surfaces that is nearest to `point`, if one is within `reach`.
    ///
    /// It takes in all the edges between the same two faces that hang together with the nearest.
    #[doc(hidden)]
    pub fn joint_near(&self, instance: usize, point: DVec3, reach: f64) -> Option<Joint> {
        let transform = self.instances().get(instance)?.transform;
        let (shape, mut links) = (self.shape_of(instance)?, Vec::new());
        let region =
            Aabb { min: point - reach, max: point + reach }.transformed(&transform.inverse());
        let is_near = |bounds: Aabb| bounds.touches(region, 0.0);
        shape.bvh().search(is_near, |k| links.extend(shape.links(k)));

        let found = links.into_iter().filter_map(|link| {
            let edge = &shape.edges[link.edge];
            let owner = &shape.patches[edge.patch as usize];
            // The cuts within a trimmed face are not the designer's.
            (owner.origin != Origin::Cell || edge.is_border).then_some(())?;
            let curve = owner.side_curve(edge.side.into()).segment(edge.range);
            let curve = curve.map(|point| moved(point, &transform));
            let nearest = query::closest_on_curve(&curve, point, tolerances::SMALL_SHARE * reach);
            Some((nearest.ok()?.point.distance(point), link))
        });
        let (distance, link) = found.min_by(|a, b| a.0.total_cmp(&b.0))?;
        self.surface_joint(instance, link).filter(|_| distance <= reach)
    }

    /// The places where just two curves end, or two pieces of one, apart from annotations.
    #[doc(hidden)]
    pub fn curve_joints(&self) -> Vec<Joint> {
        let mut ends = Vec::new();
        let is_wanted = (1..=MOST_CURVES).contains(&self.curve_count());
        for (instance, placed) in self.instances().iter().enumerate() {
            if !is_wanted || placed.hidden || placed.is_annotation {
                continue;
            }
            let patches = self.shapes()[placed.shape].patches.iter().enumerate();
            for (patch, curve) in patches.filter(|(_, patch)| patch.is_curve()) {
                let at = |side| placed.transform.transform_point3(curve.corner_point(side));
                ends.extend([0, 2].map(|side| (at(side), PatchSide { instance, patch, side })));
            }
        }

        // Sorted along a skew line, so that the ends at one place are in a short run.
        let (gap, skew) = (self.join_gap(), DVec3::new(0.21, 0.13, 0.34));
        ends.sort_by(|a, b| a.0.dot(skew).total_cmp(&b.0.dot(skew)));
        let partner = |&(point, own): &(DVec3, PatchSide)| {
            let first = ends.partition_point(|end| (end.0 - point).dot(skew) < -gap);
            let run = ends[first..].iter().take_while(|end| (end.0 - point).dot(skew) <= gap);
            let mut others = run.filter(|end| end.1 != own && end.0.distance(point) <= gap);
            let other = others.next()?.1;
            (own < other && others.next().is_none()).then_some([own, other])
        };
        ends.iter().filter_map(partner).filter_map(|sides| self.curve_joint(sides)).collect()
    }

    /// Measures anew a joint of an earlier version of these patches, if it is still there.
    #[doc(hidden)]
    pub fn followed_joint(&self, old: &Joint) -> Option<Joint> {
        let (instance, is_of_curves) = (old.sides[0].instance, old.lines.is_empty());
        if self.patch_counts(old.sides)? != old.counts {
            // New knots number the patches anew, but leave the joint where it was.
            let is_there = |joint: &Joint| joint.point.distance(old.point) <= self.join_gap();
            return match is_of_curves {
                true => self.curve_joints().into_iter().find(is_there),
                false => self.joint_near(instance, old.point, self.join_gap()),
            };
        }
        if is_of_curves {
            return self.curve_joint(old.sides);
        }
        let shape = self.shape_of(instance)?;
        let mut links = old.sides.iter().flat_map(|side| shape.links(side.patch));
        self.surface_joint(instance, links.find(|link| shape.sides(instance, link) == old.sides)?)
    }

    fn join_gap(&self) -> f64 {
        tolerances::JOIN_GAP * self.bounds().diagonal()
    }

    fn shape_of(&self, instance: usize) -> Option<&PatchShape> {
        Some(&self.shapes()[self.instances().get(instance)?.shape])
    }

    fn patch_counts(&self, [a, b]: [PatchSide; 2]) -> Option<[usize; 2]> {
        Some([self.shape_of(a.instance)?.patches.len(), self.shape_of(b.instance)?.patches.len()])
    }

    fn surface_joint(&self, instance: usize, link: Link) -> Option<Joint> {
        let (shape, transform) = (self.shape_of(instance)?, self.instances()[instance].transform);
        let (chain, sides) = (shape.chain(link), shape.sides(instance, &link));
        let steps = (MOST_PLACES / chain.len()).clamp(2, STEPS);
        // The very ends may be poles.
        let inside = |t: f64| t.clamp(tolerances::PARAMETER_STEP, 1.0 - tolerances::PARAMETER_STEP);
        let places: Vec<_> = (0..=steps).map(|k| inside(k as f64 / steps as f64)).collect();
        let judge = |link: &Link| shape.judge(link, &places, transform.matrix3);

        let curve = |link: &Link| {
            let edge = &shape.edges[link.edge];
            let side = shape.patches[edge.patch as usize].side_curve(edge.side.into());
            side.segment(edge.range).map(|point| moved(point, &transform))
        };
        let line = |link: &Link| {
            let curve = curve(link);
            (0..=LINE_STEPS).map(|k| project(curve.eval(k as f64 / LINE_STEPS as f64))).collect()
        };
        let middle = |side: PatchSide| project(shape.patches[side.patch].net.eval(0.5, 0.5));
        Some(Joint {
            sides,
            point: project(curve(&link).eval(LANDMARK)),
            within: sides.map(|side| transform.transform_point3(middle(side))),
            lines: chain.iter().map(line).collect(),
            mismatch: chain.iter().map(judge).reduce(Mismatch::worst)?,
            counts: self.patch_counts(sides)?,
        })
    }

    fn curve_joint(&self, sides: [PatchSide; 2]) -> Option<Joint> {
        let [a, b] = sides.map(|end| {
            let patch = self.shape_of(end.instance)?.patches.get(end.patch)?;
            let net = placed(&patch.net, &self.instances()[end.instance].transform);
            // From the joint into the curve. If it halts there, a point next to the joint stands in.
            let (t, inward) = if end.side == 0 { (0.0, 1.0) } else { (1.0, -1.0) };
            let size = net_hull(&net).diagonal();
            let mut jets = [0.0, tolerances::PARAMETER_STEP].into_iter().map(|step| {
                let jet = net.jet(0.0, t + inward * step);
                CurveJet { point: jet.point, first: jet.dv * inward, second: jet.dvv }
            });
            let jet = jets.find(|jet| jet.first.length() > tolerances::ROUNDING * size)?;
            let places = [t, 0.5].map(|t| project(net.eval(0.0, t)));
            patch.is_curve().then_some((places, jet.tangent()?, jet.curvature_vector()?, size))
        });
        let (([point, in_a], along_a, bend_a, size_a), ([end, in_b], along_b, bend_b, size_b)) =
            (a?, b?);
        let angle = angle_between(along_a, -along_b);
        // The curvatures are compared as if the corner were straightened out.
        let straighten = DMat3::from_quat(DQuat::from_rotation_arc(-along_b, along_a));
        let jump = bend_a.distance(straighten * bend_b);
        let allowed = JUMP * bend_a.length().max(bend_b.length()) + FLAT / size_a.max(size_b);
        let continuity = match (angle <= KINK, jump <= allowed) {
            (true, true) => Continuity::G2,
            (true, false) => Continuity::G1,
            (false, _) => Continuity::G0,
        };
        (point.distance(end) <= self.join_gap()).then_some(Joint {
            sides,
            point,
            within: [in_a, in_b],
            lines: Vec::new(),
            mismatch: Mismatch { continuity, angle, jump },
            counts: self.patch_counts(sides)?,
        })
    }
}

impl PatchShape {
    fn sides(&self, instance: usize, link: &Link) -> [PatchSide; 2] {
        let edge = &self.edges[link.edge];
        let mut sides = [(edge.patch as usize, edge.side.into()), (link.patch, link.side)]
            .map(|(patch, side)| PatchSide { instance, patch, side });
        sides.sort_unstable();
        sides
    }

    /// The edges between the same two faces that hang together with `first`. On an untrimmed surface
    /// they keep to one line of its knots, and within any other face there is only the one.
    fn chain(&self, first: Link) -> Vec<Link> {
        let kind = |link: &Link| {
            let mut banks = self.sides(0, link).map(|PatchSide { patch, side, .. }| {
                let is_exact = self.patches[patch].origin == Origin::Piece;
                (self.face_of(patch), is_exact.then_some(side))
            });
            banks.sort_unstable();
            banks
        };
        let banks = kind(&first);
        let faces = banks.map(|(face, _)| face);
        let is_within = faces[0] == faces[1];
        if is_within && self.patches[first.patch].origin != Origin::Piece {
            return vec![first];
        }
        let mut at_corner = FxHashMap::<u32, Vec<Link>>::default();
        let patches = (0..self.patches.len()).filter(|&k| faces.contains(&self.face_of(k)));
        for link in patches.flat_map(|k| self.links(k)).filter(|l| kind(l) == banks) {
            for corner in self.edges[link.edge].corners {
                at_corner.entry(corner).or_default().push(link);
            }
        }

        let (mut chain, mut next) = (vec![first], 0);
        let mut is_taken = vec![false; self.edges.len()];
        is_taken[first.edge] = true;
        while let Some(&link) = chain.get(next) {
            next += 1;
            for corner in self.edges[link.edge].corners {
                let mut others = at_corner.remove(&corner).unwrap_or_default();
                // All the lines of knots meet at a pole, and none of them carries on.
                others.truncate(if is_within && others.len() > 2 { 0 } else { others.len() });
                chain.extend(
                    others.into_iter().filter(|l| !std::mem::replace(&mut is_taken[l.edge], true)),
                );
            }
        }
        chain
    }
}
