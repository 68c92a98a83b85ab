use std::collections::BTreeMap;
use std::f64::consts::TAU;

use glam::DVec3;
use patchlight_scene::brep::{Curve, Segment};
use patchlight_scene::{Aabb, EdgeId, NodeId};
use patchlight_spline::{Direction, project};

use super::element::{Element, Net};
use super::mass::Integrals;
use crate::circle::circle_radius;
use crate::{PatchSet, tolerances};

/// What an edge lies on. Directions have unit length.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum CurveForm {
    /// A straight line.
    Line {
        /// From its first end to its second.
        direction: DVec3,
    },
    /// A circle, or an arc of one.
    Circle {
        /// Its centre.
        center: DVec3,
        /// The normal of its plane.
        axis: DVec3,
        /// Its radius.
        radius: f64,
    },
    /// Any other.
    Spline,
}

/// What an edge is, and how long.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeMeasure {
    /// What it lies on. A spline that is really a line or a circle counts as one.
    pub form: CurveForm,
    /// Its length.
    pub length: f64,
    /// Its ends, unless it is closed.
    pub ends: Option<[DVec3; 2]>,
    /// The point half of its length along it, unless it is closed.
    pub middle: Option<DVec3>,
}

impl EdgeMeasure {
    /// Its ends, its middle and its centre, as far as it has them: the points to snap to.
    pub fn landmarks(&self) -> impl Iterator<Item = DVec3> + use<> {
        let center =
            if let CurveForm::Circle { center, .. } = self.form { Some(center) } else { None };
        self.ends.into_iter().flatten().chain(self.middle).chain(center)
    }
}

impl CurveForm {
    /// The point of it that is nearest to one close by.
    pub(super) fn project(&self, point: DVec3) -> DVec3 {
        let Self::Circle { center, axis, radius } = *self else { return point };
        center + (point - center).reject_from_normalized(axis).normalize_or_zero() * radius
    }
}

impl PatchSet {
    /// Measures an edge of a part, if there is such an edge.
    pub fn measure_edge(&self, node: NodeId, edge: EdgeId) -> Option<EdgeMeasure> {
        let (shape, transform) = self.placement(node, edge.shape)?;
        let nets = self.nets(Element::Edge(node, edge));
        let corners: Vec<_> = shape.parts_of_edge(edge.edge).map(|part| part.corners).collect();
        let (chain, ends) = chained(&corners, &nets)?;
        let ends =
            ends.map(|ends| ends.map(|k| transform.transform_point3(shape.corners[k as usize])));

        let arc = shape
            .arcs
            .binary_search_by_key(&(edge.edge as u32), |arc| arc.0)
            .ok()
            .map(|k| &shape.arcs[k].1);
        if let Some(Segment { curve, range: [from, to], .. }) = arc
            && let curve @ Curve::Ellipse { center, axes: [x, y] } = curve.transformed(transform)
            && let Some(radius) = circle_radius([x, y], tolerances::JOIN_GAP)
        {
            let (form, angle) = (
                CurveForm::Circle { center, axis: x.cross(y).normalize(), radius },
                (to - from).abs(),
            );
            let middle = ends.map(|_| curve.point(from.midpoint(*to)));
            return Some(EdgeMeasure { form, length: radius * angle.min(TAU), ends, middle });
        }
        let length = chain.iter().map(length_of).sum();
        let points =
            chain.iter().flat_map(|net| (0..8).map(|k| project(net.eval(0.0, f64::from(k) / 8.0))));
        let slack = 4.0 * shape.cell_accuracy * transform.matrix3.determinant().abs().cbrt();
        let form = recognised(&points.collect::<Vec<_>>(), ends, slack);
        Some(EdgeMeasure {
            form,
            length,
            ends,
            middle: ends.and_then(|_| point_along(&chain, 0.5 * length)),
        })
    }
}

/// Curves between numbered corners, each turned to start where the last one ends, and the corners at
/// the ends of them all unless they close.
fn chained(corners: &[[u32; 2]], nets: &[Net]) -> Option<(Vec<Net>, Option<[u32; 2]>)> {
    let mut meeting = BTreeMap::<_, Vec<_>>::new();
    for (index, ends) in corners.iter().enumerate() {
        ends.iter().for_each(|&end| meeting.entry(end).or_default().push(index));
    }
    let loose = meeting.iter().find(|(_, curves)| curves.len() == 1).map(|(&corner, _)| corner);
    let first = loose.unwrap_or(corners.first()?[0]);
    let (mut chain, mut is_used, mut here) = (Vec::new(), vec![false; corners.len()], first);
    while let Some(&next) = meeting[&here].iter().find(|&&index| !is_used[index]) {
        let (net, is_forward) = (nets.get(next)?, corners[next][0] == here);
        chain.push(if is_forward { net.clone() } else { net.segment([0.0, 1.0], [1.0, 0.0]) });
        (is_used[next], here) = (true, corners[next][usize::from(is_forward)]);
    }
    chain.extend(
        nets.iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|(net, _)| net.clone()),
    );
    Some((chain, loose.map(|_| [first, here])))
}

fn length_of(curve: &Net) -> f64 {
    Integrals::of(curve, DVec3::ZERO, &|frame| frame).size
}

/// By bisection, to the last digits of the parameter.
fn point_along(chain: &[Net], mut distance: f64) -> Option<DVec3> {
    let mut pending: Vec<_> = chain.iter().rev().map(|net| (net.clone(), 0)).collect();
    loop {
        let (net, depth) = pending.pop()?;
        match length_of(&net) {
            length if length < distance && !pending.is_empty() => distance -= length,
            _ if depth == 40 => return Some(project(net.points()[0])),
            _ => pending.extend(
                net.split(Direction::V, 0.5).into_iter().rev().map(|half| (half, depth + 1)),
            ),
        }
    }
}

fn recognised(points: &[DVec3], ends: Option<[DVec3; 2]>, slack: f64) -> CurveForm {
    let size = Aabb::of(points.iter().copied()).diagonal();
    let tolerance = 5.0 * tolerances::JOIN_GAP * size + slack.min(tolerances::FINE_SHARE * size);
    if let Some([start, end]) = ends
        && let Some(direction) = (end - start).try_normalize()
        && points.iter().all(|&point| (point - start).cross(direction).length() <= tolerance)
    {
        return CurveForm::Line { direction };
    }
    // The circle through three points that lie well apart.
    let last = if ends.is_some() { points.len() - 1 } else { 2 * points.len() / 3 };
    let [a, b] = [last / 2, last].map(|k| points[k] - points[0]);
    let normal = a.cross(b);
    let arm = (a.length_squared() * b - b.length_squared() * a).cross(normal)
        / (2.0 * normal.length_squared());
    let circle = CurveForm::Circle {
        center: points[0] + arm,
        axis: normal.normalize_or_zero(),
        radius: arm.length(),
    };
    let holds = points.iter().all(|&point| circle.project(point).distance(point) <= tolerance);
    if holds { circle } else { CurveForm::Spline }
}
