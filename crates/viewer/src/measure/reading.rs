//! The measures of picks and parts, in an engineer's words.

use glam::DVec3;
use patchlight_patches::{
    CurveForm, EdgeMeasure, Element, FaceMeasure, MassProperties, PatchSet, Relation, SurfaceForm,
};
use patchlight_scene::Scene;

use super::snap::Target;
use super::units::Units;

/// A title, and named values under it.
#[derive(Debug)]
pub(crate) struct Lines {
    pub(crate) title: String,
    pub(crate) rows: Vec<(&'static str, String)>,
}

#[derive(Clone, Copy, Debug)]
enum Found {
    Face(FaceMeasure),
    Edge(EdgeMeasure),
    Point(DVec3),
}

#[derive(Clone, Debug)]
pub(crate) struct Reading {
    each: Vec<Option<Found>>,
    pub(crate) relation: Option<Relation>,
}

impl Reading {
    pub(super) fn of(scene: &Scene, patches: &PatchSet, elements: &[Element]) -> Self {
        let measure = |element: &Element| match *element {
            Element::Face(node, face) => patches.measure_face(scene, node, face).map(Found::Face),
            Element::Edge(node, edge) => patches.measure_edge(node, edge).map(Found::Edge),
            Element::Point(point) => Some(Found::Point(point)),
            _ => None,
        };
        let relation = elements.try_into().ok().and_then(|both| patches.relation(scene, both));
        Self { each: elements.iter().map(measure).collect(), relation }
    }

    /// What each of the `picks` that this was made from is.
    pub(crate) fn of_picks(&self, picks: &[Target], units: Units) -> Vec<Lines> {
        let lines = |(found, pick): (&Option<Found>, &Target)| match *found {
            Some(Found::Face(face)) => Lines::of_face(face, units),
            Some(Found::Edge(edge)) => Lines::of_edge(edge, units),
            Some(Found::Point(point)) => {
                Lines { title: pick.kind.into(), rows: vec![("Position", units.point(point))] }
            }
            None => Lines { title: "This cannot be measured".into(), rows: Vec::new() },
        };
        self.each.iter().zip(picks).map(lines).collect()
    }
}

impl Lines {
    fn of_face(face: FaceMeasure, units: Units) -> Self {
        let diameter = |radius: f64| format!("Ø{}", units.length(2.0 * radius));
        let (title, mut rows) = match face.form {
            SurfaceForm::Plane { normal, .. } => {
                ("Plane".into(), vec![("Normal", Units::direction(normal))])
            }
            SurfaceForm::Cylinder { radius, .. } => {
                (format!("Cylinder {}", diameter(radius)), vec![("Radius", units.length(radius))])
            }
            SurfaceForm::Cone { apex, half_angle, .. } => {
                let half = half_angle.to_degrees();
                (
                    format!("Cone {}", Units::angle(2.0 * half)),
                    vec![("Half angle", Units::angle(half)), ("Apex", units.point(apex))],
                )
            }
            SurfaceForm::Sphere { center, radius } => (
                format!("Sphere {}", diameter(radius)),
                vec![("Radius", units.length(radius)), ("Centre", units.point(center))],
            ),
            SurfaceForm::Torus { center, major_radius, minor_radius, .. } => (
                format!("Torus R{}", units.length(minor_radius)),
                vec![("Ring", diameter(major_radius)), ("Centre", units.point(center))],
            ),
            _ => ("Freeform face".into(), Vec::new()),
        };
        rows.extend(face.form.axis().map(|axis| ("Axis", Units::direction(axis))));
        rows.insert(0, ("Area", units.area(face.area)));
        Self { title, rows }
    }

    fn of_edge(edge: EdgeMeasure, units: Units) -> Self {
        let length = units.length(edge.length);
        let (title, mut rows) = match edge.form {
            CurveForm::Line { direction } => {
                (format!("Line {length}"), vec![("Direction", Units::direction(direction))])
            }
            CurveForm::Circle { center, radius, .. } => {
                let kind = if edge.ends.is_some() { "Arc" } else { "Circle" };
                let mut rows =
                    vec![("Radius", units.length(radius)), ("Centre", units.point(center))];
                rows.extend(
                    edge.ends.map(|_| ("Sweep", Units::angle((edge.length / radius).to_degrees()))),
                );
                (format!("{kind} Ø{}", units.length(2.0 * radius)), rows)
            }
            _ => ("Freeform edge".into(), Vec::new()),
        };
        rows.insert(0, ("Length", length));
        Self { title, rows }
    }

    pub(crate) fn of_relation(relation: &Relation, units: Units) -> Self {
        let step = (relation.points[1] - relation.points[0]).abs().to_array();
        let mut rows: Vec<_> =
            ["Δx", "Δy", "Δz"].into_iter().zip(step.map(|x| units.length(x))).collect();
        rows.extend(
            relation.centers.map(|[a, b]| ("Between centres", units.length(a.distance(b)))),
        );
        rows.extend(relation.angle_deg.map(|degrees| ("Angle", Units::angle(degrees))));
        Self { title: format!("Distance {}", units.length(relation.distance)), rows }
    }

    pub(crate) fn of_mass(title: String, mass: Option<MassProperties>, units: Units) -> Self {
        let rows = match mass {
            None => vec![("Size", "measuring…".into())],
            Some(mass) if mass.bounds.is_empty() => Vec::new(),
            Some(mass) => vec![
                ("Size", units.size(mass.bounds.max - mass.bounds.min)),
                ("Area", units.area(mass.area)),
                ("Volume", mass.volume.map_or("not closed".into(), |volume| units.volume(volume))),
                ("Centroid", units.point(mass.centroid)),
            ],
        };
        Self { title, rows }
    }

    /// With a tab before each value, so that it pastes into a spreadsheet.
    pub(crate) fn text(&self) -> String {
        let rows = self.rows.iter().map(|(name, value)| format!("{name}\t{value}\n"));
        std::iter::once(format!("{}\n", self.title)).chain(rows).collect()
    }
}
