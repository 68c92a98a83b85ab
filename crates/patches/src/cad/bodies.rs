//! Sorts faces into solids and sheets.

use std::collections::BTreeMap;

use patchlight_scene::Shape;
use patchlight_scene::brep::{Body, Brep, Loop};

use super::faces::Facts;
use crate::join::Sets;

/// Each closed shell is a solid, or a void of the one before. An object's open shells are one body.
pub(super) fn of(brep: &Brep, facts: &[Facts], source: &Shape) -> Vec<Body> {
    let (mut bodies, mut last_solid, mut sheets) = (Vec::<Body>::new(), None, BTreeMap::new());
    for shell in shells(brep) {
        let drawn = shell.iter().filter_map(|&face| facts[face].closed);
        let is_solid = drawn.reduce(|a, b| a && b) == Some(true);
        let is_void = shell.iter().map(|&face| facts[face].volume).sum::<f64>() < 0.0;
        let (object, next) = (facts[shell[0]].object, bodies.len());
        let body = match (is_solid, last_solid) {
            (true, Some(outer)) if is_void => outer,
            (true, _) => *last_solid.insert(next),
            (false, _) => *sheets.entry(object).or_insert(next),
        };
        if body == next {
            let name = source.objects[object].name.clone();
            bodies.push(Body { name, shells: Vec::new(), is_solid });
        }
        bodies[body].shells.push(shell);
    }
    bodies
}

/// The faces that edges connect, in the order of the first of each.
fn shells(brep: &Brep) -> impl Iterator<Item = Vec<usize>> {
    let (mut sets, mut first_faces) = (Sets::new(brep.faces.len()), vec![None; brep.edges.len()]);
    for (index, face) in (0..).zip(&brep.faces) {
        for chain in &face.loops {
            let Loop::Edges(uses) = chain else { continue };
            for &(edge, _) in uses {
                sets.unite(*first_faces[edge as usize].get_or_insert(index), index);
            }
        }
    }
    let mut shells = BTreeMap::<_, Vec<_>>::new();
    for face in 0..brep.faces.len() {
        shells.entry(sets.first(face as u32)).or_default().push(face);
    }
    shells.into_values()
}
