//! Sorts faces, solids and curves into the objects of one shape.

use glam::DVec3;
use patchlight_scene::brep::{Brep, Face, Loop};
use patchlight_scene::{Aabb, Geometry, Object};
use patchlight_spline::project;
use rustc_hash::FxHashMap;

use crate::chain;
use crate::tolerances;

/// What the model itself, or one subfigure, holds.
#[derive(Debug, Default)]
pub(super) struct Contents {
    breps: Vec<(String, Brep)>,
    /// For each name, the one of `breps` that gathers loose faces.
    loose: FxHashMap<String, usize>,
    pub(super) curves: Vec<Object>,
}

impl Contents {
    pub(super) fn add_face(&mut self, name: String, face: Face) {
        let index = *self.loose.entry(name).or_insert_with_key(|name| {
            self.breps.push((name.clone(), Brep::default()));
            self.breps.len() - 1
        });
        self.breps[index].1.faces.push(face);
    }

    pub(super) fn add_solid(&mut self, name: String, brep: Brep) {
        if !brep.faces.is_empty() {
            self.breps.push((name, brep));
        }
    }

    pub(super) fn face_count(&self) -> usize {
        self.breps.iter().map(|(_, brep)| brep.faces.len()).sum()
    }

    /// Curves beside faces are mostly left over from construction. They are kept only if they are
    /// no more than the faces, and then only those that stay within the faces' box.
    pub(super) fn thin_curves(&mut self) {
        if self.curves.len() > self.face_count() {
            self.curves.clear();
        }
        if self.curves.is_empty() {
            return;
        }
        let bounds = Aabb::of(self.breps.iter().flat_map(|(_, brep)| border_points(brep)));
        let margin = DVec3::splat(tolerances::NEGLIGIBLE_LENGTH * bounds.diagonal());
        let bounds = bounds.including(bounds.min - margin).including(bounds.max + margin);
        self.curves.retain(|object| match &object.geometry {
            Geometry::Curve(curve) => curve.points().iter().all(|&p| bounds.contains(project(p))),
            _ => false,
        });
    }

    pub(super) fn into_objects(self, tolerance: f64) -> Vec<Object> {
        let object = |(name, mut brep): (String, Brep)| {
            brep.tolerance = tolerance;
            let first = brep.faces[0].material;
            let shared = first.filter(|_| brep.faces.iter().all(|face| face.material == first));
            if shared.is_some() {
                brep.faces.iter_mut().for_each(|face| face.material = None);
            }
            let mut object = Object::new(name, Geometry::Brep(brep));
            object.material = shared;
            object
        };
        self.breps.into_iter().map(object).chain(self.curves).collect()
    }
}

/// Whether the file gives any of it a colour.
pub(super) fn is_colored(object: &Object) -> bool {
    object.material.is_some()
        || matches!(&object.geometry, Geometry::Brep(brep)
            if brep.faces.iter().any(|face| face.material.is_some()))
}

fn border_points(brep: &Brep) -> Vec<DVec3> {
    let mut points = brep.vertices.clone();
    for face in &brep.faces {
        for boundary in &face.loops {
            match boundary {
                Loop::Space(segments) => points.extend(segments.iter().flat_map(chain::samples)),
                Loop::Domain(segments) => {
                    let path = segments.iter().flat_map(chain::samples);
                    points.extend(path.map(|uv| face.surface.point(uv.truncate())));
                }
                _ => {}
            }
        }
    }
    points
}
