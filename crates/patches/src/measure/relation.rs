//! How two elements lie to each other, and what lies nearest to a point.

use std::cell::Cell;

use glam::{DVec3, Vec4Swizzles};
use patchlight_scene::{Aabb, Scene};

use super::distance::{self, gap};
use super::edge::CurveForm;
use super::element::{Element, Net};
use super::form::SurfaceForm;
use crate::patch::placed;
use crate::{Hit, PatchSet, tolerances};

/// What there is to say of two elements together.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Relation {
    /// The least distance between them.
    pub distance: f64,
    /// A point of each, that far apart.
    pub points: [DVec3; 2],
    /// If one is round, the nearest points of its centre or axis and of the other's. A plane, a line
    /// or a point stands for itself. Axes and planes count only where they are parallel.
    pub centers: Option<[DVec3; 2]>,
    /// In degrees, if both have a direction. Between planes it is the angle inside the solid, with 0
    /// for parallel ones. With an axis or a line it is at most 90.
    pub angle_deg: Option<f64>,
}

/// What stands for an element in distances of centres and in angles.
#[derive(Clone, Copy)]
enum Datum {
    Point(DVec3),
    Axis(DVec3, DVec3),
    Plane(DVec3, DVec3),
}

struct Subject {
    nets: Vec<Net>,
    surface: SurfaceForm,
    curve: CurveForm,
}

impl Subject {
    /// `near` is a point of it. With whether it is round.
    fn datum(&self, near: DVec3) -> Option<(Datum, bool)> {
        use SurfaceForm::{Cone, Cylinder, Plane, Sphere, Torus};
        let on_axis = |origin: DVec3, axis| {
            Datum::Axis(origin + (near - origin).project_onto_normalized(axis), axis)
        };
        Some(match (self.surface, self.curve) {
            (Plane { normal, .. }, _) => (Datum::Plane(near, normal), false),
            (Cylinder { center, axis, .. } | Cone { apex: center, axis, .. }, _) => {
                (on_axis(center, axis), true)
            }
            (Sphere { center, .. } | Torus { center, .. }, _)
            | (_, CurveForm::Circle { center, .. }) => (Datum::Point(center), true),
            (_, CurveForm::Line { direction }) => (Datum::Axis(near, direction), false),
            _ if self.nets[0].degrees() == [0, 0] => (Datum::Point(near), false),
            _ => return None,
        })
    }
}

impl PatchSet {
    /// The distances and the angle between two elements, if both exist. The patches must be those of `scene`.
    pub fn relation(&self, scene: &Scene, elements: [Element; 2]) -> Option<Relation> {
        let subject = |element: Element| {
            let mut subject = Subject {
                nets: self.nets(element),
                surface: SurfaceForm::Spline,
                curve: CurveForm::Spline,
            };
            match element {
                Element::Face(node, face) => {
                    subject.surface = self.form_of(scene, node, face, &subject.nets)?.0;
                }
                Element::Edge(node, edge) => subject.curve = self.measure_edge(node, edge)?.form,
                Element::Point(_) => {}
            }
            Some(subject)
        };
        let both = [subject(elements[0])?, subject(elements[1])?];
        let found = distance::between(&both[0].nets, &both[1].nets)?;
        let exact = [0, 1].map(|k| both[k].curve.project(both[k].surface.project(found[k])));
        // What touches stays touching.
        let is_apart =
            found[0].distance(found[1]) > exact[0].distance(found[0]) + exact[1].distance(found[1]);
        let points = if is_apart { exact } else { [exact[0]; 2] };
        let datums = both[0].datum(points[0]).zip(both[1].datum(points[1]));
        Some(Relation {
            distance: points[0].distance(points[1]),
            points,
            centers: datums.filter(|(a, b)| a.1 || b.1).and_then(|(a, b)| centers(a.0, b.0)),
            angle_deg: datums.and_then(|(a, b)| angle(a.0, b.0)).map(f64::to_degrees),
        })
    }

    /// The point of any surface that is nearest to `point`, among the parts that are not hidden.
    pub fn nearest(&self, point: DVec3) -> Option<Hit> {
        let (spot, target) = (Aabb::of([point]), Net::new([0, 0], [point.extend(1.0)]).ok()?);
        let (mut best, least) = (None, Cell::new(f64::INFINITY));
        let may_win = |bounds: Aabb| gap(bounds, spot) < least.get();
        self.bvh().search_along(self.bounds().center() - point, may_win, |index| {
            let instance = &self.instances()[index];
            let (shape, transform) = (&self.shapes()[instance.shape], &instance.transform);
            let may_win = |bounds: Aabb| may_win(bounds.transformed(transform));
            let forward = shape.bounds.center() - transform.inverse().transform_point3(point);
            for (first, bvh) in shape.piece_bvhs().into_iter().filter(|_| !instance.hidden) {
                bvh.search_along(forward, may_win, |k| {
                    if may_win(shape.piece_box(first + k)) && !shape.piece(first + k).is_curve() {
                        let (distance, at, [on, _]) = distance::of_pair(
                            &placed(&shape.piece(first + k).net, transform),
                            &target,
                        );
                        if distance < least.get() {
                            least.set(distance);
                            best = Some(self.hit([index, first + k], at.xy(), on, distance));
                        }
                    }
                });
            }
        });
        best
    }
}

fn centers(a: Datum, b: Datum) -> Option<[DVec3; 2]> {
    use Datum::{Axis, Plane, Point};
    let from = |point: DVec3| match b {
        Point(other) => [point, other],
        Axis(origin, axis) => [point, origin + (point - origin).project_onto_normalized(axis)],
        Plane(origin, normal) => [point, point - (point - origin).project_onto_normalized(normal)],
    };
    match (a, b) {
        (Point(point), _) => Some(from(point)),
        (_, Point(_)) | (Plane(..), Axis(..)) => centers(b, a).map(|[q, p]| [p, q]),
        (Axis(point, _) | Plane(point, _), _) => {
            (angle(a, b)? <= tolerances::JOIN_GAP).then(|| from(point))
        }
    }
}

fn angle(a: Datum, b: Datum) -> Option<f64> {
    use Datum::{Axis, Plane};
    match (a, b) {
        (Plane(_, m), Plane(_, n)) if m.cross(n).length() <= tolerances::SAME_VALUE => Some(0.0),
        (Plane(_, m), Plane(_, n)) => Some(m.cross(n).length().atan2(-m.dot(n))),
        (Axis(_, m), Axis(_, n)) => Some(m.cross(n).length().atan2(m.dot(n).abs())),
        (Axis(_, m), Plane(_, n)) | (Plane(_, m), Axis(_, n)) => {
            Some(m.dot(n).abs().atan2(m.cross(n).length()))
        }
        _ => None,
    }
}
