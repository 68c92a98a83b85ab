//! The point, edge or face that the pointer means.

use egui::{Pos2, Vec2, vec2};
use glam::DVec3;
use patchlight_patches::{EdgeMeasure, Element, Hit, PatchSet};
use patchlight_render::Style;

use crate::projector::Projector;

/// How far the pointer may be from a point and from an edge, in the window's points.
const POINT_REACH: f32 = 8.0;
const EDGE_REACH: f32 = 5.0;
/// On a face that is seen at a slant, an edge is up to this much farther than it looks.
const FORESHORTENING: f64 = 3.0;

/// Something that can be picked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Target {
    pub(crate) element: Element,
    /// Where on it the pointer is.
    pub(crate) point: DVec3,
    /// What kind of point it is, if it is one.
    pub(crate) kind: &'static str,
}

impl Target {
    fn point(point: DVec3, kind: &'static str) -> Self {
        Self { element: Element::Point(point), point, kind }
    }

    /// A cap is no face of the model, so it gives a point.
    pub(crate) fn of(hit: Hit) -> Self {
        match hit.cap {
            Some(_) => Self::point(hit.point, "Point on the section"),
            None => Self { element: hit.into(), point: hit.point, kind: "" },
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Snapper {
    /// The edge that was pointed at last.
    edge: Option<Element>,
    /// Its ends, middle and centre. They outlast the hover, since a centre lies away from its edge.
    pub(crate) landmarks: Vec<Target>,
}

impl Snapper {
    /// Points come before edges, and edges before faces. `pick` gives what shows at a place.
    pub(crate) fn snap(
        &mut self,
        (patches, style): (&PatchSet, &Style),
        projector: &Projector,
        place: Pos2,
        pick: impl Fn(Pos2) -> Option<Hit>,
    ) -> Option<Target> {
        let is_kept = |point: DVec3| {
            // A point that lies in a plane may be on either side of it by rounding.
            let slack = 1e-3 * projector.size_near(point);
            style
                .clip_planes()
                .all(|plane| plane.dot(point.extend(1.0)) <= slack * plane.truncate().length())
        };
        let nearest = |targets: &[Target], reach: f32| {
            let seen = targets.iter().filter(|target| is_kept(target.point));
            let seen = seen.filter_map(|target| {
                Some((projector.project(target.point)?.distance(place), *target))
            });
            seen.filter(|(distance, _)| *distance <= reach)
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, target)| target)
        };
        if let Some(landmark) = nearest(&self.landmarks, POINT_REACH) {
            return Some(landmark);
        }

        // An edge on a silhouette has no surface on its other side, so rays go around the pointer too.
        let around = [Vec2::ZERO, vec2(1.0, 0.0), vec2(0.0, 1.0), vec2(-1.0, 0.0), vec2(0.0, -1.0)];
        let hits = around.map(|way| pick(place + way * EDGE_REACH));
        let edge_of = |hit: &Hit| {
            let reach = FORESHORTENING * f64::from(EDGE_REACH) * projector.size_near(hit.point);
            let (edge, point) = patches.edge_near(hit, reach)?;
            Some(Target { element: Element::Edge(hit.node, edge), point, kind: "" })
        };
        let edges: Vec<_> =
            hits.iter().flatten().filter(|hit| hit.cap.is_none()).filter_map(edge_of).collect();
        let Some(edge) = nearest(&edges, EDGE_REACH) else { return hits[0].map(Target::of) };
        if let Element::Edge(node, id) = edge.element
            && self.edge.replace(edge.element) != Some(edge.element)
        {
            self.landmarks = patches.measure_edge(node, id).map(landmarks).unwrap_or_default();
        }
        nearest(&self.landmarks, POINT_REACH).or(Some(edge))
    }
}

fn landmarks(edge: EdgeMeasure) -> Vec<Target> {
    let kind = |point| match point {
        _ if edge.ends.is_some_and(|ends| ends.contains(&point)) => "Vertex",
        _ if edge.middle == Some(point) => "Midpoint",
        _ => "Centre",
    };
    edge.landmarks().map(|point| Target::point(point, kind(point))).collect()
}
